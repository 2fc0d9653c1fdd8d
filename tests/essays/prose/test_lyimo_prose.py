"""The numbers that stand only in the prose of the essay on Lyimo et al., computed afresh."""

from types import SimpleNamespace

import numpy as np
from numpy.polynomial import Polynomial
from pytest import approx
from scipy.integrate import odeint
from scipy.optimize import brentq

PUBLISHED = {
    "r1": 1.82,
    "r3": 0.008,
    "mu1": 0.001,
    "mu2": 0.05,
    "mu3": 0.009,
    "k1": 300,
    "k3": 50,
    "sigma": 1.5,
    "h": 0.5,
    "a": 0.674,
    "b": 1,
    "c": 0.125,
    "s": 0,
}  # s is the variant's


def growth(logs, t, p):
    """The rates per head, from the logarithms of the states."""
    (_, x2, y), young = np.exp(logs), np.exp(logs[0] - logs[1])
    hunt = p.a / (1 + p.b * x2) * (x2 / (p.s + x2) if p.s else 1)
    return np.array(
        [
            p.r1 * (1 - x2 / p.k1) / young - p.mu1 - p.sigma,
            p.sigma * young - p.mu2 - p.h - hunt * y,
            p.r3 * (1 - y / p.k3) - p.mu3 + p.c * hunt * x2,
        ]
    )


def run(end, start=(10, 10, 10), **changes):
    """Times, and the states' logarithms to base ten."""
    p, t = SimpleNamespace(**PUBLISHED | changes), np.linspace(0, end, 40001)
    logs = odeint(growth, np.log(start), t, (p,), rtol=1e-8, atol=1e-8, hmax=20, mxstep=10**5)
    return t, logs.T / np.log(10)


def coexistence(**changes):
    """Each coexistence point, by rising x2, with the largest real part of its eigenvalues."""
    p, x, found = SimpleNamespace(**PUBLISHED | changes), Polynomial([0, 1]), []
    top, bottom = (x, (1 + p.b * x) * (p.s + x)) if p.s else (x**0, 1 + p.b * x)
    young = p.r1 * (1 - x / p.k1) / (p.mu1 + p.sigma)
    fed = p.k3 / p.r3 * ((p.r3 - p.mu3) * bottom + p.c * p.a * x * top)
    for z in ((p.sigma * young - p.mu2 - p.h) * bottom**2 - p.a * top * fed).roots():
        if z.imag == 0 and (x2 := z.real) > 0 and fed(x2) > 0:
            point = np.array([young(x2) * x2, x2, fed(x2) / bottom(x2)])
            slopes = [growth(np.log(point) + 1e-20j * e, 0, p).imag * 1e20 for e in np.eye(3)]
            found.append((*point, np.linalg.eigvals(slopes).real.max()))
    return found


def test_outbreaks_come_3900_apart_with_three_times_k3_predators_and_prey_down_to_1e_457():
    t, (_, x2, y) = run(8000)
    assert np.diff(t[1:][np.diff(np.sign(x2)) > 0]) == approx([3900], abs=1)
    assert (round(x2.min()), round(10 ** y.max() / 50)) == (-457, 3)
    assert [round(point[1], 3) for point in coexistence()] == [0.016]


def test_q0_the_misprinted_coefficient_and_the_thresholds_have_the_quoted_values():
    Q0, D1 = 0.55 * 1.501 / 2.73, 0.674 * 300 * 50 * 1.501 / (2.73 * 0.008)
    K, pressure, births = 300 * (1 - Q0), D1 * (0.674 * 0.125 - 0.001), 2.73 / 1.501
    assert (round(Q0, 3), round(0.001 * (1 + K) / (0.125 * K), 3)) == (0.302, 0.008)
    assert [round(1 - 2 * K + sign * pressure) for sign in (1, -1)] == [57427, -58262]
    assert round(births - 0.05, 4) == 1.7688 and 1 - 1.762 / 1.7688 < 0.005
    assert coexistence(h=1.76865) and not coexistence(h=1.76875)


def test_the_fold_is_at_0_30_and_the_hopf_points_at_thirty_times_a_and_at_h_1_762():
    assert [len(coexistence(a=a)) for a in (0.1, 0.295, 0.305)] == [3, 3, 1]
    assert brentq(lambda a: coexistence(a=a)[0][3], 1, 40) / 0.674 == approx(31, abs=0.5)
    assert coexistence(h=1.7615)[0][3] > 0 > coexistence(h=1.7625)[0][3]


def test_the_rest_before_the_fatal_harvest_holds_0_012_adults_against_209():
    assert {round(coexistence(h=h)[0][1], 3) for h in (1.7625, 1.7686)} == {0.012}
    assert round(300 * (1 - 0.55 * 1.501 / 2.73)) == 209


def test_sturms_signs_at_50_are_those_of_case_ii():
    cubic = Polynomial.fromroots([point[1] for point in coexistence(a=0.1)])
    sequence = [cubic, cubic.deriv()]
    while sequence[-1].degree():
        sequence.append(-(sequence[-2] % sequence[-1]))
    assert [np.sign(member(50)) for member in sequence] == [-1, -1, 1, 1]


def test_the_printed_premises_of_theorem_5_hold_both_with_a_pair_and_without():
    def q2(r3, a, corrected):
        K, D1 = 300 * (1 - 0.55 * 1.501 / 2.73), a * 300 * 50 * 1.501 / (2.73 * r3)
        assert K > 2 and r3 > 0.009
        a0, a2, pressure = D1 * (r3 - 0.009) - K, 2 - K, D1 * (r3 - 0.009 + a * 0.125)
        a1 = 1 - 2 * K + (pressure if corrected else -pressure)
        w1, w2 = 2 * a2**2 / 9 - 2 * a1 / 3, a1 * a2 / 9 - a0
        return 2 * a2 * w1 * w2 - 3 * w2**2 - w1**2 * (a1 if corrected else a2)

    assert q2(0.1, 0.674, corrected=False) < 0 < q2(0.1, 0.674, corrected=True)
    assert [round(point[1], 2) for point in coexistence(r3=0.1)] == [66.97, 140.83]
    assert q2(0.01, 0.01, corrected=False) < 0 and len(coexistence(r3=0.01, a=0.01)) == 1
    grid = [(r3, a) for r3 in np.geomspace(0.01, 1, 12) for a in np.geomspace(0.01, 3, 12)]
    counts = {len(coexistence(r3=r3, a=a)) for r3, a in grid if q2(r3, a, corrected=True) < 0}
    assert counts == {0, 1}


def test_in_the_thin_band_coexistence_is_stable_but_has_almost_no_prey_and_outbreaks_can_last():
    [(_, x2, _, real)] = coexistence(r3=0.0093)
    assert real < 0 and round(x2, 4) == 0.0006
    assert run(120000, r3=0.0093)[1][1, 30000:].max() > 2


def test_above_the_band_no_state_with_prey_is_stable_on_the_map_but_one_is_beyond_it():
    def with_prey(r3):
        return sum(point[3] < 0 for point in coexistence(r3=r3))

    assert not any(map(with_prey, np.linspace(0.0094, 0.03, 50))) and with_prey(0.1)


def test_at_r3_0_01_only_a_narrow_range_of_weaker_predators_leaves_two_stable_states():
    for a, count in (0.24, 1), (0.25, 2), (0.32, 2), (0.33, 1):
        no_prey = a * 50 * 0.001 / 0.01 > 2.73 / 1.501 - 0.55
        assert no_prey + sum(point[3] < 0 for point in coexistence(a=a, r3=0.01)) == count


def test_with_predators_present_more_harvest_can_lower_the_young():
    for a in 0.29, 0.674:
        assert coexistence(a=a, h=0.51)[-1][0] < coexistence(a=a)[-1][0]


def test_in_the_variant_adults_fall_to_0_174_and_then_1_5_live_among_36_predators():
    t, (_, x2, y) = run(600, s=10)
    assert (round(10 ** x2.min(), 3), round(t[x2.argmin()])) == (0.174, 54)
    assert t[x2 < 0][[0, -1]] == approx([45, 171], abs=1)
    assert (round(10 ** x2[-1], 1), round(10 ** y[-1])) == (1.5, 36)


def test_predators_that_turn_away_still_cause_outbreaks_at_other_values():
    for changes in {"a": 0.35}, {"mu3": 0.05}:
        assert [point[3] > 0 for point in coexistence(s=10, **changes)] == [True]
        assert np.ptp(10 ** run(2000, s=10, **changes)[1][1, 20000:]) > 100


def test_at_a_0_2_all_settle_high_from_our_start_but_many_predators_crash_the_prey():
    assert 10 ** run(1000, a=0.2)[1][:, -1] == approx([87, 182, 149], abs=0.5)
    assert round(run(1000, (10, 10, 100), a=0.2)[1][1].min()) == -158


def test_more_other_food_leaves_27_5_predators_and_the_fatal_harvest_leaves_nothing():
    _, (_, x2, y) = run(2000, r3=0.02)
    assert x2.max() > 2 and x2[-1] < -1000 and 10 ** y[-1] == approx(27.5)
    _, logs = run(12000, h=1.8)
    assert logs[1].max() == approx(1) and logs[:, -1].max() < -4
