"""summary.png: the final states of a batch, against what it varied."""

import io
import math
import warnings
from numbers import Real
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from helpers.cli import summary
from helpers.cli.summary import Row
from helpers.files.markdown import digits, pretty

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a name with $ in it is no formula
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
}
BLUE, RED = "#0072B2", "#D55E00"
RESTLESS = "no stable equilibrium"
MARKS = {
    RESTLESS: {"marker": "o", "color": "black", "markerfacecolor": "white"},
    "no final state": {"marker": "^", "color": "black"},
    "failed": {"marker": "X", "color": RED},
    "not run": {"marker": "s", "color": "#999999"},
}
MOST_LABELS = 30  # along an axis of names
WIDE_RANGE = 300  # a parameter that spans such a factor gets a logarithmic axis


def trouble(row: Row) -> str:
    """The mark that a set gets, if any."""
    if row.status != "ok":
        return "not run" if row.status == "pending" else "failed"
    if not row.found.final:
        return "no final state"
    return RESTLESS if row.found.stable == [] else ""


def levels(rows: list[Row], state: str) -> np.ndarray:
    found = (row.found.final.get(state) for row in rows)
    return np.array([level if isinstance(level, Real) else np.nan for level in found], float)


def mark(ax: Any, rows: list[Row], x: np.ndarray, y: np.ndarray) -> None:
    """A set that has no height sits on the horizontal axis."""
    troubles = np.array(list(map(trouble, rows)))
    for label, look in MARKS.items():
        style = {"linestyle": "", "label": label, "clip_on": False, "zorder": 3, **look}
        if (placed := (troubles == label) & np.isfinite(y)).any():
            ax.plot(x[placed], y[placed], **style)
        if (lost := (troubles == label) & np.isnan(y)).any():
            ax.plot(x[lost], 0 * x[lost], transform=ax.get_xaxis_transform(), **style)


def name_places(axis: Any, names: list[str], most: int, **style: Any) -> None:
    step = math.ceil(len(names) / most)
    axis.set_ticks(range(0, len(names), step), names[::step], **style)


def curve(ax: Any, rows: list[Row], state: str, name: str) -> None:
    rows = sorted(rows, key=lambda row: row.values[name])
    x, y = np.array([row.values[name] for row in rows], float), levels(rows, state)
    ax.plot(x, y, ".-", color=BLUE)
    ax.set(xlabel=pretty(name), xscale="log" if 0 < WIDE_RANGE * x[0] <= x[-1] else "linear")
    ax.xaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())
    ax.update_datalim([(x[0], 0), (x[-1], 0)])
    ax.autoscale_view()
    mark(ax, rows, x, y)


def plane(ax: Any, rows: list[Row], state: str, across: str, up: str) -> None:
    xs, i = np.unique([row.values[across] for row in rows], return_inverse=True)
    ys, j = np.unique([row.values[up] for row in rows], return_inverse=True)
    cells = np.full((len(ys), len(xs)), np.nan)
    cells[j, i] = levels(rows, state)
    ax.figure.colorbar(ax.imshow(cells, origin="lower", aspect="auto", interpolation="nearest"))
    name_places(ax.xaxis, [digits(x, 4) for x in xs], 6)
    name_places(ax.yaxis, [digits(y, 4) for y in ys], 10)
    ax.set(xlabel=pretty(across), ylabel=pretty(up))
    mark(ax, rows, i, j)


def columns(ax: Any, rows: list[Row], state: str) -> None:
    x, y = np.arange(len(rows)), levels(rows, state)
    ax.vlines(x, 0, y, color=BLUE, linewidth=min(14, 300 / len(rows)))
    names = [" ".join(row.name.split()) or f"set {n}" for n, row in enumerate(rows, 1)]
    names = [name if len(name) <= 30 else f"{name[:29]}…" for name in names]
    name_places(ax.xaxis, names, MOST_LABELS, rotation=40, ha="right", rotation_mode="anchor")
    ax.set_xlim(-0.6, len(rows) - 0.4)
    ax.label_outer()
    mark(ax, rows, x, y)


def swept(rows: list[Row]) -> list[str]:
    """The one parameter that varies, or the two that form a full grid; or else none."""
    names = [name for name in summary.varied(rows) if name != "audit"]
    values = [[row.values[name] for row in rows] for name in names]
    if len(names) > 2 or any(type(v) not in (int, float) for column in values for v in column):
        return []
    is_full = len(set(zip(*values))) == math.prod(len(set(column)) for column in values)
    return names if is_full else []


def figure_of(title: str, rows: list[Row]) -> Figure:
    """A panel for each state."""
    names, states = swept(rows), summary.states(rows) or ["state"]
    across = min(len(states), 2 + len(states) % 2) if names else 1
    down = math.ceil(len(states) / across)
    figure = Figure((10, 1 + down * (2.8 if names else 1.7)), layout="constrained")
    kind: Any = [columns, curve, plane][len(names)]
    for place, state in enumerate(states, 1):
        ax = figure.add_subplot(down, across, place, title=f"final {pretty(state)}")
        kind(ax, rows, state, *names)
    figure.suptitle(title)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if legend := dict(zip(labels, handles)):
        figure.legend(legend.values(), legend, loc="outside lower center", ncols=4, frameon=False)
    return figure


def draw(title: str, rows: list[Row]) -> bytes:
    """In a style of our own, and without a warning for each letter that the font lacks."""
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings(action="ignore"):
        figure_of(title, rows).savefig(file := io.BytesIO(), metadata={"Software": None})
    return file.getvalue()
