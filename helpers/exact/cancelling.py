"""Keep the digits of a difference such as 1 - exp(-x), which floats lose where x is small.

Each sum is put over one denominator and multiplied out exactly, so its spelling does not matter.
Its terms are then gathered by what multiplies their powers. Where those of a group cancel in an
empty system, each exp(u) in it becomes expm1(u). No others do, as 1 + expm1(-x) would lose its
digits where x is large.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from helpers.exact.formulas import TIME, value_at
from helpers.exact.polynomials import UndefinedError, as_expr, atoms, exact, quotient, ring

ROUNDING = 1e-14  # of a sum of decimals that is meant to be zero, as a share of its terms


def relative_change(base: sp.Expr, first: sp.Expr) -> sp.Expr:
    if isinstance(base, sp.Max | sp.Min):
        return base.func(*(relative_change(arg, first) for arg in base.args))
    return sp.cancel(base / first - 1)


def log_change(expr: sp.Expr, empty: Mapping[sp.Symbol, Any]) -> sp.Expr:
    """The logarithm of its ratio to its value when empty; NaN if that would lose digits too."""
    top, bottom = sp.fraction(expr)  # other factors stay together, as two may change sign at once
    if not bottom.is_number:
        return log_change(top, empty) - log_change(bottom, empty)
    base, exponent = expr.as_base_exp()
    if not exponent.is_Integer:
        _, rest = exponent.as_coeff_Add()
        return exponent * log_change(base, empty) + rest * sp.log(value_at(base, empty))
    change = relative_change(expr, value_at(expr, empty))
    terms = sp.Add.make_args(sp.numer(change))
    return log1p(change) if all(value_at(term, empty) == 0 for term in terms) else sp.nan


def stays_positive(season: sp.Expr) -> bool:
    """Whether that is plain from its bounds."""
    waves = dict.fromkeys(season.atoms(sp.sin, sp.cos, sp.Heaviside), sp.AccumBounds(-1, 1))
    bounds = value_at(season, waves | {TIME: sp.Dummy(nonnegative=True)})
    return bool((bounds.min if isinstance(bounds, sp.AccumBounds) else bounds).is_positive)


def as_exponential(piece: sp.Expr, empty: Mapping[sp.Symbol, Any]) -> tuple[Any, Any]:
    """A factor and a u such that it is factor * exp(u). Only a power has a u other than 0."""
    base, exponent = piece.as_base_exp()
    first = value_at(base, empty)
    if exponent == 1 or not piece.has(*empty):
        return piece, 0
    constant, rest = exponent.as_coeff_Add()
    if base.free_symbols == {TIME} and stays_positive(base):
        return base**constant, rest * sp.log(base)
    if not (first.is_number and first.is_positive):
        return piece, 0
    base = base.xreplace({number: sp.Rational(exact(number)) for number in base.atoms(sp.Float)})
    u = exponent * log_change(base, empty) + rest * sp.log(first)
    return (piece, 0) if u.has(sp.nan, sp.zoo) else (first**constant, u)


def difference(u: sp.Expr, v: sp.Expr) -> sp.Expr:
    """exp(u) - exp(v), with its digits, and with no overflow however far apart they are."""
    return (sp.exp(u) + sp.exp(v)) * sp.tanh((u - v) / 2) if v else expm1(u)


def mended(total: sp.Expr, empty: Mapping[sp.Symbol, Any]) -> sp.Expr | None:
    """A sum that has no parameters, if it needs mending."""
    pieces = sorted(atoms(total), key=sp.default_sort_key)
    forms = [as_exponential(piece, empty) for piece in pieces]
    if not any(u for _, u in forms):
        return None
    context = ring(len(pieces))
    top, bottom = quotient(total, dict(zip(pieces, context.gens())), context)
    groups = defaultdict(list)
    for powers, coefficient in top.terms():
        term = sp.Mul(int(coefficient), *(f ** int(n) for (f, _), n in zip(forms, powers)))
        number, others = term.as_independent(*term.free_symbols, as_Add=False)
        u = sp.Add(*(int(n) * u for (_, u), n in zip(forms, powers)))
        groups[others].append((number, u, context.term(coefficient, powers)))

    terms = []
    for others, group in groups.items():
        numbers, exponents, as_written = zip(*group)
        if abs(sum(numbers)) < ROUNDING * max(numbers):
            last = exponents[-1]  # and not 0, so that exp(-x) - exp(-2 x) suits a large x too
            changes = (number * difference(u, last) for number, u in zip(numbers, exponents))
            terms.append(others * sp.Add(*changes))
            top -= sum(as_written)
    return sp.Add(*terms, as_expr(top, pieces)) / as_expr(bottom, pieces) if terms else None


def without_cancelling(
    rate: sp.Expr, values: Mapping[sp.Symbol, Any], states: list[sp.Symbol]
) -> sp.Expr:
    """What needs no mending stays as it was written, for the sake of the messages that quote it."""
    if all(atom.is_Symbol for atom in atoms(rate)):  # a rational rate has no such powers
        return rate
    empty = dict.fromkeys(states, sp.S.Zero)

    def is_whole_power(piece: sp.Expr) -> bool:
        is_whole = piece.is_Pow and piece.exp.is_Float and not exact(piece.exp) % 1
        return bool(is_whole and piece.base.has(*states))

    def in_place_of(*terms: sp.Expr) -> sp.Expr:
        total = sp.Add(*terms)
        try:
            if not (found := mended(fixed := value_at(total, values), empty)):
                return total
            # A whole power is multiplied out instead, as its base may be negative.
            whole = fixed.replace(is_whole_power, lambda power: power.base ** int(power.exp))
            return found if whole == fixed else mended(whole, empty) or whole
        except UndefinedError:
            return total

    return rate.replace(sp.Add, in_place_of)
