"""Fit a figure's text on its page, at whatever size the page has when it is saved.

matplotlib's constrained layout makes the margins. It shortens nothing, so first the legend gets as
many rows as it needs, and then long labels are broken and crowded ticks thinned. The engine is run
here and not kept on the figure, or each file would cost a layout and two drawings.
"""

import io
import math
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox

STYLE: dict[Any, Any] = {
    "pdf.fonttype": 42,  # TrueType, as publishers ask
    "font.size": 9.5,
    "axes.titlesize": "medium",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
}
UNSTAMPED = {"png": ["Software"], "pdf": ["Creator", "Producer", "CreationDate"]}
PADS: dict[str, Any] = {"w_pad": 0.1, "h_pad": 0.08}  # inches
ROOM = 0.96  # the share of a page that a line may fill, as a PDF's letters differ a little
SHORTEST = 6  # letters, below which no line is broken
ROUNDS = 4  # of layout at most; each changes the room that labels have


def fold(text: Text, words: str, room: float) -> bool:
    """Set these words in lines of at most so many pixels; and say if that changed any."""
    before = text.get_text()
    text.set_text(words)
    letters = max(map(len, words.split("\n")))
    is_formula = text.get_parse_math() and "$" in words
    while letters > SHORTEST and not is_formula:
        box = text.get_window_extent()
        if (length := box.height if 45 < text.get_rotation() % 180 < 135 else box.width) <= room:
            break
        letters = max(int(letters * room / length), SHORTEST)
        text.set_text("\n".join(textwrap.fill(line, letters) for line in words.split("\n")))
    return text.get_text() != before


def thin(axis: Any) -> bool:
    """Ask for fewer ticks if their numbers run together; and say if that was done."""
    locator, numbers = axis.get_major_locator(), axis.get_ticklabels()
    boxes = (number.get_window_extent().padded(2, 0) for number in numbers)
    if not (isinstance(locator, MaxNLocator) and any(a.overlaps(b) for a, b in pairwise(boxes))):
        return False
    locator.set_params(nbins=max(len(numbers) // 2, 1), min_n_ticks=2)
    return True


def legend_rank(handle: Any) -> tuple[bool, bool]:
    """Curves come first, then patches of colour, then other marks."""
    is_mark = isinstance(handle, Line2D) and handle.get_linestyle() == "None"
    return is_mark, is_mark and handle.get_marker() != "s"


def add_legend(figure: Figure) -> None:
    """One for all the panels: above them, or below if a title is there. A reader's own is kept."""
    for legend in [one for one in figure.legends if one.get_label() == __name__]:
        legend.remove()  # as the page may have a new size
    pairs = (pair for ax in figure.axes for pair in zip(*ax.get_legend_handles_labels()))
    entries = {label: handle for handle, label in pairs}
    if figure.legends or not entries:
        return
    entries = dict(sorted(entries.items(), key=lambda entry: legend_rank(entry[1])))
    place: Any = f"outside {'lower' if figure.get_suptitle() else 'upper'} center"
    width = ROOM * figure.bbox.width
    for rows in range(1, len(entries) + 1):
        columns = math.ceil(len(entries) / rows)
        legend = figure.legend(entries.values(), entries, loc=place, ncols=columns)
        if (excess := legend.get_window_extent().width - width) <= 0 or columns == 1:
            break
        legend.remove()
    legend.set_label(__name__)
    room = max(text.get_window_extent().width for text in legend.texts) - excess
    for text in legend.texts:
        fold(text, text.get_text(), room)


def is_covered(figure: Figure) -> bool:
    """Whether our legend lies on a panel, or on its text."""
    ours = (one.get_window_extent() for one in figure.legends if one.get_label() == __name__)
    return any(box.overlaps(ax.get_tightbbox() or ax.bbox) for box in ours for ax in figure.axes)


def make_margins(figure: Figure) -> None:
    """The engine makes room for our legend. A reader's own along the top must be told to it."""
    theirs = (one for one in figure.legends if one.get_label() != __name__)
    bottoms = (one.get_window_extent().y0 / figure.bbox.height for one in theirs)
    top = min((bottom for bottom in bottoms if bottom > 0.75), default=1)
    with suppress(ZeroDivisionError):  # at pyplot's colour bars; the margins then stay as they are
        ConstrainedLayoutEngine(rect=(0, 0, 1, top), **PADS).execute(figure)


def bar_edges(figure: Figure) -> np.ndarray:
    """The heights of the top and bottom of the page, and of each legend and text of its own."""
    bars = (one.get_window_extent().intervaly for one in [figure, *figure.legends, *figure.texts])
    return np.hstack([*bars])


def labels(figure: Figure) -> Iterator[tuple[Text, float]]:
    """Each title and label, with the pixels that it may take.

    That is its panel's share of the page, as far as that lies evenly round the panel's middle.
    """
    width = figure.bbox.width
    yield from ((text, ROOM * width) for text in figure.texts)
    edges = bar_edges(figure)
    for ax in figure.axes:
        rows, columns = grid.get_geometry() if (grid := ax.get_gridspec()) else (1, 1)
        x, y = ax.bbox.get_points().mean(axis=0)
        across = ROOM * min(2 * x, 2 * (width - x), ROOM * width / columns)
        up = max(ax.bbox.height, ROOM * 2 * abs(edges - y).min() if rows == 1 else 0)
        yield ax.title, across
        if hasattr(ax, "zaxis"):
            yield from ((axis.label, across / 2) for axis in (ax.xaxis, ax.yaxis, ax.zaxis))
        else:
            yield from [(ax.xaxis.label, across), (ax.yaxis.label, up)]


def ends_row(ax: Any) -> bool:
    """Whether a panel is on the grid, and to the right of every other."""
    others = (other for other in ax.figure.axes if other is not ax)
    return bool(ax.get_subplotspec()) and all(other.bbox.x1 <= ax.bbox.x0 for other in others)


def place_cube(ax: Any, flat: list[Any]) -> None:
    """A panel in space that ends a row takes what the others, the legend and a title leave.

    The engine cannot see its labels, as they get their places only when it is drawn.
    """
    figure = ax.figure
    left = max((other.get_tightbbox().x1 for other in flat), default=0)
    edges, height = bar_edges(figure), figure.bbox.height
    bottom, top = edges[edges < 0.4 * height].max(), edges[edges > 0.6 * height].min()
    box = room = Bbox([[left, bottom], [figure.bbox.x1, top]]).padded(-4)
    for _ in range(2 * ROUNDS):
        ax.set_position(box.transformed(figure.transFigure.inverted()))
        figure.draw_without_rendering()
        taken = Bbox.union([room, ax.get_tightbbox(bbox_extra_artists=[])])
        if abs(excess := taken.get_points() - room.get_points()).max() < 2:
            return
        box = Bbox(ax.bbox.get_points() - excess)


def fit(figure: Figure) -> None:
    """Margins for the text that there is, and text that fits between them."""
    words = {text: text.get_text() for text, _ in labels(figure)}
    flat = [ax for ax in figure.axes if ax.name != "3d" and ax.get_visible()]
    cubes = [ax for ax in figure.axes if ax.name == "3d"]
    cubes = cubes if len(cubes) == 1 and ends_row(cubes[0]) else []  # or the engine places them
    for ax in cubes:
        ax.set_in_layout(False)
    for ax in flat:
        for mark in [*ax.texts, *ax.lines]:  # one that is out of view must not squeeze its panel
            is_text = isinstance(mark, Text)
            mark.set_in_layout(is_text and mark.get_window_extent().overlaps(ax.bbox.padded(50)))
    for rounds_left in reversed(range(ROUNDS)):
        make_margins(figure)
        for ax in cubes:
            place_cube(ax, flat)
        if not rounds_left:
            return
        changes = [fold(text, words[text], room) for text, room in labels(figure)]
        changes += [thin(axis) for ax in flat for axis in (ax.xaxis, ax.yaxis)]
        if not any(changes):
            return


def words(figure: Figure) -> list[str]:
    """All its text. A picture's pixels cannot be compared so exactly that each letter counts."""
    numbers: dict[Text, bool] = {}  # whether each is in view
    for axis in figure.findobj(Axis):
        low, high = sorted(axis.get_view_interval())
        places = [*axis.get_majorticklocs(), *axis.get_minorticklocs()]
        axis.get_majorticklabels()  # which brings them up to date
        for place, tick in zip(places, [*axis.get_major_ticks(), *axis.get_minor_ticks()]):
            numbers |= dict.fromkeys([tick.label1, tick.label2], low <= place <= high)
    shown = (
        text for text in figure.findobj(Text) if text.get_visible() and numbers.get(text, True)
    )
    return [word for text in shown for word in text.get_text().split()]


def saved(figure: Figure, kind: str, **about: str) -> bytes:
    """Free of dates and versions."""
    metadata = dict.fromkeys(UNSTAMPED[kind]) | about
    figure.savefig(file := io.BytesIO(), format=kind, metadata=metadata)
    return file.getvalue()
