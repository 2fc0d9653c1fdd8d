"""Follow a `Flow` as far as it goes, season by season, and gather what is wanted of its legs."""

import threading
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from helpers.exact import budget
from helpers.solver.crossings import across_switches, looked_at
from helpers.solver.flow import Flow
from helpers.solver.methods import Leg, Problem, Status, from_afresh
from helpers.solver.seasons import INSTANT, stops, time_switches
from helpers.solver.trajectory import RIPPLE

FORCED_STEPS = 2000  # at least, when rates depend on time, for the sake of smooth pulses
AT_SWITCHES = 1e-11  # the loosest tolerance at which an error is not taken for a slide
COARSE = 3  # steps that the solver may take between two samples of a curve that looks smooth
MOST_POINTS = 400_000
ONE_AT_A_TIME = threading.Lock()  # two threads in catch_warnings can leave all warnings off


class Purpose(NamedTuple):
    """What a run is for decides how much is done beside the steps."""

    adds_steps: bool = False  # of the solver, wherever the given times lie too far apart
    finds_zeros: bool = False  # the time at which each state first goes below zero
    dithers: bool = False  # from the start, as the search for a cycle may close in on a switch
    lean: int = 0  # to one side or the other, for a run that checks another


@dataclass
class Log:
    """What is gathered along a run."""

    rows: np.ndarray  # one for each time reached, and for where it ends if that is early
    sides: Sequence[float]  # the last, for a run that goes on from there
    dips: list[np.ndarray] = field(default_factory=list)  # a row where a state is first negative
    emptied: dict[str, float] = field(default_factory=dict)  # when each last came to exactly zero
    crossings: dict[str, list[float]] = field(default_factory=dict)  # the times, by the switch
    slides_along: str = ""

    def note_switches(self, flow: Flow, leg: Leg) -> None:
        _, levels = flow.decode(leg.steps[:, 1:])
        is_emptied = (levels[:, -1] == 0) & (levels.max(axis=1) > 0)
        self.emptied |= dict.fromkeys(compress(flow.system.states, is_emptied), leg.end[0])
        for name in leg.crosses:
            self.crossings.setdefault(name, []).append(leg.end[0])

    def note_dips(self, leg: Leg, columns: list[int]) -> list[int]:
        """Gives those of the columns that have not yet gone below zero."""
        rows, levels = leg.steps, leg.steps[:, columns]
        if len(rows) > 1 and (levels[1:] < 2 * abs(np.diff(levels, axis=0))).any():
            rows, levels = looked_at(
                leg, rows[:, 0], lambda rows: (rows[:, columns],) * 2, lambda _: RIPPLE
            )
        is_below = levels < -RIPPLE
        self.dips += [rows[[found.argmax()]] for found in is_below.T if found.any()]
        return [column for column, found in zip(columns, is_below.T) if not found.any()]


def in_seasons(problem: Problem, start: np.ndarray) -> Iterator[Leg]:
    """The legs to its end, begun afresh at each time at which a rate jumps."""
    legs = across_switches if problem.flow.switches.names else from_afresh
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


def integrate(
    flow: Flow,
    z: np.ndarray,
    times: np.ndarray,
    rtol: float,
    purpose: Purpose,
    sides: Sequence[float] = (),
) -> Log:
    """From z at the first of the times, on the `sides` that a run had until then."""
    longest_step = np.ptp(times) / FORCED_STEPS if flow.system.is_forced else 0
    has_switches = bool(flow.switches.names)
    if has_switches:
        rtol = min(rtol, AT_SWITCHES)
    may_dip = flow.may_go_below_zero if purpose.finds_zeros else []
    every_step = purpose.adds_steps or has_switches or bool(may_dip)
    problem = Problem(
        flow, times, times[-1], rtol, flow.tolerances(z, rtol), longest_step, every_step
    )
    problem = replace(problem, sides=sides, is_dithering=purpose.dithers, lean=purpose.lean)
    legs = in_seasons if has_switches or time_switches(flow.system) else from_afresh
    start = np.append(times[0], z)
    samples, steps = [start], []
    log = Log(start, sides)
    with ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for leg in legs(problem, start):
            if leg.samples.size:
                samples.append(leg.samples)
            if purpose.adds_steps:
                steps.append(leg.steps[1:][np.diff(leg.steps[:, 0]) > 0])
            if has_switches:
                log.note_switches(flow, leg)
            if may_dip:
                may_dip = log.note_dips(leg, may_dip)
            if budget.is_spent():
                break
    rows = np.vstack(samples)
    if purpose.adds_steps:
        rows = merged(rows, crowded(np.vstack(steps), rows[:, 0]))
    if leg.end[0] > rows[-1, 0] or leg.status is not Status.ARRIVED:
        rows = np.vstack([rows, leg.end])
    return replace(log, rows=rows, sides=leg.sides, slides_along=leg.slides_along)
