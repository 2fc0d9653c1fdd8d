"""The dots in a picture are the right equilibria, in the right places."""

import numpy as np
import pytest
from sympy.abc import x, y

from helpers import Model, canvas
from helpers.drawing.plots import Plots
from helpers.findings import solved

# Competitors, each of which keeps the other out: (10, 0) and (0, 10) are stable.
RIVALS = Model({x: x * (10 - x - 2 * y), y: y * (10 - y - 2 * x)})
# Both live at (10, 100), and (-1, 0) and (-1, 100) are infeasible.
APART = Model({x: x * (10 - x) * (1 + x) / 100, y: y * (1 - y / 100)})


def path_of(model, start, t_end):
    return solved(model, {"initial": start, "t_end": t_end}, {})


def dots(draw, model, start, *states, **options):
    _, ax = canvas.panels()
    draw(ax, path_of(model, start, 5), *states, **options)
    return [line for line in ax.lines if line.get_marker() == "o" and len(line.get_xdata())]


def places(lines):
    return sorted(tuple(line.get_xydata()[0]) for line in lines)


@pytest.mark.parametrize(("start", "levels"), [([2, 1], [10, 0]), ([1, 2], [0, 10])])
def test_a_time_series_marks_the_stable_state_that_it_nears(start, levels):
    assert [dot.get_ydata()[0] for dot in dots(Plots({}).series, RIVALS, start)] == levels


def test_a_time_series_marks_no_state_that_needs_a_species_which_the_run_lacks():
    assert dots(Plots({}).series, APART, [1, 0]) == []


def test_an_orbit_comes_with_the_feasible_equilibria_alone():
    marked = dots(Plots({}).phase, APART, [1, 1], ["x", "y"])
    assert places(marked) == [(0, 0), (0, 100), (10, 0), (10, 100)]


def test_on_logarithmic_axes_an_equilibrium_is_at_its_logarithms():
    assert places(dots(Plots({}).phase, APART, [1, 1], ["x", "y"], log=True)) == [(1, 2)]


def test_the_legends_equilibrium_has_the_colour_of_no_one_orbit():
    _, ax = canvas.panels()
    path = path_of(APART, [1, 1], 5)
    for colour in canvas.SERIES[:3]:
        Plots({}).phase(ax, path, ["x", "y"], color=colour)
    keys = (key for key in ax.get_legend_handles_labels()[0] if key.get_marker() == "o")
    assert {key.get_color() for key in keys} == {canvas.SERIES[3]}


def test_a_name_does_not_lie_on_the_orbit():
    """The orbit comes to the origin from the upper right, where a name is best placed."""
    model, (_, ax) = Model({x: -x, y: -y}), canvas.panels()
    path = path_of(model, [1, 1], 9)
    ax.set(xlim=(-0.5, 3), ylim=(-0.2, 1))
    Plots({}, names={"": "E₀"}).phase(ax, path, ["x", "y"])
    [name] = ax.texts
    assert not name.get_window_extent().count_contains(ax.transData.transform(path.y.T))


def test_a_stable_equilibrium_is_filled_and_an_unstable_one_is_hollow():
    marked = dots(Plots({}).phase, RIVALS, [2, 1], ["x", "y"])
    filled = (dot for dot in marked if not np.allclose(dot.get_markerfacecolor(), 1))
    assert len(marked) == 4 and places(filled) == [(0, 10), (10, 0)]
