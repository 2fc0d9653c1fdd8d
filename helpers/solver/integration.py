"""Follow a `Flow` as far as it goes: by LSODA, with Radau's method standing by.

LSODA is much the quicker, but it can miss stiffness and crawl, and it does not tell where it
fails. So it works in shifts, of ever more evaluations. After each, Radau takes over for as long as
it is ahead. Either gives a `Leg`, from whose end the next begins. A row is a time, and then z.
"""

import math
import threading
import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import Radau, odeint

from helpers.exact import budget
from helpers.solver.flow import Flow
from helpers.solver.switches import sliding

FIRST_SHIFT, LONGEST_SHIFT = 40_000, 320_000  # evaluations of the rates
GRACE = 40_000  # evaluations past its shift, after which LSODA is stopped by force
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


@dataclass(frozen=True)
class Problem:
    flow: Flow
    times: np.ndarray  # at which samples are wanted; the first is the start
    rtol: float
    tolerances: dict[str, list[float]]  # for each coordinate
    longest_step: float
    wants_steps: bool

    def rates(self, t: float, z: np.ndarray) -> np.ndarray:
        return np.array(self.flow.rates(z.tolist(), t))

    def jacobian(self, t: float, z: np.ndarray) -> np.ndarray:
        """By differences. The solvers' own are lost in rounding where a coordinate is near zero."""
        least = np.minimum(np.array(self.tolerances["atol"]) / self.rtol, 1)
        nudges, here = NUDGE * np.maximum(abs(z), least), self.rates(t, z)
        return np.transpose([self.rates(t, z + step) - here for step in np.diag(nudges)]) / nudges


class Leg(NamedTuple):
    end: np.ndarray  # the row from which to go on
    samples: list[np.ndarray]  # blocks of rows, at the wanted times
    steps: list[np.ndarray]  # and at the solver's own
    pace: float = 0  # in time per evaluation, as it stopped; 0 if it failed or arrived
    furthest: float = 0  # the time at which LSODA last asked for rates


class Shift:
    """The rates for one shift of LSODA, with a log of where it asked for them.

    odeint cannot be paused. So a shift ends by answering NaN, on which LSODA gives up and returns
    what it has. It ends early if the budget is spent, or if time stands still.
    """

    def __init__(self, flow: Flow, length: int) -> None:
        self.answer, self.length = flow.rates, length
        self.times: list[float] = []
        self.places: list[float] = []
        self.pace, self.overrun = 0.0, 0

    def rates(self, z: np.ndarray, t: float) -> list[float]:
        times, here = self.times, z.tolist()
        if len(times) >= self.length:
            self.overrun += 1
            if self.overrun > GRACE:
                raise TimeoutError
            return [math.nan] * len(here)
        times.append(t)
        self.places += here
        if not len(times) % LATELY:
            self.pace = max(0, t - times[-LATELY]) / LATELY
            if t == times[-LATELY] or budget.is_spent():
                self.length = len(times)
        return self.answer(here, t)

    def steps(self) -> np.ndarray:
        """A row for each step that LSODA accepted, and so never went back on.

        It first asks at a step's predicted end. That is near enough, as it accepts no step that
        must be corrected by much.
        """
        t = np.array(self.times)
        is_accepted = t <= np.minimum.accumulate(t[::-1])[::-1]
        rows = np.c_[t, np.reshape(self.places, (len(t), -1))][is_accepted]
        return rows[np.unique(rows[:, 0], return_index=True)[1][1:]]


def by_lsoda(
    problem: Problem, start: np.ndarray, length: int, until: float = math.inf, **options: Any
) -> Leg:
    """One shift, as far as the last wanted time that it reaches."""
    times = problem.times[(start[0] < problem.times) & (problem.times < until)]
    if not times.size or budget.is_spent():
        return Leg(start, [], [])
    shift = Shift(problem.flow, length)
    settings = {"hmax": problem.longest_step, "mxstep": length, **problem.tolerances, **options}
    try:
        z, report = odeint(
            shift.rates, start[1:], np.r_[start[0], times], full_output=True, **settings
        )
    except TimeoutError:  # it took NaN for a rate and crawled on, so its samples must be made again
        again = by_lsoda(problem, start, length, min(shift.times[-LATELY:]), **options)
        return again._replace(pace=shift.pace, furthest=shift.times[-1])
    is_good = np.isfinite(z[1:]).all(axis=1)
    if not report["message"].startswith("Integration successful"):
        is_good &= report["tcur"] >= times
        is_good[-1] = False
    samples = np.c_[times, z[1:]][np.logical_and.accumulate(is_good)]
    end = samples[-1] if len(samples) else start
    steps = shift.steps() if problem.wants_steps else samples[:0]
    pace = shift.pace if shift.overrun else 0
    return Leg(end, [samples], [steps[steps[:, 0] < end[0]]], pace, shift.times[-1])


def by_radau(problem: Problem, start: np.ndarray, rival: float) -> Leg:
    """For as long as its pace is above its `rival`'s, and any step succeeds."""
    solver = Radau(
        problem.rates,
        start[0],
        start[1:],
        problem.times[-1],
        max_step=problem.longest_step or math.inf,
        rtol=max(problem.rtol, 1e-12),  # its own iteration needs some digits to spare
        atol=problem.tolerances["atol"],
        jac=problem.jacobian,
        first_step=min(STEP_COST * rival, problem.times[-1] - start[0]) or None,
    )
    leg, reached, covered = Leg(start, [], []), [start[0]], math.inf
    while solver.t < problem.times[-1]:
        if covered < TRIAL * STEP_COST * rival:
            return leg._replace(pace=covered / (TRIAL * STEP_COST))
        is_stuck = covered < TRIAL * SHORTEST_STEP * solver.t
        if is_stuck or sliding(problem.flow, solver.t, solver.y) or not has_stepped(solver):
            break
        curve, thirds = solver.dense_output(), np.linspace(solver.t_old, solver.t, 4)[1:]
        passed = problem.times[
            slice(*problem.times.searchsorted([solver.t_old, solver.t], "right"))
        ]
        leg.samples.append(np.c_[passed, curve(passed).T])
        leg.steps.append(np.c_[thirds, curve(thirds).T])
        leg = leg._replace(end=np.r_[solver.t, solver.y])
        reached.append(solver.t)
        covered = solver.t - reached[-TRIAL] if len(reached) > TRIAL else math.inf
    return leg


def has_stepped(solver: Radau) -> bool:
    try:
        return not (budget.is_spent() or solver.step())
    except ValueError:  # its linear algebra has met a rate that is undefined
        return False


def in_turns(problem: Problem, start: np.ndarray) -> list[Leg]:
    """The legs from a start to the last wanted time, or to where neither method gets on."""
    legs = [Leg(start, [start[None]], []), by_lsoda(problem, start, length := FIRST_SHIFT)]
    while (now := legs[-1].end[0]) < problem.times[-1]:
        shares = abs(legs[-1].end[1 + len(problem.flow.blocks) : -1])
        if not legs[-1].pace and (shares[shares > 0] < NUDGE**2).any() and not budget.is_spent():
            # A share is too small for LSODA's own Jacobian, so the shift is done again with ours.
            ours: Any = {"Dfun": lambda z, t: problem.jacobian(t, z)}
            legs[-1] = by_lsoda(problem, legs[-2].end, LONGEST_SHIFT, **ours)
        if not legs[-1].pace:  # it may only have begun with too long a step, as it does from rest
            first_step = NUDGE / problem.flow.system.paces.max()
            legs.append(by_lsoda(problem, legs[-1].end, length, h0=first_step))
        if legs[-1].end[0] < problem.times[-1]:
            legs.append(by_radau(problem, legs[-1].end, legs[-1].pace))
        if not legs[-1].pace:
            break
        legs.append(by_lsoda(problem, legs[-1].end, length := min(2 * length, LONGEST_SHIFT)))
        if legs[-1].pace and legs[-1].furthest - now < HOPELESS * now:
            break
    return legs


def crowded(steps: np.ndarray, reached: np.ndarray) -> np.ndarray:
    """The steps in each gap between samples that has many, but for those that touch its ends.

    The gap in which a run ends early gets none, unless there would be nothing else to draw.
    """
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
    longest_step = np.ptp(times) / FORCED_STEPS if flow.system.is_forced else 0
    problem = Problem(flow, times, rtol, flow.tolerances(z, rtol), longest_step, refine)
    with ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
        legs = in_turns(problem, np.r_[times[0], z])
    rows = samples = np.vstack([block for leg in legs for block in leg.samples])
    if refine:
        steps = np.vstack([samples[:0], *(block for leg in legs for block in leg.steps)])
        rows = np.r_[samples, crowded(steps, samples[:, 0])]
        rows = rows[rows[:, 0].argsort()]
    if samples[-1, 0] < times[-1]:
        rows = np.r_[rows, legs[-1].end[None]]
    return rows[:, 0], rows[:, 1:]
