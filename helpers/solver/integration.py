"""Follow a `Flow` as far as it goes: by LSODA, with Radau's method standing by.

LSODA is much the quicker, but it can miss stiffness and crawl, and it gives up too soon. So it
works in shifts, of ever more steps. After each, Radau takes over for as long as it is ahead.
"""

import threading
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, repeat

import numpy as np

from helpers.exact import budget
from helpers.solver.flow import Flow, Rates
from helpers.solver.methods import Leg, Problem, Status, by_lsoda, by_radau
from helpers.solver.seasons import INSTANT, stops, time_switches
from helpers.solver.traps import Watch

Trap = tuple[float, str]  # from when a run cannot be trusted, and why

SHIFTS = [40, 80, 160, 320]  # in legs
HOPELESS = 1e-4  # what a whole shift adds to the time so far, in the rounding noise beside a pole
FORCED_STEPS = 2000  # at least, when rates depend on time, for the sake of smooth pulses
COARSE = 3  # steps that the solver may take between two samples of a curve that looks smooth
MOST_POINTS = 400_000
ONE_AT_A_TIME = threading.Lock()  # two threads in catch_warnings can leave all warnings off


def in_turns(problem: Problem, start: np.ndarray) -> Iterator[Leg]:
    """The legs to its end, or to where neither method gets on."""
    lsoda = by_lsoda(problem, start)
    last_trial = 0.0
    for length in chain(SHIFTS, repeat(SHIFTS[-1])):
        for leg in islice(lsoda, length):
            yield leg
        if leg.status is Status.ARRIVED:
            return
        is_going = leg.status is Status.GOING
        if is_going and leg.end[0] - last_trial < HOPELESS * last_trial:
            return

        pace = leg.pace if is_going else 0
        last_trial = leg.end[0]
        radau = by_radau(problem, leg.end, pace)
        trial = next(radau)
        if pace and trial.pace <= pace and trial.status is not Status.ARRIVED:
            continue  # with the same LSODA, as a new one cannot begin in a very stiff state
        for leg in chain([trial], radau):
            yield leg
            if leg.status is not Status.GOING:
                return
            if leg.pace <= pace:
                break
        lsoda = by_lsoda(problem, leg.end)


def held(rates: Rates, start: float, end: float) -> Rates:
    """With the time kept just inside a stretch, as a solver may look beyond its ends."""
    margin = INSTANT * end / 4
    first, last = float(start + margin), float(end - margin)
    return lambda t, z: rates(min(max(t, first), last), z)


def in_seasons(problem: Problem, start: np.ndarray) -> Iterator[Leg]:
    """The same, begun afresh at each time at which a rate jumps."""
    for end in stops(problem.flow.system, start[0], problem.end):
        season = replace(problem, end=end, rates=held(problem.rates, start[0], end))
        for leg in in_turns(season, start):
            yield leg
        if leg.status is not Status.ARRIVED:
            return
        start = leg.end


def crowded(steps: np.ndarray, reached: np.ndarray) -> np.ndarray:
    """The steps in each gap between samples that has many, but for those that touch its ends.

    The gap in which a run ends early gets none, unless there would be nothing else to draw.
    """
    gap = reached.searchsorted(steps[:, 0])
    is_inner = (np.roll(gap, 1) == gap) & (gap == np.roll(gap, -1))
    is_wanted = (np.bincount(gap)[gap] > COARSE) & (gap < max(len(reached), 2))
    extra = np.flatnonzero(is_inner & is_wanted)
    return steps[extra[:: 1 + len(extra) // MOST_POINTS]]


def merged(*blocks: np.ndarray) -> np.ndarray:
    """Rows in order of time."""
    rows = np.vstack(blocks)
    return rows[rows[:, 0].argsort(kind="stable")]


def first_trap(flow: Flow, leg: Leg, watches: Sequence[Watch]) -> Trap | None:
    piece = flow.trajectory(merged(leg.samples, leg.steps))
    found = ((watch.time_lost(piece), watch.complaint) for watch in watches)
    return min(((time, why) for time, why in found if time is not None), default=None)


def integrate(
    flow: Flow,
    z: np.ndarray,
    times: np.ndarray,
    rtol: float,
    refine: bool,
    watches: Sequence[Watch] = (),
) -> tuple[np.ndarray, Trap | None]:
    """A row for each time reached, and for where it ends if that is early; and any trap.

    With `refine`, the solver's own steps are added wherever the given times lie too far apart.
    Otherwise none is kept.
    """
    longest_step = np.ptp(times) / FORCED_STEPS if flow.system.is_forced else 0
    tolerances = flow.tolerances(z, rtol)
    every_step = refine or bool(watches)
    problem = Problem(
        flow, flow.rates, times, times[-1], rtol, tolerances, longest_step, every_step
    )
    start = np.append(times[0], z)
    samples, steps = [start], []
    trap = None
    with ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for leg in (in_seasons if time_switches(flow.system) else in_turns)(problem, start):
            if leg.samples.size:
                samples.append(leg.samples)
            if refine:
                steps.append(leg.steps[1:][np.diff(leg.steps[:, 0]) > 0])
            if watches:
                trap = first_trap(flow, leg, watches)
            if trap or budget.is_spent():
                break
    rows = np.vstack(samples)
    if refine:
        rows = merged(rows, crowded(np.vstack(steps), rows[:, 0]))
    if leg.end[0] > rows[-1, 0] or leg.status is not Status.ARRIVED:
        rows = np.vstack([rows, leg.end])
    return rows, trap
