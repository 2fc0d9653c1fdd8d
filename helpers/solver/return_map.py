"""A Poincaré return map, from one trough of a state to the next, in coordinates free of units."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from helpers.exact.polynomials import coefficients, factors
from helpers.exact.system import System
from helpers.solver.fates import NotPeriodicError
from helpers.solver.onward import END_POINT, ORBIT, encoded, onward
from helpers.solver.trajectory import POINTS, Trajectory, starting_at

RTOL = 1e-13
NOISE = 1e-11  # the relative error that one turn leaves at that tolerance
CLOSED = 1e-9  # a turn that misses its start by this share of its swing is a cycle
NUDGE = 1e-4  # for central differences, whose error NUDGE**2 + NOISE / NUDGE is then least


def velocity(system: System, point: Trajectory) -> np.ndarray:
    """The rate of each state at a path's last sample, over its exp(scale)."""
    flow, here = encoded(system, point)
    scale, _ = flow.decode(here[None])
    return np.asarray(flow.velocity(here, 0) * np.exp(scale[:, 0] - point.scale[:, -1]))


@lru_cache(maxsize=64)
def levels(system: System) -> list[tuple[int, float]]:
    """Each state, with each level but 0 at which its rate vanishes, such as the 1 of q (1 - q)."""
    found = []
    for i, top in enumerate(system.numerators):
        for own in (f for f in factors(top) if f.degrees()[i] == sum(f.degrees())):
            roots = np.roots([float(sum(c.coeffs())) for c in coefficients(own, i)[::-1]])
            found += [(i, root.real) for root in roots if root and not root.imag]
    return found


def swelling(system: System, path: Trajectory) -> float:
    """The most by which a distance from such a level grows again, and with it any error."""
    gaps = [np.clip(abs(path.y[i] / level - 1), 1e-9, 1) for i, level in levels(system)]
    return max((float((gap / np.minimum.accumulate(gap)).max()) for gap in gaps), default=1)


def turning_point(system: System, path: Trajectory, i: int, k: int) -> tuple[float, Trajectory]:
    """When and where state k turns round, between the neighbours of sample i."""
    before = path.part([i - 1])
    span = path.t[i + 1] - path.t[i - 1]

    def after(time: float) -> Trajectory:
        if not time:
            return before
        return onward(system, before, np.array([0, time]), RTOL, END_POINT).part([-1])

    try:
        time = brentq(lambda time: velocity(system, after(time))[k], 0, span, xtol=CLOSED * span)
    except ValueError:  # it is level to within rounding
        time = path.t[i] - path.t[i - 1]
    return path.t[i - 1] + time, after(time)


@dataclass(frozen=True, eq=False)
class Chart:
    """Coordinates free of units, fitted to some turns of a run.

    They are the logarithm of a state whose sign is known, and any other over its size.
    """

    system: System
    turns: Trajectory
    absent: np.ndarray
    section_signs: ArrayLike = 0  # of the states that are too rare there to be held by their size

    @cached_property
    def signs(self) -> np.ndarray:
        """0 where they are not known."""
        signs = np.sign(self.turns.direction)
        return np.where(np.ptp(signs, axis=1), self.section_signs, signs[:, 0]) * ~self.absent

    @cached_property
    def log_sizes(self) -> np.ndarray:
        trace = np.log(self.system.units) - 100  # too few to have any effect
        return np.where(self.absent, trace, self.turns.logs.max(axis=1))[:, None]

    def of(self, path: Trajectory) -> np.ndarray:
        logs = path.logs - self.log_sizes
        linear = np.sign(path.direction) * np.exp(np.minimum(logs, 300))
        return np.where(self.signs[:, None], logs, linear)

    def point(self, place: np.ndarray) -> Trajectory:
        scale = self.log_sizes[:, 0] + np.where(self.signs, place, 0)
        return starting_at(self.system.states, np.where(self.signs, self.signs, place), scale)

    def velocity(self, place: np.ndarray) -> np.ndarray:
        growth = velocity(self.system, self.point(place))
        return np.where(self.absent, 0, growth * np.where(self.signs, self.signs, 1))

    @cached_property
    def heights(self) -> np.ndarray:
        return np.where(self.absent[:, None], 0, self.of(self.turns))

    @cached_property
    def swing(self) -> np.ndarray:
        """Of each coordinate; one that hardly moves is measured by those that do."""
        swings = np.ptp(self.heights, axis=1)
        return np.maximum(swings, min(swings.max(), 1) / 100)

    @cached_property
    def noise(self) -> float:
        """The error that one turn leaves."""
        return NOISE * max(1, swelling(self.system, self.turns) / 10)

    def beat(self) -> tuple[int, np.ndarray]:
        """The state that swings most, and its troughs; none unless there are several."""
        lows = [troughs(row) for row in self.heights]
        repeats = np.array([len(found) > 1 for found in lows])
        k = int(np.argmax(repeats * self.swing))
        return k, lows[k] if repeats[k] else np.array([], int)


def troughs(heights: np.ndarray) -> np.ndarray:
    """The lowest sample of each dip into the lower half of a curve's range. Noise makes none."""
    below = np.flatnonzero(heights < (heights.min() + heights.max()) / 2)
    dips = np.split(below, np.flatnonzero(np.diff(below) > 1) + 1)
    lowest = np.array([dip[heights[dip].argmin()] for dip in dips if dip.size], int)
    walls = np.minimum(np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1])
    return lowest[(walls - heights)[lowest] > 100 * NOISE]


@dataclass(eq=False)
class ReturnMap:
    """From a place in a chart to the trough of state k that comes about one period later."""

    chart: Chart
    k: int
    period: float  # the time that the latest return took

    def __call__(self, place: np.ndarray) -> np.ndarray:
        system = self.chart.system
        start = self.chart.point(place)
        for window, samples in (0.01, 20), (0.45, 400):  # the period seldom changes by much
            times = self.period * np.linspace(1 - window, 1 + window, samples)
            almost = onward(system, start, np.array([0, times[0]]), RTOL, END_POINT)
            path = onward(system, almost, times, RTOL, ORBIT)
            found = troughs(self.chart.of(path)[self.k])
            if found.size:
                nearest = found[abs(path.t[found] - self.period).argmin()]
                self.period, end = turning_point(system, path, nearest, self.k)
                return self.chart.of(end)[:, 0]
        raise NotPeriodicError("the run did not return")

    def derivative(self, place: np.ndarray, image: np.ndarray | None = None) -> np.ndarray:
        """By central differences; or, quicker and rougher, forward from a known `image`.

        A nudge along the flow changes no return, which gives one column without a run.
        """
        absent = self.chart.absent
        flow = self.chart.velocity(place)
        nudges = np.minimum(NUDGE * np.maximum(1, abs(place)), self.chart.swing / 100)
        if image is not None:
            nudges /= 100
        slopes = np.zeros((len(place), len(place)))
        along = abs(flow / nudges).argmax()
        for j, step in enumerate(np.diag(nudges)):
            if absent[j]:  # only its own growth matters, and it cannot be negative
                slopes[:, j] = self(place + step) * absent / nudges[j]
            elif j != along and image is None:
                slopes[:, j] = (self(place + step) - self(place - step)) / (2 * nudges[j])
            elif j != along:
                slopes[:, j] = (self(place + step) - image) / nudges[j]
        slopes[:, along] = -slopes @ flow / flow[along]
        return slopes

    def size(self, loop: Trajectory) -> float:
        """Of a loop, as a share of the run's own."""
        return float(np.ptp(self.chart.of(loop)[self.k]) / self.chart.swing[self.k])

    def loop(self, place: np.ndarray, rtol: float = RTOL) -> Trajectory:
        times = np.linspace(0, self.period, POINTS)
        return onward(self.chart.system, self.chart.point(place), times, rtol, ORBIT)
