"""One look for every figure: a page of panels, and a legend clear of the curves.

Labels are Unicode rather than TeX, which would cost more time than the drawing.
"""

import os
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

from helpers.files import environment, layout
from helpers.files.markdown import listed
from helpers.solver.trajectory import Trajectory

Drawing = TypeVar("Drawing", bound=Callable[..., None])
IS_DRAWING = not os.environ.get(environment.NO_FIGURES)
SERIES = ["#222222", "#009E73", "#CC79A7", "#999999", "#E69F00"]  # for curves that are no role
WIDTH = 8.4  # inches
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

matplotlib.rcdefaults()  # a user's own settings must not change a figure; the backend is kept
matplotlib.rcParams.update(
    {
        **layout.STYLE,
        "figure.dpi": 100,
        "axes.titley": 1.0,
        "axes.prop_cycle": cycler(color=SERIES),
        "lines.linewidth": 1.6,
        "legend.columnspacing": 1.2,
        "legend.handlelength": 1.6,
    }
)


def for_figures(draw: Drawing) -> Drawing:
    """Marks a function that only draws, so that a run without figures leaves it out."""
    return draw if IS_DRAWING else cast(Drawing, lambda *arguments, **options: None)


class Page(Figure):
    """A figure that collects what its caption must add, such as a curve that ends early."""

    def __init__(self, height: float) -> None:
        super().__init__(figsize=(WIDTH, height))
        FigureCanvasAgg(self)  # which measures text
        self.cases: dict[str, list[str]] = {}  # by the sentence that they end
        self.runs: list[Trajectory] = []  # those that are drawn

    def colorbar(self, *arguments: Any, **options: Any) -> Any:
        """One that the layout can make room for."""
        options.setdefault("use_gridspec", False)
        return super().colorbar(*arguments, **options)

    @property
    def remarks(self) -> list[str]:
        return [
            f"{said} {listed(cases)}." if any(cases) else said for said, cases in self.cases.items()
        ]


def remark(ax: Any, sentence: str, case: str = "") -> None:
    """A sentence is said once, and ends with a list of any cases."""
    if sentence and isinstance(ax.figure, Page):
        cases = ax.figure.cases.setdefault(sentence, [])
        if case not in cases:
            cases.append(case)


def panels(columns: int = 1, height: float = 3.3, space: bool = False) -> tuple[Page, Any]:
    """A page-wide figure and a row of axes; with `space`, the last is three-dimensional."""
    figure = Page(height)
    figure.subplots_adjust(0.085, 0.55 / height, 0.975, 1 - 0.45 / height, 0.3)  # until `render`
    shares = [1] * (columns - 1) + [1.3 if space else 1]
    grid = figure.add_gridspec(1, columns, width_ratios=shares)
    for i in range(columns - 1 if space else columns):
        ax = figure.add_subplot(grid[i])
        ax.locator_params(nbins=8, steps=[1, 2, 5, 10], min_n_ticks=4)
        ax.locator_params("x", nbins=[10, 6, 4][min(columns, 3) - 1], min_n_ticks=3)
    if space:
        figure.add_subplot(grid[-1], projection="3d", computed_zorder=False).locator_params(nbins=3)
    return figure, figure.axes[0] if columns == 1 else figure.axes


@for_figures
def share_scale(figures: Iterable[Figure], count: int = 1) -> None:
    """Give the first `count` panels of each figure one vertical scale."""
    axes = [ax for figure in figures for ax in figure.axes[:count]]
    limits = [ax.get_ylim() for ax in axes]
    for ax in axes:
        ax.set_ylim(np.min(limits), np.max(limits))


def decades(axis: Any) -> None:
    """Label an axis whose data are base-10 logarithms with powers of ten."""
    axis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
    axis.set_major_formatter(lambda power, _: "10" + f"{power + 0:g}".translate(SUPERSCRIPTS))


def label_if_blank(ax: Any) -> None:
    drawn = any(np.isfinite(line.get_xydata()).all(axis=1).any() for line in ax.lines)
    if ax.name != "3d" and not (drawn or ax.images or ax.collections or ax.patches):
        ax.text(0.5, 0.5, "nothing to show\nat these values", ha="center", transform=ax.transAxes)
        remark(ax, "At these values a panel has nothing to show.")


def render(figure: Figure, kinds: Iterable[str]) -> dict[str, bytes]:
    """Finish a figure, and give the bytes of a file of each kind.

    One that is no `Page` keeps its own layout, unless the legend would cover some of it.
    """
    layout.add_legend(figure)
    if isinstance(figure, Page):
        for ax in figure.axes:
            label_if_blank(ax)
    if isinstance(figure, Page) or layout.is_covered(figure):
        layout.fit(figure)
    return {kind: layout.saved(figure, kind) for kind in kinds}
