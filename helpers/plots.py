"""One look for every figure: fixed margins, a colour per role, and legends clear of the curves.

Labels are Unicode rather than TeX, and margins are set rather than solved for, as both of those
would cost more time than the drawing.
"""

import io
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from string import ascii_lowercase
from typing import Any, TypeVar, cast

import matplotlib
import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, MaxNLocator

from helpers.equilibria import Equilibria, Equilibrium
from helpers.files import environment
from helpers.files.markdown import pretty
from helpers.simulate import Trajectory

Function = TypeVar("Function", bound=Callable[..., Any])

# The palette of Okabe and Ito, which readers with any kind of colour blindness can tell apart.
COLOURS = {
    "immature prey": "#56B4E9",
    "mature prey": "#0072B2",
    "prey": "#0072B2",
    "immature predators": "#E69F00",
    "mature predators": "#D55E00",
    "predators": "#D55E00",
}
SERIES = ["#222222", "#009E73", "#CC79A7", "#999999", "#E69F00"]  # for curves that are no role
FILLS = {"stable": 1, "non-hyperbolic": 0.35, "unstable": 0}  # how full an equilibrium's dot is
IS_DRAWING = not os.environ.get(environment.NO_FIGURES)
WIDTH = 8.4  # inches
MANY_DECADES = 4  # a time series that spans more gets a logarithmic view too
DOT = {"marker": "o", "linestyle": "", "markeredgewidth": 1.4, "clip_on": False, "zorder": 5}
SAVING: dict[str, Any] = {  # free of dates and versions
    "png": {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 3}},
    "pdf": {"metadata": dict.fromkeys(["Creator", "Producer", "CreationDate"])},
}
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

matplotlib.rcdefaults()  # a user's own settings must not change a figure; the backend is kept
matplotlib.rcParams.update(
    {
        "font.size": 9.5,
        "figure.dpi": 100,
        "axes.titlesize": 9.5,
        "axes.titley": 1.0,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "axes.prop_cycle": cycler(color=SERIES),
        "lines.linewidth": 1.6,
        "legend.frameon": False,
    }
)


class Deferred:
    """Stands for a result that is computed only if somebody looks into it."""

    def __init__(self, function: Callable[..., Any], *arguments: Any, **options: Any) -> None:
        self.result = cache(lambda: function(*arguments, **options))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.result(), name)

    def __getitem__(self, key: Any) -> Any:
        return self.result()[key]


def for_figures(function: Function) -> Function:
    """Marks work that a run without figures puts off, and so most likely never does."""
    return function if IS_DRAWING else cast(Function, lambda *a, **o: Deferred(function, *a, **o))


class Page(Figure):
    """A figure that collects what its caption must add, such as a curve that ends early."""

    def __init__(self, height: float) -> None:
        super().__init__(figsize=(WIDTH, height))
        self.remarks: list[str] = []


def remark(ax: Any, sentence: str) -> None:
    if sentence and isinstance(ax.figure, Page) and sentence not in ax.figure.remarks:
        ax.figure.remarks.append(sentence)


def panels(columns: int = 1, height: float = 3.3, space: bool = False) -> tuple[Figure, Any]:
    """A page-wide figure and a row of axes; with `space`, the last is three-dimensional."""
    figure = Page(height)
    width = 1 / columns
    top = 1 - (0.45 if columns == 1 else 0.65) / height
    axes = [
        figure.add_axes((i * width + 0.085, 0.55 / height, width - 0.11, top - 0.55 / height))
        for i in range(columns - space)
    ]
    for ax in axes:
        ax.locator_params(nbins=6 if columns == 1 else 4)
    if space:
        box = (1 - width, 0.07, width - 0.09, 0.86)
        axes.append(figure.add_axes(box, projection="3d", computed_zorder=False))
        axes[-1].locator_params(nbins=3)
    return figure, axes[0] if columns == 1 else axes


def destination(path: Trajectory, equilibria: Equilibria) -> Equilibrium | None:
    """Of the stable equilibria that need no species which the run lacks, the nearest to its end."""
    lacking = [state for state, row in zip(path.states, path.direction) if not row.any()]
    possible = (e for e in equilibria.stable if not any(e.state[state] for state in lacking))
    return min(possible, key=lambda e: math.dist(e.state.values(), path.y[:, -1]), default=None)


@for_figures
def share_scale(figures: Iterable[Figure], count: int = 1) -> None:
    """Give the first `count` panels of each figure one vertical scale."""
    axes = [ax for figure in figures for ax in figure.axes[:count]]
    limits = [ax.get_ylim() for ax in axes]
    for ax in axes:
        ax.set_ylim(np.min(limits), np.max(limits))


def decades(axis: Any) -> None:
    """Label an axis whose data are base-10 logarithms with powers of ten."""
    axis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    axis.set_major_formatter(
        FuncFormatter(lambda v, _: "10" + f"{v + 0:g}".translate(SUPERSCRIPTS))
    )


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
    for names, place in labels:
        halo = [withStroke(linewidth=3, foreground="white")]
        ax.text(*place, f"  {', '.join(names)}", va="bottom", zorder=4, path_effects=halo)


def label_if_blank(ax: Any) -> None:
    drawn = any(np.isfinite(line.get_xydata()).all(axis=1).any() for line in ax.lines)
    if ax.name != "3d" and not (drawn or ax.images or ax.collections or ax.patches):
        ax.text(0.5, 0.5, "nothing to show\nat these values", ha="center", transform=ax.transAxes)
        remark(ax, "At these values a panel has nothing to show.")


def legend_rank(handle: Any) -> tuple[bool, bool]:
    """Curves come first, then patches of colour, then other marks."""
    is_mark = isinstance(handle, Line2D) and handle.get_linestyle() == "None"
    return is_mark, is_mark and handle.get_marker() != "s"


def add_legend(figure: Figure) -> None:
    """One for all the panels, on a line above them."""
    entries = {
        label: handle
        for ax in figure.axes
        for handle, label in zip(*ax.get_legend_handles_labels())
    }
    if entries and not figure.legends:
        size = min(9.5, 1090 / sum(len(label) + 6 for label in entries))  # to fit the width
        entries = dict(sorted(entries.items(), key=lambda entry: legend_rank(entry[1])))
        options: dict[str, Any] = {"fontsize": size, "columnspacing": 1.2, "handlelength": 1.6}
        figure.legend(entries.values(), entries, loc="upper center", ncols=len(entries), **options)


def render(figure: Figure, kinds: Iterable[str]) -> dict[str, bytes]:
    """Finish a figure, and give the bytes of a file of each kind."""
    add_legend(figure)
    for ax in figure.axes if isinstance(figure, Page) else []:
        label_if_blank(ax)
    files = {kind: io.BytesIO() for kind in kinds}
    for kind, file in files.items():
        figure.savefig(file, format=kind, **SAVING[kind])
    return {kind: file.getvalue() for kind, file in files.items()}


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
        return f"{self.roles.get(state, '')} {pretty(state)}".strip()

    def axis_label(self, state: str) -> str:
        return f"{self.label(state)} ({self.amount})"

    def colour(self, state: str) -> str:
        place = [*self.roles, state].index(state)
        return COLOURS.get(self.roles.get(state, ""), SERIES[place % len(SERIES)])

    def name(self, point: Equilibrium) -> str:
        return self.names.get(" ".join(s for s, level in point.state.items() if level), "")

    @for_figures
    def series(
        self, ax: Any, path: Trajectory, log: bool = False, equilibria: Iterable[Equilibrium] = ()
    ) -> None:
        """Every population against time. With `log`, values below any float are drawn too."""
        for state, values in zip(path.states, path.log10 if log else path.y):
            ax.plot(path.t, values, color=self.colour(state), label=self.label(state))
        ax.set(xlabel=self.time, ylabel=self.amount, xlim=(0, path.t[-1]))
        remark(ax, path.remark)
        if log:
            return decades(ax.yaxis)
        if point := destination(path, Equilibria(equilibria) or path.equilibria):
            for state, level in point.state.items():
                ax.plot(path.t[-1], level, color=self.colour(state), **DOT)
            ax.plot([], [], "o", color=SERIES[0], label="stable equilibrium")
        if path.y.min() >= 0:
            ax.set_ylim(bottom=-0.02 * ax.get_ylim()[1])

    @for_figures
    def history(self, path: Trajectory, equilibria: Iterable[Equilibrium] = ()) -> Figure:
        """A time series, with a logarithmic view beside it if a population spans decades."""
        spans = [np.ptp(row[np.isfinite(row)]) for row in path.log10 if np.isfinite(row).any()]
        figure, _ = panels(2 if max(spans, default=0) > MANY_DECADES else 1)
        self.series(figure.axes[0], path, equilibria=equilibria)
        for ax in figure.axes[1:]:
            self.series(ax, path, log=True)
            figure.axes[0].set_title("linear scale")
            ax.set_title("logarithmic scale")
        return figure

    def histories(self, paths: Mapping[Any, Trajectory]) -> dict[Any, Figure]:
        """A figure for each run, all on one scale."""
        figures = {name: self.history(path) for name, path in paths.items()}
        share_scale(figures.values())
        return figures

    @for_figures
    def side_by_side(self, paths: Mapping[str, Trajectory]) -> Figure:
        """A panel for each run, under its title, all on one scale."""
        figure, _ = panels(len(paths))
        for ax, (title, path) in zip(figure.axes, paths.items()):
            self.series(ax, path)
            ax.set_title(title)
        share_scale([figure], len(paths))
        return figure

    @for_figures
    def compare(self, paths: Mapping[str, Trajectory], states: Sequence[str] = ()) -> Figure:
        """A panel for each population, with a labelled curve for each run."""
        states = states or list(self.roles)
        figure, _ = panels(len(states))
        for ax, state, letter in zip(figure.axes, states, ascii_lowercase):
            for label, path in paths.items():
                ax.plot(path.t, path[state], label=label)
                remark(ax, path.remark)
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
        orbit = (path.log10 if log else path.y)[[path.states.index(state) for state in states]]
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
        for axis in (ax.xaxis, ax.yaxis) if log else ():
            decades(axis)
        remark(ax, path.remark)

    @for_figures
    def portrait(self, path: Trajectory, side: Sequence[str]) -> Figure:
        """An orbit seen in two of its three states, and then in all of them."""
        figure, (flat, space) = panels(2, height=4, space=True)
        self.phase(flat, path, side)
        self.phase(space, path, path.states)
        return figure
