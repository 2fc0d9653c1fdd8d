"""Continue a trajectory in time, as far as it can be."""

from dataclasses import replace
from functools import lru_cache
from itertools import compress

import numpy as np

from helpers.exact.system import System
from helpers.solver.failures import (
    FAR,
    IntegrationError,
    diagnose,
    failure,
    first_singularity,
    runaway,
)
from helpers.solver.flow import Flow
from helpers.solver.integration import integrate
from helpers.solver.seasons import INSTANT
from helpers.solver.trajectory import RIPPLE, Trajectory, starting_at
from helpers.solver.traps import Watch, levels
from helpers.solver.zeros import first_zeros

ABRUPT = 1e6  # a rate per head, times the time so far, that only a singularity gives

compiled = lru_cache(maxsize=64)(Flow)


def encoded(system: System, path: Trajectory) -> tuple[Flow, np.ndarray]:
    """The system compiled for a path's last sample, and that sample in its coordinates."""
    signs = np.sign(path.direction[:, -1])
    flow = compiled(system, tuple(map(int, signs)))
    return flow, flow.encode(path.logs[:, -1], signs)


def onward(
    system: System,
    start: Trajectory,
    times: np.ndarray,
    rtol: float,
    refine: bool = False,
    is_wary: bool = False,
) -> Trajectory:
    """The run on from its last sample. `refine` adds the solver's steps, and looks for traps.

    One that `is_wary` looks for them in any case, and for states that go below zero.
    """
    flow, here = encoded(system, start)
    watched = levels(flow.reduced) if refine or is_wary else []
    watches = [Watch(flow.reduced, i, level, start.y[i, 0], rtol) for i, level in watched]
    rows, trap, emptied = integrate(flow, here, times, rtol, refine, watches)
    path = flow.trajectory(rows)
    if is_wary:
        path = replace(path, below_zero=first_zeros(flow, rows, rtol) | start.below_zero)
    empty = set(compress(system.states, path.direction[:, -1] == 0))
    path.at_zero.update({s: time for s, time in (start.at_zero | emptied).items() if s in empty})
    if singularity := first_singularity(flow, rows, rtol):
        time, reason = singularity
        raise failure(path.part(path.t <= time), reason, time)
    if trap:
        time, reason = trap
        raise failure(path.part(path.t < time), reason, time, is_singular=False)
    if path.t[-1] == times[-1]:
        return path

    now = path.t[-1]
    direction = path.direction[:, -1]
    with np.errstate(all="ignore"):  # a run may end where floats do
        velocity = flow.velocity(rows[-1, 1:], now * (1 + INSTANT))
        growth = velocity / np.where(direction, direction, 1)
    is_abrupt = abs(growth) > ABRUPT / (now or 1)
    if error := runaway(path, flow, path.log10[:, 0], np.where(is_abrupt & (growth > 0), 0.5, FAR)):
        raise error
    has_just_passed = (direction > -RIPPLE) & (direction <= 0)
    was_positive = path.direction[:, -2:].max(axis=1) > 0
    is_lost = is_abrupt & (growth < 0) | has_just_passed & was_positive
    path.at_zero.update(dict.fromkeys(compress(system.states, is_lost & was_positive), now))
    survivors = starting_at(system.states, direction * ~is_lost, path.scale[:, -1])
    if not flow.parts or encoded(system, survivors)[0].live == flow.live:
        raise diagnose(flow, path)
    # A rate such as -sqrt(x) has taken a population to exactly zero, where it stays.
    survivors.below_zero.update(path.below_zero)
    survivors.at_zero.update(path.at_zero)
    try:
        rest = onward(system, survivors, np.append(now, times[times > now]), rtol, refine, is_wary)
    except IntegrationError as error:
        error.partial = path.part(slice(-1)) + error.partial
        raise
    return path.part(slice(-1)) + rest.part(slice(1, None))
