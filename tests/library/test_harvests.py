"""Seasons, quotas, guards, a running catch and an Allee effect."""

import math

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from sympy.abc import A, E, J, P, k, t, x, y, z

from helpers import Model, atlas, canvas, sweeps
from helpers.cycles import NotPeriodicError
from helpers.drawing.plots import Plots
from helpers.simulate import IntegrationError
from helpers.solver import seasons

DATE, STEP = sp.Mod(t, 1), sp.Heaviside
BRIEF = 1e-4
OFF = t - 0.3 - BRIEF / 2  # from the middle of the first season


def when(condition):
    return sp.Piecewise((1, condition), (0, True))


def fishery(share, length):
    season = when(sp.And(DATE >= 0.3, sp.Lt(DATE, 0.3 + length)))
    return Model({x: x * (1 - x / 10 - y / 5 - share * season), y: y * (x / 10 - 0.3)})


def test_a_month_a_year_is_fished_for_two_hundred_years():
    path = fishery(3.6, 1 / 12).simulate({}, [3, 3.5], 200, points=7)
    assert path.t == pytest.approx(np.linspace(0, 200, 7))
    assert path.y[:, -1] == pytest.approx([3.144757, 1.994859], abs=1e-6)


@pytest.mark.slow
def test_a_day_a_year_is_right_over_a_thousand_years():
    def rates(_, u, share):
        return u * [1 - u[0] / 10 - u[1] / 5 - share, u[0] / 10 - 0.3]

    state = [3, 3.5]
    for span, share in [(0.3, 0), (1 / 365, 100), (0.7 - 1 / 365, 0)] * 1000:
        done = solve_ivp(rates, (0, span), state, "DOP853", args=[share], rtol=1e-12, atol=1e-12)
        state = done.y[:, -1]
    path = fishery(100, 1 / 365).simulate({}, [3, 3.5], 1000)
    assert path.y[:, -1] == pytest.approx(state, rel=1e-8)


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("season", "area"),
    [
        (STEP(DATE - 0.3) - STEP(DATE - 0.3 - BRIEF), 1),
        (sp.floor(t - 0.3) - sp.floor(t - 0.3 - BRIEF), 1),
        (sp.ceiling(t - 0.3) - sp.ceiling(t - 0.3 - BRIEF), 1),
        (when(sp.frac(t - 0.3) < BRIEF), 1),
        (when(sp.cos(2 * sp.pi * OFF) > sp.cos(sp.pi * BRIEF)), 1),
        (when((DATE - t + OFF) ** 2 < BRIEF**2 / 4), 1),
        ((1 + sp.sign(BRIEF / 2 - abs(DATE - t + OFF))) / 2, 1),
        (sp.Max(0, 1 - 2 * abs(DATE - t + OFF) / BRIEF), 1 / 2),
        (when(sp.Eq(sp.Mod(sp.floor(t), 3), 1) & (DATE < BRIEF) & (x >= 0)), 7 / 20),
        (when(OFF**2 < BRIEF**2 / 4), 1 / 20),
    ],
)
def test_a_brief_season_counts_in_full_however_it_is_written(season, area):
    path = Model({x: season / BRIEF}).simulate({}, [1], 20, points=2)
    assert path.final["x"] == pytest.approx(1 + 20 * area, rel=1e-6)


def test_no_season_is_lost_on_a_coarse_grid_or_between_two_lots(monkeypatch):
    monkeypatch.setattr(seasons, "GRID", 2)
    monkeypatch.setattr(seasons, "MOST", 7)
    path = Model({x: when(sp.cos(2 * sp.pi * OFF) > sp.cos(sp.pi * BRIEF))}).simulate({}, [0], 20)
    assert path.final["x"] == pytest.approx(20 * BRIEF, rel=1e-6)


@pytest.mark.slow
def test_too_many_seasons_and_an_instant_one_are_refused():
    with pytest.raises(IntegrationError, match="out of time"):
        Model({x: when(sp.Mod(t, 1e-3) < BRIEF)}, seconds=0.2).simulate({}, [0], 1e6)
    with pytest.raises(ValueError, match="short season"):
        Model({x: sp.DiracDelta(t - 1)}).simulate({}, [0])


@pytest.mark.parametrize("t_end", [10, 1e6])
def test_a_quota_that_is_too_large_says_when_the_stock_is_gone(t_end):
    model = Model({x: x * (1 - x / 100) - x * y / 50 - 20, y: y * (x / 100 - 0.4)})
    words = "x reaches zero at t = 3.96457, and then x diverges: it falls without bound"
    with pytest.raises(IntegrationError, match=words) as raised:
        model.simulate({}, [50, 20], t_end, points=2)
    assert raised.value.partial.below_zero == pytest.approx({"x": 3.964570}, abs=1e-6)
    with pytest.raises(IntegrationError, match=words):
        model.long_run({}, [50, 20])


def test_so_it_does_if_a_pole_comes_next():
    with pytest.raises(IntegrationError, match="x reaches zero at t = 1.5, and then a denominator"):
        Model({x: -1 / (1 + x)}).simulate({}, [1])


def test_only_a_state_that_goes_below_zero_from_above_has_a_time():
    model = Model({x: -1, y: -y, z: 1})
    assert model.simulate({}, [math.pi, 1, -1]).below_zero == pytest.approx({"x": math.pi})
    assert model.simulate({}, [0, 1, 0]).below_zero == {"x": 0}


def test_a_shallow_dip_counts():
    path = Model({x: y, y: 1 - x}).simulate({}, [2 + 1e-6, 0], 4)
    assert path.below_zero["x"] == pytest.approx(math.acos(-1 / (1 + 1e-6)), abs=1e-6)


def test_the_first_of_many_dips_is_the_one_that_is_kept():
    """They go on through several stretches of the search, and past the end of z at t = 10."""
    ringing = {x: y, y: 1 - x - y / 50}
    first = Model(ringing).simulate({}, [4, 0], 3).below_zero
    assert 1.9 < first["x"] < 2
    assert Model(ringing).long_run({}, [4, 0]).below_zero == pytest.approx(first)
    assert Model(ringing | {z: -sp.sqrt(z)}).simulate({}, [4, 0, 25]).below_zero == pytest.approx(
        first
    )


@pytest.mark.parametrize("t_end", [10, 1000])
def test_a_brief_season_that_is_written_with_min_is_not_stepped_over(t_end):
    path = Model({x: -sp.Min(0, ((t - 3.3) / BRIEF) ** 2 - 1) / BRIEF}).simulate({}, [0], t_end)
    assert path.final["x"] == pytest.approx(4 / 3)


def test_a_total_that_is_listed_first_leaves_the_others_their_own_starts():
    with pytest.raises(NotPeriodicError, match="z only adds up") as caught:
        Model({z: x, x: x * (x - 1) * (2 - x)}).long_run({}, [0.5, 1.5])
    assert caught.value.others.state == {"x": 2}


def test_a_dip_below_zero_is_remembered_when_the_run_has_recovered():
    """x = 1 - 4 t exp(-t), which is zero at 0.357403 and at 2.153292."""
    end = Model({x: 1 - x - y, y: -y}).long_run({}, [1, 4])
    assert end.state == {"x": 1, "y": 0}
    assert end.below_zero == pytest.approx({"x": 0.357403}, abs=1e-6)


@pytest.mark.one_quick
@pytest.mark.parametrize(
    "guard",
    [
        STEP(x),
        STEP(x / 100),
        STEP(x, 1),
        1 - STEP(-x),
        (1 + sp.sign(x)) / 2,
        sp.sign(x),
        when(x >= 0),
        sp.Piecewise((0, x < 0), (1, True)),
    ],
    ids=str,
)
def test_a_guarded_quota_ends_the_stock_and_the_catch(guard):
    model = Model({x: x * (1 - x / 100) - 30 * guard, z: 30 * guard})
    assert model.long_run({}, [50, 0]).state == pytest.approx({"x": 0, "z": 30 * 5.144128})
    path = model.simulate({}, [50, 0], 10, points=1001)
    assert path["x"][514] > 0 and not path["x"][515:].any() and not path.below_zero


def test_a_guard_does_not_hold_back_a_gain():
    assert Model({x: when(x >= 0) * (1 - x)}).long_run({}, [0]).state["x"] == pytest.approx(1)


@pytest.mark.parametrize(("capacity", "rest"), [(6, "cycle with period 24.044062"), (2, "rest")])
def test_a_running_catch_is_named_at_once(capacity, rest):
    f = x * y / (1 + x)
    model = Model({x: x * (0.9 - x / capacity) - f, y: f - y / 2, z: x / 10})
    with pytest.raises(NotPeriodicError, match=f"z only adds up.*{rest}.*leave z out"):
        model.long_run({}, [1, 1, 0])


def test_a_total_that_settles_is_part_of_the_long_run():
    swings = Model({x: x * (1 - y), y: y * (x - 1), z: x - 1}).long_run({}, [2, 1, 0])
    assert swings.maximum["z"] == pytest.approx(math.log(2))
    assert Model({x: -x, z: x}).long_run({}, [2, 0]).state == pytest.approx({"x": 0, "z": 2})


def test_a_root_is_named_without_its_coefficient():
    with pytest.raises(ValueError, match=r"^sqrt\(x\) is not a rational function of x"):
        Model({x: sp.sqrt((1 - k) * x) - x}).equilibria({"k": 0.1})


def allee_diagram(low, high):
    f = A * P / (1 + A)
    rates = {J: 2 * A**2 / (0.3 + A) - 1.2 * J, A: J - 0.3 * A**2 - f - E * A}
    model, grid = Model(rates | {P: 0.6 * f - 0.35 * P}), np.linspace(low, high, 30)
    figure = atlas.diagram(Plots({}), model, {}, "E", grid, "E", ["A"], cycles=True)
    edges = [line.get_xydata() for line in figure.axes[0].lines if line.get_marker() == "."]
    return edges[:2], " ".join(canvas.notes(figure).remarks)


def test_a_diagram_has_the_cycle_beside_a_stable_extinction(monkeypatch):
    monkeypatch.setattr(sweeps, "CYCLES", 2)
    (lowest, highest), caption = allee_diagram(0.39958614, 1)
    assert [*lowest[-1], highest[-1, 1]] == pytest.approx([0.4, 0.257632, 3.571868], abs=2e-5)
    assert "searched only from 0.3996 to 0.6067" in caption
    edges, caption = allee_diagram(0.7, 1)
    assert not edges and "No cycle was looked for" in caption


def test_a_diagram_labels_each_bifurcation_where_it_is_and_close_ones_together():
    model = Model({x: x * ((E - 1) * (E - 1.001) * (E - 2) - x)})
    figure = atlas.diagram(Plots({}), model, {}, "E", np.linspace(0, 3, 30), "E", ["x"])
    [top] = figure.axes[0].child_axes
    assert [label.get_text() for label in top.get_xticklabels()] == ["1, 1.001", "2"]
    assert top.get_xticks() == pytest.approx([1.0005, 2])


@pytest.mark.slow
def test_a_band_goes_nearly_as_far_as_its_cycle():
    """That is to a little below 0.3, between the places 0.338 and 0.187."""
    (lowest, _), _ = allee_diagram(0, 1)
    assert 0.25 < lowest[:, 0].min() < 0.32


def test_the_zeros_come_in_the_order_of_their_times():
    zeros = Model({x: -1, y: -1}).simulate({}, [2, 1], 3).below_zero
    assert list(zeros.items()) == [("y", pytest.approx(1)), ("x", pytest.approx(2))]


def test_a_search_that_cannot_go_on_still_tells_of_the_zero_that_it_passed():
    with pytest.raises(NotPeriodicError, match="undefined") as caught:
        Model({x: -1 - x, y: sp.sqrt(x + 0.5) - y}).long_run({}, [1, 1])
    assert caught.value.below_zero == pytest.approx({"x": math.log(2)})


def test_a_collapse_is_told_with_the_running_total_in_its_curves():
    with pytest.raises(IntegrationError, match=r"x reaches zero at t = 5\.144128") as caught:
        Model({x: x * (1 - x / 100) - 30, z: x}).long_run({}, [50, 0])
    assert caught.value.partial.states == ("x", "z")
