"""One look for every figure: fixed margins, a colour per role, and legends clear of the curves.

Labels are Unicode rather than TeX, and margins are set rather than solved for, as both of those
would cost more time than the drawing.
"""

import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, MaxNLocator

from helpers.equilibria import Equilibrium
from helpers.simulate import Trajectory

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
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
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


def panels(columns: int = 1, height: float = 3.3, space: bool = False) -> tuple[Figure, Any]:
    """A page-wide figure and a row of axes; with `space`, the last is three-dimensional."""
    figure = Figure(figsize=(8.4, height))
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


def decades(axis: Any) -> None:
    """Label an axis whose data are base-10 logarithms with powers of ten."""
    axis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    axis.set_major_formatter(
        FuncFormatter(lambda v, _: "10" + f"{v + 0:g}".translate(SUPERSCRIPTS))
    )


def render(figure: Figure, kinds: Iterable[str]) -> dict[str, bytes]:
    """Add one legend above the panels, and give the files' bytes, free of dates and versions."""
    entries = {
        label: handle
        for ax in figure.axes
        for handle, label in zip(*ax.get_legend_handles_labels())
    }
    if entries and not figure.legends:
        size = min(9.5, 1090 / sum(len(label) + 6 for label in entries))  # fit on one line
        options: dict[str, Any] = {"fontsize": size, "columnspacing": 1.2, "handlelength": 1.6}
        figure.legend(entries.values(), entries, loc="upper center", ncols=len(entries), **options)
    files = {}
    for kind in kinds:
        blank = ["Software"] if kind == "png" else ["Creator", "Producer", "CreationDate"]
        figure.savefig(file := io.BytesIO(), format=kind, metadata=dict.fromkeys(blank))
        files[kind] = file.getvalue()
    return files


@dataclass(frozen=True)
class Plots:
    """Draws the populations of one model, given each state's role and the units."""

    roles: Mapping[str, str]
    time: str = "time t"
    amount: str = "density"

    def label(self, state: str) -> str:
        return f"{self.roles[state]} {state.translate(SUBSCRIPTS)}"

    def colour(self, state: str) -> str:
        other = SERIES[list(self.roles).index(state) % len(SERIES)]
        return COLOURS.get(self.roles[state], other)

    def series(self, ax: Any, path: Trajectory, log: bool = False) -> None:
        """Every population against time. With `log`, values below any float are drawn too."""
        for state, values in zip(path.states, path.log10 if log else path.y):
            ax.plot(path.t, values, color=self.colour(state), label=self.label(state))
        ax.set(xlabel=self.time, ylabel=self.amount, xlim=(0, path.t[-1]))
        if log:
            decades(ax.yaxis)
        elif path.y.min() >= 0:
            ax.set_ylim(bottom=-0.02 * ax.get_ylim()[1])

    def history(self, path: Trajectory, equilibria: Iterable[Equilibrium] = ()) -> Figure:
        """A time series with stable equilibria marked, and a log view if it spans decades."""
        spans = [np.ptp(row[np.isfinite(row)]) for row in path.log10 if np.isfinite(row).any()]
        wide = max(spans, default=0) > 4
        figure, axes = panels(2 if wide else 1)
        self.series(ax := axes[0] if wide else axes, path)
        for point in (e for e in equilibria if e.feasible and e.stability == "stable"):
            for state, level in point.state.items():
                ax.plot(path.t[-1], level, "o", color=self.colour(state), clip_on=False, zorder=5)
            ax.plot([], [], "o", color=SERIES[0], label="stable equilibrium")
        if wide:
            self.series(axes[1], path, log=True)
            axes[0].set_title("linear scale")
            axes[1].set_title("logarithmic scale")
        return figure

    def phase(
        self,
        ax: Any,
        path: Trajectory,
        states: Sequence[str],
        equilibria: Iterable[Equilibrium] = (),
    ) -> None:
        """An orbit in two or three states, with its start and the feasible equilibria."""
        ax.plot(*(path[s] for s in states), color=SERIES[0], linewidth=1.1)
        ax.plot(*(path[s][:1] for s in states), "s", color=SERIES[1], label="start")
        for point in (e for e in equilibria if e.feasible):
            fill = SERIES[2] if point.stability == "stable" else "white"
            style = {"color": SERIES[2], "markerfacecolor": fill, "markeredgewidth": 1.5}
            ax.plot(
                *([point.state[s]] for s in states),
                "o",
                label=f"{point.stability} equilibrium",
                **style,
            )
        ax.set(**{f"{axis}label": self.label(state) for axis, state in zip("xyz", states)})
