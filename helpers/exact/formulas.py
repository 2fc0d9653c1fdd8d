"""A rate's parts that are not rational, put so that floats give what the formula says."""

import operator
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import log1p
from sympy.core.function import AppliedUndef
from sympy.printing.pycode import MpmathPrinter
from sympy.utilities.lambdify import implemented_function

from helpers.exact.polynomials import UndefinedError, atoms, exact

TIME = sp.Symbol("time_")  # stands for t in a rate that depends on time
LONGEST_ROOT = 100  # the largest denominator of an exponent that stays exact
SPLIT = 70  # the logarithm of a factor that nobody has typed
REMAINDER = implemented_function("remainder_", operator.mod)
PLAIN_NAMES = {"fully_qualified_modules": False, "inline": True, "allow_unknown_functions": True}
RESPELLED = {  # what `lambdify` gets wrong
    sp.Mod: REMAINDER,  # it writes -4 Mod(t, 1) as -4*t % 1
    sp.frac: lambda u: REMAINDER(u, 1),
    sp.ITE: lambda test, one, other: test & one | ~test & other,  # on arrays
    sp.sec: lambda u: 1 / sp.cos(u),  # these may take it through complex numbers
    sp.csc: lambda u: 1 / sp.sin(u),
    sp.cot: lambda u: 1 / sp.tan(u),
    sp.sech: lambda u: 1 / sp.cosh(u),
    sp.csch: lambda u: 1 / sp.sinh(u),
    sp.coth: lambda u: 1 / sp.tanh(u),
}


class InFloats(MpmathPrinter):
    """mpmath's own would make each fraction one of its numbers, which are far slower."""

    def _print_Float(self, number: sp.Expr) -> str:
        return f"({float(number)!r})"

    _print_Rational = _print_Half = _print_Float


def numeric(expr: sp.Basic, arguments: Sequence[sp.Symbol], *libraries: Any) -> Any:
    """A formula as a Python function. Its symbols are renamed, or one called e would hide e."""
    unnamed = [sp.Dummy() for _ in arguments]
    spelt = expr.xreplace({sp.zoo: sp.nan, **dict(zip(arguments, unnamed))})
    for function, spelling in RESPELLED.items():
        spelt = spelt.replace(function, spelling)
    with suppress(NotImplementedError):
        printer = InFloats(PLAIN_NAMES) if libraries[0] == "math" else None
        code = sp.lambdify(unnamed, spelt, libraries, printer)
        called = {type(call).__name__ for call in spelt.atoms(sp.Function)}
        if called.intersection(code.__code__.co_names) <= code.__globals__.keys():
            return code
    raise ValueError(f"{expr} has no numerical form here; write it with other functions")


def value_at(expr: sp.Expr, levels: Mapping[Any, Any]) -> sp.Expr:
    """NaN where SymPy would raise, as for Max(1, 1/x) at x = 0."""
    try:
        return sp.S(expr.xreplace(levels))
    except (ArithmeticError, ValueError, TypeError, RecursionError):
        return sp.nan


def rejoined(*factors: sp.Expr) -> sp.Expr:
    """SymPy writes exp(300.0 - 5 x) as 1.9e130 exp(-5 x), which hides where it turns."""
    number, rest = sp.Mul(*factors).as_coeff_Mul()
    powers = [factor for factor in sp.Mul.make_args(rest) if isinstance(factor, sp.exp)]
    if not (powers and number.is_Float and abs(shift := sp.log(abs(number))) > SPLIT):
        return number * rest
    return sp.sign(number) * rest / powers[0] * sp.exp(powers[0].exp + sp.Rational(float(shift)))


def is_difference(expr: sp.Expr) -> bool:
    return len({term.could_extract_minus_sign() for term in sp.Add.make_args(expr)}) > 1


def is_high_power(base: sp.Expr, exponent: sp.Expr) -> bool:
    """Of a difference, such as (x - 100)**8, which loses its digits if it is multiplied out."""
    if not (exponent.is_Integer and abs(exponent) > 1):
        return False
    inner = (power.base for power in base.atoms(sp.Pow) if power.exp.is_Integer and power.exp > 1)
    return bool(exponent > 2 and is_difference(base)) or any(map(is_difference, inner))


def with_float_powers(rate: sp.Expr, values: Mapping[sp.Symbol, Any], for_floats: bool) -> sp.Expr:
    """SymPy takes an age over an exact power such as 12**1.3137265413.

    Nor is a power with a float exponent multiplied out. A system `for_floats` needs that of a high
    one, and any system of a power of the time.
    """

    def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        value = value_at(exponent, values)
        is_long = value.is_Rational and value.q > LONGEST_ROOT
        level = value_at(base, values)
        is_of_time = level.free_symbols == {TIME} and value.is_Integer
        is_kept = is_long or is_of_time or for_floats and is_high_power(level, value)
        return base ** (sp.Float(value) if is_kept else exponent)

    return (rate.replace(sp.Mul, rejoined) if rate.has(sp.exp) else rate).replace(sp.Pow, power)


def logarithm(argument: sp.Expr) -> sp.Expr:
    """That of 1 + x keeps its digits for a small x."""
    constant, rest = argument.as_coeff_Add()
    return log1p(rest) if exact(constant) == 1 else sp.log(argument)


def fixed_part(part: sp.Expr, values: Mapping[sp.Symbol, Any], states: list[sp.Symbol]) -> sp.Expr:
    """A part that is not rational, at the given values: a number, if it holds nothing else.

    Heaviside(x) becomes 0 at x = 0, and not 1/2, so that it stops a harvest there.
    """
    if part.has(AppliedUndef):
        raise ValueError(
            f"{part} has no formula; write one, as in sp.cos(t). Delays, such as a state at the "
            "time t - 1, are not followed"
        )
    if part.has(sp.DiracDelta):
        raise ValueError(f"{part} cannot be followed; write a short season, with sp.Piecewise")
    value = value_at(part.doit() if part.has(sp.Derivative) else part, values)
    if value.is_Atom and (value.is_Symbol or value.is_Rational):
        return value
    if not value.free_symbols:
        number = value.evalf(20)
        if not number.is_Number or not number.is_finite:
            raise UndefinedError(f"{part} is no real number at these parameter values")
        return value if value.is_Rational else sp.Rational(exact(number))
    if value.has(sp.zoo, sp.nan):
        raise UndefinedError(f"{part} divides by zero at these parameter values")
    empty = dict.fromkeys(states, sp.S.Zero)
    guards = (step for step in value.atoms(sp.Heaviside) if value_at(step.args[0], empty) == 0)
    value = value.xreplace({step: sp.Heaviside(step.args[0], 0) for step in guards})
    value = value.xreplace({a: fixed_part(a, {}, []) for a in atoms(value) if not a.free_symbols})
    return value.replace(sp.log, logarithm)


def guarded(rates: Mapping[sp.Symbol, sp.Expr], values: Mapping[str, Any]) -> dict[Any, sp.Expr]:
    """A loss that is switched off below zero stops at zero itself, so that x can stay there."""
    found = dict(rates)
    for x in (x for x in rates if rates[x].has(sp.Rel, sp.sign, sp.Heaviside)):
        step = sp.Heaviside(x, 0)
        strict = {sp.sign(x, evaluate=False): 2 * step - 1}
        strict |= {sp.Heaviside(-x, evaluate=False): 1 - step}
        strict |= {sp.Ge(x, 0, evaluate=False): x > 0, sp.Lt(x, 0, evaluate=False): x <= 0}
        stopped = {state: rate.xreplace(strict) for state, rate in found.items()}
        symbols = rates[x].free_symbols
        levels = {s: sp.S(values.get(s.name, sp.Dummy(positive=True))) for s in symbols}
        before, after = (value_at(one[x], levels | {x: sp.S.Zero}) for one in (found, stopped))
        if after == 0 and before != 0 and before.rewrite(sp.Piecewise).is_nonpositive:
            found = stopped
    return found
