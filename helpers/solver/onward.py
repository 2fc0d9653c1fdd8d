"""Continue a trajectory in time, and turn every failure into an error that says when and why."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from helpers.exact import budget
from helpers.exact.polynomials import evaluate
from helpers.exact.system import System
from helpers.solver.flow import Flow
from helpers.solver.integration import integrate
from helpers.solver.switches import sliding
from helpers.solver.trajectory import Trajectory, starting_at
from helpers.solver.traps import Watch, levels
from helpers.solver.zeros import first_zeros

POLE = "a denominator reaches zero in the rate of"
SLIDING = (
    "the run slides along the switch {}, as the rates on both sides lead back to it; "
    "a steep tanh in place of the jump can be followed"
)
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
    rows, trap = integrate(flow, here, times, rtol, refine, watches)
    path = flow.trajectory(rows)
    if is_wary:
        path = replace(path, below_zero=first_zeros(flow, rows, rtol) | start.below_zero)
    if trap:
        time, reason = trap
        raise failure(path.part(path.t < time), reason, time, is_singular=False)
    if pole := first_pole(flow, path):
        sample, state = pole
        raise failure(path.part(slice(sample)), f"{POLE} {state}", path.t[sample])
    too_large = np.argwhere(path.log10.T > LARGEST)
    if too_large.size:
        sample, i = too_large[0]
        raise failure(path.part(slice(sample)), diverging(path, i, sample), path.t[sample])
    if path.t[-1] == times[-1]:
        return path

    now = path.t[-1]
    direction = path.direction[:, -1]
    with np.errstate(all="ignore"):  # a run may end where floats do
        if switch := sliding(flow, now, rows[-1, 1:]):
            raise failure(path, SLIDING.format(switch), now, is_singular=False)
        growth = flow.velocity(rows[-1, 1:], now) / np.where(direction, direction, 1)
    can_vanish = path.scale[:, -1] != flow.log_units
    is_lost = can_vanish & (growth < -ABRUPT / (now or 1))
    if not (is_lost.any() and flow.parts):
        raise diagnose(flow, path, growth)
    # A rate such as -sqrt(x) has taken a population to exactly zero, where it stays.
    survivors = starting_at(system.states, direction * ~is_lost, path.scale[:, -1])
    survivors.below_zero.update(path.below_zero)
    rest = onward(system, survivors, np.append(now, times[times > now]), rtol, refine, is_wary)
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


def first_pole(flow: Flow, path: Trajectory) -> tuple[int, str] | None:
    """The first sample past a pole that the solver has stepped over, and whose rate has it."""
    signs = {name: np.sign(values) for name, values in denominators(flow, path).items()}
    crossed = {name: side * side[0] < 0 for name, side in signs.items()}
    return min(((int(v.argmax()), name) for name, v in crossed.items() if v.any()), default=None)


def failure(
    path: Trajectory, reason: str, time: float, is_singular: bool = True
) -> IntegrationError:
    below_zero = {state: when for state, when in path.below_zero.items() if when < time}
    if below_zero:
        state = min(below_zero, key=below_zero.__getitem__)
        reason = f"{state} reaches zero at t = {below_zero[state]:.7g}, and then {reason}"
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


def diagnose(flow: Flow, path: Trajectory, growth: np.ndarray) -> IntegrationError:
    """Why the solver stopped where it did. `growth` is each state's rate per head there."""
    time = path.t[-1]
    before = path.part(slice(max(1, len(path.t) - 1)))
    for name, values in denominators(flow, path).items():
        if abs(values[-1]) <= 1e-4 * abs(values[0]):
            return failure(before, f"{POLE} {name}", time)
    is_abrupt = growth > ABRUPT / (time or 1)
    if error := runaway(path, flow, path.log10[:, 0], np.where(is_abrupt, 0.5, FAR)):
        return error
    if budget.is_spent():
        reason = f"it is out of time; {budget.MORE_TIME}"
    else:
        reason = "a rate is undefined there, or too abrupt to follow"
    return failure(before, reason, time, is_singular=False)
