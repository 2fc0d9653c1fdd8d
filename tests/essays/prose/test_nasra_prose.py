"""The numbers that stand only in the prose of the essay on Nasra et al., computed afresh."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
from pytest import approx
from scipy.integrate import odeint
from scipy.optimize import brentq

PUBLISHED = {
    "r1": 1,
    "r2": 0.5,
    "b1": 0.5,
    "b2": 0.2,
    "mu1": 0.1,
    "mu2": 0.1,
    "m1": 0.4,
    "m2": 0.2,
    "gamma": 0.55,
    "h": 1,
    "alpha": 0.2,
    "beta": 0.6,
    "c": 0,
    "gain": 0,
}
CASE_2, CASE_3 = {"alpha": 0.6, "beta": 0.5}, {"beta": 0.1}


def growth(logs, t, p):
    """The rates per head, from the states' logarithms. Cannibals (c) gain nothing in the essay."""
    (_, x2, y1, y2), young = np.exp(logs), np.exp(logs[::2] - logs[1::2])
    hunt = p.alpha / (p.h + x2)
    return np.array(
        [
            p.r1 / young[0] - p.b1 - p.mu1,
            p.b1 * young[0] - p.gamma * x2 - hunt * y2 - p.mu2,
            p.r2 / young[1] - p.b2 - p.m1 - p.c * y2,
            p.b2 * young[1] + p.beta * hunt * x2 - p.m2 + p.gain * p.c * y1,
        ]
    )


def run(end=1000, start=(2, 1, 2, 4), **changes):
    p, t = SimpleNamespace(**PUBLISHED | changes), np.linspace(0, end, 10001)
    return np.exp(odeint(growth, np.log(start), t, (p,), rtol=1e-9, atol=1e-9).T)


def coexistence(**changes):
    """The states at S*, and the eigenvalue there with the largest real part."""
    p = SimpleNamespace(**PUBLISHED | changes)
    R = p.b1 * p.r1 / (p.b1 + p.mu1) - p.mu2

    def logs(x2):
        y2 = (R - p.gamma * x2) * (p.h + x2) / p.alpha
        return np.log([p.r1 * x2 / (p.b1 + p.mu1), x2, p.r2 * y2 / (p.b2 + p.m1 + p.c * y2), y2])

    point = logs(brentq(lambda x2: growth(logs(x2), 0, p)[3], 1e-9, 0.999999 * R / p.gamma))
    slopes = [growth(point + 1e-20j * e, 0, p).imag * 1e20 for e in np.eye(4)]
    return (*np.exp(point), np.sort_complex(np.linalg.eigvals(slopes))[-1])


def hopf(**changes):
    return brentq(lambda gamma: coexistence(gamma=gamma, **changes)[4].real, 0.1, 1)


def test_the_threshold_is_7_120_and_the_predators_are_lost_at_a_crowding_of_1_91():
    R, A = Fraction(5, 6) - Fraction(1, 10), Fraction(1, 5) - Fraction(1, 6)
    assert (A, R / Fraction("0.55")) == (Fraction(1, 30), Fraction(4, 3))
    assert A * (R + Fraction("0.55")) / R == Fraction(7, 120)
    assert R / coexistence()[1] == approx(1.91, abs=0.005)
    assert A / (Fraction("0.02") - A) == Fraction(-5, 2)  # the level "needed" in Case 3


def test_above_the_threshold_coexistence_is_stable_at_the_published_crowding():
    assert all(coexistence(alpha=a, beta=1)[4].real < 0 for a in np.geomspace(0.059, 1000, 40))


def test_the_swings_come_about_once_in_a_hundred_units_of_time():
    assert 2 * np.pi / coexistence()[4].imag == approx(100, abs=5)


def test_the_printed_slips_come_from_rounding_and_from_the_wrong_cell():
    assert [0.03333 / (v - 0.03333) for v in (0.12, 0.3)] == approx([0.38456, 0.12499], abs=5e-6)
    assert approx(1.2005, abs=5e-5) == 1.20246 - 0.00452222 / 2.2666


def test_in_case_2_the_prey_crash_below_1e_5_and_a_third_as_many_predators_remain():
    assert 1e-6 < run(**CASE_2)[1].min() < 1e-5
    assert coexistence(**CASE_2)[3] / coexistence()[3] == approx(1 / 3, abs=0.02)


def test_in_case_3_the_prey_end_at_four_thirds_but_many_predators_can_crash_them_first():
    assert run(**CASE_3)[1::2, -1] == approx([4 / 3, 0], abs=1e-6)
    assert run(start=(2, 1, 20, 40), **CASE_3)[1].min() < 1e-10


def test_at_a_crowding_of_0_4_case_2_cycles_and_case_1_settles():
    assert hopf() == approx(0.385, abs=0.0005) and hopf(**CASE_2) == approx(0.437, abs=0.0005)
    assert np.ptp(run(5000, gamma=0.4, **CASE_2)[1, -500:]) > 0.1
    assert np.ptp(run(5000, gamma=0.4)[1, -500:]) < 0.001


def test_case_3_does_hang_on_the_inferred_death_rate_of_mature_predators():
    assert run(3000, m2=0.175, **CASE_3)[3, -1] == approx(2.92, abs=0.005)


def test_at_a_crowding_of_0_3_the_swings_last_unless_cannibals_gain_little():
    assert np.ptp(run(2000, gamma=0.3)[1, -1000:]) > 1
    assert np.ptp(run(2000, gamma=0.3, c=0.02)[1, -1000:]) < 1e-6
    assert np.ptp(run(2000, gamma=0.3, c=0.02, gain=0.3)[1, -1000:]) > 1


def test_cannibals_that_gain_as_much_as_from_prey_unsettle_even_case_1():
    assert [hopf(c=0.02), hopf(c=0.02, gain=0.6)] == approx([0.215, 0.606], abs=0.0005)
    assert np.ptp(run(5000, c=0.02, gain=0.6)[1, -500:]) > 0.1


def test_just_above_the_threshold_the_predators_sink_slowly_towards_0_52():
    assert (round(coexistence(beta=0.3)[3], 2), round(coexistence()[3], 1)) == (0.52, 3.6)
    assert run(beta=0.3)[3, -1] == approx(0.78, abs=0.005)


def test_predators_that_need_no_prey_wipe_them_out_even_in_case_3():
    for case in {}, CASE_3:
        _, prey, _, predators = run(300, r2=0.7, **case)[:, -1]
        assert prey < 1e-30 and predators > 1000
