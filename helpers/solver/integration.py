"""Follow a `Flow` as far as it goes, season by season, and gather what is wanted of its legs."""

import threading
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from helpers.exact import budget
from helpers.solver.crossings import across_switches
from helpers.solver.flow import Flow
from helpers.solver.methods import Leg, Problem, Status, in_turns
from helpers.solver.seasons import INSTANT, stops, time_switches
from helpers.solver.traps import Watch

Trap = tuple[float, str]  # from when a run cannot be trusted, and why

SLIDING = (
    "the run slides along the switch {}, as the rates on both sides lead back to it; "
    "a steep tanh in place of the jump can be followed"
)
FORCED_STEPS = 2000  # at least, when rates depend on time, for the sake of smooth pulses
AT_SWITCHES = 1e-11  # the loosest tolerance at which an error is not taken for a slide
COARSE = 3  # steps that the solver may take between two samples of a curve that looks smooth
MOST_POINTS = 400_000
ONE_AT_A_TIME = threading.Lock()  # two threads in catch_warnings can leave all warnings off


def in_seasons(problem: Problem, start: np.ndarray) -> Iterator[Leg]:
    """The legs to its end, begun afresh at each time at which a rate jumps."""
    legs = across_switches if problem.flow.switches.names else in_turns
    for end in stops(problem.flow.system, start[0], problem.end):
        margin = INSTANT * end / 4
        inside = float(start[0] + margin), float(end - margin)
        for leg in legs(replace(problem, end=end, inside=inside), start):
            yield leg
        if leg.status is not Status.ARRIVED:
            return
        start, problem = leg.end, replace(problem, sides=leg.sides, is_dithering=leg.is_dithering)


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
    adds_steps: bool,
    watches: Sequence[Watch] = (),
    sides: Sequence[float] = (),
    is_dithering: bool = False,
) -> tuple[np.ndarray, Trap | None, dict[str, float], Sequence[float]]:
    """A row for each time reached, and for where it ends if that is early; any trap; when each
    state last came down to exactly zero; and the last `sides`, for a run that goes on from there.

    With `adds_steps`, the solver's own steps are added wherever the given times lie too far apart.
    Otherwise none is kept.
    """
    longest_step = np.ptp(times) / FORCED_STEPS if flow.system.is_forced else 0
    has_switches = bool(flow.switches.names)
    if has_switches:
        rtol = min(rtol, AT_SWITCHES)
    tolerances = flow.tolerances(z, rtol)
    every_step = adds_steps or has_switches or bool(watches)
    problem = Problem(
        flow, times, times[-1], rtol, tolerances, longest_step, every_step, (), sides, is_dithering
    )
    legs = in_seasons if has_switches or time_switches(flow.system) else in_turns
    start = np.append(times[0], z)
    samples, steps = [start], []
    trap = None
    emptied: dict[str, float] = {}
    with ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for leg in legs(problem, start):
            if leg.samples.size:
                samples.append(leg.samples)
            if adds_steps:
                steps.append(leg.steps[1:][np.diff(leg.steps[:, 0]) > 0])
            if has_switches:
                _, levels = flow.decode(leg.steps[:, 1:])
                is_emptied = (levels[:, -1] == 0) & (levels.max(axis=1) > 0)
                emptied |= dict.fromkeys(compress(flow.system.states, is_emptied), leg.end[0])
            if watches:
                trap = first_trap(flow, leg, watches)
            if trap or budget.is_spent():
                break
    if leg.slides_along and not trap:
        trap = leg.end[0], SLIDING.format(leg.slides_along)
    rows = np.vstack(samples)
    if adds_steps:
        rows = merged(rows, crowded(np.vstack(steps), rows[:, 0]))
    if leg.end[0] > rows[-1, 0] or leg.status is not Status.ARRIVED:
        rows = np.vstack([rows, leg.end])
    return rows, trap, emptied, leg.sides
