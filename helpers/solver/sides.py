"""Which side of each switch a run is on, and whether that is beyond doubt.

A row is a time and the solver's coordinates. A `Problem` has the sides on which it is held.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from helpers.solver.methods import Problem
from helpers.solver.seasons import INSTANT
from helpers.solver.switches import Sides

DOUBT = 3e-10  # a run's relative error
WIDE_DOUBT = 3e-8  # and where it turns at a switch: the root of a float's precision
WIDER = 3  # both are, for a run that checks another
EXACT = 1e-12  # a level that starts or ends so near to a threshold is meant to be on it
SMALLEST = -700  # a logarithm, below which a population would read as zero


def levels_at(problem: Problem, rows: np.ndarray) -> np.ndarray:
    scale, direction = problem.flow.decode(rows[:, 1:])
    return np.asarray(np.exp(np.maximum(scale, SMALLEST)) * direction)


def tests_at(problem: Problem, rows: np.ndarray) -> np.ndarray:
    first, last = problem.inside
    times = rows[:, 0].clip(first, last)
    return problem.flow.switches.values(levels_at(problem, rows), times, problem.sides)


def sides_at(problem: Problem, rows: np.ndarray) -> Sides:
    return problem.flow.switches.sides(tests_at(problem, rows))


def sides_within(problem: Problem, row: np.ndarray, share: float) -> Sides:
    """Those at one row, which is on each switch that is within this share of one of its levels."""
    first, last = problem.inside
    shifts = share * np.eye(problem.flow.system.size)
    levels = levels_at(problem, row[None]) * (1 + np.hstack([shifts, -shifts]))
    times = np.full(levels.shape[1], np.clip(row[0], first, last))
    switches = problem.flow.switches
    sides = switches.sides(switches.values(levels, times, problem.sides))
    lowest, highest = sides.min(axis=0), sides.max(axis=0)
    return np.where(lowest == highest, lowest, np.round((lowest + highest) / 2))


def agreeing(problem: Problem, row: np.ndarray, sides: Sides, was: Any, share: float) -> Problem:
    """With these sides, but a new one for each test that no longer gives what it `was`.

    A new season can change a test, and so can the new side of a jump inside it.
    """
    found = sides
    while True:
        problem = replace(problem, sides=found.tolist())
        now = sides_within(problem, row, share)
        found = np.where((now == was) | np.isnan(now), sides, now)
        if found.tolist() == problem.sides:
            return problem


def on_first_sides(problem: Problem, start: np.ndarray) -> Problem:
    """Those of the start; or those that the run has had so far, if it goes on from there."""
    if not problem.sides:
        return agreeing(problem, start, np.zeros(len(problem.flow.switches.names)), np.nan, EXACT)
    just_before = replace(problem, inside=[start[0] * (1 - INSTANT)] * 2)
    was = sides_within(just_before, start, EXACT)
    return agreeing(problem, start, np.array(problem.sides), was, EXACT)


def with_floors(problem: Problem, start: np.ndarray) -> Problem:
    """A gated state has next to none; but one that speeds through zero is blurred by the time."""
    if not problem.flow.gated:
        return problem
    atol, z = problem.tolerances["atol"], start[1:]
    speeds = np.where(z == 0, np.abs(problem.smooth_rates(start[0], z)), 0)
    blur = np.fmin(problem.rtol * start[0] * speeds, atol)
    floors = problem.flow.without_floors(atol, z, problem.rtol)
    return replace(problem, floors=np.maximum(floors, blur))


def one_way(problem: Problem, rows: np.ndarray, start: np.ndarray, later: np.ndarray) -> np.ndarray:
    """A gated state that leaves zero has its `later` sign at once. Below its floor is noise."""
    if problem.floors is None:
        return rows
    floors = np.insert(problem.floors * (problem.floors < problem.tolerances["atol"]), 0, 0)
    return np.where((start == 0) & (abs(rows) < floors), np.copysign(rows, later), rows)


def doubt(problem: Problem, rows: np.ndarray) -> np.ndarray:
    """By how much each entry may be out. A time is exact."""
    floors = problem.tolerances["atol"] if problem.floors is None else problem.floors
    errors = floors + problem.tolerances["rtol"] * abs(rows[..., 1:])
    share = (WIDE_DOUBT if problem.is_dithering else DOUBT) * (WIDER if problem.lean else 1)
    return np.insert(share / problem.rtol * errors, 0, 0, axis=-1)


def nearby(problem: Problem, rows: np.ndarray) -> np.ndarray:
    """The rows, and then the same with each coordinate out by its doubt, either way."""
    shifts = np.eye(rows.shape[1])[1:-1, None] * doubt(problem, rows)
    return np.vstack([rows, *(rows + shifts), *(rows - shifts)])


def has_left(problem: Problem, rows: np.ndarray) -> np.ndarray:
    """For each row and switch: whether its side is still another, however a coordinate errs."""
    sides = sides_at(problem, nearby(problem, rows)).reshape(-1, len(rows), len(problem.sides))
    lowest, highest = np.fmin.reduce(sides), np.fmax.reduce(sides)
    return np.asarray((lowest > problem.sides) | (highest < problem.sides))
