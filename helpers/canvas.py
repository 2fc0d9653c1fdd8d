"""One look for every figure: a page of panels with fixed margins, and a legend clear of the curves.

Labels are Unicode rather than TeX, and margins are set rather than solved for, as both of those
would cost more time than the drawing.
"""

import io
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, cast

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

from helpers.files import environment
from helpers.files.markdown import listed

Drawing = TypeVar("Drawing", bound=Callable[..., None])
IS_DRAWING = not os.environ.get(environment.NO_FIGURES)
SERIES = ["#222222", "#009E73", "#CC79A7", "#999999", "#E69F00"]  # for curves that are no role
WIDTH = 8.4  # inches
LEFT, RIGHT = 0.085, 0.025  # of each panel, as shares of the width
BELOW, LEGEND, TITLES = 0.55, 0.45, 0.2  # inches
SAVING: dict[str, Any] = {  # free of dates and versions
    "png": {"metadata": {"Software": None}},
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
        self.cases: dict[str, list[str]] = {}  # by the sentence that they end
        self.runs: list[Mapping[str, Any]] = []  # the values of each that is drawn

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
    width = 1 / columns
    bottom = BELOW / height
    top = 1 - (LEGEND + TITLES if columns > 1 else LEGEND) / height
    for i in range(columns - 1 if space else columns):
        ax = figure.add_axes((i * width + LEFT, bottom, width - LEFT - RIGHT, top - bottom))
        ax.locator_params(nbins=8, steps=[1, 2, 5, 10], min_n_ticks=4)
        ax.locator_params("x", nbins=[10, 6, 4][min(columns, 3) - 1], min_n_ticks=3)
    if space:
        box = (1 - width, 0.07, width - 0.09, 0.86)
        figure.add_axes(box, projection="3d", computed_zorder=False).locator_params(nbins=3)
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


def legend_rank(handle: Any) -> tuple[bool, bool]:
    """Curves come first, then patches of colour, then other marks."""
    is_mark = isinstance(handle, Line2D) and handle.get_linestyle() == "None"
    return is_mark, is_mark and handle.get_marker() != "s"


def add_legend(figure: Figure) -> None:
    """One for all the panels, on a line above them."""
    pairs = (pair for ax in figure.axes for pair in zip(*ax.get_legend_handles_labels()))
    entries = {label: handle for handle, label in pairs}
    if entries and not figure.legends:
        size = min(9.5, 1090 / sum(len(label) + 6 for label in entries))  # to fit the width
        entries = dict(sorted(entries.items(), key=lambda entry: legend_rank(entry[1])))
        figure.legend(
            entries.values(), entries, loc="upper center", ncols=len(entries), fontsize=size
        )


def render(figure: Figure, kinds: Iterable[str]) -> dict[str, bytes]:
    """Finish a figure, and give the bytes of a file of each kind."""
    add_legend(figure)
    if isinstance(figure, Page):
        for ax in figure.axes:
            label_if_blank(ax)
    files = {kind: io.BytesIO() for kind in kinds}
    for kind, file in files.items():
        figure.savefig(file, format=kind, **SAVING[kind])
    return {kind: file.getvalue() for kind, file in files.items()}
