"""Pictures and tables of parameter space: branches, regions, and where a run ends up."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from helpers.bifurcations import Bifurcations
from helpers.cycles import Cycle, NotPeriodicError
from helpers.display import say, table
from helpers.files.markdown import digits
from helpers.model import Model
from helpers.plots import SERIES, Plots, decades, panels
from helpers.simulate import IntegrationError

MARKERS = {"fold": "s", "branch": "D", "hopf": "^"}
REGIONS = {
    "no stable point": "#F0E442",
    "extinction": "#BBBBBB",
    "prey alone": "#A6D3EE",
    "predators alone": "#EBAE80",
    "coexistence": "#80CFB9",
    "bistable": "#CC79A7",
}


def show_bifurcations(found: Bifurcations, name: str) -> None:
    """A table of the feasible bifurcations."""
    if rows := [[b.kind, digits(b.value, 8), digits(b.state, 4)] for b in found if b.feasible]:
        table(["bifurcation", name, "at the state"], rows)
    else:
        say(f"No feasible equilibrium has a bifurcation in {name}.")
    for low, high in found.centres:
        end = digits(high) if high < np.inf else "infinity"
        say(f"From {name} = {digits(low)} to {end} there is a family of centres.")


def fate(
    model: Model, values: Mapping[str, Any], start: Sequence[float]
) -> tuple[Cycle | None, str]:
    """The cycle that a start leads to, if any, and a phrase for whatever it does."""
    try:
        cycle = model.limit_cycle(values, start)
    except (NotPeriodicError, IntegrationError) as error:
        return None, f"finds no cycle, as {error}"
    if cycle is None:
        return None, "comes to rest"
    return cycle, f"settles on a {cycle.stability} cycle of period {digits(cycle.period, 7)}"


def diagram(
    plots: Plots,
    model: Model,
    values: Mapping[str, Any],
    name: str,
    grid: np.ndarray,
    label: str,
    states: Sequence[str],
    log: bool = False,
) -> Figure:
    """Feasible equilibria against a parameter, a panel per state; with `log`, on two log axes."""
    special = [b for b in model.bifurcations(values, name, (grid[0], grid[-1])) if b.feasible]
    near = [
        b.value + side * np.ptp(grid) * gap
        for b in special
        for side in (-1, 1)
        for gap in (1e-7, 1e-5, 1e-4)
    ]
    grid = np.union1d(grid, np.clip(near, grid[0], grid[-1]))
    found = model.stability_map(values, {name: grid})
    figure, axes = panels(len(states))

    def scaled(numbers: Any) -> np.ndarray:
        numbers = np.asarray(numbers, float)
        return np.log10(np.where(numbers > 0, numbers, np.nan)) if log else numbers

    # A curve is the equilibria with the same species present, of the same rank among so many.
    curves: dict[Any, np.ndarray] = {}
    for i, (points, signs) in enumerate(zip(found.points, found.sign)):
        rows = sorted((*point, s) for point, s in zip(points, signs) if not np.isnan(s))
        kinds = [tuple(v > 0 for v in row[:-1]) for row in rows]
        for j, (row, kind) in enumerate(zip(rows, kinds)):
            key = row[-1], kind, kinds[:j].count(kind), kinds.count(kind)
            curves.setdefault(key, np.full((len(grid), len(found.states)), np.nan))[i] = row[:-1]
    styles = {-1: ("stable", "-"), 0: ("neutral", "-."), 1: ("unstable", "--")}
    for ax, state in zip(np.atleast_1d(axes), states):
        lines: dict[Any, np.ndarray] = {}
        for key, curve in sorted(curves.items(), key=lambda item: item[0]):
            column = scaled(curve[:, found.states.index(state)])
            key = key if np.nan_to_num(column).any() else key[:1]  # dashes along 0 are drawn once
            lines[key] = np.fmax(lines.get(key, column), column)
        for (sign, *_), column in lines.items():
            if np.isfinite(column).sum() > 1:
                ax.plot(scaled(grid), column, styles[sign][1], color=plots.colour(state))
                ax.plot([], [], styles[sign][1], color=SERIES[0], label=styles[sign][0])
        for b in special:
            place = scaled([b.value]), scaled([b.state[state]])
            ax.plot(
                *place,
                MARKERS[b.kind],
                color=SERIES[0],
                markersize=5,
                label=f"{b.kind} point".replace("hopf", "Hopf"),
            )
        ax.set(xlabel=label, ylabel=f"{plots.label(state)} ({plots.amount})")
        for axis in (ax.xaxis, ax.yaxis) if log else ():
            decades(axis)
    return figure


def regions(
    plots: Plots, ax: Any, model: Model, values: Mapping[str, Any], grid: Mapping[str, np.ndarray]
) -> None:
    """Colour a plane of two parameters by what is stable there, and mark the given values."""
    found = model.stability_map(values, grid)
    hunts = np.array(["predator" in plots.roles[state] for state in found.states])
    present = ((found.points > 0) & found.stable[..., None]).any(axis=2)
    kind = 1 + present[..., ~hunts].any(axis=2) + 2 * present[..., hunts].any(axis=2)
    kind = np.select([found.count == 0, found.count == 1], [0, kind], 5)
    colours = np.array([to_rgb(colour) for colour in REGIONS.values()])
    xs, ys = grid.values()
    ax.pcolormesh(xs, ys, colours[kind.T])
    for i, label in enumerate(REGIONS):
        if (kind == i).any():
            ax.plot([], [], "s", color=colours[i], markersize=9, label=label)
    ax.plot(*(values[name] for name in grid), "*", color=SERIES[0], markersize=9, label="this run")
    ax.set(xlim=(xs[0], xs[-1]), ylim=(ys[0], ys[-1]))
