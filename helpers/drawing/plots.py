"""Pictures of populations: against time, and against each other. Each role has its colour."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy
from mpl_toolkits.mplot3d.proj3d import proj_transform

from helpers.drawing.canvas import (
    SERIES,
    decades,
    for_figures,
    note_origin,
    panels,
    remark,
    share_scale,
)
from helpers.drawing.nullclines import Scale, arrows, nullclines
from helpers.equilibria import Equilibria, Equilibrium
from helpers.inputs.values import InputError
from helpers.model import Model, Values
from helpers.solver.trajectory import POINTS, Trajectory
from helpers.text.markdown import literal, pretty

# The palette of Okabe and Ito, which readers with any kind of colour blindness can tell apart.
COLOURS = {
    "immature prey": "#56B4E9",
    "mature prey": "#0072B2",
    "prey": "#0072B2",
    "immature predators": "#E69F00",
    "mature predators": "#D55E00",
    "predators": "#D55E00",
}
SPARE = ["#009E73", "#CC79A7", "#0072B2", "#D55E00", "#E69F00", "#56B4E9", "#999999"]  # not black
FILLS = {"stable": 1, "non-hyperbolic": 0.35, "unstable": 0}  # how full an equilibrium's dot is
MANY_DECADES = 4  # a time series that spans more gets a logarithmic view too
NEAR = 0.9  # of a run's lowest level below zero: one that ends above that is recovering
DWARFS = 10  # times as far below zero as a run was ever above it
NEGATIVE = "The model takes {} below zero, where no animals can go, from"
CUT = "A run is drawn only until a stock is gone."
FLOW = "Arrows give the direction of flow. Broken lines are the nullclines that a grid could find."
DOT = {"marker": "o", "linestyle": "", "markeredgewidth": 1.4, "clip_on": False, "zorder": 5}
DOT |= {"in_layout": False}  # or one that is out of view would squeeze its panel
LETTER = np.array([6, 10])  # its width and height, in points
SIDES = [(1, 1), (0, 1), (-1, 1), (1, 0), (-1, 0), (1, -1), (0, -1)]  # for a name, the best first


def destination(path: Trajectory, equilibria: Equilibria) -> Equilibrium | None:
    """Of the stable equilibria that need no species which the run lacks, the nearest to its end."""
    lacking = [state for state, row in zip(path.states, path.direction) if not row.any()]
    possible = (
        e for e in Equilibria(equilibria).stable if not any(e.state[state] for state in lacking)
    )
    return min(possible, key=lambda e: math.dist(e.state.values(), path.y[:, -1]), default=None)


def logarithms(path: Trajectory) -> np.ndarray:
    """With gaps where a population is negative, and for the first instant of one from zero."""
    is_instant = np.outer(path.direction[:, 0] == 0, path.t < path.t[-1] / POINTS)
    return np.where(is_instant | (path.direction < 0), -np.inf, path.log10)


def add_remarks(ax: Any, path: Trajectory, log: bool = False, which: str = "") -> None:
    """What a caption must say of a run: that it ends early, or leaves what animals can do."""
    note_origin(ax, path.origin)
    remark(ax, path.remark)
    which = f" ({which})" if which else ""
    for state, time in path.below_zero.items():
        remark(ax, NEGATIVE.format(pretty(state)), f"t = {time:.4g}{which}")
    if log and path.below_zero:
        remark(ax, "The logarithmic view has a gap there.")


def mark(ax: Any, place: Any, stability: str, colour: str, label: str = "") -> None:
    fill = 1 - FILLS[stability] * (1 - np.array(to_rgb(colour)))
    ax.plot(*place, color=colour, markerfacecolor=tuple(fill), label=label, **DOT)


def on_paper(ax: Any, places: np.ndarray) -> np.ndarray:
    """Where each column will be drawn: a row of two distances, in points."""
    ax.autoscale_view()
    ax.apply_aspect()
    flat = proj_transform(*places, ax.get_proj())[:2] if ax.name == "3d" else places
    return np.asarray(ax.transData.transform(np.transpose(flat)) * 72 / ax.figure.dpi)


def write_names(ax: Any, places: list[tuple[str, np.ndarray]], orbit: np.ndarray) -> None:
    """Write each name beside its place, clear of the orbit. Close ones share a label."""
    orbit = orbit[:, np.isfinite(orbit).all(axis=0)]
    drawn = on_paper(ax, np.column_stack([orbit, *(place for _, place in places)]))
    labels: list[tuple[list[str], np.ndarray, np.ndarray]] = []
    for (name, place), spot in zip(places, drawn[orbit.shape[1] :]):
        near = [names for names, _, other in labels if math.dist(spot, other) < LETTER[1]]
        if near:
            near[0].append(name)
        elif name:
            labels.append(([name], place, spot))
    for names, place, spot in labels:
        text = ", ".join(names)
        half = LETTER * [len(text), 1] / 2
        shifts = [(half + gap) * side for gap in (3, 8) for side in SIDES]
        room = [(abs(drawn - spot - shift) - half).max(axis=1).min() for shift in shifts]
        right, up = shifts[np.minimum(room, 1.5).argmax()]
        look = {"ha": "center", "va": "center", "zorder": 1.9}
        if ax.name == "3d":
            beside = offset_copy(ax.transData, ax.figure, right, up, "points")
            ax.text(*place, text, transform=beside, **look)
        else:  # so that it goes with its place, if that is out of view
            ax.annotate(text, place, (right, up), textcoords="offset points", **look)


@dataclass(frozen=True)
class Plots:
    """Draws the populations of one model, given each state's role and the units.

    `names` has the paper's name for an equilibrium, under the states that are not zero there. Only
    the states in `signed` mean anything below zero. `origin` is the run's stamp for a curve.
    """

    roles: Mapping[str, str]
    time: str = "time t"
    amount: str = "density"
    names: Mapping[str, str] = field(default_factory=dict)
    signed: Collection[str] = ()
    origin: Callable[[Model, Values], Any] = lambda model, values: None

    def label(self, state: str) -> str:
        """Such as "mature prey x₂"."""
        return f"{self.roles.get(state, '')} {pretty(state)}".strip()

    def axis_label(self, state: str) -> str:
        """The label, with its unit."""
        return f"{self.label(state)} ({self.amount})"

    def colour(self, state: str) -> str:
        """That of its role, the same in every notebook."""
        others = [one for one in [*self.roles, state] if self.roles.get(one) not in COLOURS]
        taken = [COLOURS.get(role) for role in self.roles.values()]
        free = [colour for colour in SPARE if colour not in taken]
        return (
            free[others.index(state) % len(free)] if state in others else COLOURS[self.roles[state]]
        )

    def name(self, point: Equilibrium) -> str:
        """The paper's name for an equilibrium, or "" if it has none."""
        return self.names.get(" ".join(s for s, level in point.state.items() if level), "")

    def until_empty(self, path: Trajectory, axes: Collection[str] = ()) -> Trajectory:
        """Up to where a stock goes below zero, if it is still near its lowest at the end.

        A stock is a state that has a role and is not signed. Where that would leave only the start,
        the run stays whole, unless the stock is on one of an orbit's `axes`.
        """
        negative = (s for s in path.below_zero if s in self.roles and s not in self.signed)
        lost = {s: path.below_zero[s] for s in negative if path.final[s] < NEAR * path[s].min()}
        if not lost:
            return path
        end = min(lost.values())
        if end <= path.t[0] and lost.keys().isdisjoint(axes):
            return path
        times = {state: time for state, time in path.below_zero.items() if time <= end}
        return replace(path.part(slice(path.t.searchsorted(end) + 1)), below_zero=times, remark=CUT)

    def until_dwarfed(self, path: Trajectory) -> Trajectory:
        """The same, but only if what follows would flatten what comes before."""
        early = self.until_empty(path)
        return early if -path.y.min() > DWARFS * early.y.max() else path

    @for_figures
    def series(self, ax: Any, path: Trajectory, log: bool = False) -> None:
        """Every population against time. With `log`, values below any float are drawn too."""
        for state, values in zip(path.states, logarithms(path) if log else path.y):
            ax.plot(path.t, values, color=self.colour(state), label=self.label(state))
        ax.set(xlabel=self.time, ylabel=self.amount, xlim=(0, path.t[-1] or 1))
        ax.states = []  # as one axis is the time
        add_remarks(ax, path, log, ax.get_title())
        if log:
            return decades(ax.yaxis)
        if point := destination(path, path.equilibria):
            for state, level in point.state.items():
                ax.plot(path.t[-1], level, color=self.colour(state), **DOT)
            ax.plot([], [], "o", color=SERIES[0], label="stable equilibrium")
        if path.y.min() >= 0:
            ax.set_ylim(bottom=-0.02 * ax.get_ylim()[1])

    def history(self, path: Trajectory) -> Figure:
        """A time series, with a logarithmic view beside it if a population spans decades."""
        path = self.until_dwarfed(path)
        drawable = (row[np.isfinite(row)] for row in logarithms(path))
        is_wide = any(row.size and np.ptp(row) > MANY_DECADES for row in drawable)
        figure, _ = panels(2 if is_wide else 1)
        self.series(figure.axes[0], path)
        if is_wide:
            linear, logarithmic = figure.axes
            self.series(logarithmic, path, log=True)
            linear.set_title("linear scale")
            logarithmic.set_title("logarithmic scale")
        return figure

    def histories(self, paths: Mapping[Any, Trajectory]) -> dict[Any, Figure]:
        """A figure for each run, all on one scale."""
        figures = {name: self.history(path) for name, path in paths.items()}
        share_scale(figures.values())
        return figures

    def side_by_side(self, paths: Mapping[str, Trajectory], log: bool = False) -> Figure:
        """A panel for each run, under its title: all on one scale, or each on a logarithmic one."""
        figure, _ = panels(len(paths))
        for ax, (title, path) in zip(figure.axes, paths.items()):
            ax.set_title(title)
            self.series(ax, self.until_empty(path), log)
        if not log:
            share_scale([figure], len(paths))
        return figure

    def compare(self, paths: Mapping[str, Trajectory], states: Sequence[str] = ()) -> Figure:
        """A panel for each population, with a labelled curve for each run."""
        states = states or list(self.roles)
        paths = {label: self.until_dwarfed(path) for label, path in paths.items()}
        figure, _ = panels(len(states))
        for ax, state, letter in zip(figure.axes, states, ascii_lowercase):
            for label, path in paths.items():
                ax.plot(path.t, path[state], label=label)
                add_remarks(ax, path, which=label)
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
        log: bool = False,
        **style: Any,
    ) -> None:
        """An orbit in two or three states, with its start and the feasible equilibria."""
        path = self.until_empty(path, states)
        if getattr(ax, "flow", (list(states), log)) != (list(states), log):
            raise InputError("this panel has the flow on other axes: draw the orbit first")
        ax.states = list(states)
        rows = logarithms(path) if log else path.y
        orbit = rows[[path.states.index(state) for state in states]]
        ax.plot(*orbit, **{"color": SERIES[0], "linewidth": 1.1} | style)
        ax.plot(*orbit[:, :1], "s", color=SERIES[3], markersize=4, label="start")
        places = []
        for point in path.equilibria:
            levels = np.array([point.state[state] for state in states])
            if point.feasible and (levels.all() or not log):
                places.append((self.name(point), np.log10(levels) if log else levels))
                mark(ax, places[-1][1][:, None], point.stability, style.get("color", SERIES[2]))
                meaning = f"{point.stability} equilibrium".replace("non-hyperbolic", "neutral")
                key = SERIES[3] if "color" in style else SERIES[2]  # one legend serves all orbits
                mark(ax, orbit[:, :0], point.stability, key, meaning)
        write_names(ax, places, orbit)
        if getattr(path.equilibria, "why_unknown", None):
            reason, _, _ = str(path.equilibria.why_unknown).partition(";")  # less the advice
            remark(ax, f"No equilibria are marked: {literal(reason)}.")
        label = self.axis_label if len(states) == 2 else self.label  # a cube has no room for units
        ax.set(**{f"{axis}label": label(state) for axis, state in zip("xyz", states)})
        if log:
            decades(ax.xaxis)
            decades(ax.yaxis)
        add_remarks(ax, path, log)

    @for_figures
    def flow(self, ax: Any, model: Model, values: Values, states: Sequence[str]) -> None:
        """Arrows and nullclines over a panel's present view, which grows to hold any zero.

        There are none unless `states` are the model's only two, and time is in no rate.
        """
        names = list(map(str, model.states))
        if len(states) != 2 or sorted(states) != sorted(names) or model.depends_on_time(values):
            return
        if ax.name != "rectilinear" or list(states) != getattr(ax, "states", list(states)):
            raise InputError(f"the flow needs a flat panel of {states[1]} against {states[0]}")
        order = list(map(names.index, states))

        def rates(levels: np.ndarray) -> np.ndarray:
            return model.rates_at(values, levels[order])[order]

        axes = [ax.xaxis, ax.yaxis]
        is_plain = [one.get_scale() == "linear" and not Scale.is_logs(one) for one in axes]
        ax.update_datalim([(0, 0)], *is_plain)
        ax.autoscale_view()
        view = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
        scales = [Scale(axis, state in self.signed) for axis, state in zip(axes, states)]
        for i, (state, dashes) in enumerate(zip(states, ["--", ":"])):
            look = {"color": self.colour(state), "label": f"{pretty(state)} nullcline"}
            for line in nullclines(rates, i, *(scale.grid() for scale in scales)):
                data = (scale.data(row) for scale, row in zip(scales, line))
                ax.plot(*data, dashes, zorder=1.5, linewidth=1.6 + 0.6 * i, **look)

        sizes = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "inches"}
        ax.quiver(*arrows(rates, scales), width=0.015, color="0.7", **sizes)
        ax.set(**view)
        ax.flow = list(states), all(scale.has_logs for scale in scales)
        note_origin(ax, self.origin(model, values))
        remark(ax, FLOW)

    def portrait(self, path: Trajectory, side: Sequence[str]) -> Figure:
        """An orbit seen in two of its three states, and then in all of them."""
        figure, (flat, space) = panels(2, height=4, space=True)
        self.phase(flat, path, side)
        self.phase(space, path, path.states)
        return figure
