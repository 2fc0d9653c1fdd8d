"""Trajectories in the coordinates of `Flow`, with every failure turned into an error."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from helpers.equilibria import Equilibria
from helpers.exact import budget
from helpers.exact.flow import Flow
from helpers.exact.integration import Course
from helpers.exact.polynomials import evaluate, exact
from helpers.exact.system import TIME, System

POINTS = 2001
RIPPLE = 1e-9  # a relative rise or fall that may be the solver's own error
AGREEMENT = 0.01  # a relative difference that a figure would not show
POLE = "a denominator reaches zero in the rate of"
SLIDING = (
    "the run slides along the switch {}, as the rates on both sides lead back to it; "
    "a steep tanh in place of the jump can be followed"
)
ABRUPT = 1e6  # a rate per head, times the time so far, that only a singularity gives
FAR = 20  # decades beyond every scale of the model and its start, where a state has run away

compiled = lru_cache(maxsize=64)(Flow)


class IntegrationError(RuntimeError):
    """The solution could not be continued. `partial` is the trajectory as far as it was."""

    partial: "Trajectory"
    is_singular: bool  # whether the solution itself ends, and not just our means


@dataclass(frozen=True, eq=False)
class Trajectory:
    """States at the times `t`, held as exp(scale) * direction so that none underflows."""

    states: tuple[str, ...]
    t: np.ndarray
    scale: np.ndarray
    direction: np.ndarray
    remark: str = ""  # for a caption, such as why the run ends early
    find_equilibria: Callable[[], Equilibria] = Equilibria

    @cached_property
    def equilibria(self) -> Equilibria:
        """For a figure to mark. Only a trajectory from `Run.simulate` has them."""
        return self.find_equilibria()

    @cached_property
    def y(self) -> np.ndarray:
        """One row per state. A value below 1e-308 reads 0 here, and is kept in `log10`."""
        return np.exp(self.scale) * self.direction

    @cached_property
    def logs(self) -> np.ndarray:
        """The natural logarithm of each state's magnitude; -inf where the state is exactly 0."""
        with np.errstate(divide="ignore"):
            return np.asarray(self.scale + np.log(abs(self.direction)))

    @cached_property
    def log10(self) -> np.ndarray:
        return np.asarray(self.logs / np.log(10))

    @property
    def final(self) -> dict[str, float]:
        return dict(zip(self.states, self.y[:, -1].tolist()))

    def part(self, which: Any) -> "Trajectory":
        """The samples picked by a slice or a mask."""
        scale, direction = self.scale[:, which], self.direction[:, which]
        return replace(self, t=self.t[which], scale=scale, direction=direction)

    def peaks(self, state: Any) -> tuple[np.ndarray, np.ndarray]:
        """The times and heights of a state's maxima, each from a parabola through three samples."""
        t, v = self.t, self[state]
        slope, i = np.diff(v) / np.diff(t), tops(v) - 1
        bend = (slope[i + 1] - slope[i]) / (t[i + 2] - t[i])
        top = (t[i] + t[i + 1] - slope[i] / bend) / 2
        return top, v[i] - bend * (top - t[i]) ** 2

    def referee(self, method: str, t: np.ndarray, y: np.ndarray) -> "Trajectory":
        """Another method's solution if it agrees with this one; or else this one, and a remark."""
        scale = [np.interp(t, self.t, row) for row in self.scale]
        ours = np.exp(scale) * [np.interp(t, self.t, row) for row in self.direction]
        agrees = (abs(y - ours) <= AGREEMENT * abs(ours)).all(axis=0)
        if agrees.all():
            return replace(self, t=t, scale=np.zeros_like(y), direction=y)
        astray = f"{method} goes astray by t = {t[agrees.argmin()]:.3g}"
        remark = f"{astray}, so an adaptive solver is used. {self.remark}"
        return replace(self, remark=remark.strip())

    def __add__(self, later: "Trajectory") -> "Trajectory":
        scale, direction = np.c_[self.scale, later.scale], np.c_[self.direction, later.direction]
        return replace(self, t=np.r_[self.t, later.t], scale=scale, direction=direction)

    def __getitem__(self, state: Any) -> np.ndarray:
        return dict(zip(self.states, self.y))[str(state)]

    def __repr__(self) -> str:
        return f"Trajectory({len(self.t)} points to t = {self.t[-1]:g}, final={self.final})"


def tops(heights: np.ndarray) -> np.ndarray:
    """The highest sample between each rise and the fall that follows it. A ripple is neither."""
    turning = np.r_[0, np.flatnonzero(np.diff(np.diff(heights) > 0)) + 1, len(heights) - 1]
    levels, swings = heights[turning], np.diff(heights[turning])
    large = np.flatnonzero(abs(swings) > RIPPLE * abs(levels[1:]))
    crests = [(a + 1, b + 1) for a, b in pairwise(large) if swings[a] > 0 > swings[b]]
    return turning[[first + levels[first:end].argmax() for first, end in crests]]


def starting_at(states: tuple[str, ...], values: Any, scale: Any = 0) -> Trajectory:
    """A single sample, exp(scale) * values, at t = 0."""
    direction = np.array(values, float)[:, None]
    return Trajectory(states, np.zeros(1), np.zeros_like(direction) + np.c_[scale], direction)


def encoded(system: System, path: Trajectory) -> tuple[Flow, np.ndarray]:
    """The system compiled for a path's last sample, and that sample in its coordinates."""
    signs = np.sign(path.direction[:, -1])
    flow = compiled(system, tuple(map(int, signs)))
    return flow, flow.encode(path.logs[:, -1], signs)


def simulate(
    system: System, start: Trajectory, t_end: float, points: int | None, rtol: float
) -> Trajectory:
    """However few points are wanted, the solver is given enough to notice a pole."""
    if exact(t_end, "t_end") <= 0:
        raise ValueError(f"t_end must be positive, not {t_end!r}")
    if points is not None and points < 2:
        raise ValueError(f"points must be at least 2, not {points!r}")
    if not 1e-13 <= rtol <= 1e-2:
        raise ValueError(f"rtol must be between 1e-13 and 1e-2, not {rtol!r}")
    gaps = (points or POINTS) - 1
    stride = math.ceil((POINTS - 1) / gaps)
    times = np.linspace(0, float(t_end), gaps * stride + 1)
    return onward(system, start, times, rtol, refine=points is None).part(slice(None, None, stride))


def onward(
    system: System, start: Trajectory, times: np.ndarray, rtol: float, refine: bool = False
) -> Trajectory:
    """The run from a last sample. With `refine`, add samples where the solver worked hard."""
    flow, here = encoded(system, start)
    course = Course(flow, here, times, rtol, refine)
    path = Trajectory(system.states, course.t, *flow.decode(course.z))
    if pole := first_pole(flow, path):
        sample, state = pole
        raise failure(path.part(slice(sample)), f"{POLE} {state}", path.t[sample])
    if path.t[-1] == times[-1]:
        return path

    now, direction = path.t[-1], path.direction[:, -1]
    if (switch := flow.sliding(course.z[-1], now)) is not None:
        raise failure(path, SLIDING.format(switch).replace(TIME.name, "t"), now, is_singular=False)
    with np.errstate(all="ignore"):  # a run may end where floats do
        growth = flow.velocity(course.z[-1], now) / np.where(direction, direction, 1)
    can_vanish = path.scale[:, -1] != flow.log_units
    is_lost = can_vanish & (growth < -ABRUPT / (now or 1))
    if not (is_lost.any() and flow.parts):
        raise diagnose(flow, path, growth)
    # A rate such as -sqrt(x) has taken a population to exactly zero, where it stays.
    survivors = starting_at(system.states, direction * ~is_lost, path.scale[:, -1])
    rest = onward(system, survivors, np.append(now, times[times > now]), rtol, refine)
    return path.part(slice(-1)) + rest.part(slice(1, None))


def denominators(flow: Flow, path: Trajectory) -> dict[str, np.ndarray]:
    """Those along a path that may reach zero: they are rational, and are no sum of positives."""
    found, is_positive = {}, path.direction.min() >= 0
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
    error = IntegrationError(f"the integration failed at t = {time:.6g}: {reason}")
    error.partial, error.is_singular = path, is_singular
    return error


def runaway(
    path: Trajectory, flow: Flow, start: np.ndarray, far: Any = FAR
) -> IntegrationError | None:
    """An error if a state ends at its highest, `far` decades past its start and its reach."""
    excess = path.log10[:, -1] - np.maximum(start, flow.reach) - far
    excess[path.log10[:, -1] < path.log10.max(axis=1)] = 0
    if excess[i := excess.argmax()] <= 0:
        return None
    reason = f"{path.states[i]} diverges: it grows without bound, past 1e{path.log10[i, -1]:.0f}"
    return failure(path.part(slice(max(1, len(path.t) - 1))), reason, path.t[-1])


def diagnose(flow: Flow, path: Trajectory, growth: np.ndarray) -> IntegrationError:
    """Why the solver stopped where it did. `growth` is each state's rate per head there."""
    time, before = path.t[-1], path.part(slice(max(1, len(path.t) - 1)))
    for name, values in denominators(flow, path).items():
        if abs(values[-1]) <= 1e-4 * abs(values[0]):
            return failure(before, f"{POLE} {name}", time)
    is_abrupt = growth > ABRUPT / (time or 1)
    if error := runaway(path, flow, path.log10[:, 0], np.where(is_abrupt, 0.5, FAR)):
        return error
    if budget.is_spent():
        reason = f"it is out of time; take a shorter t_end, or see that {budget.MORE_TIME}"
    else:
        reason = "a rate is undefined there, or too abrupt to follow"
    return failure(before, reason, time, is_singular=False)
