"""Follow a run from one switch in its states to the next, and stop where it slides along one.

A run that comes straight back across a switch has bounced. Either the rates on both sides lead to
the switch, or those on one side run along it, as at a cap, and only the solver's error led back.
So after each bounce the run is let a little further across. If it still bounces, it slides.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from helpers.solver.methods import Leg, Problem, Status, in_turns
from helpers.solver.seasons import INSTANT

ZOOMS, SAMPLES = 6, 200  # a gap is sampled afresh, so often and so finely
FINEST = 1e-14  # or until it is this share of the time
LOOKS = 4  # for a switch, in each of the solver's steps
BRIEF = 1e-3  # in natural times: a run that is back across a switch so soon has bounced
LEEWAY = 1e-9 * 3.0 ** np.arange(8)  # and goes on so much further, after each bounce in a row
SMALLEST = -700  # a logarithm, below which a population would read as zero


def narrowed(
    rows: np.ndarray,
    has_happened: Callable[[np.ndarray], np.ndarray],
    between: Callable[[np.ndarray, np.ndarray], np.ndarray],
) -> np.ndarray:
    """The two rows on either side of an event, which has happened at some row after the first.

    `between` gives further rows, from a row and the times that are wanted after it.
    """
    rows = rows[has_happened(rows[1:]).argmax() :][:2]
    for _ in range(ZOOMS):
        first, last = rows[:, 0]
        if last - first <= FINEST * last:
            break
        inner = between(rows[0], np.linspace(first, last, SAMPLES)[1:-1])
        rows = np.vstack([rows[0], inner, rows[1]])
        rows = rows[has_happened(rows[1:]).argmax() :][:2]
    return rows


def sides_at(problem: Problem, rows: np.ndarray) -> np.ndarray:
    scale, direction = problem.flow.decode(rows[:, 1:])
    levels = np.exp(np.maximum(scale, SMALLEST)) * direction
    first, last = problem.inside
    return problem.flow.switches.sides(levels, rows[:, 0].clip(first, last))


def is_across(found: np.ndarray, held: ArrayLike) -> np.ndarray:
    """For each switch. To touch one is not to cross it."""
    return np.asarray((found != held) & (found % 1 != 0))


def first_crossing(problem: Problem, leg: Leg) -> np.ndarray | None:
    """The rows just before and just beyond it."""

    def has_crossed(rows: np.ndarray) -> np.ndarray:
        return np.asarray(is_across(sides_at(problem, rows), problem.sides).any(axis=1))

    ends = leg.steps[:, 0]
    looks = ends[1:] - np.outer(np.arange(LOOKS) / LOOKS, np.diff(ends))
    if not looks.size:
        return None
    rows = np.vstack([leg.steps[0], leg.curve(np.union1d(looks, leg.samples[:, 0]))])
    if not has_crossed(rows[1:]).any():
        return None
    return narrowed(rows, has_crossed, lambda _, times: leg.curve(times))


def cut(leg: Leg, before: np.ndarray, beyond: np.ndarray, end: float) -> Leg:
    """A leg up to a crossing. A state that changes sign there is put at exactly zero.

    So a stock stays there, if its guard has stopped all that moves it.
    """
    last = np.where(np.sign(before) == np.sign(beyond), beyond, 0)
    last[0] = beyond[0] if end - beyond[0] > INSTANT * end else end
    samples = leg.samples[leg.samples[:, 0] <= last[0]]
    samples[samples[:, 0] > before[0], 1:] = last[1:]
    return leg._replace(
        status=Status.GOING if last[0] < end else Status.ARRIVED,
        samples=samples,
        steps=np.vstack([leg.steps[0], leg.steps[1:][leg.steps[1:, 0] < before[0]], last]),
    )


def across_switches(problem: Problem, start: np.ndarray) -> Iterator[Leg]:
    """The legs to its end, begun afresh beyond each switch that they cross."""
    [sides] = sides_at(problem, start[None])
    former_sides = sides
    pace = problem.flow.system.paces.max()
    bounces = 0
    while True:
        smooth = replace(problem, sides=sides.tolist())
        for leg in in_turns(smooth, start):
            crossing = first_crossing(smooth, leg)
            if crossing is not None:
                break
            yield leg
        else:
            return

        before, beyond = crossing
        [found] = sides_at(problem, beyond[None])
        crossed = is_across(found, sides)
        is_back = crossed & (found == former_sides)
        has_bounced = is_back.any() and (beyond[0] - start[0]) * pace < BRIEF
        bounces = bounces + 1 if has_bounced else 0
        if bounces:
            [beyond] = leg.curve(np.minimum([beyond[0] + LEEWAY[bounces - 1] / pace], leg.end[0]))
        leg = cut(leg, before, beyond, problem.end)
        if bounces == len(LEEWAY):
            name = problem.flow.switches.names[is_back.argmax()]
            yield leg._replace(status=Status.FAILED, slides_along=name)
            return
        yield leg
        if leg.status is Status.ARRIVED:
            return
        start = leg.end
        former_sides = np.where(crossed, sides, former_sides)
        sides = np.where(crossed, found, sides)
