"""From SymPy rates and parameter values to a `System` of polynomials."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from helpers.exact.polynomials import TIME, System, UndefinedError, atoms, exact, quotient, ring


def fixed_part(part: sp.Expr, values: Mapping[sp.Symbol, Any], states: list[sp.Symbol]) -> sp.Expr:
    """A part that is not rational, at the given values: a number, if it holds nothing else.

    exp(-x) becomes 1 + expm1(-x), so that 1 - exp(-x) loses no digits when x is small.
    """
    value = part.xreplace(values)
    if value.is_Atom and (value.is_Symbol or value.is_Rational):
        return value
    if not value.free_symbols:
        if not (number := value.evalf(20)).is_Number or not number.is_finite:
            raise UndefinedError(f"{part} is no real number at these parameter values")
        return value if value.is_Rational else sp.Rational(exact(number))
    if value.has(sp.zoo, sp.nan):
        raise UndefinedError(f"{part} divides by zero at these parameter values")
    when_empty = value.xreplace(dict.fromkeys(states, sp.S.Zero))
    if value.func is sp.log and when_empty == 0:
        return log1p(value.args[0] - 1)
    if value.func is sp.exp and when_empty == 1:
        return 1 + expm1(value.exp)
    if value.is_Pow and not value.exp.is_Integer and when_empty == 1:
        return 1 + expm1(value.exp * log1p(value.base - 1))
    return value


def build(
    rates: Mapping[sp.Symbol, sp.Expr],
    values: tuple[tuple[str, Fraction], ...],
    free: tuple[str, ...],
) -> System:
    """The parameters in `free` stay variables, and a `t` that is not among the others is time."""
    names = tuple(state.name for state in rates)
    meaning: dict[str, Any] = {"t": TIME} | {name: sp.Symbol(name) for name in names + free}
    meaning |= {name: sp.Rational(number) for name, number in values}
    pieces = set().union(*map(atoms, rates.values()))
    symbols = {s: meaning[s.name] for piece in pieces for s in piece.free_symbols}
    states = [meaning[name] for name in names]
    fixed = {piece: fixed_part(piece, symbols, states) for piece in pieces}
    variables = [meaning[name] for name in names + free]
    left_over = set().union(*map(atoms, fixed.values())) - set(variables)
    parts = sorted(left_over, key=sp.default_sort_key)
    context = ring(len(variables) + len(parts) + 1)
    known = dict(zip(variables + parts, context.gens()))
    fractions = {piece: quotient(value, known, context) for piece, value in fixed.items()}
    tops, bottoms = zip(*(quotient(rate, fractions, context) for rate in rates.values()))
    return System(names, tops, bottoms, tuple(parts))
