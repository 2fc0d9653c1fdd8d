"""The jumps in a rate whose tests hold a state, such as Heaviside(x - 3) or floor(x).

A solver is never shown such a jump. Each is held on one side, which makes the rates smooth, until
the run is found to be on another.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
import sympy as sp

from helpers.exact.formulas import TIME, numeric
from helpers.solver.seasons import tests_in

JUMPS = sp.Rel, sp.Heaviside, sp.sign, sp.floor, sp.ceiling, sp.frac, sp.Mod
STAIRS = sp.floor, sp.ceiling
MOST_STAIRS = 100  # beyond them a jump is small beside its level, and is left to the solver

# A side is a value for which a jump gives what it gives there. Off the switch it is -1/2 or 1/2, or
# for floor and its like a whole number and a half. On the switch it is whole; where undefined, NaN.
Sides: TypeAlias = np.ndarray  # the last axis has one for each switch


def is_on_switch(sides: Sides) -> np.ndarray:
    return sides % 1 == 0


def on_side(jump: sp.Basic, side: sp.Symbol) -> sp.Basic:
    if jump.is_Relational:
        return jump.func(side, 0)
    if isinstance(jump, sp.frac):
        return jump.args[0] - sp.floor(side)
    if isinstance(jump, sp.Mod):
        value, period = jump.args
        return value - period * sp.floor(side)
    if isinstance(jump, STAIRS):
        return sp.Piecewise((jump.func(side), abs(side) < MOST_STAIRS), (jump, True))
    return jump.func(side, *jump.args[1:])


class Switches:
    """Those in some parts of a system. `parts` are the same with a symbol for each side."""

    def __init__(self, parts: Mapping[int, sp.Expr], states: Sequence[str]) -> None:
        nodes = dict.fromkeys(sp.postorder_traversal(sp.Tuple(*parts.values())))  # inner ones first
        jumps = [node for node in nodes if isinstance(node, JUMPS) and node.free_symbols - {TIME}]
        self.names = [str(jump).replace(TIME.name, "t") for jump in jumps]
        self.symbols = [sp.Dummy() for _ in jumps]
        self.highest = np.where([isinstance(j, STAIRS) for j in jumps], MOST_STAIRS + 0.5, np.inf)
        self.tests = []
        arguments = [*map(sp.Symbol, states), TIME, *self.symbols]
        smooth: dict[sp.Basic, sp.Basic] = {}
        for jump, symbol in zip(jumps, self.symbols):
            [(formula, side, _)] = tests_in(jump)
            self.tests.append((numeric(formula.xreplace(smooth), arguments, "scipy"), side))
            smooth[jump] = on_side(jump, symbol).xreplace(smooth)
        self.has_stairs = [side is np.floor for _, side in self.tests]
        self.parts = {j: part.xreplace(smooth) for j, part in parts.items()}

    def values(self, levels: np.ndarray, times: np.ndarray, held: Sequence[float]) -> np.ndarray:
        """Of the tests: a row for each time, from one for each state. A jump inside one is held."""
        arguments = *levels, times, *np.outer(held, np.ones_like(times))
        return np.transpose([test(*arguments) + 0 * times for test, _ in self.tests])

    def sides(self, values: np.ndarray) -> Sides:
        pairs = zip(values.T, (side for _, side in self.tests))
        found = [(side(v) - side(-v)) / (4 if side is np.sign else 2) for v, side in pairs]
        return np.transpose(found).clip(-self.highest, self.highest)
