"""The numbers that stand only in the prose of the essay on Divya & Kavitha, computed afresh."""

from types import SimpleNamespace

import numpy as np
from pytest import approx
from scipy.integrate import odeint
from scipy.optimize import brentq

PUBLISHED = {
    "r": 1.5,
    "k": 1.4,
    "beta": 1.15,
    "alpha": 0.7,
    "alpha1": 0.8,
    "eps": 1.47,
    "eps1": 0.8,
    "m": 0.1,
    "h": 0.5,
    "mu1": 0.05,
    "mu2": 0.7,
    "b": 0,
}  # b is the variant's
FIGURE_5 = {"r": 1.4, "k": 1.5, "alpha": 1.3, "alpha1": 1.5, "eps": 1.8}
X3 = 1.4 * (1 - 1.15 / 1.5)  # the young without predators


def growth(logs, t, p):
    """The rates per head, from the logarithms of the states."""
    x, y, z = np.exp(logs)
    return np.array(
        [
            (p.b * y / x if p.b else p.r) * (1 - x / p.k) - p.beta - p.alpha * z,
            p.beta * x / y - p.eps * z / (1 + p.m * y) - p.mu1 - p.h,
            p.alpha1 * x + p.eps1 * y / (1 + p.m * y) - p.mu2,
        ]
    )


def run(end, start=(1.1, 0.6, 0.6), **changes):
    p, t = SimpleNamespace(**PUBLISHED | changes), np.linspace(0, end, 20001)
    return np.exp(odeint(growth, np.log(start), t, (p,), rtol=1e-9, atol=1e-9).T)


def coexistence(**changes):
    """x, y and z at E4 (z < 0 if it is not feasible), and the largest real part there."""
    p = SimpleNamespace(**PUBLISHED | changes)

    def state(y):
        x = (p.mu2 - p.eps1 * y / (1 + p.m * y)) / p.alpha1
        return np.array([x, y, (p.r * (1 - x / p.k) - p.beta) / p.alpha], complex)

    top = 0.999999 * p.mu2 / (p.eps1 - p.m * p.mu2)
    point = state(brentq(lambda y: growth(np.log(state(y)), 0, p)[1].real, 1e-9, top))
    slopes = [(growth(np.log(point) + 1e-7 * e, 0, p) * 1e7).real for e in np.eye(3)]
    return (*point.real, np.linalg.eigvals(slopes).real.max())


def test_a_lower_epsilon_spares_adults_at_first_and_feeds_a_boom_that_the_young_pay_for():
    x, y, z = np.stack([run(30, eps=eps) for eps in (1.47, 0.9, 0.47)], axis=1)
    assert (np.diff([-x.min(axis=1), y.max(axis=1), z.max(axis=1)]) > 0).all()


def test_either_tenfold_slip_unsettles_figure_3_but_not_figures_1_2_and_5():
    for slip in {"eps1": 8}, {"k": 14}:
        first, second, third = (coexistence(eps=eps, **slip)[3] for eps in (1.47, 0.9, 0.47))
        assert first < second < 0 < third
        assert np.ptp(run(1000, eps=0.47, **slip)[2, -1000:]) > 1
    assert all(coexistence(**FIGURE_5 | slip)[3] < 0 for slip in ({"eps1": 8}, {"k": 15}))


def test_beside_a_stable_point_the_young_fall_to_4e_62_on_a_cycle():
    fast = {"r": 10, "k": 3.9, "eps": 0.01}
    *point, real = coexistence(**fast)
    assert real < 0 and run(400, (0.3, 0.6, 9), **fast)[:, -1] == approx(point, rel=1e-5)
    assert run(800, **fast)[0].min() * 1e62 == approx(4, abs=0.5)


def test_the_swings_onto_that_cycle_grow_until_about_400_and_then_repeat():
    z = run(600, r=10, k=3.9, eps=0.01)[2]
    tops = z[1:].reshape(8, -1).max(axis=1)  # in each 75 units of time
    assert all(np.diff(tops[:6]) > 0) and tops[5:] == approx([90.7] * 3, abs=0.1)


def test_the_ceiling_on_the_predators_is_about_0_104():
    y3 = 1.15 * X3 / 0.55
    invasion = growth(np.log([X3, y3, 1]), 0, SimpleNamespace(**PUBLISHED))[2]
    assert 0.104 < invasion / min(0.7, 1.47 / (1 + 0.1 * y3) ** 2) < 0.105


def test_in_figures_5_and_7_the_predators_fall_to_0_0007():
    for gain in 0.8, 1.5:
        assert run(100, eps1=gain, **FIGURE_5)[2].min() == approx(0.0007, abs=0.00005)


def test_predators_invade_at_a_capacity_of_1_26_and_a_cycle_is_born_at_10_7():
    assert coexistence(k=1.255, eps=0.47)[2] < 0 < coexistence(k=1.265, eps=0.47)[2]
    assert coexistence(k=10.65, eps=0.47)[3] < 0 < coexistence(k=10.75, eps=0.47)[3]
    young = [coexistence(k=k, eps=0.47)[0] for k in (1.265, 10.7)]
    assert young == approx([0.29, 0.35], abs=0.005)


def test_a_lower_epsilon_lets_cycles_begin_at_a_lower_capacity():
    def hopf(eps):
        return brentq(lambda k: coexistence(k=k, eps=eps)[3], 1.4, 16)

    assert (np.diff([hopf(eps) for eps in np.linspace(0.01, 0.55, 20)]) > 0).all()
    assert all(coexistence(k=16, eps=eps)[3] < 0 for eps in np.linspace(0.7, 1.6, 10))


def test_no_epsilon_is_low_enough_at_the_published_capacity():
    assert all(coexistence(eps=eps)[3] < -0.1 for eps in np.linspace(0, 1.47, 30))


def catches(h, mu1):
    """The harvest that removes the predators; the catch now, then, and at the very most."""
    most, p = 1.15 * X3, SimpleNamespace(**PUBLISHED)
    fatal = brentq(lambda rate: growth(np.log([X3, most / (rate + mu1), 1]), 0, p)[2], h, 1)
    return fatal, h * coexistence(h=h, mu1=mu1)[1], most * fatal / (fatal + mu1), most


def test_15_per_cent_more_catch_costs_all_the_predators_at_0_598():
    fatal, now, then, most = catches(0.5, 0.05)
    assert [round(fatal, 3), round(now, 3), round(then, 3)] == [0.598, 0.301, 0.347]
    assert (round(most, 3), round(then / now, 2)) == (0.376, 1.15)


def test_adults_that_breed_are_lost_above_a_harvest_of_1_45():
    assert run(100, b=1.5, h=2)[:2, -1].max() < 1e-8 and run(100, h=2)[1, -1] > 0.18
    assert run(4000, b=1.5, h=1.46)[0, -1] < 1e-6 and run(4000, b=1.5, h=1.44)[0, -1] > 0.009


def test_a_harvest_of_0_7_leaves_the_prey_alone():
    assert run(300, h=0.7)[:, -1] == approx([0.3267, 0.5009, 0], abs=1e-4)


def test_slower_maturing_makes_predators_nine_times_as_common():
    assert round(run(100, beta=0.8)[2, -1] / run(100)[2, -1]) == 9
