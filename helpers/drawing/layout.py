"""Finish a figure at whatever size it has, and save it.

matplotlib's constrained layout makes the margins. We add only what that lacks: one legend for all
the panels, in as many rows as it needs; line breaks in labels that are too long; and room for the
labels of a panel in space.
"""

import io
import math
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import matplotlib
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cbook import is_math_text
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from helpers.drawing import fonts
from helpers.store.folders import digest

STYLE: dict[Any, Any] = {
    "font.family": ["sans-serif", fonts.WHOLE],
    "font.sans-serif": [fonts.CUT],
    "font.size": 9.5,
    "axes.titlesize": "medium",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-3, 5),  # longer numbers would run together on a narrow page
    "legend.frameon": False,
    "figure.constrained_layout.w_pad": 0.1,
    "figure.constrained_layout.h_pad": 0.08,
}
UNSTAMPED = {"png": ["Software"], "pdf": ["Creator", "Producer", "CreationDate"]}
ROOM = 0.96  # the share of a page that the legend may fill, as a PDF's letters differ a little
LEFT_FOR_PANELS = 1.5  # inches, by however much the page must grow under a long legend
OVERHANG = 0.09, 0.12  # inches, by which a label may pass each end of its panel, across and up
SHORTEST = 6  # letters, below which no line is broken
ROUNDS = 4  # at most, as each line that is broken changes the room

fonts.register()


def page(width: float, height: float) -> Figure:
    figure = Figure((width, height), layout="constrained")
    FigureCanvasAgg(figure)  # which measures text
    return figure


def entry_key(handle: Any, label: str) -> tuple[Any, ...]:
    """Two that look alike under one label share an entry."""
    if not isinstance(handle, Line2D):
        return label, type(handle)
    return label, to_rgba(handle.get_color()), handle.get_linestyle(), str(handle.get_marker())


def legend_rank(entry: tuple[Any, str]) -> tuple[bool, bool]:
    """Curves come first, then patches of colour, then other marks."""
    is_mark = isinstance(entry[0], Line2D) and entry[0].get_linestyle() == "None"
    return is_mark, is_mark and entry[0].get_marker() != "s"


def add_legend(figure: Figure) -> None:
    """One for all the panels, on a side that no title takes. A reader's own stands in its place."""
    for legend in [one for one in figure.legends if one.get_label() == __name__]:
        legend.remove()  # as the page may have a new size
    pairs = (pair for ax in figure.axes for pair in zip(*ax.get_legend_handles_labels()))
    entries = sorted({entry_key(*pair): pair for pair in pairs}.values(), key=legend_rank)
    if figure.legends or not entries or any(ax.get_legend() for ax in figure.axes):
        return
    place: Any = f"outside {'lower' if figure.get_suptitle() else 'upper'} center"
    width = ROOM * figure.bbox.width
    if figure.get_suptitle() and figure.get_supxlabel():
        place, width = "outside right center", width / 3
    for columns in dict.fromkeys(math.ceil(len(entries) / n) for n in range(1, len(entries) + 1)):
        legend = figure.legend(*zip(*entries), loc=place, ncols=columns)
        if (excess := legend.get_window_extent().width - width) <= 0 or columns == 1:
            break
        legend.remove()
    legend.set_label(__name__)
    room = max(text.get_window_extent().width for text in legend.texts) - excess
    for text in legend.texts:
        fold(text, text.get_text(), room)
    least = legend.get_window_extent().height / figure.dpi + LEFT_FOR_PANELS
    figure.set_figheight(max(figure.get_figheight(), least))


def is_covered(figure: Figure) -> bool:
    """Whether our legend lies on a panel, or on its text."""
    ours = (one.get_window_extent() for one in figure.legends if one.get_label() == __name__)
    return any(box.overlaps(ax.get_tightbbox() or ax.bbox) for box in ours for ax in figure.axes)


def rooms(figure: Figure) -> Iterator[tuple[Text, float]]:
    """Each title and label, with the pixels that it may take. The engine sees only its height."""
    width, height = ROOM * figure.bbox.width, ROOM * figure.bbox.height
    headings = figure.get_suptitle(), figure.get_supxlabel(), figure.get_supylabel()
    for text in (text for text in figure.texts if text.get_text() in headings):
        yield text, height if text.get_rotation() else width
    for ax in figure.axes:
        width, height = ax.bbox.padded(*(inches * figure.dpi for inches in OVERHANG)).size
        yield ax.title, width
        if hasattr(ax, "zaxis"):
            yield from ((axis.label, width / 2) for axis in (ax.xaxis, ax.yaxis, ax.zaxis))
        else:
            yield from [(ax.xaxis.label, width), (ax.yaxis.label, height)]


def length_of(text: Text) -> float:
    box = text.get_window_extent()
    return box.height if 45 < text.get_rotation() % 180 < 135 else box.width


def fold(text: Text, words: str, room: float) -> bool:
    """Set these words in lines of at most so many pixels; and say if that has changed any."""
    before = text.get_text()
    if not words or text.get_parse_math() and is_math_text(words):
        return False
    letters = max(map(len, before.split("\n")))
    while letters > SHORTEST and (length := length_of(text)) > room:
        letters = max(int(letters * room / length), SHORTEST)
        text.set_text("\n".join(textwrap.fill(line, letters) for line in words.split("\n")))
    return text.get_text() != before


def keep_on_page(ax: Any) -> None:
    """The labels of a panel in space get their places only as it is measured."""
    page = ax.figure.bbox.padded(-2)
    for _ in range(ROUNDS):
        excess = Bbox.union([page, ax.get_tightbbox()]).get_points() - page.get_points()
        if abs(excess).max() < 1:
            break
        ax.set_position(Bbox((ax.bbox.get_points() - 1.5 * excess) / ax.figure.bbox.size))
        ax.set_in_layout(True)


def finished(figure: Figure, kinds: Iterable[str], subject: str = "") -> dict[str, bytes]:
    """The bytes of a file of each kind. A figure with no layout engine gets one only if it must."""
    add_legend(figure)
    if not figure.get_layout_engine() and is_covered(figure):
        figure.set_layout_engine("constrained")
    engine = figure.get_layout_engine()
    labels = {text: text.get_text() for text, _ in rooms(figure)}
    about = {"Subject": subject}
    try:
        if engine:
            for _ in range(ROUNDS):
                engine.execute(figure)
                if not [t for t, room in list(rooms(figure)) if fold(t, labels.get(t, ""), room)]:
                    break
            for ax in (ax for ax in figure.axes if ax.name == "3d"):
                keep_on_page(ax)
        figure.set_layout_engine(None)  # or each file would cost a layout and two drawings
        about["Keywords"] = digest(words(figure))
        return {kind: saved(figure, kind, about) for kind in kinds}
    finally:
        figure.set_layout_engine(engine)
        for text, unbroken in labels.items():
            text.set_text(unbroken)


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


def saved(figure: Figure, kind: str, about: dict[str, str]) -> bytes:
    """Free of dates and versions, and with TrueType fonts, as publishers ask."""
    metadata = dict.fromkeys(UNSTAMPED[kind]) | about
    with matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(file := io.BytesIO(), format=kind, metadata=metadata)
    return file.getvalue()
