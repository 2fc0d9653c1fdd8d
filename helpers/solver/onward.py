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
from helpers.solver.integration import Purpose, integrate, merged
from helpers.solver.seasons import INSTANT
from helpers.solver.trajectory import RIPPLE, Trajectory, starting_at
from helpers.solver.zeros import first_zeros, with_zeros

ABRUPT = 1e6  # a rate per head, times the time so far, that only a singularity gives
SLIDING = (
    "the run slides along the switch {}, as the rates on both sides lead back to it; "
    "a steep tanh in place of the jump can be followed"
)

compiled = lru_cache(maxsize=64)(Flow)


END_POINT = Purpose(dithers=True)  # of a piece of an orbit that has been followed before
ORBIT = Purpose(adds_steps=True, dithers=True)
EVEN_TIMES = Purpose(finds_zeros=True)
CURVE = Purpose(adds_steps=True, finds_zeros=True)


def encoded(system: System, path: Trajectory) -> tuple[Flow, np.ndarray]:
    """The system compiled for a path's last sample, and that sample in its coordinates."""
    signs = np.sign(path.direction[:, -1])
    flow = compiled(system, tuple(map(int, signs)))
    return flow, flow.encode(path.logs[:, -1], signs)


def onward(
    system: System, start: Trajectory, times: np.ndarray, rtol: float, purpose: Purpose
) -> Trajectory:
    """The run on from its last sample, at the given times; or an `IntegrationError`."""
    flow, here = encoded(system, start)
    switches = tuple(flow.switches.names)
    log = integrate(flow, here, times, rtol, purpose, start.sides.get(switches, ()))
    rows = log.rows
    crossed = first_zeros(flow, merged(rows, *log.dips), rtol) if purpose.finds_zeros else {}
    path = replace(flow.trajectory(rows), crossings=log.crossings)
    path = with_zeros(path, start, crossed, log.emptied)
    if singularity := first_singularity(flow, rows, rtol):
        time, reason = singularity
        raise failure(path.part(path.t <= time), reason, time)
    if log.slides_along:
        time = path.t[-1]
        raise failure(path.part(path.t < time), SLIDING.format(log.slides_along), time, False)
    if path.t[-1] == times[-1]:
        return replace(path, sides={switches: log.sides})

    survivors = after_extinction(flow, path, rows[-1, 1:])
    now = path.t[-1]
    try:
        rest = onward(system, survivors, np.append(now, times[times > now]), rtol, purpose)
    except IntegrationError as error:
        error.partial = path.part(slice(-1)) + error.partial
        raise
    return path.part(slice(-1)) + rest.part(slice(1, None))


def after_extinction(flow: Flow, path: Trajectory, z: np.ndarray) -> Trajectory:
    """A new start, where a rate such as -sqrt(x) has taken a population to exactly zero.

    If the solver has stopped at z for any other reason, that is an error.
    """
    now = path.t[-1]
    direction = path.direction[:, -1]
    with np.errstate(all="ignore"):  # a run may end where floats do
        growth = flow.velocity(z, now * (1 + INSTANT)) / np.where(direction, direction, 1)
    is_abrupt = abs(growth) > ABRUPT / (now or 1)
    if error := runaway(path, flow, path.log10[:, 0], np.where(is_abrupt & (growth > 0), 0.5, FAR)):
        raise error
    has_just_passed = (direction > -RIPPLE) & (direction <= 0)
    was_positive = path.direction[:, -2:].max(axis=1) > 0
    is_lost = is_abrupt & (growth < 0) | has_just_passed & was_positive
    lost = dict.fromkeys(compress(path.states, is_lost & was_positive), now)
    path = replace(path, at_zero=path.at_zero | lost)
    survivors = starting_at(path.states, direction * ~is_lost, path.scale[:, -1])
    if not flow.parts or encoded(flow.system, survivors)[0].live == flow.live:
        raise diagnose(flow, path)
    return replace(survivors, below_zero=path.below_zero, at_zero=path.at_zero)
