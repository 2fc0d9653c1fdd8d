"""Follow a run from one switch in its states to the next, and stop where it slides along one.

There is one rule. A run has left the side on which a switch is held once no state within the
solver's error of its own is on that side. It is then taken back to where it crossed, and goes on
from there with the sides that it finds. So a test that lands on its threshold and stays there has
changed sides, while a run that rests on a switch, or moves along one, has not.

A run that is back on the same sides again and again, in next to no time, slides.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from helpers.solver.methods import Leg, Problem, Status, in_turns
from helpers.solver.seasons import INSTANT
from helpers.solver.switches import Sides, is_on_switch

ZOOMS, SAMPLES = 6, 200  # a gap is sampled afresh, so often and so finely
FINEST = 1e-14  # or until it is this share of the time
LOOKS = 4  # for a switch, in each of the solver's steps
DOUBT = 3e-8  # a run's relative error: where it turns at a switch, the root of a float's precision
BRIEF = 1e-3  # in natural times: a run that is at its next crossing so soon has not got on
RETURNS = 4  # to the same sides without getting on, which a mere graze does not make
SMALLEST = -700  # a logarithm, below which a population would read as zero
DIGITS = 14  # of a level, that come back whole from its logarithm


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


def levels_at(problem: Problem, rows: np.ndarray) -> np.ndarray:
    scale, direction = problem.flow.decode(rows[:, 1:])
    return np.asarray(np.exp(np.maximum(scale, SMALLEST)) * direction)


def sides_at(problem: Problem, rows: np.ndarray) -> Sides:
    first, last = problem.inside
    return problem.flow.switches.sides(levels_at(problem, rows), rows[:, 0].clip(first, last))


def first_sides(problem: Problem, start: np.ndarray) -> Sides:
    """A start that was put exactly on a threshold is on it. An undefined test counts as so too."""
    levels = [[float(f"{level:.{DIGITS}g}")] for [level] in levels_at(problem, start[None])]
    [sides] = problem.flow.switches.sides(np.array(levels), np.array(problem.inside[:1]))
    return np.asarray(np.nan_to_num(sides))


def doubt(problem: Problem, rows: np.ndarray) -> np.ndarray:
    """By how much each entry may be out. A time is exact."""
    errors = problem.tolerances["atol"] + problem.tolerances["rtol"] * abs(rows[..., 1:])
    return np.insert(DOUBT / problem.rtol * errors, 0, 0, axis=-1)


def has_left(problem: Problem, rows: np.ndarray) -> np.ndarray:
    """For each row and switch: whether its side is still another, however a coordinate errs."""
    shifts = np.eye(rows.shape[1])[1:-1, None] * doubt(problem, rows)
    nearby = np.vstack([rows, *(rows + shifts), *(rows - shifts)])
    sides = sides_at(problem, nearby).reshape(-1, len(rows), len(problem.sides))
    lowest, highest = np.fmin.reduce(sides), np.fmax.reduce(sides)
    return np.asarray((lowest > problem.sides) | (highest < problem.sides))


def first_crossing(problem: Problem, leg: Leg) -> tuple[np.ndarray, np.ndarray, Sides] | None:
    """The rows just before and just beyond it, and the sides to go on with."""
    ends = leg.steps[:, 0]
    looks = ends[1:] - np.outer(np.arange(LOOKS) / LOOKS, np.diff(ends))
    if not looks.size:
        return None
    rows = np.vstack([leg.steps[0], leg.curve(np.union1d(looks, leg.samples[:, 0]))])
    seen = sides_at(problem, rows)
    if (seen == problem.sides).all():
        return None
    left = has_left(problem, rows) & ~np.isnan(seen)
    sure = left[1:].any(axis=1).argmax() + 1
    if not left[sure].any():  # but a stock may run out just as a season ends
        return (leg.end, leg.end, seen[-1]) if leg.status is Status.ARRIVED else None

    def has_crossed(rows: np.ndarray) -> np.ndarray:
        """To be on a switch counts only for a test that stays there."""
        sides = sides_at(problem, rows)
        is_beyond = (abs(sides - problem.sides) > 0) & ~is_on_switch(sides) | (sides == seen[sure])
        return np.asarray((is_beyond & left[sure]).any(axis=1))

    last = max(np.flatnonzero(~has_crossed(rows[:sure])), default=0)
    before, beyond = narrowed(rows[last:], has_crossed, lambda _, times: leg.curve(times))
    [found] = sides_at(problem, beyond[None])
    is_kept = np.isnan(found) | (found == seen[last]) & ~left[sure]
    return before, beyond, np.where(is_kept, problem.sides, found)


def cut(problem: Problem, leg: Leg, before: np.ndarray, beyond: np.ndarray) -> Leg:
    """A leg up to a crossing. A state that changes sign there, or has just done so, is put at zero.

    So a stock stays there, if its guard has stopped all that moves it.
    """
    end = problem.end
    is_just_below = (-doubt(problem, beyond) < beyond) & (beyond < 0)
    is_just_below[: 1 + len(problem.flow.blocks)] = False  # the time and the logarithms
    last = np.where(is_just_below | (np.sign(before) != np.sign(beyond)), 0, beyond)
    last[0] = beyond[0] if end - beyond[0] > INSTANT * end else end
    samples = leg.samples[leg.samples[:, 0] <= last[0]]
    samples[samples[:, 0] >= before[0], 1:] = last[1:]
    return leg._replace(
        status=Status.GOING if last[0] < end else Status.ARRIVED,
        samples=samples,
        steps=np.vstack([leg.steps[0], leg.steps[1:][leg.steps[1:, 0] < before[0]], last]),
    )


def across_switches(problem: Problem, start: np.ndarray) -> Iterator[Leg]:
    """The legs to its end, begun afresh beyond each switch that they cross."""
    sides = first_sides(problem, start)
    recent: list[list[float]] = []  # the sides since it last got on
    while True:
        smooth = replace(problem, sides=sides.tolist())
        for leg in in_turns(smooth, start):
            if crossing := first_crossing(smooth, leg):
                break
            yield leg
        else:
            return

        before, beyond, sides = crossing
        leg = cut(problem, leg, before, beyond)
        is_brief = (beyond[0] - start[0]) * problem.flow.system.paces.max() < BRIEF
        recent = [*recent, sides.tolist()] if is_brief else []
        if recent.count(sides.tolist()) > RETURNS:
            name = problem.flow.switches.names[(sides != smooth.sides).argmax()]
            yield leg._replace(status=Status.FAILED, slides_along=name)
            return
        yield leg
        if leg.status is Status.ARRIVED:
            return
        start = leg.end
