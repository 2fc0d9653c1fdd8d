"""The last word on a run: a second one, with other errors and margins, must agree with it.

The second has another tolerance and wider margins at its switches. And its rates lean a little, so
that rounding cannot hold both on a border alike.
"""

from typing import NamedTuple

import numpy as np

from helpers.exact import budget
from helpers.exact.system import System
from helpers.solver.failures import IntegrationError, failure
from helpers.solver.integration import AT_SWITCHES
from helpers.solver.onward import Purpose, encoded, onward
from helpers.solver.trajectory import Trajectory, tops

FLOORS = 1e-4, 0.1  # of a state's peak: the least size of one that keeps its sign, and of others
ALIKE = 1e-4  # two runs that stop within this share of the time have met the same end
UNHARMED = 1e-3  # of the gap that is allowed: a smaller one has not yet begun to grow
STEADY = 30  # times as large a gap after twice the time is still no exponential growth
SWINGS, UNEVEN = 4, 0.01  # a chaotic run has so many peaks, and their heights differ by this share

HANGS = "from here {state} hangs on rounding, as a second run shows: {why}"
THRESHOLD = (
    "the run keeps to, closes in on or grazes the switch {}; move its threshold a little to the "
    "side that you mean, or write the jump as a steep tanh"
)
CHAOS = (
    "errors grow with each uneven swing, so the run seems chaotic; for a picture of its attractor, "
    "use Model(rates, check=False)"
)
BORDER = (
    "the run has been within rounding of a border or a level that repels it; start a little to one "
    "side, or take the distance from it as a state, such as log(q/(1 - q)) for a proportion q"
)
ADDED_UP = "the errors of so many steps have added up; end sooner, or ask long_run for the cycle"


class Attempt(NamedTuple):
    path: Trajectory
    error: IntegrationError | None  # if it ends early


def attempt(
    system: System, start: Trajectory, times: np.ndarray, rtol: float, purpose: Purpose
) -> Attempt:
    try:
        return Attempt(onward(system, start, times, rtol, purpose), None)
    except IntegrationError as error:
        return Attempt(error.partial, error)


def other_tolerance(system: System, start: Trajectory, rtol: float) -> float:
    """For a second run: a looser one, which is quicker; or a tighter, where switches allow none."""
    is_held = encoded(system, start)[0].switches.names and rtol > AT_SWITCHES / 3
    return AT_SWITCHES / 10 if is_held else min(10 * rtol, 1e-2)


def second_run(
    system: System, start: Trajectory, times: np.ndarray, rtol: float, lean: int
) -> Attempt:
    return attempt(system, start, times, other_tolerance(system, start, rtol), Purpose(lean=lean))


def gaps(path: Trajectory, other: Trajectory, units: np.ndarray) -> np.ndarray:
    """The relative difference in each state, at the times of the `other`."""
    peaks = np.maximum.accumulate(abs(path.y), axis=1)
    keeps_sign = np.ptp(np.sign(path.direction), axis=1, keepdims=True) == 0
    least = FLOORS[0] * units * min((peaks[:, -1] / units).max(), 1)  # for one that is only noise
    of_others = np.maximum(FLOORS[1] * peaks[:, -1], least)[:, None]
    floors = np.where(keeps_sign, FLOORS[0] * peaks, of_others)
    shared = path.t.searchsorted(other.t)
    with np.errstate(all="ignore"):
        return np.nan_to_num(abs(other.y - path.y[:, shared]) / (abs(path.y) + floors)[:, shared])


def unequal_switch(path: Trajectory, other: Trajectory, nearness: float) -> tuple[float, str]:
    """The first that one run crosses and the other does not, or not at that time; and when."""
    found = [(np.inf, "")]
    for one, two in (path, other), (other, path):
        for name, times in one.crossings.items():
            theirs = np.array([-np.inf, *two.crossings.get(name, []), np.inf])
            after = theirs.searchsorted(times)
            misses = np.minimum(theirs[after] - times, times - theirs[after - 1])
            found += [(t, name) for t, miss in zip(times, misses) if miss > nearness * t][:1]
    return min(found)


def cause(path: Trajectory, other: Trajectory, sizes: np.ndarray, allowed: float) -> str:
    """From how the gap has grown, to its `sizes` at the other's times up to the parting."""
    times, sizes = other.t[: len(sizes)], np.maximum.accumulate(sizes)
    began = max(np.flatnonzero(sizes < UNHARMED * allowed), default=0)
    when, switch = unequal_switch(path, other, UNHARMED * allowed)
    if when <= times[min(began + 2, len(times) - 1)]:
        return THRESHOLD.format(switch)
    for name, crossings in path.crossings.items():
        pauses = np.diff([time for time in crossings if time <= times[-1]])
        if len(pauses) > SWINGS and STEADY * pauses[-SWINGS:].max() < pauses.max():  # it spirals in
            return THRESHOLD.format(name)
    if STEADY * sizes[len(sizes) // 2] > allowed:
        return ADDED_UP
    growing = path.part((path.t >= times[began] / 2) & (path.t <= times[-1]))
    for heights in (row[tops(row)] for row in growing.y):
        changes = np.diff(heights)
        is_uneven = len(heights) >= SWINGS and changes.min() < 0 < changes.max()
        if is_uneven and min(changes.max(), -changes.min()) > UNEVEN * abs(heights).max():
            return CHAOS
    return BORDER


def parting(
    system: System, first: Attempt, second: Attempt, allowed: float
) -> IntegrationError | None:
    """An error from where they differ by more than this share, or from where only one goes on."""
    path, stop = first.path, second.error
    other = second.path.part(np.isin(second.path.t, path.t))
    if first.error and stop and abs(stop.time - first.error.time) <= ALIKE * stop.time:
        other, stop = other.part(other.t <= 0.9 * stop.time), None  # as errors swell beside a pole
    differences = gaps(path, other, system.units)
    for sample, i in np.argwhere(allowed < differences.T)[:1]:
        why = cause(path, other, differences.max(axis=0)[: sample + 1], allowed)
        time = other.t[max(sample - 1, 0)]
        reason = HANGS.format(state=path.states[i], why=why)
        return failure(path.part(path.t <= time), reason, time, is_singular=False)
    if stop and stop.time < path.t[-1]:
        doubt = "" if budget.is_spent() else "within rounding of this run, "
        return failure(path.part(path.t <= stop.time), doubt + stop.reason, stop.time, False)
    return None
