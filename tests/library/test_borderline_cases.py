"""Equilibria, bifurcations and maps where a slightly looser rule would give another answer."""

import numpy as np
import pytest
from sympy.abc import a, x, y

from helpers import Model
from helpers.equilibria import ContinuumWarning


def test_populations_settle_neither_below_zero_nor_at_a_neutral_point():
    """The rate falls through -1 and 2, rises through 0, and only touches zero at 1."""
    found = Model({x: -(x + 1) * x * (x - 1) ** 2 * (x - 2)}).equilibria({})
    assert [e.state for e in found.stable] == [{"x": 2}]


def test_a_tiny_equilibrium_is_not_taken_for_extinction():
    found = Model({x: x * (1e-10 - x)}).equilibria({})
    assert (found.at([1e-10]).stability, found.at([2e-10])) == ("stable", None)


@pytest.mark.parametrize("pole", [-1, 1])
@pytest.mark.parametrize(("sign", "stability"), [(-1, "non-hyperbolic"), (1, "unstable")])
def test_a_zero_eigenvalue_leaves_the_verdict_to_the_other_on_both_sides_of_a_pole(
    pole, sign, stability
):
    [origin] = Model({x: x**2 / (x - pole), y: sign * y}).equilibria({})
    assert origin.stability == stability


def test_a_bifurcation_with_one_negative_state_is_infeasible():
    [fold] = Model({x: a - (x - 1) ** 2, y: -1 - y}).bifurcations({}, a, (-1, 1))
    assert (fold.state, fold.feasible) == ({"x": 1, "y": -1}, False)


@pytest.mark.parametrize("span", [(0, 1), (1, 2)])
def test_a_bifurcation_at_either_end_of_the_range_is_found(span):
    assert [b.value for b in Model({x: a - 1 - x**2}).bifurcations({}, a, span)] == [1]


def test_equilibria_that_meet_at_a_pole_make_no_bifurcation():
    """They are at the roots of a, and the rate is undefined where those meet."""
    assert Model({x: (a - x**2) / x}).bifurcations({}, a, (-1, 1)) == []


def test_two_ranges_of_centres_are_not_joined_across_the_saddles_between_them():
    """The eigenvalues are the roots of 1 - a^2."""
    with pytest.warns(ContinuumWarning):
        found = Model({x: y, y: (1 - a**2) * x}).bifurcations({}, a, (-2, 2))
    assert found.centres == [(-2, -1), (1, 2)]


def test_a_map_gives_no_level_and_no_recovery_time_where_two_states_are_stable():
    """Extinction is stable for a > 0. The rate's slope at the capacity 2 is -2 (2 - a)."""
    found = Model({x: x * (x - a) * (2 - x)}).stability_map({}, {a: [-1, 1]})
    assert found.level(x) == pytest.approx([2, np.nan], nan_ok=True)
    assert found.recovery_time == pytest.approx([1 / 6, np.nan], nan_ok=True)


def test_a_map_keeps_an_equilibrium_exactly_at_its_fold():
    """At a harvest of K^2/4, growth x (K - x) just meets it, at K/2."""
    model, tenths = Model({x: x * (y - x) - a}), np.arange(1, 21)
    grid = {y: tenths / 10, a: tenths**2 / 400}
    found = model.stability_map({}, grid, paired=True)
    assert found.points[:, 0, 0] == pytest.approx(tenths / 20)


def test_a_map_has_no_equilibrium_at_a_pole():
    found = Model({x: (a - x) / (x - 1)}).stability_map({}, {a: [1, 2]})
    assert found.points[:, 0, 0] == pytest.approx([np.nan, 2], nan_ok=True)
