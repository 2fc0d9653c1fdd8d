"""Numbers and SymPy expressions as exact integer polynomials, on FLINT's arithmetic."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Rational
from typing import Any, TypeAlias

import flint
import sympy as sp

Poly: TypeAlias = Any  # flint.fmpz_mpoly
Quotient: TypeAlias = tuple[Poly, Poly]
NOISE = {13: 1e-15, 6: 1e-12}  # a float this near to a decimal of so many digits is that decimal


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
    simple = Fraction(number).limit_denominator(1000)
    if float(simple) == number:
        return simple
    has_more_digits_than_anyone_types = float(f"{number:.15g}") != number
    if has_more_digits_than_anyone_types:
        if math.isclose(simple, number, rel_tol=NOISE[13]):
            return simple
        for digits, nearness in NOISE.items():
            short = f"{number:.{digits}g}"
            if math.isclose(float(short), number, rel_tol=nearness):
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
        else:
            power = int(expr.exp)
            if power < 0:
                top, bottom = bottom, top
            top, bottom = top ** abs(power), bottom ** abs(power)
        if not bottom:
            raise UndefinedError(f"{expr} divides by zero at these parameter values")
        common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
        top, bottom = top / common, bottom / common
    return top, bottom


def whole(poly: Any, context: Any) -> Poly:
    """A polynomial over the rationals, times the least number that clears its denominators."""
    multiple = poly * math.lcm(*(int(c.q) for c in poly.coeffs()))
    return context.from_dict({powers: c.p for powers, c in multiple.terms()})


def factorise(poly: Poly) -> tuple[int, list[tuple[Poly, int]]]:
    """A constant and irreducible factors with their powers.

    Goes through the rationals, as python-flint 0.9 overflows when it sorts large integer factors.
    """
    constant, parts = flint.fmpq_mpoly(poly).factor()
    return int(constant), [(whole(part, poly.context()), int(power)) for part, power in parts]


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
