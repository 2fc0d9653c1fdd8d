"""Pictures of populations: against time, and against each other. Each role has its colour."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from helpers.canvas import SERIES, Page, decades, for_figures, panels, remark, share_scale
from helpers.equilibria import Equilibria, Equilibrium
from helpers.files.markdown import pretty
from helpers.solver.trajectory import POINTS, RIPPLE, Trajectory

# The palette of Okabe and Ito, which readers with any kind of colour blindness can tell apart.
COLOURS = {
    "immature prey": "#56B4E9",
    "mature prey": "#0072B2",
    "prey": "#0072B2",
    "immature predators": "#E69F00",
    "mature predators": "#D55E00",
    "predators": "#D55E00",
}
FILLS = {"stable": 1, "non-hyperbolic": 0.35, "unstable": 0}  # how full an equilibrium's dot is
MANY_DECADES = 4  # a time series that spans more gets a logarithmic view too
NEGATIVE = "The model takes {} below zero, as no population can go."
DOT = {"marker": "o", "linestyle": "", "markeredgewidth": 1.4, "clip_on": False, "zorder": 5}


def destination(path: Trajectory, equilibria: Equilibria) -> Equilibrium | None:
    """Of the stable equilibria that need no species which the run lacks, the nearest to its end."""
    lacking = [state for state, row in zip(path.states, path.direction) if not row.any()]
    possible = (e for e in equilibria.stable if not any(e.state[state] for state in lacking))
    return min(possible, key=lambda e: math.dist(e.state.values(), path.y[:, -1]), default=None)


def logarithms(path: Trajectory) -> np.ndarray:
    """With gaps where a population is negative, and for the first instant of one from zero."""
    is_instant = np.outer(path.direction[:, 0] == 0, path.t < path.t[-1] / POINTS)
    return np.where(is_instant | (path.direction < 0), -np.inf, path.log10)


def add_remarks(ax: Any, path: Trajectory, log: bool = False) -> None:
    """What a caption must say of a run: that it ends early, or leaves what animals can do."""
    remark(ax, path.remark)
    for state, row in zip(path.states, path.direction):
        if row[0] >= 0 and row.min() < -RIPPLE:
            remark(ax, NEGATIVE.format(pretty(state)))
            if log:
                remark(ax, "The logarithmic view has a gap there.")


def mark(ax: Any, place: np.ndarray, stability: str, colour: str) -> None:
    fill = 1 - FILLS[stability] * (1 - np.array(to_rgb(colour)))
    label = f"{stability} equilibrium".replace("non-hyperbolic", "neutral")
    ax.plot(*place[:, None], color=colour, markerfacecolor=tuple(fill), label=label, **DOT)


def write_names(ax: Any, places: list[tuple[str, np.ndarray]], spans: np.ndarray) -> None:
    """Write each name beside its place; names too close to tell apart share one label."""
    labels: list[tuple[list[str], np.ndarray]] = []
    for name, place in places:
        near = [names for names, other in labels if (abs(place - other) <= spans / 20).all()]
        if near:
            near[0].append(name)
        elif name:
            labels.append(([name], place))
    look = {"va": "bottom", "zorder": 4, "path_effects": [withStroke(linewidth=3, foreground="w")]}
    side = "right" if ax.name == "3d" else "left"  # in a cube, the next dot is often to the right
    for names, place in labels:
        ax.text(*place, f"  {', '.join(names)}  ", ha=side, **look)


@dataclass(frozen=True)
class Plots:
    """Draws the populations of one model, given each state's role and the units.

    `names` has the paper's name for an equilibrium, under the states that are not zero there.
    """

    roles: Mapping[str, str]
    time: str = "time t"
    amount: str = "density"
    names: Mapping[str, str] = field(default_factory=dict)

    def label(self, state: str) -> str:
        """Such as "mature prey x₂"."""
        return f"{self.roles.get(state, '')} {pretty(state)}".strip()

    def axis_label(self, state: str) -> str:
        """The label, with its unit."""
        return f"{self.label(state)} ({self.amount})"

    def colour(self, state: str) -> str:
        """That of its role, the same in every notebook."""
        place = [*self.roles, state].index(state)
        return COLOURS.get(self.roles.get(state, ""), SERIES[place % len(SERIES)])

    def name(self, point: Equilibrium) -> str:
        """The paper's name for an equilibrium, or "" if it has none."""
        return self.names.get(" ".join(s for s, level in point.state.items() if level), "")

    @for_figures
    def series(
        self, ax: Any, path: Trajectory, log: bool = False, equilibria: Iterable[Equilibrium] = ()
    ) -> None:
        """Every population against time. With `log`, values below any float are drawn too."""
        for state, values in zip(path.states, logarithms(path) if log else path.y):
            ax.plot(path.t, values, color=self.colour(state), label=self.label(state))
        ax.set(xlabel=self.time, ylabel=self.amount, xlim=(0, path.t[-1] or 1))
        add_remarks(ax, path, log)
        if log:
            return decades(ax.yaxis)
        if point := destination(path, Equilibria(list(equilibria) or path.equilibria)):
            for state, level in point.state.items():
                ax.plot(path.t[-1], level, color=self.colour(state), **DOT)
            ax.plot([], [], "o", color=SERIES[0], label="stable equilibrium")
        if path.y.min() >= 0:
            ax.set_ylim(bottom=-0.02 * ax.get_ylim()[1])

    def history(self, path: Trajectory, equilibria: Iterable[Equilibrium] = ()) -> Page:
        """A time series, with a logarithmic view beside it if a population spans decades."""
        drawable = (row[np.isfinite(row)] for row in logarithms(path))
        is_wide = any(row.size and np.ptp(row) > MANY_DECADES for row in drawable)
        figure, _ = panels(2 if is_wide else 1)
        self.series(figure.axes[0], path, equilibria=equilibria)
        if is_wide:
            linear, logarithmic = figure.axes
            self.series(logarithmic, path, log=True)
            linear.set_title("linear scale")
            logarithmic.set_title("logarithmic scale")
        return figure

    def histories(self, paths: Mapping[Any, Trajectory]) -> dict[Any, Page]:
        """A figure for each run, all on one scale."""
        figures = {name: self.history(path) for name, path in paths.items()}
        share_scale(figures.values())
        return figures

    def side_by_side(self, paths: Mapping[str, Trajectory], log: bool = False) -> Figure:
        """A panel for each run, under its title: all on one scale, or each on a logarithmic one."""
        figure, _ = panels(len(paths))
        for ax, (title, path) in zip(figure.axes, paths.items()):
            self.series(ax, path, log)
            ax.set_title(title)
        if not log:
            share_scale([figure], len(paths))
        return figure

    def compare(self, paths: Mapping[str, Trajectory], states: Sequence[str] = ()) -> Figure:
        """A panel for each population, with a labelled curve for each run."""
        states = states or list(self.roles)
        figure, _ = panels(len(states))
        for ax, state, letter in zip(figure.axes, states, ascii_lowercase):
            for label, path in paths.items():
                ax.plot(path.t, path[state], label=label)
                add_remarks(ax, path)
            ax.set(xlabel=self.time, ylabel=self.axis_label(state))
            if len(states) > 1:
                ax.set(title=f"({letter}) {self.label(state)}", ylabel=self.amount)
        return figure

    @for_figures
    def phase(
        self,
        ax: Any,
        path: Trajectory,
        states: Sequence[str],
        equilibria: Iterable[Equilibrium] = (),
        log: bool = False,
        **style: Any,
    ) -> None:
        """An orbit in two or three states, with its start and the feasible equilibria."""
        rows = logarithms(path) if log else path.y
        orbit = rows[[path.states.index(state) for state in states]]
        ax.plot(*orbit, **{"color": SERIES[0], "linewidth": 1.1} | style)
        ax.plot(*orbit[:, :1], "s", color=SERIES[3], markersize=4, label="start")
        places = []
        for point in list(equilibria) or path.equilibria:
            levels = np.array([point.state[state] for state in states])
            if point.feasible and (levels.all() or not log):
                places.append((self.name(point), np.log10(levels) if log else levels))
                mark(ax, places[-1][1], point.stability, style.get("color", SERIES[2]))
        write_names(ax, places, np.ptp(np.nan_to_num(orbit, neginf=0), axis=1))
        label = self.axis_label if len(states) == 2 else self.label  # a cube has no room for units
        ax.set(**{f"{axis}label": label(state) for axis, state in zip("xyz", states)})
        if log:
            decades(ax.xaxis)
            decades(ax.yaxis)
        add_remarks(ax, path, log)

    def portrait(self, path: Trajectory, side: Sequence[str]) -> Figure:
        """An orbit seen in two of its three states, and then in all of them."""
        figure, (flat, space) = panels(2, height=4, space=True)
        self.phase(flat, path, side)
        self.phase(space, path, path.states)
        return figure
