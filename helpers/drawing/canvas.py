"""One look for every figure: a page of panels, and a legend clear of the curves.

Labels are Unicode rather than TeX, which would cost more time than the drawing.
"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

from helpers.drawing import layout
from helpers.inputs import environment
from helpers.text.markdown import listed

Drawing = TypeVar("Drawing", bound=Callable[..., None])
IS_DRAWING = not os.environ.get(environment.NO_FIGURES)
SERIES = ["#222222", "#009E73", "#CC79A7", "#999999", "#E69F00"]  # for curves that are no role
WIDTH = 8.4  # inches
FLAT = 50  # times its own range, a scale leaves a run too flat to read
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

matplotlib.rcdefaults()  # a user's own settings must not change a figure; the backend is kept
matplotlib.rcParams.update(
    {
        **layout.STYLE,
        "figure.dpi": 100,
        "axes.prop_cycle": cycler(color=SERIES),
        "lines.linewidth": 1.6,
        "legend.columnspacing": 1.2,
        "legend.handlelength": 1.6,
    }
)


def for_figures(draw: Drawing) -> Drawing:
    """Marks a function that only draws, so that a run without figures leaves it out."""
    return draw if IS_DRAWING else cast(Drawing, lambda *arguments, **options: None)


@dataclass
class Notes:
    """Where a figure's curves come from, and what its caption must add, as if one ends early."""

    is_ours: bool = False  # from `panels`
    origins: list[Any] = field(default_factory=list)
    cases: dict[str, list[str]] = field(default_factory=dict)  # by the sentence that they end

    @property
    def remarks(self) -> list[str]:
        return [
            f"{said} {listed(cases)}." if any(cases) else said for said, cases in self.cases.items()
        ]


def notes(part: Any) -> Notes:
    """Those of a figure, also a reader's own, given the figure or a panel of it."""
    found: Notes = vars(part.figure.figure).setdefault("notes", Notes())
    return found


def note_origin(ax: Any, origin: Any) -> None:
    if origin:
        notes(ax).origins.append(origin)


def remark(ax: Any, sentence: str, case: str = "") -> None:
    """A sentence is said once, and ends with a list of any cases."""
    if sentence and case not in (cases := notes(ax).cases.setdefault(sentence, [])):
        cases.append(case)


def panels(columns: int = 1, height: float = 3.3, space: bool = False) -> tuple[Figure, Any]:
    """A page-wide figure and a row of axes; with `space`, the last is three-dimensional."""
    figure = layout.page(WIDTH, height)
    shares = [1] * (columns - 1) + [1.3 if space else 1]
    grid = figure.add_gridspec(1, columns, width_ratios=shares)
    for i in range(columns - 1 if space else columns):
        figure.add_subplot(grid[i]).locator_params(steps=[1, 2, 5, 10], min_n_ticks=3)
    if space:
        cube: Any = figure.add_subplot(grid[-1], projection="3d", computed_zorder=False)
        cube.locator_params(nbins=3)
    notes(figure).is_ours = True
    return figure, figure.axes[0] if columns == 1 else figure.axes


@for_figures
def share_scale(figures: Iterable[Figure], count: int = 1) -> None:
    """Give the first `count` panels of each figure one vertical scale, if all can be read on it."""
    axes = [ax for figure in figures for ax in figure.axes[:count]]
    limits = [ax.get_ylim() for ax in axes]
    is_legible = not axes or np.ptp(limits) <= FLAT * np.ptp(limits, axis=1).min()
    for ax in axes:
        if is_legible:
            ax.set_ylim(np.min(limits), np.max(limits))
        else:
            remark(ax, "Each run has its own scale, as their sizes are far apart.")


def decades(axis: Any) -> None:
    """Label an axis whose data are base-10 logarithms with powers of ten."""
    axis.holds_logarithms = True
    axis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
    axis.set_major_formatter(lambda power, _: "10" + f"{power + 0:g}".translate(SUPERSCRIPTS))


def label_if_blank(ax: Any) -> None:
    drawn = any(np.isfinite(line.get_xydata()).all(axis=1).any() for line in ax.lines)
    if ax.name != "3d" and not (drawn or ax.images or ax.collections or ax.patches):
        ax.text(0.5, 0.5, "nothing to show\nat these values", ha="center", transform=ax.transAxes)
        remark(ax, "At these values a panel has nothing to show.")


def render(
    figure: Figure, kinds: Iterable[str], models: Sequence[Mapping[str, str]] = ()
) -> dict[str, bytes]:
    """Finish a figure, and give the bytes of a file of each kind, which names the models' rates."""
    for ax in figure.axes if notes(figure).is_ours else []:
        label_if_blank(ax)
    equations = (", ".join(f"d{s}/dt = {rate}" for s, rate in rates.items()) for rates in models)
    return layout.finished(figure, kinds, "; ".join(dict.fromkeys(equations)))
