"""Why a run could not be continued, as an error that says when and why."""

from functools import partial
from typing import Any

import numpy as np

from helpers.exact import budget
from helpers.exact.polynomials import evaluate
from helpers.solver.flow import Flow
from helpers.solver.trajectory import RIPPLE, Trajectory
from helpers.solver.zeros import first_time, zeros_until

POLE = "a denominator reaches zero in the rate of"
FAR = 20  # decades beyond every scale of the model and its start, where a state has run away
LARGEST = 308.25  # decades that a float can hold


class IntegrationError(RuntimeError):
    """The solution could not be continued. `partial` is the trajectory as far as it was."""

    time: float
    reason: str
    partial: Trajectory
    is_singular: bool  # whether the solution itself ends, and not just our means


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
    path, zeros = zeros_until(path, time)
    story = f"{zeros}, and then {reason}" if zeros else reason
    error = IntegrationError(f"the integration failed at t = {time:.6g}: {story}")
    error.reason = reason
    error.time = time
    error.partial = path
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
