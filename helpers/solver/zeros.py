"""When a state reaches zero on its way below, as a population does under a fixed quota."""

import numpy as np

from helpers.solver.flow import Flow
from helpers.solver.integration import integrate
from helpers.solver.trajectory import RIPPLE

ZOOMS, SAMPLES = 3, 100  # the gap in which it does is sampled afresh, so often and so finely


def time_of_zero(flow: Flow, rows: np.ndarray, i: int, rtol: float) -> float:
    """From the two rows between which state i turns negative."""
    for _ in range(ZOOMS):
        times = np.linspace(rows[0, 0], rows[1, 0], SAMPLES)
        finer, _ = integrate(flow, rows[0, 1:], times, rtol, refine=False)
        first = (flow.trajectory(finer).direction[i] < 0).argmax()
        if not first:
            break
        rows = finer[first - 1 : first + 1]
    before, after = flow.trajectory(rows).direction[i]
    return float(np.interp(0, [-before, -after], rows[:, 0]))


def first_zeros(flow: Flow, rows: np.ndarray, rtol: float) -> dict[str, float]:
    """For each state that goes below zero beyond rounding, and did not begin there, in order."""
    found = {}
    for i, row in enumerate(flow.trajectory(rows).direction):
        if below := (row < -RIPPLE).argmax():
            last = max(np.flatnonzero(row[:below] >= 0), default=0)
            found[flow.system.states[i]] = time_of_zero(flow, rows[last : last + 2], i, rtol)
    return dict(sorted(found.items(), key=lambda item: item[1]))
