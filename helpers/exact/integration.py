"""Follow a `Flow` as far as it goes: by LSODA, with Radau's method standing by.

LSODA is much the quicker, but it can miss stiffness and crawl, and it does not tell where it
fails. So it works in ever longer shifts, and after each Radau takes over while it is ahead.
"""

import math
import threading
import warnings
from typing import Any

import numpy as np
from scipy.integrate import Radau, odeint

from helpers.exact import budget
from helpers.exact.flow import Flow

FIRST_SHIFT, LONGEST_SHIFT = 40_000, 320_000  # evaluations of the rates
LATELY = 1000  # evaluations, over which LSODA's pace is measured
TRIAL = 15  # steps, over which Radau's is
STEP_COST = 200  # one of Radau's steps takes as long as so many of LSODA's evaluations
NUDGE = 1e-8  # the root of a float's precision
SHORTEST_STEP = 1e-13  # over the time so far; about what a float can still resolve
HOPELESS = 1e-4  # what a whole shift adds to the time so far, in the rounding noise beside a pole
FORCED_STEPS = 2000  # at least, when rates depend on time, so that no pulse is stepped over
COARSE = 3  # steps that the solver may take between two samples of a curve that looks smooth
MOST_POINTS = 400_000
ONE_AT_A_TIME = threading.Lock()  # two threads in catch_warnings can leave all warnings off


def accepted(asked: list[float], places: list[float]) -> np.ndarray:
    """LSODA's steps as rows of t and z, from where it asked for rates.

    A step was rejected if it later asked for an earlier time. Its first question in a step is at
    the predicted place, which is near enough: it accepts no step that must be corrected by much.
    """
    t = np.array(asked)
    rows = np.c_[t, np.reshape(places, (len(t), -1))][t <= np.minimum.accumulate(t[::-1])[::-1]]
    return rows[np.unique(rows[:, 0], return_index=True)[1]]


class Course:
    """The coordinates `z` at each time `t`. If it ends early, the last of them is where.

    With `refine`, the solver's own steps are added wherever the given times lie too far apart.
    """

    def __init__(
        self, flow: Flow, start: np.ndarray, times: np.ndarray, rtol: float, refine: bool
    ) -> None:
        self.flow, self.rtol, self.tolerances = flow, rtol, flow.tolerances(start, rtol)
        self.t, self.z, self.done = times, np.tile(start, (len(times), 1)), 1
        self.now, self.here = times[0], start
        self.asked: list[float] = []  # the times at which this shift has needed rates
        self.refine, self.steps = refine, [np.empty((0, 1 + len(start)))]
        self.handover = self.progress()  # where LSODA's latest shift began
        self.longest_step = np.ptp(times) / FORCED_STEPS if flow.system.is_forced else 0
        with ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
            self.follow()
        if refine:
            self.add_steps(np.vstack(self.steps), times[times <= self.t[-1]])

    def follow(self) -> None:
        shift, pace = FIRST_SHIFT, self.lsoda(FIRST_SHIFT)
        while self.done < len(self.t):
            before = self.now
            if not pace and self.is_lopsided():  # too stiff to begin here, so it goes back
                self.done, self.now, self.here, self.steps = self.handover
                pace = self.lsoda(LONGEST_SHIFT, Dfun=lambda z, t, *_: self.jacobian(t, z))
            if not pace:  # it may only have begun with too long a step, as it does from rest
                pace = self.lsoda(shift, h0=NUDGE / self.flow.system.paces.max())
            if self.done < len(self.t):
                self.radau(pace)
            pace = self.lsoda(shift := min(2 * shift, LONGEST_SHIFT))
            if pace and self.asked[-1] - before < HOPELESS * before:
                self.end()

    def progress(self) -> tuple[int, float, np.ndarray, list[np.ndarray]]:
        return self.done, self.now, self.here, self.steps.copy()

    def is_lopsided(self) -> bool:
        """Whether a share is too small for LSODA's own Jacobian, and there is time to go back."""
        shares = abs(self.here[len(self.flow.blocks) : -1])
        return bool((shares[shares > 0] < NUDGE**2).any()) and not budget.is_spent()

    def keep(self, rows: np.ndarray) -> None:
        self.z[self.done : self.done + len(rows)] = rows
        self.done += len(rows)

    def end(self) -> None:
        self.t, self.z = np.append(self.t[: self.done], self.now), self.z[: self.done + 1]
        self.keep(self.here[None])

    def add_steps(self, steps: np.ndarray, reached: np.ndarray) -> None:
        """All but the first and last in each crowded gap, as those may all but touch its ends.

        The gap in which a course ends early gets none, unless there would be nothing else to draw.
        """
        gap = reached.searchsorted(steps[:, 0])
        is_inner = (np.roll(gap, 1) == gap) & (gap == np.roll(gap, -1))
        is_crowded = np.bincount(gap)[gap] > COARSE
        extra = steps[is_inner & is_crowded & (gap < max(len(reached), 2))]
        rows = np.r_[np.c_[self.t, self.z], extra[:: 1 + len(extra) // MOST_POINTS]]
        rows = rows[rows[:, 0].argsort()]
        self.t, self.z = rows[:, 0], rows[:, 1:]

    def lsoda(self, shift: int, **options: Any) -> float:
        """Work one shift. Gives its last pace in time per evaluation, if it used the whole."""
        times = self.t[self.done :]
        if not times.size or budget.is_spent():
            return 0
        self.handover = self.progress()
        asked: list[float] = []
        try:
            self.advance(times, asked, shift, options)
        except TimeoutError:  # LSODA can take NaN for a rate and crawl on; its rows are then lost
            self.advance(times[times < min(asked[shift - LATELY : shift])], [], shift, options)
        self.asked = asked[:shift]
        return max(0, self.asked[-1] - self.asked[-LATELY]) / LATELY if len(asked) > shift else 0

    def advance(self, times: np.ndarray, asked: list[float], shift: int, options: Any) -> None:
        """Keep the rows for as many of the times as LSODA reaches."""
        places: list[float] = []
        rows, report = odeint(
            self.flow.rates,
            self.here,
            np.append(self.now, times),
            (asked, places if self.refine else None, shift, np.empty(len(self.here))),
            hmax=self.longest_step,
            mxstep=shift,
            full_output=True,
            **self.tolerances,
            **options,
        )
        good = np.isfinite(rows[1:]).all(axis=1)
        if times.size and not report["message"].startswith("Integration successful"):
            good &= report["tcur"] >= times
            good[-1] = False
        if count := np.logical_and.accumulate(good).sum():
            self.keep(rows[1 : count + 1])
            if self.refine:
                steps = accepted(asked, places)[1:]  # the first is where it began
                self.steps.append(steps[steps[:, 0] < times[count - 1]])
            self.now, self.here = times[count - 1], rows[count]

    def radau(self, pace: float) -> None:
        """Take over while quicker than `pace`. Where no step succeeds, the course ends."""
        solver = Radau(
            self.rates,
            self.now,
            self.here,
            self.t[-1],
            max_step=self.longest_step or math.inf,
            rtol=max(self.rtol, 1e-12),  # its own iteration needs some digits to spare
            atol=self.tolerances["atol"],
            jac=self.jacobian,
            first_step=min(STEP_COST * pace, self.t[-1] - self.now) or None,
        )
        steps, covered = [self.now], math.inf
        while self.done < len(self.t) and covered >= TRIAL * STEP_COST * pace:
            is_stuck = covered < TRIAL * SHORTEST_STEP * self.now
            is_sliding = self.flow.sliding(self.here, self.now) is not None
            if is_stuck or is_sliding or budget.is_spent() or not self.step(solver):
                self.end()
            steps.append(self.now)
            covered = self.now - steps[-TRIAL] if len(steps) > TRIAL else math.inf

    def step(self, solver: Radau) -> bool:
        try:
            if solver.step():
                return False
        except ValueError:  # its linear algebra has met a rate that is undefined
            return False
        self.now, self.here = solver.t, solver.y
        passed = self.t[self.done : self.t.searchsorted(self.now, "right")]
        curve, thirds = solver.dense_output(), np.linspace(solver.t_old, solver.t, 4)[1:]
        self.keep(curve(passed).T)
        if self.refine:
            self.steps.append(np.c_[thirds, curve(thirds).T])
        return True

    def rates(self, t: float, z: np.ndarray) -> np.ndarray:
        return np.asarray(self.flow.rates(z, t, self.asked, None, math.inf, np.empty(len(z))))

    def jacobian(self, t: float, z: np.ndarray) -> np.ndarray:
        """By differences. The solvers' own are lost in rounding where a coordinate is near zero."""
        least = np.minimum(np.array(self.tolerances["atol"]) / self.rtol, 1)
        nudges, here = NUDGE * np.maximum(abs(z), least), self.rates(t, z)
        return np.transpose([self.rates(t, z + step) - here for step in np.diag(nudges)]) / nudges
