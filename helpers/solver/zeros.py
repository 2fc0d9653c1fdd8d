"""When a state reaches zero: on its way below, as under a fixed quota, or to stay there.

A trajectory carries both. `below_zero` keeps the first time for each state, whatever follows.
`at_zero` keeps the latest, for as long as the state stays there.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np

from helpers.solver.crossings import narrowed
from helpers.solver.flow import Flow
from helpers.solver.integration import Purpose, integrate
from helpers.solver.trajectory import RIPPLE, Trajectory


def first_time(
    flow: Flow, rows: np.ndarray, rtol: float, has_happened: Callable[[Trajectory], np.ndarray]
) -> float:
    """When something happens that is true of a row after the first, however far apart they are."""

    def between(row: np.ndarray, times: np.ndarray) -> np.ndarray:
        return integrate(flow, row[1:], np.append(row[0], times), rtol, Purpose()).rows[1:]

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


def with_zeros(
    path: Trajectory, start: Trajectory, crossed: dict[str, float], emptied: dict[str, float]
) -> Trajectory:
    """A path with its own times, and those of the run that led to its start."""
    empty = set(compress(path.states, path.direction[:, -1] == 0))
    at_zero = {state: time for state, time in (start.at_zero | emptied).items() if state in empty}
    return replace(path, below_zero=crossed | start.below_zero, at_zero=at_zero)


def zeros_until(path: Trajectory, time: float) -> tuple[Trajectory, str]:
    """For a run that stops then: the path without any later crossing, and its zeros in words."""
    below_zero = {state: when for state, when in path.below_zero.items() if when < time}
    zeros = sorted((when, state) for state, when in (path.at_zero | below_zero).items())
    told = (f"{state} reaches zero at t = {when:.7g}" for when, state in zeros if when <= time)
    return replace(path, below_zero=below_zero), ", ".join(told)
