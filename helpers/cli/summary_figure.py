"""The summary's picture: what each set of a batch does in the long run, against what was varied."""

import itertools
import math
import warnings
from numbers import Real
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from helpers.cli import summary
from helpers.cli.papers import Paper
from helpers.cli.summary import Row, stated
from helpers.drawing import layout
from helpers.store.folders import PICTURES
from helpers.text.markdown import digits, pretty

STYLE = layout.STYLE | {"text.parse_math": False}  # a name with $ in it is no formula
BLUE, RED, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#CCCCCC"
RESTS, CYCLES, EXTINCT = "at rest", "cycling", "extinct"
UNKNOWN, FINAL = "long run unknown", "state at t_end"
KEPT, BLANK = "number, with no long run", "number unknown"
NUMBER = "#"  # before its name, where a number of the run's own stands in place of a state
NEGATIVE, RIVAL = "goes below zero (population: time)", "another stable state"
MARKS: dict[str, dict[str, Any]] = {
    RESTS: {"marker": "o", "color": BLUE, "markersize": 4},
    CYCLES: {"marker": "o", "color": BLUE, "markerfacecolor": "white"},
    EXTINCT: {"marker": "x", "color": "black"},
    FINAL: {"marker": "D", "color": BLUE},
    KEPT: {"marker": "s", "color": BLUE, "markersize": 4},
    UNKNOWN: {"marker": "^", "color": "black"},
    BLANK: {"marker": "^", "color": "black", "markerfacecolor": "white"},
    NEGATIVE: {"marker": "v", "color": RED},
    RIVAL: {"marker": "_", "color": GREEN, "markersize": 9, "markeredgewidth": 2},
    "failed": {"marker": "X", "color": RED},
    "not run": {"marker": "s", "color": "#999999"},
}
VIEWS = ["lowest ", "mean ", "highest "]
MOST_LABELS = 16  # along an axis of names
MOST_TIMES = 36  # written in one panel
WIDE_RANGE = 300  # a parameter that spans such a factor gets a logarithmic axis


def mark_for(row: Row, state: str) -> str:
    found = row.found
    if row.status != "ok":
        return "not run" if row.status == "pending" else "failed"
    if state.startswith(NUMBER):
        if found.number(state[1:]) == "":
            return BLANK
        return CYCLES if found.kind == "cycle" else RESTS if found.kind == "rest" else KEPT
    if found.below_zero:
        return NEGATIVE
    if state not in found.levels:
        return FINAL if found.final and (found.kind != "unknown" or found.is_seasonal) else UNKNOWN
    if not any(found.levels[state]):
        return EXTINCT
    return CYCLES if found.kind == "cycle" else RESTS


def levels(rows: list[Row], state: str) -> np.ndarray:
    """Each set's lowest, mean and highest, as far as its mark stands for any."""
    found = np.full((len(rows), 3), np.nan)
    for i, row in enumerate(rows):
        if mark_for(row, state) in (RESTS, CYCLES, EXTINCT, FINAL, KEPT):
            values = row.found.levels.get(state) or [row.found.final.get(state)]
            if state.startswith(NUMBER):
                values = [row.found.number(state[1:])]
            found[i] = [value if isinstance(value, Real) else np.nan for value in values]
    return found.T


def rivals(row: Row) -> list[dict[str, float]]:
    """The stable equilibria that a set is known not to end at."""
    if not (row.found.levels or row.found.below_zero):
        return []
    ends = row.found.levels.items()
    return [
        point
        for point in row.found.stable or []
        if not (ends and all(np.allclose(found, point.get(s, 0), 1e-4, 0) for s, found in ends))
    ]


def write_times(ax: Any, rows: list[Row], x: Any, y: Any, **style: Any) -> None:
    """Above the mark of a set that goes below zero. Where there are many, only some get theirs."""
    lost = [i for i, row in enumerate(rows) if row.found.below_zero]
    for i in lost[:: math.ceil(len(rows) / MOST_TIMES)]:
        state, time = min(rows[i].found.below_zero.items(), key=lambda item: item[1])
        words = f"{pretty(state)}: {time:.3g}"
        look = {"color": RED, "fontsize": 7, "ha": "center", "va": "bottom", **style}
        ax.annotate(words, (x[i], y[i]), (0, 6), textcoords="offset points", **look)


def mark(ax: Any, marks: list[str], x: np.ndarray, y: np.ndarray) -> None:
    """A set that has no height sits on the horizontal axis."""
    for label, look in MARKS.items():
        style = {"linestyle": "", "label": label, "clip_on": False, "zorder": 3, **look}
        style["markersize"] = min(style.get("markersize", 6), 80 / len(marks) ** 0.5)
        is_meant = np.array(marks) == label
        placed = is_meant & np.isfinite(y)
        if placed.any():
            ax.plot(x[placed], y[placed], **style)
        lost = is_meant & np.isnan(y)
        if lost.any():
            ax.plot(x[lost], 0 * x[lost], transform=ax.get_xaxis_transform(), **style)


def name_places(axis: Any, names: list[str], most: int, **style: Any) -> None:
    step = math.ceil(len(names) / most)
    axis.set_ticks(range(0, len(names), step), names[::step], **style)


def ranges(ax: Any, rows: list[Row], state: str, x: np.ndarray) -> None:
    """A mark at each set's mean, on a bar from its lowest to its highest."""
    lowest, mean, highest = levels(rows, state)
    look = {"color": BLUE, "alpha": 0.25, "linewidth": min(6, 200 / len(rows))}
    ax.vlines(
        x, lowest, highest, label="lowest to highest" if any(lowest < highest) else "", **look
    )
    mark(ax, [mark_for(row, state) for row in rows], x, mean)
    write_times(ax, rows, x, 0 * x, xycoords=ax.get_xaxis_transform(), rotation=90)
    if others := [
        (at, one[state]) for at, row in zip(x, rows) for one in rivals(row) if state in one
    ]:
        mark(ax, [RIVAL] * len(others), *np.transpose(others))
    ax.update_datalim([(x[0], 0), (x[-1], 0)])
    ax.autoscale_view()
    ax.set_ylim(bottom=None if any(lowest < 0) else 0)


def curve(ax: Any, rows: list[Row], state: str, name: str) -> None:
    """A line joins neighbours only if they do the same kind of thing."""
    rows = sorted(rows, key=lambda row: row.values[name])
    x = np.array([row.values[name] for row in rows], float)
    marks = np.array([mark_for(row, state) for row in rows])
    for kind in RESTS, CYCLES, FINAL, KEPT:
        ax.plot(x, np.where(marks == kind, levels(rows, state)[1], np.nan), color=BLUE)
    ax.set(xscale="log" if 0 < WIDE_RANGE * x[0] <= x[-1] else "linear")
    ax.xaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())
    ranges(ax, rows, state, x)


def columns(ax: Any, rows: list[Row], state: str) -> None:
    ranges(ax, rows, state, np.arange(len(rows)))
    varied = summary.varied(rows)
    names = [f"{' '.join(row.name.split()):.30}\n{stated(row, varied):.60}".strip() for row in rows]
    name_places(ax.xaxis, names, MOST_LABELS, rotation=40, ha="right", rotation_mode="anchor")
    ax.set_xlim(-0.6, len(rows) - 0.4)
    ax.label_outer()


def plane(ax: Any, rows: list[Row], state: str, across: str, up: str, level: int = 1) -> None:
    """One of the three levels as a map, on a scale of its own. An extinct population is grey."""
    xs, i = np.unique([row.values[across] for row in rows], return_inverse=True)
    ys, j = np.unique([row.values[up] for row in rows], return_inverse=True)
    marks = [mark_for(row, state) for row in rows]
    is_extinct = np.array(marks) == EXTINCT
    cells, graves = np.zeros((2, len(ys), len(xs)))
    cells[j, i] = np.where(is_extinct, np.nan, levels(rows, state)[level])
    graves[j, i] = is_extinct
    look = {"origin": "lower", "aspect": "auto", "interpolation": "nearest"}
    known = np.nan_to_num(cells)
    image = ax.imshow(
        cells, vmin=min(0, known.min()), vmax=max(known.max(), 0) or float(not known.min()), **look
    )
    ax.figure.colorbar(image, format="%g")
    ax.imshow(graves, cmap=ListedColormap(["none", GREY]), vmin=0, vmax=1, **look)
    name_places(ax.xaxis, [digits(x, 4) for x in xs], 5)
    name_places(ax.yaxis, [digits(y, 4) for y in ys], 8)
    mark(ax, [name if name != RESTS else "" for name in marks], i, j)
    mark(ax, [RIVAL if rivals(row) else "" for row in rows], i, j - 0.3)
    write_times(ax, rows, i, j)


def swept(rows: list[Row]) -> list[str]:
    """The one parameter that varies, or the two that form a full grid; or else none."""
    names = [name for name in summary.varied(rows) if name != "audit"]
    values = [[row.values[name] for row in rows] for name in names]
    if len(names) > 2 or any(type(v) not in (int, float) for column in values for v in column):
        return []
    is_full = len(set(zip(*values))) == math.prod(len(set(column)) for column in values)
    return names if is_full else []


def figure_of(paper: Paper, rows: list[Row]) -> Figure:
    """A panel for each state and number; on a grid where any set cycles, three for each state."""
    names = swept(rows)
    states = summary.states(rows) or ["state"]
    labels = {state: label for row in rows for state, label in row.found.labels.items()}
    labels |= {
        NUMBER + n: label or n for row in rows for n, label in row.found.number_labels.items()
    }
    has_cycles = len(names) == 2 and any(row.found.kind == "cycle" for row in rows)
    panels = list(itertools.product(states, VIEWS if has_cycles else [""]))
    panels += [(NUMBER + name, "") for name in summary.numbers(rows)]
    across = min(len(panels), 3 if has_cycles else 2 + len(panels) % 2) if names else 1
    down = math.ceil(len(panels) / across)
    figure = layout.page(10, 1 + down * 2.8 if names else 2.5 + down * 1.7)
    kind: Any = [columns, curve, plane][len(names)]
    meanings = [f"{pretty(n)}: {paper.parameters[n].meaning}".removesuffix(": ") for n in names]
    for place, (state, view) in enumerate(panels, 1):
        ax = figure.add_subplot(
            down, across, place, title=view + (labels.get(state) or pretty(state))
        )
        kind(ax, rows, state, *names, *[VIEWS.index(view)] if view else [])
        ax.set(**{f"{axis}label": text for axis, text in zip("xy", meanings)})
    figure.suptitle(heading(paper, rows))
    return figure


def heading(paper: Paper, rows: list[Row]) -> str:
    """The title, the fixed values that are not the defaults, the start, and any warning."""
    title = max(row.found.title for row in rows) or paper.name
    varied = summary.varied(rows)
    fixed = (name for name in paper.defaults if name not in ["audit", "initial", *varied])
    own = stated(rows[0], [name for name in fixed if rows[0].values[name] != paper.defaults[name]])
    lines = [f"{title}: the long run"]
    if own:
        lines.append(f"with {own}")
    if "initial" in rows[0].values and "initial" not in varied:
        lines.append(f"from the start {summary.cell(rows[0].values['initial'])}")
    lines += summary.warnings(paper, rows)
    return "\n".join(lines)


def draw(paper: Paper, rows: list[Row]) -> dict[str, bytes]:
    """In a style of our own, and without a warning for each letter that the font lacks."""
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings(action="ignore"):
        files = layout.finished(figure_of(paper, rows), ["png", "pdf"])
    return dict(zip(PICTURES, files.values()))
