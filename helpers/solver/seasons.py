"""The times at which a rate jumps or bends, found from its formula, so that none is stepped over.

A switch is a function of time alone, at whose zeros or whole values something happens. Inner
switches come first. Between their times, and on a grid that follows every wave, an outer one turns
at most once. So with its turning points added it is monotone, and bisection finds all of its own.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
import sympy as sp

from helpers.exact.formulas import TIME, numeric
from helpers.exact.system import System

Curve = Callable[[np.ndarray], np.ndarray]

GRID = 200  # even gaps to begin with
HALVINGS = 60  # which leave two neighbouring floats
MOST = 5000  # times that are sought at once, so that memory does not grow with the run
INSTANT = 1e-12  # times that differ by less than this share are one


class Switch(NamedTuple):
    curve: Curve
    side: Curve  # of the curve's value: it changes at each of the switch's times
    is_sharp: bool  # or else it is a wave, which only makes the grid finer


def tests_in(node: sp.Basic) -> Iterator[tuple[sp.Expr, Curve, bool]]:
    if node.is_Relational or isinstance(node, sp.Max | sp.Min):
        yield from ((a - b, np.sign, True) for a, b in combinations(node.args, 2))
    elif isinstance(node, sp.Heaviside | sp.sign | sp.Abs):
        yield node.args[0], np.sign, True
    elif isinstance(node, sp.floor | sp.ceiling | sp.frac):
        yield node.args[0], np.floor, True
    elif isinstance(node, sp.Mod):
        yield node.args[0] / node.args[1], np.floor, True
    elif isinstance(node, sp.sin | sp.cos | sp.tan):
        yield 4 * node.args[0] / sp.pi, np.floor, False


@lru_cache(maxsize=16)
def time_switches(system: System) -> list[Switch]:
    """The inner ones first; or none, if all are waves."""
    nodes = sp.postorder_traversal(sp.Tuple(*system.parts))
    tests = dict.fromkeys(test for node in nodes for test in tests_in(node))
    found = [
        Switch(numeric(formula, [TIME], "scipy"), side, is_sharp)
        for formula, side, is_sharp in tests
        if formula.free_symbols == {TIME}
    ]
    return found if any(switch.is_sharp for switch in found) else []


def turning_points(curve: Curve, grid: np.ndarray) -> np.ndarray:
    """Where it is highest or lowest inside a gap of the grid, by ternary search."""
    low, high = np.tile(grid[:-1], (2, 1)), np.tile(grid[1:], (2, 1))
    up = np.array([[1], [-1]])
    for _ in range(HALVINGS):
        third = (high - low) / 3
        rises = up * curve(low + third) < up * curve(high - third)
        low, high = np.where(rises, low + third, low), np.where(rises, high, high - third)
    return np.asarray(low[(low > grid[:-1]) & (high < grid[1:])])


def crossings(switch: Switch, grid: np.ndarray) -> tuple[np.ndarray, float]:
    """The floats on both sides of each of its times; and how far those are all that there are."""
    edges = np.column_stack([grid[:-1], grid[1:]])
    reach = grid[-1]
    for _ in range(HALVINGS):
        middle = edges.mean(axis=1)
        edges = np.column_stack([edges[:, 0], middle, middle, edges[:, 1]]).reshape(-1, 2)
        sides = np.nan_to_num(switch.side(switch.curve(edges)))
        edges = edges[sides[:, 0] != sides[:, 1]]
        if len(edges) > MOST:
            edges = edges[:MOST]
            reach = edges[-1, 1]
    return edges.ravel(), reach


def stops(system: System, start: float, end: float) -> Iterator[float]:
    """Each time between two at which a rate may jump or bend, in order; and then the end."""
    last = start
    while start < end:
        grid = np.linspace(start, end, GRID + 1)
        times = np.array([])
        for switch in time_switches(system):
            grid = np.union1d(grid, turning_points(switch.curve, grid))
            found, reach = crossings(switch, grid)
            grid = np.union1d(grid[grid < reach], [*found, reach])
            if switch.is_sharp:
                times = np.union1d(times, found)
        start = grid[-1]
        for time in [*times[times < start], start]:
            if min(time - last, end - time) > INSTANT * time:
                last = time
                yield time
    yield end
