"""Rational right-hand sides as exact integer polynomials, on FLINT's arithmetic."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from numbers import Rational
from typing import Any, TypeAlias

import flint
import sympy as sp

from helpers.exact.hurwitz import characteristic, hurwitz

Poly: TypeAlias = Any  # flint.fmpz_mpoly
Quotient: TypeAlias = tuple[Poly, Poly]


def exact(value: Any, name: str = "a value") -> Fraction:
    """The rational that a number was typed as: 0.1 is 1/10, and the float 1/3 is one third."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    try:
        number = math.nan if isinstance(value, str | bool) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{name} must be a finite real number, not {value!r}")
    simple = Fraction(number).limit_denominator(1000)
    return simple if float(simple) == number else Fraction(repr(number))


def ring(size: int) -> Any:
    """Integer polynomials in v0, v1, ..., ordered by degree."""
    return flint.fmpz_mpoly_ctx.get(("v", size), "degrevlex")


def quotient(expr: sp.Expr, known: Mapping[Any, Any], context: Any) -> Quotient:
    """Numerator and denominator in lowest terms. `known` maps atoms to variables or numbers."""
    if expr in known or expr.is_Number:
        value = known[expr] if expr in known else exact(expr, "a coefficient")
        if isinstance(value, Fraction):
            return context.constant(value.numerator), context.constant(value.denominator)
        return value, context.constant(1)
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow):
        raise ValueError(f"{expr} is not a rational function")
    (top, bottom), *others = (quotient(term, known, context) for term in expr.args)
    for up, down in others:
        if expr.is_Add:
            top, bottom = top * down + up * bottom, bottom * down
        elif expr.is_Mul:
            top, bottom = top * up, bottom * down
        elif not (up.is_constant() and down.is_one()):
            raise ValueError(f"{expr} is not a rational function: its exponent is no fixed integer")
        else:
            power = int(up.leading_coefficient()) if up else 0
            top, bottom = (
                (top**power, bottom**power) if power >= 0 else (bottom**-power, top**-power)
            )
        if not bottom:
            raise ValueError(f"{expr} divides by zero at these parameter values")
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

    The variables are the states, then any parameters left free, then one spare.
    """

    states: tuple[str, ...]
    numerators: tuple[Poly, ...]
    denominators: tuple[Poly, ...]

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
