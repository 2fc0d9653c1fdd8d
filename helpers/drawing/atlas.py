"""Pictures and tables of parameter space: branches, regions, and where a run ends up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, cast

import numpy as np
from contourpy import contour_generator
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.ticker import Locator
from scipy.ndimage import maximum_filter, minimum_filter

from helpers.bifurcations import Bifurcation
from helpers.cycles import Cycle, NotPeriodicError
from helpers.drawing.canvas import (
    IS_DRAWING,
    SERIES,
    decades,
    for_figures,
    note_origin,
    panels,
    remark,
)
from helpers.drawing.plots import Plots
from helpers.model import Model
from helpers.simulate import IntegrationError
from helpers.stability_map import StabilityMap
from helpers.sweeps import Swing, bands, sweep
from helpers.text.markdown import digits, listed, pretty

KINDS = {"fold": "fold", "branch": "branch point", "hopf": "Hopf point"}
STYLES = {-1: ("stable", "-"), 0: ("neutral", "-."), 1: ("unstable", "--")}  # by sign of growth
PIXELS = 900  # a map is refined until it has this many points across
MARKERS = {"fold": "s", "branch": "D", "hopf": "^"}
REGIONS = {
    "no stable point": "#F0E442",
    "none stable, but runs may end at 0/0": "#D9CE8F",
    "extinction": "#BBBBBB",
    "prey alone": "#A6D3EE",
    "predators alone": "#EBAE80",
    "coexistence": "#80CFB9",
    "bistable": "#CC79A7",
    "undefined": "#FFFFFF",
    "maybe a continuum, not judged": "#777777",
}


def fate(
    model: Model, values: Mapping[str, Any], start: Sequence[float]
) -> tuple[Cycle | None, str]:
    """The cycle that a start leads to, if any, and a phrase for whatever it does."""
    try:
        end = model.long_run(values, start)
    except (ValueError, NotPeriodicError, IntegrationError) as error:
        return None, f"finds no cycle, as {error}"
    negative = listed([*end.below_zero])
    detour = f", but only after {negative} went below zero" if negative else ""
    if not isinstance(end, Cycle):
        return None, f"comes to rest{detour}"
    what = "keeps to a closed orbit" if end.stability == "neutral" else "settles on a cycle"
    return end, f"{what} of period {digits(end.period, 7)}{detour}"


def branches(found: StabilityMap, state: str) -> Iterator[tuple[int, np.ndarray]]:
    """One state along each curve of a sweep (NaN off the curve), with its sign of growth.

    A curve is the equilibria with the same species present, of the same rank among so many.
    Those that lie along zero count as one, so that their dashes do not fill each other's gaps.
    """
    column = found.states.index(state)
    curves: dict[Any, np.ndarray] = defaultdict(lambda: np.full(len(found.sign), np.nan))
    for i, (points, signs) in enumerate(zip(found.points, found.sign)):
        here = sorted((list(p), int(sign)) for p, sign in zip(points, signs) if not np.isnan(sign))
        kinds = [tuple(level > 0 for level in point) for point, _ in here]
        for j, ((point, sign), kind) in enumerate(zip(here, kinds)):
            curve = (kind, kinds[:j].count(kind), kinds.count(kind)) if kind[column] else ()
            curves[sign, curve][i] = point[column]
    for (sign, _), levels in sorted(curves.items(), key=lambda curve: curve[0]):
        if np.isfinite(levels).sum() > 1:
            yield sign, levels


def where_sought(name: str, ranges: Mapping[tuple[float, float], list[Swing]]) -> str:
    ends = [end for pair in ranges for end in pair]
    outer = sorted(end for end in ends if ends.count(end) == 1)  # so neighbours are joined
    parts = {low: f"from {low:.4g} to {high:.4g}" for low, high in zip(outer[::2], outer[1::2])}
    parts |= {low: f"at {low:.4g}" for low, high in ranges if low == high}
    spans = listed([parts[low] for low in sorted(parts)])
    if not spans:
        return "No cycle was looked for, as the equilibria give no sign of one."
    band = "A band shows a stable cycle, as far as we could follow it."
    if not any(ranges.values()):
        band = "We found no stable cycle."
    return f"{band} Among the values of {pretty(name)}, we searched only {spans}."


def diagram(
    plots: Plots,
    model: Model,
    values: Mapping[str, Any],
    name: str,
    grid: np.ndarray,
    label: str,
    states: Sequence[str],
    log: bool = False,
    cycles: bool = False,
) -> Figure:
    """Feasible equilibria against a parameter, a panel per state; with `log`, on two log axes.

    With `cycles`, a band spans any stable cycle found, and the caption says where they were sought.
    """
    figure, _ = panels(len(states))
    if not IS_DRAWING:
        return figure
    found, special = sweep(model, values, name, grid)
    stretches = bands(model, values, found, special, log) if cycles else {}
    note_origin(figure, plots.origin(model, values))
    for ax, state in zip(figure.axes, states):
        ax.set(xlabel=label, ylabel=plots.axis_label(state))
        if cycles:
            remark(ax, where_sought(name, stretches))
        if found.continuum.all():
            remark(ax, "There may also be a continuum of equilibria, which would not be drawn.")
        if name not in map(str, model.parameters):
            remark(ax, f"No rate holds {pretty(name)}, so nothing changes with it.")
        draw_branches(ax, found, special, state, plots.colour(state), log)
        for stretch in filter(None, stretches.values()):
            band = [(place, lowest[state], highest[state]) for place, lowest, highest in stretch]
            draw_band(ax, np.transpose(band), plots.colour(state), log)
        label_values(ax, sorted({point.value for point in special}), log)
        if log:
            decades(ax.xaxis)
            decades(ax.yaxis)
    return figure


def scaled(numbers: Any, log: bool) -> np.ndarray:
    numbers = np.asarray(numbers, float)
    return np.log10(np.where(numbers > 0, numbers, np.nan)) if log else numbers


def draw_branches(
    ax: Any, found: StabilityMap, special: list[Bifurcation], state: str, colour: str, log: bool
) -> None:
    [grid] = found.axes.values()
    for sign, levels in branches(found, state):
        meaning, style = STYLES[sign]
        ax.plot(scaled(grid, log), scaled(levels, log), style, color=colour)
        ax.plot([], [], style, color=SERIES[0], label=meaning)
    for point in special:
        place = scaled([point.value, point.state[state]], log)
        ax.plot(*place, MARKERS[point.kind], color=SERIES[0], markersize=5, label=KINDS[point.kind])


class ValueTicks(Locator):
    """Ticks for the bifurcations. Those that are close at the page's present size share one."""

    def __init__(self, ax: Any, values: list[float], log: bool) -> None:
        self.ax, self.values, self.log = ax, values, log
        distinct = (n for n in range(3, 9) if len({digits(v, n) for v in values}) == len(values))
        self.figures = next(distinct, 9)

    def labels(self) -> dict[float, str]:
        """By their places, with the digits that tell the values apart."""
        half_inch = np.ptp(self.ax.get_xlim()) * self.ax.figure.dpi / self.ax.bbox.width / 2
        groups: dict[float, list[float]] = {}
        for value, place in zip(self.values, scaled(self.values, self.log)):
            near = (other for other in groups if place - other < half_inch * len(groups[other]))
            groups.setdefault(next(near, place), []).append(value)
        return {scaled(g, self.log).mean(): digits(g, self.figures)[1:-1] for g in groups.values()}

    def __call__(self) -> list[float]:
        return list(self.labels())


def label_values(ax: Any, values: list[float], log: bool) -> None:
    """Along the top edge."""
    for place in scaled(values, log):
        ax.axvline(place, color=SERIES[3], linewidth=0.4, zorder=0)
    top, ticks = ax.secondary_xaxis("top"), ValueTicks(ax, values, log)
    top.xaxis.set(major_locator=ticks, major_formatter=lambda place, _: ticks.labels().get(place))
    top.tick_params(length=0, labelsize="small")
    top.spines["top"].set_visible(False)


def draw_band(ax: Any, band: np.ndarray, colour: str, log: bool) -> None:
    """On a logarithmic axis a trough can be hundreds of decades deep, so it may leave the panel."""
    floor = ax.get_ylim()[0] - 1 if log else None
    places, lowest, highest = scaled(np.maximum(band, 1e-300) if log else band, log)
    ax.fill_between(places, lowest, highest, color=colour, alpha=0.18, linewidth=0)
    for edge in lowest, highest:
        ax.plot(places, edge, ".-", color=colour, linewidth=0.7, markersize=3)
    ax.plot([], [], ".-", color=SERIES[0], linewidth=0.7, label="cycle: highest and lowest")
    if floor is not None:
        if lowest.min() < floor:
            remark(ax, "Deep troughs run off the bottom.")
        ax.set_ylim(floor, highest.max(initial=ax.dataLim.y1) + 0.3)


def region_at(plots: Plots, found: StabilityMap) -> np.ndarray:
    """For each point of a map, its place in REGIONS."""
    hunts = np.array(["predator" in plots.roles.get(state, "") for state in found.states])
    present = ((found.points > 0) & found.stable[..., None]).any(axis=-2)
    prey = present[..., ~hunts].any(axis=-1)
    predators = present[..., hunts].any(axis=-1)
    rules = {  # the first that holds
        "undefined": ~found.defined,
        "maybe a continuum, not judged": found.continuum & (found.count == 0),
        "none stable, but runs may end at 0/0": found.singular & (found.count == 0),
        "no stable point": found.count == 0,
        "bistable": found.count > 1,
        "coexistence": prey & predators,
        "prey alone": prey,
        "predators alone": predators,
    }
    place = list(REGIONS).index
    return np.select([*rules.values()], [*map(place, rules)], place("extinction"))


def halved(axis: np.ndarray) -> np.ndarray:
    """With a new value halfway between each two."""
    return np.interp(np.arange(2 * len(axis) - 1) / 2, np.arange(len(axis)), axis)


def fine_regions(
    plots: Plots, model: Model, values: Mapping[str, Any], grid: Mapping[str, np.ndarray]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The axes, halved and halved again, and the region at each point.

    A new point is solved for only near a border. Elsewhere it is like its neighbour.
    """
    (across, xs), (up, ys) = grid.items()
    kind = region_at(plots, model.stability_map(values, grid))
    while max(kind.shape) < PIXELS:
        xs, ys = halved(xs), halved(ys)
        kind = kind.repeat(2, axis=0).repeat(2, axis=1)[:-1, :-1]
        is_unsure = maximum_filter(kind, 5) != minimum_filter(kind, 5)
        is_unsure[::2, ::2] = False  # the old points
        if is_unsure.any():
            i, j = np.nonzero(is_unsure)
            border = model.stability_map(values, {across: xs[i], up: ys[j]}, paired=True)
            kind[i, j] = region_at(plots, border)
    return xs, ys, kind


def outline(xs: np.ndarray, ys: np.ndarray, inside: np.ndarray) -> Path:
    """The border of a region, holes and all; contourf would keep several large arrays as well."""
    contours = contour_generator(xs, ys, inside, fill_type="ChunkCombinedCode")
    [points], [codes] = cast(Any, contours.filled(0.5, 1.5))
    return Path(points, codes)


@for_figures
def regions(
    plots: Plots, ax: Any, model: Model, values: Mapping[str, Any], grid: Mapping[str, np.ndarray]
) -> None:
    """Colour a plane of two parameters by what is stable there, and mark the given values."""
    xs, ys, kind = fine_regions(plots, model, values, grid)
    note_origin(ax, plots.origin(model, values))
    if model.stability_map(values, {name: axis[-1:] for name, axis in grid.items()}).singular.any():
        remark(ax, "A rate is 0/0 where all are gone, and in any region some runs may end there.")
    for n, (label, colour) in enumerate(REGIONS.items()):
        inside = np.equal(kind.T, n)
        if inside.any():
            ax.add_collection(PathCollection([outline(xs, ys, inside)], color=colour, linewidth=0))
            ax.plot([], [], "s", color=colour, markersize=9, label=label)
    x, y = (values[name] for name in grid)
    if xs[0] <= x <= xs[-1] and ys[0] <= y <= ys[-1]:
        ax.plot(x, y, "*", color=SERIES[0], markersize=9, label="this run")
    ax.set(xlim=(xs[0], xs[-1]), ylim=(ys[0], ys[-1]))
