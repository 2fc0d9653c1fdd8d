"""Follow a `Flow` as far as it goes: by LSODA, with Radau's method standing by.

LSODA is much the quicker, but it can miss stiffness and crawl, and it gives up too soon. So it
works in shifts, of ever more steps. After each, Radau takes over for as long as it is ahead.
"""

import math
import threading
import warnings
from array import array
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice, repeat

import numpy as np
from scipy.integrate import Radau, ode

from helpers.exact import budget
from helpers.solver.flow import Flow
from helpers.solver.switches import sliding

Step = tuple[float, list[float], Callable[[float], np.ndarray]]  # its end, and the curve up to that

LATELY = 500  # steps, over which LSODA's pace is measured
SHIFTS = [40, 80, 160, 320]  # times so many
TRIAL = 45  # thirds of a step, over which Radau's pace is measured; twice the work of LATELY
NUDGE = 1e-8  # the root of a float's precision
STUCK = 1e-12  # what a trial adds to the time so far, where floats no longer resolve its steps
HOPELESS = 1e-4  # what a whole shift adds to it, in the rounding noise beside a pole
FORCED_STEPS = 2000  # at least, when rates depend on time, so that no pulse is stepped over
COARSE = 3  # steps that the solver may take between two samples of a curve that looks smooth
MOST_POINTS = 400_000
ONE_AT_A_TIME = threading.Lock()  # two threads in catch_warnings can leave all warnings off


class Course:
    """A run under way, at the time `t` and the coordinates `z`.

    `samples` has a row for each wanted time so far, and `steps` for each of the solvers' own.
    """

    def __init__(self, flow: Flow, z: np.ndarray, times: np.ndarray, rtol: float) -> None:
        self.flow, self.rtol, self.tolerances = flow, rtol, flow.tolerances(z, rtol)
        self.longest_step = np.ptp(times) / FORCED_STEPS if flow.system.is_forced else 0
        self.t, self.z = times[0], z.tolist()
        self.wanted = times[:0:-1].tolist()  # still to come; the next is last
        self.samples, self.steps = array("d", [self.t, *self.z]), array("d")

    def rates(self, t: float, z: np.ndarray) -> list[float]:
        return self.flow.rates(z.tolist(), t)

    def jacobian(self, t: float, z: np.ndarray) -> np.ndarray:
        """By differences. The solvers' own are lost in rounding where a coordinate is near zero."""
        least = np.minimum(np.array(self.tolerances["atol"]) / self.rtol, 1)
        nudges = NUDGE * np.maximum(abs(z), least)
        nudged = [self.rates(t, z + step) for step in np.diag(nudges)]
        return np.subtract(nudged, self.rates(t, z)).T / nudges

    def by_lsoda(self) -> Iterator[Step]:
        """Its own first step would be far too long for a run that starts near rest."""
        first_step = NUDGE * min(1 / self.flow.system.paces.max(), self.wanted[0] - self.t)
        options = {"first_step": first_step, "max_step": self.longest_step, **self.tolerances}
        solver = ode(self.rates, self.jacobian).set_integrator("lsoda", **options)
        solver.set_initial_value(self.z, self.t)
        solver._integrator.supports_step = True  # it does, though SciPy does not say so
        while True:
            z = solver.integrate(self.wanted[0], step=True).tolist()
            if solver.get_return_code() < 0 or not math.isfinite(sum(z)):
                return
            yield solver.t, z, solver.integrate

    def by_radau(self, first_step: float) -> Iterator[Step]:
        """Its steps are long, so each is given in thirds."""
        solver = Radau(
            self.rates,
            self.t,
            self.z,
            self.wanted[0],
            max_step=self.longest_step or math.inf,
            rtol=max(self.rtol, 1e-12),  # its own iteration needs some digits to spare
            atol=self.tolerances["atol"],
            jac=self.jacobian,
            first_step=min(first_step, self.wanted[0] - self.t) or None,
        )
        with suppress(ValueError):  # its linear algebra has met a rate that is undefined
            while solver.t < solver.t_bound:
                if sliding(self.flow, solver.t, solver.y) or solver.step():
                    return
                curve = solver.dense_output()
                for t in np.linspace(solver.t_old, solver.t, 4)[1:]:
                    yield t, curve(t).tolist(), curve

    def advance(self, steps: Iterator[Step], count: int) -> float:
        """Take so many steps, and give the time that they cover; 0 if they fail or arrive."""
        if not self.wanted or budget.is_spent():
            return 0
        begun, wanted = self.t, self.wanted
        for self.t, self.z, curve in islice(steps, count):
            self.steps.fromlist([self.t, *self.z])
            while wanted[-1] <= self.t:
                time = wanted.pop()
                self.samples.fromlist([time, *curve(time).tolist()])
                if not wanted:
                    return 0
            count -= 1
        return 0 if count else self.t - begun

    def shift(self, steps: Iterator[Step], length: int) -> float:
        """One of LSODA's, and the time that its latest steps covered."""
        for _ in range(length):
            if not (covered := self.advance(steps, LATELY)):
                break
        return covered

    def in_turns(self) -> None:
        """To the last wanted time, or to where neither method gets on."""
        lsoda, before = self.by_lsoda(), 0.0
        for length in chain(SHIFTS, repeat(SHIFTS[-1])):
            rival = 2 * self.shift(lsoda, length)
            if not self.wanted or (rival and self.t - before < HOPELESS * before):
                return
            radau, before = self.by_radau(first_step=3 * rival / TRIAL), self.t
            trial = list(islice(radau, TRIAL))  # if it loses, LSODA goes on with all that it knows
            if not rival or (trial and trial[-1][0] - self.t > rival):
                radau, lsoda = chain(trial, radau), self.by_lsoda()
                while (covered := self.advance(radau, TRIAL)) > max(rival, STUCK * self.t):
                    pass
                if covered <= STUCK * self.t:
                    return


def crowded(steps: np.ndarray, reached: np.ndarray) -> np.ndarray:
    """The steps in each gap between samples that has many, but for those that touch its ends.

    The gap in which a run ends early gets none, unless there would be nothing else to draw.
    """
    steps = steps[np.diff(steps[:, 0], prepend=reached[0]) > 0]
    gap = reached.searchsorted(steps[:, 0])
    is_inner = (np.roll(gap, 1) == gap) & (gap == np.roll(gap, -1))
    extra = steps[is_inner & (np.bincount(gap)[gap] > COARSE) & (gap < max(len(reached), 2))]
    return extra[:: 1 + len(extra) // MOST_POINTS]


def integrate(
    flow: Flow, z: np.ndarray, times: np.ndarray, rtol: float, refine: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The times reached, and the coordinates at each. If it ends early, the last of them is where.

    With `refine`, the solver's own steps are added wherever the given times lie too far apart.
    """
    course = Course(flow, z, times, rtol)
    with ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
        course.in_turns()
    rows, steps = (np.reshape(flat, (-1, 1 + len(z))) for flat in (course.samples, course.steps))
    if refine:
        rows = np.r_[rows, crowded(steps, rows[:, 0])]
        rows = rows[rows[:, 0].argsort()]
    if course.wanted:
        rows = np.r_[rows, [[course.t, *course.z]]]
    return rows[:, 0], rows[:, 1:]
