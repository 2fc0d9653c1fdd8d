"""What tells of a narrow pulse while it is still far off, and the rates are flat.

Each such feature lies where some formula u comes within a width of zero: the argument of an
exponential, or the test of a Max. The lookout follows log(u² + width²), which bends alike at
every distance. So the solver's steps shrink in proportion as the feature comes near.
"""

from collections.abc import Collection, Iterator, Sequence

import sympy as sp
from sympy import ordered
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from helpers.exact.formulas import TIME
from helpers.solver.seasons import tests_in
from helpers.solver.switches import JUMPS

EXPONENTIALS = sp.exp, sp.Pow, sp.erf, sp.erfc, HyperbolicFunction  # of their last argument
WEIGHT = 1e-3  # as a herald need not be followed as closely as the lookout is
NARROW = 1e-4  # the width of a test, as a share of its terms
FLAT = 10  # an argument beyond which an exponential hides what comes
STEEP = 3  # a power up to which a pulse has tails that the solver sees
HIGH = 20  # a power that makes a pulse where its base is near 1


def is_plain(u: sp.Expr, of_one_sign: Collection[sp.Symbol]) -> bool:
    """Whether it can be near zero only where one state is, or the time, as that of exp(-2 x)."""
    level, rest = u.as_coeff_Add()
    return abs(level) < FLAT and rest.as_coeff_Mul()[1] in of_one_sign


def width_of(u: sp.Expr) -> float:
    """From its threshold; or from the numbers inside it, if that is zero."""
    numbers = [abs(total.as_coeff_Add()[0]) for total in u.atoms(sp.Add)]
    return float(NARROW * (abs(u.as_coeff_Add()[0]) or NARROW * max([*numbers, 1])))


def features(node: sp.Basic, of_one_sign: Collection[sp.Symbol]) -> Iterator[tuple[sp.Expr, float]]:
    """Each u, with its width. The test of a jump, or one of time alone, is watched elsewhere."""
    is_power = node.is_Pow and node.exp.is_Float
    for power in ordered(node.atoms(sp.Pow)) if is_power else []:
        if (
            power.exp.is_number
            and power.exp > (STEEP if power == node else 1)
            and power.base.is_Add
        ):
            yield power.base, width_of(power.base)
    if is_power and node.exp > HIGH:
        yield node.exp * (node.base**2 - 1), 1
    if isinstance(node, EXPONENTIALS) and not is_plain(node.args[-1], of_one_sign):
        yield node.args[-1], 1
    for test, _, is_sharp in tests_in(node):
        is_found = isinstance(node, JUMPS) or test.free_symbols == {TIME}
        if is_sharp and not is_found and not is_plain(test / NARROW, of_one_sign):
            yield test, width_of(test)


def rate_of(u: sp.Expr, speeds: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Between its jumps, given that of each state and of the time."""
    if u in speeds or not u.free_symbols:
        return speeds.get(u, sp.S.Zero)
    if isinstance(u, sp.Piecewise):
        return sp.Piecewise(*((rate_of(value, speeds), test) for value, test in u.args))
    if isinstance(u, sp.Mod | sp.frac):
        return rate_of(u.args[0], speeds)
    if isinstance(u, JUMPS):
        return sp.S.Zero
    if u.is_Add:
        return sp.Add(*(rate_of(term, speeds) for term in u.args))
    stand_ins = [sp.Dummy(real=True) if inner.free_symbols else inner for inner in u.args]
    outer, back = u.func(*stand_ins), dict(zip(stand_ins, u.args))
    changing = (one for one in stand_ins if one.is_Dummy)
    return sp.Add(*(outer.diff(s).xreplace(back) * rate_of(back[s], speeds) for s in changing))


def heralds(
    parts: Sequence[sp.Expr], speeds: dict[sp.Symbol, sp.Expr], of_one_sign: Collection[sp.Symbol]
) -> sp.Expr:
    """What they all add to the lookout's rate."""
    nodes = dict.fromkeys(sp.postorder_traversal(sp.Tuple(*parts)))
    found = dict.fromkeys(one for node in nodes for one in features(node, of_one_sign))
    bends = (u * rate_of(u, speeds) / (u**2 + w**2) for u, w in found if u.free_symbols)
    return WEIGHT * sp.Add(*bends)
