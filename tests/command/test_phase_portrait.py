"""The example's nullclines and arrows follow its equations, and show only what is true."""

from pathlib import Path

import numpy as np
import pytest
from harness import EXAMPLE, execute
from matplotlib.quiver import Quiver
from test_own_notebook import copy

HARVEST = "- m * y - E * y,"


@pytest.fixture(autouse=True)
def without_the_slow_diagram(monkeypatch):
    monkeypatch.setenv("PREDPREY_IN_BATCH", "1")


def portrait(values, harvest=HARVEST):
    run = execute(EXAMPLE, {"t_end": 30} | values, (HARVEST, harvest))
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


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("harvest", ["* 0,", "+ y**2,", "- sp.sqrt(y),", "- sp.Heaviside(y),"])
def test_odd_rates_still_give_a_portrait(harvest):
    _, ax = portrait({}, harvest)
    assert arrows(ax) and len(nullcline(ax, "x"))


def test_each_picture_has_its_pdf():
    run, _ = portrait({})
    pictures = [name for name in run.files if name.endswith(".png")]
    assert len(pictures) == 2 and all(
        name.replace(".png", ".pdf") in run.files for name in pictures
    )
