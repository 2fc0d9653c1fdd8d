"""A model at given parameter values, with each rate as a quotient of two polynomials."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

import numpy as np
import sympy as sp

from helpers.exact.cancelling import without_cancelling
from helpers.exact.formulas import TIME, fixed_part, guarded, value_at, with_float_powers
from helpers.exact.hurwitz import characteristic, hurwitz
from helpers.exact.polynomials import Poly, UndefinedError, atoms, quotient, ring

UNIT_STEP = 1024.0  # natural units are powers of this, so that scaling by them is exact


@dataclass(frozen=True, eq=False)
class System:
    """A model at given parameter values: rate i is `numerators[i] / denominators[i]`.

    The variables are the states, any parameters left free, the `parts` of the rates that are not
    rational, and one spare.
    """

    states: tuple[str, ...]
    numerators: tuple[Poly, ...]
    denominators: tuple[Poly, ...]
    parts: tuple[sp.Expr, ...] = ()
    written: Any = None  # the rates as they were given, and the names and values of the parameters

    @property
    def size(self) -> int:
        return len(self.states)

    @cached_property
    def is_forced(self) -> bool:
        return any(part.has(TIME) for part in self.parts)

    def zeros(self, indices: Collection[int]) -> dict[int, int]:
        """The substitution that sets these states to zero, and the parts that vanish with them."""
        found = dict.fromkeys(indices, 0)
        empty = {sp.Symbol(self.states[i]): sp.S.Zero for i in indices}
        levels = {sp.Symbol(state): sp.Dummy(positive=True) for state in self.states} | empty
        for j, part in enumerate(self.parts, self.size):
            if part.has(*empty) and value_at(part, levels) == 0:
                found[j] = 0
        return found

    def without(self, absent: Collection[int]) -> "System":
        zero = self.zeros(absent)
        pairs = [(p.subs(zero), q.subs(zero)) for p, q in zip(self.numerators, self.denominators)]
        if not all(bottom for _, bottom in pairs):
            empty = " and ".join(self.states[i] for i in sorted(absent))
            raise UndefinedError(f"a rate divides by zero where there is no {empty}")
        tops, bottoms = zip(*((p / p.gcd(q), q / p.gcd(q)) for p, q in pairs))
        return replace(self, numerators=tops, denominators=bottoms)

    @cached_property
    def _balance(self) -> np.ndarray:
        """Logarithms of a unit per variable, and of a size per numerator and denominator.

        They are fitted by least squares so that the terms of each polynomial are about its size,
        and, less firmly, so that all states move at one pace. Rescaling a state only shifts them.
        """
        size = self.size
        count = self.context.nvars()
        unknown = np.eye(count + 2 * size + 1)
        rows = []
        targets = []
        for k, poly in enumerate([*self.numerators, *self.denominators]):
            for powers, c in poly.terms():
                rows.append(np.array(powers, float) @ unknown[:count] - unknown[count + k])
                targets.append(-math.log(abs(int(c))))
        for i in (i for i in range(size) if self.numerators[i]):
            pace = unknown[count + i] - unknown[count + size + i] - unknown[i]
            rows.append((pace - unknown[-1]) / 10)
            targets.append(0)
        return np.asarray(np.linalg.lstsq(np.array(rows), np.array(targets))[0])

    @cached_property
    def all_units(self) -> np.ndarray:
        """A natural unit for each variable: thresholds are set in these, never in the user's."""
        steps = np.round(self._balance[: self.context.nvars()] / math.log(UNIT_STEP))
        return np.asarray(UNIT_STEP ** np.clip(steps, -100, 100))

    @property
    def units(self) -> np.ndarray:
        """Those of the states."""
        return self.all_units[: self.size]

    @cached_property
    def paces(self) -> np.ndarray:
        """The rate per head of each state that can move, when all are near their units."""
        size = self.size
        count = self.context.nvars()
        tops, bottoms = self._balance[count:-1].reshape(2, size)
        moving = [bool(top) for top in self.numerators]
        logs = np.clip(tops - bottoms - self._balance[:size], -600, 600)
        return np.exp(logs)[moving] if any(moving) else np.ones(1)

    @cached_property
    def context(self) -> Any:
        return self.numerators[0].context()

    @cached_property
    def denominator(self) -> Poly:
        """The least common denominator of the rates."""
        return reduce(lambda a, b: a * b / a.gcd(b), self.denominators)

    @cached_property
    def jacobian(self) -> list[list[Poly]]:
        """The Jacobian times `denominator`. Valid at equilibria only, where numerators vanish."""
        return [
            [top.derivative(j) * (self.denominator / bottom) for j in range(self.size)]
            for top, bottom in zip(self.numerators, self.denominators)
        ]

    @cached_property
    def borders(self) -> list[Poly]:
        """The last two Hurwitz minors: zero where two eigenvalues sum to zero, or one is zero."""
        return hurwitz(characteristic(self.jacobian))[-2:]


def build(
    rates: Mapping[sp.Symbol, sp.Expr],
    values: tuple[tuple[str, Fraction], ...],
    free: tuple[str, ...],
    for_floats: bool = False,
) -> System:
    """The parameters in `free` stay variables, and a `t` that is not among the others is time."""
    written = tuple(rates.values()), values
    names = tuple(state.name for state in rates)
    meaning: dict[str, Any] = {"t": TIME} | {name: sp.Symbol(name) for name in names + free}
    meaning |= {name: sp.Rational(number) for name, number in values}
    symbols = {s: meaning[s.name] for rate in rates.values() for s in rate.free_symbols}
    states = [meaning[name] for name in names]
    rates = {state: with_float_powers(r, symbols, for_floats) for state, r in rates.items()}
    rates = guarded(rates, dict(values))
    rates = {state: without_cancelling(rate, symbols, states) for state, rate in rates.items()}
    pieces = set().union(*map(atoms, rates.values()))
    fixed = {piece: fixed_part(piece, symbols, states) for piece in pieces}

    variables = [meaning[name] for name in names + free]
    left_over = set().union(*map(atoms, fixed.values())) - set(variables)
    parts = sorted(left_over, key=sp.default_sort_key)
    context = ring(len(variables) + len(parts) + 1)
    known = dict(zip(variables + parts, context.gens()))
    fractions = {piece: quotient(value, known, context) for piece, value in fixed.items()}
    polys = [poly for rate in rates.values() for poly in quotient(rate, fractions, context)]

    # A part may have dropped out, such as a season whose strength is zero.
    degrees = dict(zip(known, np.max([poly.degrees() for poly in polys], axis=0)))
    used = [part for part in parts if degrees[part] > 0]
    places = {list(known).index(name): i for i, name in enumerate(variables + used)}
    polys = [poly.project_to_context(ring(len(places) + 1), places) for poly in polys]
    return System(names, tuple(polys[::2]), tuple(polys[1::2]), tuple(used), written)
