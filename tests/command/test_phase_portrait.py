"""The example's nullclines and arrows follow its equations, and show only what is true."""

from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
import sympy as sp
from harness import EXAMPLE, execute
from matplotlib.quiver import Quiver
from test_own_notebook import copy

from helpers import Model, plots
from helpers.drawing.plots import Plots
from helpers.inputs.values import InputError

HARVEST, GROWTH = "- m * y - E * y,", "r * x * (1 - x / K)"


@pytest.fixture(autouse=True)
def without_the_slow_diagram(monkeypatch):
    monkeypatch.setenv("PREDPREY_IN_BATCH", "1")


def portrait(values, new=HARVEST, old=HARVEST):
    run = execute(EXAMPLE, {"t_end": 30} | values, (old, new))
    return run, run.figures["phase_portrait"].axes[0]


def nullcline(ax, state):
    lines = (line.get_xydata() for line in ax.lines if line.get_label() == f"{state} nullcline")
    points = np.vstack([np.empty((0, 2)), *lines])
    return points[np.isfinite(points).all(axis=1)]


def arrows(ax):
    return [one for one in ax.collections if isinstance(one, Quiver)]


@pytest.mark.parametrize(
    ("values", "harvest"),
    [({}, HARVEST), ({"K": 2, "E": 0.05}, HARVEST), ({"E": 0.1}, "- m * y - E * y**2,")],
)
def test_the_equilibria_lie_where_the_nullclines_cross(values, harvest):
    run, ax = portrait(values, harvest)
    points = [list(e["state"].values()) for e in run.results["equilibria"] if e["feasible"]]
    spans = np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1)
    assert len(points) == 3
    for point in points:
        for state in "xy":
            assert abs((nullcline(ax, state) - point) / spans).max(axis=1).min() < 1 / 400


def test_the_arrows_point_where_the_rates_do():
    _, ax = portrait({"E": 0.1})
    [field] = arrows(ax)
    x, y = field.X, field.Y
    eaten = x * y / (1 + x)
    angle = np.arctan2(eaten - 0.6 * y, x * (1 - x / 4) - eaten)
    assert np.arctan2(field.V, field.U) == pytest.approx(angle) and len(angle) > 100


@pytest.mark.parametrize(
    ("harvest", "loss"),
    [
        ("- m * y - y * sp.Heaviside(x - 2),", lambda x, y: y * (x > 2)),
        ("- m * y - E * y / (3 - y),", lambda x, y: y / (3 - y) / 10),
    ],
)
def test_a_jump_or_a_pole_is_no_nullcline(harvest, loss):
    _, ax = portrait({"E": 0.1, "initial": [3, 4], "t_end": 0.1}, harvest)
    x, y = nullcline(ax, "y").T
    assert len(x) > 100 and abs(x * y / (1 + x) - y / 2 - loss(x, y)).max() < 0.01


def test_three_states_have_no_flow_in_a_plane():
    copy(EXAMPLE, (HARVEST, f"{HARVEST} sp.Symbol('c'): -y,"), ('\\"predators\\"}', "'', 'c': ''}"))
    ax = execute(Path("mine.ipynb"), {"initial": [1, 1, 9]}).figures["phase_portrait"].axes[0]
    assert ax.lines and not arrows(ax) and not len(nullcline(ax, "x"))


@pytest.mark.parametrize("effort", [0, 0.1])
def test_a_season_leaves_out_the_flow_unless_it_drops_out_itself(effort):
    run, ax = portrait({"E": effort}, "- m * y - E * y * sp.cos(t) ** 2,")
    [caption] = (o["caption"] for o in run.results["outputs"] if "phase" in o["file"])
    assert (
        bool(arrows(ax)) == bool(len(nullcline(ax, "x"))) == ("Arrows" in caption) == (not effort)
    )


@pytest.mark.one_quick
@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("harvest", ["* 0,", "+ y**2,", "- sp.sqrt(y),", "- sp.Heaviside(y),"])
def test_odd_rates_still_give_a_portrait(harvest):
    _, ax = portrait({}, harvest)
    assert arrows(ax) and len(nullcline(ax, "x"))


def covered(points, column, view):
    """The share of a view, from zero up, that these points of a line reach without a wide gap."""
    levels = np.sort([0, *points[:, column], view[1]])
    return 1 - np.diff(levels).max() / view[1]


@pytest.mark.one_quick
@pytest.mark.parametrize("capacity", [4, 300, 1000, 1e6])
def test_a_nullcline_is_whole_beside_a_pole(capacity):
    _, ax = portrait({"K": capacity})
    line = nullcline(ax, "y")
    assert covered(line[abs(line[:, 0] - 1) < 1e-6], 1, ax.get_ylim()) > 0.99


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("old", "new", "state"),
    [
        (GROWTH, "r * sp.sqrt(x) * (1 - x / K)", "x"),
        (GROWTH, "r * x * sp.log(K / x)", "x"),
        (GROWTH, "r * x**1.5 * (1 - x / K)", "x"),
        (GROWTH, "-r * x", "x"),
        (HARVEST, "- m * y - E * sp.Heaviside(y),", "y"),
    ],
)
def test_an_axis_on_which_the_rate_is_zero_is_drawn_from_end_to_end(old, new, state):
    _, ax = portrait({"E": 0.1}, new, old)
    line, column = nullcline(ax, state), "xy".index(state)
    view = (ax.get_ylim(), ax.get_xlim())[column]
    assert covered(line[line[:, column] == 0], 1 - column, view) > 0.99


def test_a_quota_leaves_the_view_to_the_run_until_the_stock_is_gone():
    run, ax = portrait({"E": 0.1, "t_end": 100}, "- m * y - E,")
    assert nullcline(ax, "y")[:, 1].min() > 0.1  # so the axis is none
    variant = run.Model(run.model.rates | {run.y: -1})
    with patch.object(run.run, "figure") as keep:
        run.run.variant(variant, {"E": 0})
    for panel in ax, run.figures["this_run"].axes[0], *keep.call_args[0][0].axes:
        assert -0.3 < panel.get_ylim()[0] < 0.2 and 1 < panel.get_ylim()[1] < 5
    for output in run.results["outputs"][:2]:
        assert "only until a stock is gone" in output["caption"]
        assert "They end" not in output["caption"]


@pytest.mark.slow
def test_so_does_a_quota_on_a_stock_that_is_gone_from_the_start():
    _, ax = portrait({"E": 0.1, "initial": [1, 0]}, "- m * y - E,")
    assert ax.get_ylim()[0] > -0.3


def test_a_start_that_fails_is_named():
    run, _ = portrait({"m": 0.3, "initial": [2, 1]}, "r * x * sp.sqrt(1 - x / K)", GROWTH)
    assert "With initial = (5, 2.5), the curves end early" in run.results["outputs"][1]["caption"]


@pytest.mark.one_quick
@pytest.mark.parametrize("signed", ["", "y"])
def test_only_a_signed_state_is_followed_below_zero(signed):
    copy(EXAMPLE, (HARVEST, "- m * y - E,"), ('signed=\\"', f'signed=\\"{signed}'))
    ax = execute(Path("mine.ipynb"), {"E": 0.1, "t_end": 12}).figures["phase_portrait"].axes[0]
    [field], lines = arrows(ax), np.vstack([nullcline(ax, "x"), nullcline(ax, "y")])
    assert lines[:, 0].min() >= 0 and field.X.min() > 0
    assert (lines[:, 1].min() < 0) == (field.Y.min() < 0) == bool(signed)


def test_the_nullclines_differ_in_more_than_colour():
    _, ax = portrait({})
    styles = {line.get_label(): line.get_linestyle() for line in ax.lines}
    assert styles["x nullcline"] != styles["y nullcline"]


def test_the_states_may_be_drawn_the_other_way_round():
    _, ax = portrait({}, '["y", "x"]', "[model.states[0].name, model.states[-1].name]")
    [field], (y, x) = arrows(ax), nullcline(ax, "x").T
    assert y[x > 0] == pytest.approx(((1 - x / 4) * (1 + x))[x > 0], abs=1e-6)
    assert (np.sign(field.U) == np.sign(field.Y - 1)).all()


def test_each_start_has_its_orbit_so_that_two_fates_show():
    allee = (GROWTH, f"{GROWTH} * (x - 0.7)")
    copy(EXAMPLE, allee, ("[first, 2.5 * first]", "[[0.5, 0.2], [3.5, 0.2]]"))
    ax = execute(Path("mine.ipynb"), {"m": 0.9}).figures["phase_portrait"].axes[0]
    orbits = (line for line in ax.lines if line.get_linestyle() == "-")
    assert [orbit.get_xdata()[-1] for orbit in orbits] == pytest.approx([0, 4], abs=0.01)


def test_each_picture_has_its_pdf():
    run, _ = portrait({})
    pictures = [name for name in run.files if name.endswith(".png")]
    assert len(pictures) == 3 and all(
        name.replace(".png", ".pdf") in run.files for name in pictures
    )


def lotka(change, log=False):
    """The panel, after a change to it and then the flow."""
    x, y = sp.symbols("x y")
    model, draw = Model({x: x * (3 - x - y), y: y * (x - 2)}), Plots({"x": "", "y": ""})
    _, ax = plots.panels()
    draw.phase(ax, model.simulate({}, [0.01, 5], 20), ["x", "y"], log=log)
    change(ax)
    draw.flow(ax, model, {}, ["x", "y"])
    return ax


@pytest.mark.parametrize(
    ("change", "log"),
    [
        (lambda ax: None, True),
        (lambda ax: ax.set(xscale="log"), False),
        (lambda ax: ax.set(xscale="symlog", yscale="log"), False),
        (lambda ax: ax.invert_yaxis(), False),
        (lambda ax: ax.invert_xaxis(), True),
    ],
)
def test_the_flow_is_true_on_any_axes(change, log):
    ax = lotka(change, log)

    def screen(levels):
        return ax.transData.transform((np.log10(levels) if log else levels).T).T

    (x, y), [field] = (10 ** nullcline(ax, "x") if log else nullcline(ax, "x")).T, arrows(ax)
    assert (x > 0).sum() > 100 and x * (3 - x - y) == pytest.approx(0, abs=1e-6)
    tails = np.array([field.X, field.Y])
    steps = ax.transData.transform((tails + [field.U, field.V]).T) - ax.transData.transform(tails.T)
    x, y = levels = 10**tails if log else tails
    true = screen(levels + 1e-7 * np.array([x * (3 - x - y), y * (x - 2)])) - screen(levels)
    assert steps.T / np.hypot(*steps.T) == pytest.approx(true / np.hypot(*true), abs=0.02)
    assert np.hypot(*steps.T / ax.bbox.size[:, None]) == pytest.approx(1 / 35)


def test_or_it_refuses():
    with pytest.raises(InputError, match="cannot be drawn below 1e-100"):
        lotka(lambda ax: ax.set_xlim(-400, 1), log=True)
    with pytest.raises(InputError, match="a flat panel of y against x"):
        lotka(lambda ax: setattr(ax, "states", ["y", "x"]))
    with pytest.raises(InputError, match="only above zero"):
        lotka(lambda ax: ax.set_xlim(-3, -1))
    path = Model({sp.Symbol("x"): 1, sp.Symbol("y"): 1}).simulate({}, [1, 1])
    for states, log in (["y", "x"], False), (["x", "y"], True):
        with pytest.raises(InputError, match="the flow on other axes"):
            Plots({}).phase(lotka(lambda ax: None), path, states, log=log)


def test_a_start_at_a_pole_gets_a_short_message():
    with pytest.raises(InputError, match="divides by zero at the initial state"):
        portrait({}, "[first, [-1, 1]]", "[first, 2.5 * first]")


def test_no_nullcline_has_the_colour_of_an_orbit_or_of_another_whatever_the_roles():
    draw = Plots({"x": "cod", "y": "predators", "z": "boats"})
    assert len({plots.SERIES[0], *map(draw.colour, "xyz")}) == 4
