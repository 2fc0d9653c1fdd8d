"""Right-hand sides as quotients of exact integer polynomials, on FLINT's arithmetic."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from numbers import Rational
from typing import Any, TypeAlias

import flint
import numpy as np
import sympy as sp

from helpers.exact.hurwitz import characteristic, hurwitz

Poly: TypeAlias = Any  # flint.fmpz_mpoly
Quotient: TypeAlias = tuple[Poly, Poly]
TIME = sp.Symbol("time_")  # stands for t in a rate that depends on time
NOISE = {13: 1e-15, 6: 1e-12}  # a float this near to a decimal of so many digits is that decimal
UNIT_STEP = 1024.0  # natural units are powers of this, so that scaling by them is exact


class UndefinedError(ValueError):
    """A rate has no value at these parameter values, whatever the state."""


def exact(value: Any, name: str = "a value") -> Fraction:
    """The rational that a number was meant as: 0.1 is 1/10, 1/3 is one third, 1 - 0.7 is 3/10."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    try:
        number = math.nan if isinstance(value, str | bool) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{name} must be a finite real number, not {value!r}")
    if float(simple := Fraction(number).limit_denominator(1000)) == number:
        return simple
    if (
        float(f"{number:.15g}") != number
    ):  # more digits than anyone types: arithmetic has left noise
        if math.isclose(simple, number, rel_tol=NOISE[13]):
            return simple
        for digits, nearness in NOISE.items():
            if math.isclose(float(short := f"{number:.{digits}g}"), number, rel_tol=nearness):
                return Fraction(short)
    return Fraction(repr(number))


def atoms(expr: sp.Expr) -> set[sp.Expr]:
    """The symbols of an expression, and its parts that are not rational, such as log(x)."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return set().union(*map(atoms, expr.args))
    return set() if expr.is_Number else {expr}


def ring(size: int) -> Any:
    """Integer polynomials in v0, v1, ..., ordered by degree."""
    return flint.fmpz_mpoly_ctx.get(("v", size), "degrevlex")


def quotient(expr: sp.Expr, known: Mapping[Any, Any], context: Any) -> Quotient:
    """Numerator and denominator in lowest terms. `known` maps atoms to variables or quotients."""
    if expr in known:
        return known[expr] if isinstance(known[expr], tuple) else (known[expr], context.constant(1))
    if expr.is_Number:
        value = exact(expr, "a coefficient")
        return context.constant(value.numerator), context.constant(value.denominator)
    (top, bottom), *others = (quotient(term, known, context) for term in expr.args)
    for up, down in others:
        if expr.is_Add:
            top, bottom = top * down + up * bottom, bottom * down
        elif expr.is_Mul:
            top, bottom = top * up, bottom * down
        elif (power := int(expr.exp)) >= 0:
            top, bottom = top**power, bottom**power
        else:
            top, bottom = bottom**-power, top**-power
        if not bottom:
            raise UndefinedError(f"{expr} divides by zero at these parameter values")
        common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
        top, bottom = top / common, bottom / common
    return top, bottom


def factorise(poly: Poly) -> tuple[int, list[tuple[Poly, int]]]:
    """A constant and irreducible factors with their powers.

    Goes through the rationals, as python-flint 0.9 overflows when it sorts large integer factors.
    """
    constant, parts = flint.fmpq_mpoly(poly).factor()
    return int(constant), [
        (poly.context().from_dict({powers: c.p for powers, c in part.terms()}), int(power))
        for part, power in parts
    ]


def factors(poly: Poly) -> list[Poly]:
    """The distinct irreducible factors, constants left out."""
    return [factor for factor, _ in factorise(poly)[1]]


def evaluate(poly: Poly, values: Sequence[Any], number: Any = lambda c: c) -> Any:
    """A polynomial at balls, arrays or other polynomials; `number` converts its coefficients."""
    return sum(
        math.prod((v ** int(e) for v, e in zip(values, powers) if e), start=number(coefficient))
        for powers, coefficient in poly.terms()
    )


def as_expr(poly: Poly, names: Sequence[sp.Expr]) -> sp.Expr:
    """In SymPy, with these names for the variables."""
    terms = (
        sp.Mul(int(c), *(name ** int(e) for name, e in zip(names, powers) if e))
        for powers, c in poly.terms()
    )
    return sp.Add(*terms)


def largest(poly: Poly) -> int:
    """The size of the largest coefficient."""
    return int(max(map(abs, poly.coeffs())))


def coefficients(poly: Poly, variable: int) -> list[Poly]:
    """The coefficients of one variable, from the constant term up."""
    found = []
    while poly:
        poly, remainder = divmod(poly, poly.context().gen(variable))
        found.append(remainder)
    return found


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

    @cached_property
    def is_forced(self) -> bool:
        return any(part.has(TIME) for part in self.parts)

    def zeros(self, indices: Collection[int]) -> dict[int, int]:
        """The substitution that sets these states to zero, and the parts that vanish with them."""
        found = dict.fromkeys(indices, 0)
        for j, part in enumerate(self.parts, len(self.states)):
            levels = [0 if i in found else sp.Dummy(positive=True) for i in range(len(self.states))]
            if part.xreplace(dict(zip(map(sp.Symbol, self.states), map(sp.S, levels)))) == 0:
                found[j] = 0
        return found

    def without(self, absent: Collection[int]) -> "System":
        zero = self.zeros(absent)
        pairs = [(p.subs(zero), q.subs(zero)) for p, q in zip(self.numerators, self.denominators)]
        tops, bottoms = zip(*((p / p.gcd(q), q / p.gcd(q)) for p, q in pairs))
        return replace(self, numerators=tops, denominators=bottoms)

    @cached_property
    def _balance(self) -> np.ndarray:
        """Logarithms of a unit per variable, and of a size per numerator and denominator.

        They are fitted by least squares so that the terms of each polynomial are about its size,
        and, less firmly, so that all states move at one pace. Rescaling a state only shifts them.
        """
        size, count = len(self.states), self.context.nvars()
        unknown = np.eye(count + 2 * size + 1)
        rows, targets = [], []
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
    def units(self) -> list[float]:
        """A natural unit for each variable: thresholds are set in these, never in the user's."""
        steps = np.round(self._balance[: self.context.nvars()] / math.log(UNIT_STEP))
        return list((UNIT_STEP ** np.clip(steps, -100, 100)).tolist())

    @cached_property
    def paces(self) -> np.ndarray:
        """The rate per head of each state that can move, when all are near their units."""
        size, count = len(self.states), self.context.nvars()
        tops, bottoms = self._balance[count:-1].reshape(2, size)
        moving = [bool(top) for top in self.numerators]
        return np.exp(tops - bottoms - self._balance[:size])[moving] if any(moving) else np.ones(1)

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
            [top.derivative(j) * (self.denominator / bottom) for j in range(len(self.states))]
            for top, bottom in zip(self.numerators, self.denominators)
        ]

    @cached_property
    def borders(self) -> list[Poly]:
        """The last two Hurwitz minors: zero where two eigenvalues sum to zero, or one is zero."""
        return hurwitz(characteristic(self.jacobian))[-2:]
