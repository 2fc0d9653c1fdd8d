"""Along one parameter: the equilibria, and the cycles that can be followed from them."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from helpers.bifurcations import Bifurcation
from helpers.cycles import NotPeriodicError
from helpers.equilibria import Equilibria
from helpers.model import Model
from helpers.simulate import IntegrationError
from helpers.stability_map import StabilityMap

Swing = tuple[float, Mapping[str, float], Mapping[str, float]]  # a value; its cycle's low and high
CYCLES = 6  # sought along each stretch of a diagram
RETRIES = 3  # each comes three times as near to where a cycle ends


def sweep(
    model: Model, values: Mapping[str, Any], name: str, grid: np.ndarray
) -> tuple[StabilityMap, list[Bifurcation]]:
    """The equilibria along a grid, made finer towards each feasible bifurcation, and those."""
    special = [b for b in model.bifurcations(values, name, (grid[0], grid[-1])) if b.feasible]
    gaps = np.ptp(grid) * np.geomspace(1e-7, 1e-2, 16)
    near = [b.value + side * gaps for b in special for side in (-1, 1)]
    grid = np.union1d(grid, np.clip(near, grid[0], grid[-1]))
    return model.stability_map(values, {name: grid}), special


def seed(found: Equilibria) -> list[float]:
    """A start that may lead to a cycle, if there is a sign of one.

    Where a point is stable as well, only a start close to one that spirals outwards will do.
    """
    if found.positive and not found.stable:
        return [1.5 * level for level in found.positive[0].state.values()]
    spirals = [e for e in found if e.feasible and any(v.imag and v.real > 0 for v in e.eigenvalues)]
    return [1.01 * level for level in spirals[-1].state.values()] if spirals else []


def cycles_along(
    model: Model,
    values: Mapping[str, Any],
    name: str,
    places: list[float],
    start: list[float],
    is_born: bool,
    tried: list[float] | None = None,
) -> Iterator[Swing]:
    """The stable cycle at each place but the first, each found from the one before.

    Where one ends that was found, or that `is_born` at the first place, its end is narrowed down.
    Each place that is looked at is added to `tried`.
    """
    reached, *ahead = places
    retries = RETRIES
    while ahead:
        place = ahead.pop(0)
        if tried is not None:
            tried.append(place)
        try:
            cycle = model.limit_cycle({**values, name: place}, start)
        except (ValueError, NotPeriodicError, IntegrationError):
            return
        if cycle and cycle.stability == "stable" and min(cycle.minimum.values()) >= 0:
            start = cycle.easy_start
            reached = place
            yield place, cycle.minimum, cycle.maximum
        elif retries and (is_born or reached != places[0]):
            retries -= 1
            ahead = np.linspace(reached, place, 4)[1:-1].tolist()
        else:
            return


def bands(
    model: Model,
    values: Mapping[str, Any],
    found: StabilityMap,
    special: list[Bifurcation],
    log: bool,
) -> dict[tuple[float, float], list[Swing]]:
    """The cycles in each range between bifurcations that has a sign of some, by the part searched.

    They are sought away from a Hopf point, and closer together at first, as they grow as a root.
    """
    [(name, grid)] = found.axes.items()
    shares = np.linspace(0, 0.999, CYCLES + 1) ** 2
    hopfs = {b.value: (b.value, b.state, b.state) for b in special if b.kind == "hopf"}
    searched = {}
    for ends in pairwise(sorted({grid[0], grid[-1], *(b.value for b in special)})):
        first, last = sorted(ends, key=lambda end: min([abs(end - h) for h in hopfs], default=0))
        places = first * (last / first) ** shares if log else first + (last - first) * shares
        if start := seed(model.equilibria({**values, name: places[1]})):
            tried: list[float] = []
            is_born = first in hopfs
            swings = list(cycles_along(model, values, name, places.tolist(), start, is_born, tried))
            if swings and is_born:
                swings.insert(0, hopfs[first])
            if swings and last in hopfs and swings[-1][0] == places[-1]:
                swings.append(hopfs[last])
            farthest = max(tried, key=lambda place: abs(place - first))
            near = first if len(tried) > 1 else farthest
            searched[near, last if farthest == places[-1] else farthest] = swings
    return searched
