"""Follow a run from one switch in its states to the next, and stop where it slides along one.

There is one rule. A run has left the side on which a switch is held once no state within the
solver's error of its own is on that side. It is then taken back to where it crossed, and goes on
from there with the sides that it finds. So a test that lands on its threshold and stays there has
changed sides, while a run that rests on a switch, or moves along one, has not.

A run bounces if it is at its next crossing before it has surely left the last. One that bounces
again and again, in next to no time, slides. One that bounces straight back dithers, and its error
is taken to be larger from then on.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from helpers.solver.methods import Leg, Problem, Status, from_afresh
from helpers.solver.seasons import INSTANT
from helpers.solver.sides import (
    EXACT,
    agreeing,
    doubt,
    has_left,
    nearby,
    on_first_sides,
    one_way,
    sides_at,
    sides_within,
    tests_at,
    with_floors,
)
from helpers.solver.switches import Sides, is_on_switch

Crossing = tuple[np.ndarray, np.ndarray, Sides]  # the rows before and beyond it, and the new sides

ZOOMS, SAMPLES = 6, 200  # a gap is sampled afresh, so often and so finely
FINEST = 1e-14  # or until it is this share of the time
LOOKS = 4  # for a switch, in each of the solver's steps
CLOSER, EDGE = 22, 1e-7  # looks round a turn; and the share of a leg from each end to one
BRIEF = 1e-3  # in natural times: a run that is at its next crossing so soon has not got on
MOST_BOUNCES = 20  # without getting on; several switches with one threshold can make a few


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


def looked_at(
    leg: Leg,
    times: np.ndarray,
    measure: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]],
    noise: Callable[[np.ndarray], Any],
) -> tuple[np.ndarray, np.ndarray]:
    """Rows along a leg, and some values there; ever more closely where those may graze a level.

    `measure` gives a column for each, and their distances from their levels. That may happen at
    any turn that swings by more than its distance, and than the `noise` there.
    """
    first, last = leg.steps[[0, -1], 0]
    more = first + (last - first) * np.array([EDGE, 1 - EDGE])  # or a turn there would not show
    for _ in range(ZOOMS):
        times = np.union1d(times, more)
        rows = np.vstack([leg.steps[0], leg.curve(times)])
        values, distances = measure(rows)
        changes = np.diff(values, axis=0)
        swings = abs(changes[1:]) + abs(changes[:-1])
        is_near = (changes[1:] * changes[:-1] < 0) & (distances[1:-1] < swings)
        [turns] = np.nonzero(is_near.any(axis=1))
        if turns.size:
            turns = turns[(is_near[turns] & (swings[turns] > noise(rows[turns + 1]))).any(axis=1)]
        if not turns.size:
            break
        more = np.linspace(rows[turns, 0], rows[turns + 2, 0], CLOSER)[1:-1].ravel()
    return rows, values


def at_the_end(problem: Problem, earlier: np.ndarray, end: np.ndarray) -> Crossing:
    """A quota may run out just as its season ends. To have crept up to it is not to be on it."""
    sides = sides_within(problem, end, EXACT)
    [is_new] = has_left(replace(problem, sides=sides.tolist()), earlier[None])
    return end, end, np.where(is_new, sides, problem.sides)


def first_crossing(problem: Problem, leg: Leg) -> Crossing | None:
    if len(leg.steps) < 2:
        return None
    ends, switches = leg.steps[:, 0], problem.flow.switches
    looks = ends[1:] - np.outer(np.arange(LOOKS) / LOOKS, np.diff(ends))

    def measure(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        tests = tests_at(problem, rows)
        return tests, abs(tests - np.where(switches.has_stairs, tests.round(), 0))

    def noise(rows: np.ndarray) -> np.ndarray:
        tests = tests_at(problem, nearby(problem, rows))
        return np.asarray(np.ptp(tests.reshape(-1, len(rows), len(problem.sides)), axis=0))

    rows, tests = looked_at(leg, np.append(looks, leg.samples[:, 0]), measure, noise)
    held, seen = np.array(problem.sides), switches.sides(tests)
    left = seen != held
    if (suspects := left.any(axis=1)).any():
        left[suspects] = has_left(problem, rows[suspects])
    sure = left[1:].any(axis=1).argmax() + 1
    if not left[sure].any():
        return at_the_end(problem, rows[-2], leg.end) if leg.status is Status.ARRIVED else None

    def is_across(sides: Sides) -> np.ndarray:
        """Towards the side that it reaches. To be on the switch counts only if it stays there."""
        is_past = ((sides - held) * (seen[sure] - held) > 0) & ~is_on_switch(sides)
        return np.asarray(left[sure] & (is_past | (sides == seen[sure])))

    def has_crossed(rows: np.ndarray) -> np.ndarray:
        return np.asarray(is_across(sides_at(problem, rows)).any(axis=1))

    def between(_: np.ndarray, times: np.ndarray) -> np.ndarray:
        return one_way(problem, leg.curve(times), rows[0], rows[sure])

    rows = one_way(problem, rows, rows[0], rows[sure])
    last = max(np.flatnonzero(~has_crossed(rows[:sure])), default=0)
    before, beyond = narrowed(rows[last:], has_crossed, between)
    [found] = sides_at(problem, beyond[None])
    return before, beyond, np.where(is_across(found), found, held)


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


def stopped_on(problem: Problem, leg: Leg, sides: Sides) -> Sides:
    """Tests that share a threshold are on it, and not beyond, if the run would stay there."""
    on = sides_within(problem, leg.end, EXACT)
    is_reached = is_on_switch(on) & (on != problem.sides)
    if is_reached.sum() < 2:
        return sides
    is_reached &= has_left(replace(problem, sides=on.tolist()), leg.steps).any(axis=0)
    held = replace(problem, sides=np.where(is_reached, on, sides).tolist())
    beyond = replace(problem, sides=np.where(is_reached, 2 * on - problem.sides, sides).tolist())
    changes = np.array([[1, *one.smooth_rates(leg.end[0], leg.end[1:])] for one in (held, beyond)])
    later = leg.end + changes * (leg.end[0] + 1 / problem.flow.system.paces.max())
    stays = np.isfinite(later).all() & ~has_left(held, later).any(axis=0)
    return np.where(is_reached & stays, on, sides)


def across_switches(problem: Problem, start: np.ndarray) -> Iterator[Leg]:
    """The legs to its end, begun afresh beyond each switch that they cross."""
    former = smooth = on_first_sides(problem, start)
    bounces = 0
    while True:
        smooth = with_floors(smooth, start)
        for leg in from_afresh(smooth, start):
            if crossing := first_crossing(smooth, leg):
                break
            yield leg
        else:
            return

        before, beyond, sides = crossing
        [was] = sides_at(smooth, beyond[None])
        leg = cut(problem, leg, before, beyond)
        following = agreeing(smooth, beyond, stopped_on(smooth, leg, sides), was, 0)
        is_bounce = not has_left(replace(former, is_dithering=True), leg.steps).any()
        if is_bounce and following.sides == former.sides != smooth.sides:
            following = replace(following, is_dithering=True)
        crosses = list(compress(problem.flow.switches.names, sides != smooth.sides))
        leg = leg._replace(
            sides=following.sides, is_dithering=following.is_dithering, crosses=crosses
        )
        if (beyond[0] - start[0]) * problem.flow.system.paces.max() > BRIEF:
            bounces = 0
        elif is_bounce:
            bounces += 1
        if bounces > MOST_BOUNCES:
            name = problem.flow.switches.names[(sides != smooth.sides).argmax()]
            yield leg._replace(status=Status.FAILED, slides_along=name)
            return
        yield leg
        if leg.status is Status.ARRIVED:
            return
        start = leg.end
        former, smooth = smooth, following
