"""SymPy's solve, factor and simplify for formulas in a dozen symbols, and proofs of sign.

SymPy needs seconds to factorise such formulas, so the polynomial arithmetic goes to FLINT.
"""

import itertools
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import sympy as sp

from helpers.exact import budget, hurwitz
from helpers.exact.elimination import chains, vanishes
from helpers.exact.polynomials import (
    Poly,
    as_expr,
    atoms,
    coefficients,
    exact,
    factorise,
    quotient,
    ring,
)

Solution = dict[sp.Symbol, sp.Expr]
NUMBERS = "run.equilibria(model) has the numbers, and examples/own_model.ipynb needs no formula"


def lowest_terms(expr: Any) -> tuple[Poly, Poly, list[sp.Expr]]:
    """Numerator, denominator, and what their variables stand for."""
    expr = sp.sympify(expr, strict=True)
    names = sorted(atoms(expr), key=sp.default_sort_key)
    context = ring(len(names) + 1)
    return *quotient(expr, dict(zip(names, context.gens())), context), names


def elementwise(function: Callable[[Any], Any], thing: Any) -> Any:
    if isinstance(thing, Mapping):
        return {key: elementwise(function, item) for key, item in thing.items()}
    if isinstance(thing, list | tuple):
        return [elementwise(function, item) for item in thing]
    return thing.applyfunc(function) if isinstance(thing, sp.MatrixBase) else function(thing)


def factor(thing: Any) -> Any:
    """An expression (or a matrix, list or dict of them) in lowest terms, fully factorised."""

    def one(expr: Any) -> sp.Expr:
        if sp.sympify(expr, strict=True).has(sp.nan, sp.zoo):
            return sp.nan  # a formula at values where it divides by zero
        top, bottom, names = lowest_terms(expr)
        up, above = factorise(top)
        down, below = factorise(bottom)
        number = sp.Rational(up, down)
        parts = []
        for part, power in above + [(part, -power) for part, power in below]:
            if number < 0 and power % 2 and min(part.coeffs()) < 0:  # b - a, rather than -(a - b)
                number, part = -number, -part
            parts.append(as_expr(part, names) ** power)
        return sp.Mul(number, *parts)

    return elementwise(one, thing)


def by_terms(thing: Any, symbol: sp.Symbol) -> Any:
    """For reading: the terms free of `symbol` multiplied out, and the rest gathered into one."""

    def one(expr: sp.Expr) -> sp.Expr:
        terms = sp.Add.make_args(at(expr, {symbol: 0}))
        free = sp.Add(*(sp.expand_mul(term, deep=False) for term in terms))
        return free + factor(expr - free)

    return elementwise(one, thing)


def at(thing: Any, *substitutions: Mapping[Any, Any]) -> Any:
    """Substitute in turn, in a formula or in a matrix, list or dict of them.

    A symbol is known by its name, so keys may be names. A float counts as the decimal it was typed
    as, so the result is exact.
    """

    def one(expr: Any) -> sp.Expr:
        expr = sp.sympify(expr, strict=True)
        for rule in rules:
            named = {s: rule[s.name] for s in expr.free_symbols if s.name in rule}
            expr = expr.xreplace(rule | named)
        return expr

    rules = [
        {
            key.name if type(key) is sp.Symbol else key: (
                new if isinstance(new, sp.Basic) else sp.Rational(exact(new))
            )
            for key, new in substitution.items()
        }
        for substitution in substitutions
    ]
    return elementwise(one, thing)


def value(expr: Any, *substitutions: Mapping[Any, Any]) -> float:
    """`at`, as a float; NaN where it has no real value, so that no comparison with it holds."""
    number = at(expr, *substitutions)
    if number.has(sp.nan, sp.zoo, sp.I):
        return math.nan
    if number.free_symbols:
        raise ValueError(f"no value for {', '.join(sorted(map(str, number.free_symbols)))}")
    return float(number)


@budget.enforced(f"solve finds no formula in {budget.SECONDS} s, but {NUMBERS}")
def solve(equations: Any, unknowns: Any) -> list[Solution]:
    """Where the numerators of some expressions are zero: a list of dicts, the simplest first.

    Unlike SymPy's solve, it always gives a list of dicts, and factorises each solution.
    """
    listed = equations if isinstance(equations, list) else [equations]
    names = sp.flatten([unknowns])
    try:
        found = by_elimination(listed, names)
    except ValueError:  # its polynomials have grown too large
        found = None
    if found is None:
        found = by_sympy(listed, names)
    found.sort(key=sp.default_sort_key)  # which decides between those that are equally long
    return sorted(factor(found), key=printed_length)


def printed_length(solution: Solution) -> int:
    return sum(len(str(formula)) for formula in solution.values())


def by_elimination(equations: list[Any], unknowns: list[Any]) -> list[Solution] | None:
    """The solutions, if each unknown is left in a linear equation of its own; or else None."""
    equations = [sp.sympify(equation, strict=True) for equation in equations]
    others = set().union(*map(atoms, equations)) - set(unknowns)
    names = [*unknowns, *sorted(others, key=str)]
    if not all(name.is_Symbol for name in names):
        return None
    count = len(unknowns)
    context = ring(len(names))
    tops = [quotient(e, dict(zip(names, context.gens())), context)[0] for e in equations]
    if not all(any(top.degrees()[:count]) for top in tops):
        return None
    found = []
    for chain, nonzero in chains(tops, [], frozenset(range(count))):
        if len(chain) < count or any(poly.degrees()[i] > 1 for i, poly in chain):
            return None
        if any(vanishes(poly, chain, count) for poly in nonzero):
            continue
        solution: Solution = {}
        for i, poly in reversed(chain):
            constant, slope = (as_expr(c, names).xreplace(solution) for c in coefficients(poly, i))
            solution[names[i]] = -constant / slope
        found.append({name: solution[name] for name in sp.ordered(solution)})
    return found


def by_sympy(equations: list[Any], unknowns: list[Any]) -> list[Solution]:
    """Of several equations it gets one factor of each at a time, or it could miss a family."""
    tops = [sp.numer(factor(equation)) for equation in equations]
    attempt = partial(sp.solve, dict=True, simplify=False)
    if len(tops) == 1:
        found = attempt(tops, unknowns, check=False)
    else:
        found = []
        choices = [[f for f in sp.Mul.make_args(top) if f.has(*unknowns)] or [top] for top in tops]
        for choice in itertools.product(*choices):
            case = list(dict.fromkeys(choice))
            unchecked = attempt(case, unknowns, check=False)  # quick, but its families may be false
            has_family = any(len(solution) < len(unknowns) for solution in unchecked)
            found += attempt(case, unknowns) if has_family else unchecked
    found.sort(key=len)  # so that a family comes before its members
    return [s for i, s in enumerate(found) if not any(lies_in(s, other) for other in found[:i])]


def solve_one(equations: Any, unknowns: Any, nonzero: Any = ()) -> Solution:
    """The solution in which none of the unknowns in `nonzero` is 0. It must be the only one."""
    names = sp.flatten([unknowns])
    present = sp.flatten([nonzero])
    found = [s for s in solve(equations, names) if 0 not in map(s.get, present)]
    if len(found) != 1 or len(found[0]) < len(names):
        many = "a whole family" if len(found) == 1 else len(found)
        raise ValueError(f"this derivation needs one solution for {names}, not {many}; {NUMBERS}")
    return found[0]


def lies_in(solution: Mapping[Any, Any], family: Mapping[Any, Any]) -> bool:
    return all(factor(at(name - level, solution)) == 0 for name, level in family.items())


def characteristic(matrix: sp.Matrix) -> list[sp.Expr]:
    """The coefficients a1, ..., an of the characteristic polynomial, factorised."""
    return factor(hurwitz.characteristic(matrix.tolist())[1:])


def routh_hurwitz(coefficients: Any) -> list[sp.Expr]:
    """What must be positive for a polynomial with coefficients 1, a1, ..., an to be stable."""
    return hurwitz.hurwitz([1, *coefficients])


def same(left: Any, right: Any) -> bool:
    """Whether the difference is identically zero, for positive symbols where logarithms need it.

    An undecided case is an error, never a guess.
    """
    if isinstance(left, list | tuple | sp.MatrixBase):
        return all(same(a, b) for a, b in zip(left, right, strict=True))
    left, right = at([left, right], {f: float(f) for f in sp.Tuple(left, right).atoms(sp.Float)})
    difference = left - right
    top, _, names = lowest_terms(difference)
    if not top or all(name.is_Symbol for name in names):
        return not top
    symbols = sorted(difference.free_symbols, key=str)
    sample = {symbol: sp.Rational(17 + 3 * i * i, 29 + i) for i, symbol in enumerate(symbols)}
    if abs(complex(difference.xreplace(sample).evalf(30, chop=True))) > 1e-20:
        return False
    as_exponentials = difference.replace(
        lambda e: e.is_Pow and not e.exp.is_Rational, lambda e: sp.exp(e.exp * sp.log(e.base))
    )
    if sp.expand(sp.expand_log(as_exponentials, force=True)) == 0:
        return True
    raise ValueError(f"cannot decide whether {difference} is zero")


def positive(expr: Any, or_zero: bool = False) -> bool:
    """True only if proved for all positive values of the symbols.

    The proof is that each factor has coefficients of one sign (or, with `or_zero`, is a square).
    """
    top, bottom, names = lowest_terms(expr)
    if not top:
        return or_zero
    constant, parts = factorise(top * bottom)
    return (
        all(name.is_Symbol for name in names)
        and constant > 0
        and all(min(part.coeffs()) > 0 or (or_zero and power % 2 == 0) for part, power in parts)
    )
