"""The numbers that stand only in the prose of the essay on Yaacob & Mustapha, computed afresh."""

from types import SimpleNamespace

import numpy as np
import sympy as sp
from pytest import approx
from scipy.integrate import odeint

PUBLISHED = {"a": 10, "b": 5, "c": 1, "d": 3, "e": 1, "qE": 1, "w": 0}  # w is the variant's


def rates(state, **changes):
    (X1, X2, Y), p = state, SimpleNamespace(**PUBLISHED | changes)
    return np.array(
        [
            p.a * X2 - p.b * X1 - p.c * X1**2 - p.d * X1 * Y,
            X1 - X2,
            Y * (X1 - Y - p.e) - p.qE * Y / (1 + p.w * Y),
        ]
    )


def run(end, start=(1, 1, 1), **changes):
    """The states at 301 times, a row for each."""

    def growth(logs, t):
        return rates(np.exp(logs), **changes) / np.exp(logs)

    return np.exp(odeint(growth, np.log(start), np.linspace(0, end, 301), rtol=1e-10, atol=1e-10))


def recovery(qE):
    point = np.array([2 + 0.75 * qE, 2 + 0.75 * qE, 1 - qE / 4])
    assert rates(point, qE=qE) == approx(0, abs=1e-12)
    slopes = [rates(point + 1e-20j * e, qE=qE).imag * 1e20 for e in np.eye(3)]
    return -1 / np.linalg.eigvals(slopes).real.max()


def test_the_predators_dip_and_all_are_within_two_per_cent_of_rest_after_ten_lifetimes():
    states = run(30)
    assert states[:, 2].min() < 0.2
    assert abs(states[100:] / [2.75, 2.75, 0.75] - 1).max() < 0.02


def test_predators_settle_at_1_and_0_75_and_the_heavy_harvest_leaves_5_prey():
    assert [run(60, qE=qE)[-1, 2] for qE in (0, 1)] == approx([1, 0.75])
    assert run(60, qE=8)[-1] == approx([5, 5, 0], abs=1e-6)


def test_above_the_threshold_the_same_function_falls_towards_prey_alone():
    X1, X2, Y, a, b, c, d, e, qE = sp.symbols("X1 X2 Y a b c d e qE")
    X, (f1, f2, f3) = (a - b) / c, rates((X1, X2, Y), a=a, b=b, c=c, d=d, e=e, qE=qE)
    rise = (1 - X / X1) * f1 + a * (1 - X / X2) * f2 + d * f3
    squares = a * X * (X1 - X2) ** 2 / (X1 * X2) + c * (X1 - X) ** 2 + d * Y**2
    assert sp.expand(rise + squares + d * (qE - (X - e)) * Y) == 0


def test_the_best_catch_is_1_at_a_harvest_of_2():
    catch = [qE * run(100, qE=qE)[-1, 2] for qE in (1.9, 2, 2.1)]
    assert max(catch) == catch[1] == approx(1)


def test_recovery_is_about_as_quick_at_the_best_harvest_and_slows_only_late():
    assert [recovery(qE) for qE in (0, 2, 3.9)] == approx([1.5, 1.8, 6.9], abs=0.05)
    assert recovery(3.2) < 2 * recovery(0) < recovery(3.3)  # a fifth of the predators are left
    assert recovery(3.9999) > 9000


def test_under_a_saturating_harvest_the_start_decides():
    assert run(60, (2, 2, 1), w=8, qE=5)[-1, 2] == approx(0.84, abs=0.005)
    assert max(run(60, (1, 1, 0.5), w=8, qE=5)[-1, 2], run(60, (2, 2, 1), qE=5)[-1, 2]) < 1e-20


def test_a_saturating_harvest_keeps_the_threshold_at_4_unless_w_is_above_1():
    Y = np.linspace(0.001, 1, 1000)
    for w in 0, 0.5, 1, 1.1, 8:
        qE = 4 * (1 - Y) * (1 + w * Y)
        assert abs(rates((5 - 3 * Y, 5 - 3 * Y, Y), w=w, qE=qE)).max() < 1e-12
        assert (qE.max() > 4) == (w > 1)


def test_just_short_of_the_threshold_the_predators_crash_and_then_persist():
    assert run(30, qE=3.9)[-1, 2] < 0.00001
    assert run(1000, qE=3.9)[-1, 2] == approx(0.025)


def test_a_deadlier_predator_is_rarer_and_has_the_same_threshold():
    assert run(100, d=30)[-1, 2] == approx(0.097, abs=0.0005)
    assert run(2000, d=30, qE=3.9)[-1, 2] > 0.003 and run(300, d=30, qE=4.1)[-1, 2] < 1e-9


def test_everything_dies_out_if_prey_do_not_replace_themselves():
    assert run(200, a=4)[-1].max() < 1e-9
