"""When a state reaches zero on its way below, as a population does under a fixed quota."""

from collections.abc import Callable
from functools import partial

import numpy as np

from helpers.solver.crossings import narrowed
from helpers.solver.flow import Flow
from helpers.solver.integration import integrate
from helpers.solver.trajectory import RIPPLE, Trajectory


def first_time(
    flow: Flow, rows: np.ndarray, rtol: float, has_happened: Callable[[Trajectory], np.ndarray]
) -> float:
    """When something happens that is true of a row after the first, however far apart they are."""

    def between(row: np.ndarray, times: np.ndarray) -> np.ndarray:
        finer, *_ = integrate(flow, row[1:], np.append(row[0], times), rtol, refine=False)
        return finer[1:]

    before, _ = narrowed(rows, lambda rows: has_happened(flow.trajectory(rows)), between)
    return float(before[0])


def is_below(i: int, path: Trajectory) -> np.ndarray:
    return path.direction[i] < 0


def first_zeros(flow: Flow, rows: np.ndarray, rtol: float) -> dict[str, float]:
    """For each state that goes below zero beyond rounding, and did not begin there, in order."""
    found = {}
    for i, row in enumerate(flow.trajectory(rows).direction):
        if below := (row < -RIPPLE).argmax():
            last = max(np.flatnonzero(row[:below] >= 0), default=0)
            found[flow.system.states[i]] = first_time(flow, rows[last:], rtol, partial(is_below, i))
    return dict(sorted(found.items(), key=lambda item: item[1]))
