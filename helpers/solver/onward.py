"""Continue a trajectory in time, and turn every failure into an error that says when and why."""

from dataclasses import replace
from functools import lru_cache, partial
from itertools import compress
from typing import Any

import numpy as np

from helpers.exact import budget
from helpers.exact.polynomials import evaluate
from helpers.exact.system import System
from helpers.solver.flow import Flow
from helpers.solver.integration import integrate
from helpers.solver.seasons import INSTANT
from helpers.solver.trajectory import RIPPLE, Trajectory, starting_at
from helpers.solver.traps import Watch, levels
from helpers.solver.zeros import first_time, first_zeros

POLE = "a denominator reaches zero in the rate of"
ABRUPT = 1e6  # a rate per head, times the time so far, that only a singularity gives
FAR = 20  # decades beyond every scale of the model and its start, where a state has run away
LARGEST = 308.25  # decades that a float can hold

compiled = lru_cache(maxsize=64)(Flow)


class IntegrationError(RuntimeError):
    """The solution could not be continued. `partial` is the trajectory as far as it was."""

    partial: Trajectory
    is_singular: bool  # whether the solution itself ends, and not just our means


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


def denominators(flow: Flow, path: Trajectory) -> dict[str, np.ndarray]:
    """Those along a path that may reach zero: they are rational, and are no sum of positives."""
    found = {}
    is_positive = path.direction.min() >= 0
    for name, bottom in zip(path.states, flow.reduced.denominators):
        is_sum_of_positives = is_positive and len(bottom) > 1 and min(bottom.coeffs()) > 0
        is_rational = not any(bottom.degrees()[len(path.states) :])
        if is_rational and not is_sum_of_positives and not bottom.is_constant():
            with np.errstate(all="ignore"):
                found[name] = evaluate(bottom, list(path.y), float)
    return found


def is_negative(polynomial: Any, path: Trajectory) -> np.ndarray:
    return np.asarray(evaluate(polynomial, list(path.y), float) < 0)


def first_singularity(flow: Flow, rows: np.ndarray, rtol: float) -> tuple[float, str] | None:
    """The time and kind of a pole that the solver has stepped over, or of a state beyond floats."""
    path = flow.trajectory(rows)
    found = []
    for name, values in denominators(flow, path).items():
        side = np.sign(values[0])
        if (values * side < -RIPPLE * abs(values[0])).any():
            bottom = flow.reduced.denominators[path.states.index(name)] * int(side)
            time = first_time(flow, rows, rtol, partial(is_negative, bottom))
            found.append((time, f"{POLE} {name}"))
    for sample, i in np.argwhere(path.log10.T > LARGEST)[:1]:
        time = first_time(flow, rows, rtol, lambda p: p.log10.max(axis=0) > LARGEST)
        found.append((time, diverging(path, i, sample)))
    return min(found, default=None)


def failure(
    path: Trajectory, reason: str, time: float, is_singular: bool = True
) -> IntegrationError:
    below_zero = {state: when for state, when in path.below_zero.items() if when < time}
    zeros = sorted((when, state) for state, when in (path.at_zero | below_zero).items())
    if told := [f"{state} reaches zero at t = {when:.7g}" for when, state in zeros if when <= time]:
        reason = f"{', '.join(told)}, and then {reason}"
    error = IntegrationError(f"the integration failed at t = {time:.6g}: {reason}")
    error.partial = replace(path, below_zero=below_zero)
    error.is_singular = is_singular
    return error


def diverging(path: Trajectory, i: int, sample: int) -> str:
    way, sign = ("grows", "") if path.direction[i, sample] > 0 else ("falls", "-")
    decades = min(path.log10[i, sample], LARGEST)
    return f"{path.states[i]} diverges: it {way} without bound, past {sign}1e{decades:.0f}"


def runaway(
    path: Trajectory, flow: Flow, start: np.ndarray, far: Any = FAR
) -> IntegrationError | None:
    """An error if a state ends at its highest, `far` decades past its start and its reach."""
    excess = path.log10[:, -1] - np.maximum(start, flow.reach) - far
    excess[path.log10[:, -1] < path.log10.max(axis=1)] = 0
    i = excess.argmax()
    if excess[i] <= 0:
        return None
    reason = diverging(path, int(i), -1)
    return failure(path.part(slice(max(1, len(path.t) - 1))), reason, path.t[-1])


def diagnose(flow: Flow, path: Trajectory) -> IntegrationError:
    """Why the solver stopped where it did."""
    time = path.t[-1]
    before = path.part(slice(max(1, len(path.t) - 1)))
    for name, values in denominators(flow, path).items():
        if abs(values[-1]) <= 1e-4 * abs(values[0]):
            return failure(before, f"{POLE} {name}", time)
    if budget.is_spent():
        reason = f"it is out of time; {budget.MORE_TIME}"
    else:
        reason = "a rate is undefined there, or too abrupt to follow"
    return failure(before, reason, time, is_singular=False)
