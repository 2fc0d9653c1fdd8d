"""Fold, branch and Hopf points, found by elimination rather than by following branches.

Eliminating the states from a condition on the Jacobian leaves polynomials in the parameter alone,
whose real roots include every bifurcation. All equilibria are then solved for a hair's breadth to
either side of each root, and the difference tells what happens there, if anything.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import flint
import numpy as np

from helpers.equilibria import eigenvalues_at, find_equilibria, rest_points, state_at
from helpers.exact import budget
from helpers.exact.budget import TOO_LARGE
from helpers.exact.elimination import MOST_TERMS, Chain, branches
from helpers.exact.polynomials import Poly, coefficients, evaluate, factors
from helpers.exact.roots import BITS, middle
from helpers.exact.system import System

Span = tuple[float, float]
HAIR = Fraction(1, 2**133)  # about 1e-40
# In natural units. A hair from a bifurcation, states differ by a root of HAIR at most.
SAME_POINT: dict[str, Any] = {"rtol": 1e-10, "atol": 1e-12}
ESCAPING = 1e18  # an equilibrium this large, or this near a pole, is on its way out of the model


class Sample(NamedTuple):
    """An equilibrium just below (side -1) or just above (side 1) a value of the parameter."""

    side: int
    state: np.ndarray  # in natural units
    eigenvalues: np.ndarray


@dataclass(frozen=True)
class Bifurcation:
    """A "fold", "branch" or "hopf" point; the last has an angular `frequency`."""

    kind: str
    value: float
    state: dict[str, float]
    feasible: bool
    frequency: float | None = None


class Bifurcations(list[Bifurcation]):
    """The points in order, and the ranges throughout which there are `centres` or `continua`."""

    def __init__(self, points: Iterable[Bifurcation]) -> None:
        super().__init__(sorted(points, key=lambda b: (b.value, b.kind, *b.state.values())))
        self.centres: list[Span] = []
        self.continua: list[Span] = []

    def families(self) -> str:
        found = {"a family of centres": self.centres, "a continuum of equilibria": self.continua}
        return " and ".join(f"{name} over {spans}" for name, spans in found.items() if spans)

    def __repr__(self) -> str:
        return " and ".join(filter(None, [super().__repr__(), self.families()]))


def eliminate(poly: Poly, chain: Chain) -> Iterator[Poly]:
    """Polynomials free of the unknowns, one of which is zero wherever `poly` is on the chain."""
    for part in factors(poly):
        budget.check()
        if not chain:
            yield part
        elif not part.degrees()[chain[0][0]]:
            yield from eliminate(part, chain[1:])
        elif len(part) * len(chain[0][1]) > 10 * MOST_TERMS:
            raise ValueError(TOO_LARGE)
        else:
            yield from eliminate(part.resultant(chain[0][1], chain[0][0]), chain[1:])


def candidates(system: System, span: Span) -> Iterator[Fraction]:
    """Where an eigenvalue may be zero, or two may sum to zero."""
    polys = {
        repr(poly): poly
        for chain, _ in branches(system)
        for condition in system.borders
        for poly in eliminate(condition, chain)
        if system.denominator.gcd(poly).is_constant()  # else the model is undefined there
    }
    for poly in polys.values():
        parts = coefficients(poly, system.size)
        numbers = [part.leading_coefficient() if part else 0 for part in parts]
        with flint.ctx.workprec(BITS // 2):
            roots = [r.real for r, _ in flint.fmpz_poly(numbers).complex_roots() if r.imag == 0]
        yield from (value for value in map(middle, roots) if span[0] <= float(value) <= span[1])


def clusters(family: System, value: Fraction, fixed: Callable[[Any], System]) -> list[list[Sample]]:
    """The equilibria just below and just above a value, grouped by the point that they tend to."""
    units = family.units
    own_unit = family.all_units[family.size]
    hair = HAIR * Fraction(2) ** math.frexp(value or own_unit)[1]
    groups: list[list[Sample]] = []
    for side in -1, 1:
        system = fixed((round(value / hair) + 4 * side) * hair)
        for point in rest_points(system)[0]:
            state = np.array(list(state_at(system, point).values())) / units
            if abs(state).max() > ESCAPING or is_near_a_pole(system, point.balls, units):
                continue
            group = next((g for g in groups if np.allclose(g[0].state, state, **SAME_POINT)), None)
            if group is None:
                group = []
                groups.append(group)
            eigenvalues = eigenvalues_at(system, point.balls, noise=1e-100)
            group.append(Sample(side, state, np.array(eigenvalues)))
    return groups


def is_near_a_pole(system: System, balls: list[Any], units: np.ndarray) -> bool:
    with flint.ctx.workprec(BITS):
        bottom = evaluate(system.denominator, balls, flint.arb)
        at_units = list(map(flint.arb, units))
        usual = evaluate(system.denominator, at_units, lambda c: abs(flint.arb(c)))
    return bool(abs(bottom) * ESCAPING < usual)


def between(low: float, high: float, unit: float) -> float:
    """An unremarkable value inside a range, which may be infinite."""
    reach = max((abs(end) for end in (low, high) if math.isfinite(end)), default=0) or unit
    low, high = max(low, -2 * reach), min(high, 2 * reach)
    return 0.618 * low + 0.382 * high


def classify(group: list[Sample]) -> Iterator[tuple[str, float | None]]:
    """The kinds of bifurcation at one point, from how its equilibria and eigenvalues change."""
    below, above = ([s.eigenvalues for s in group if s.side == side] for side in (-1, 1))
    if len(group) > 2:
        yield "branch", None
    if not (below and above):
        if len(group) == 2:
            yield "fold", None
        return
    before, after = below[0], above[0]
    if len(group) == 2 and (sum(before.real > 0) - sum(after.real > 0)) % 2:
        yield "branch", None  # the other branch is a line of equilibria at this very value
    for root in before[before.imag > 0]:
        moved = after[abs(after - root).argmin()]
        if abs(moved - root) < 1e-9 * root.imag and root.real * moved.real < 0:
            yield "hopf", float(root.imag)


def meeting_point(group: list[Sample]) -> np.ndarray:
    """The state that some equilibria tend to; exactly 0 where they are as near 0 as each other."""
    states = np.array([sample.state for sample in group])
    return np.where(abs(states).min(axis=0) > np.ptp(states, axis=0) + 1e-30, states[0], 0)


def find_bifurcations(system: System, span: Span, fixed: Callable[[Any], System]) -> Bifurcations:
    """`system` has one free parameter, and `fixed` gives the system at a value of it."""
    points = []
    for value in candidates(system, span):
        for group in clusters(system, value, fixed):
            state = dict(zip(system.states, (meeting_point(group) * system.units).tolist()))
            is_feasible = min(state.values()) >= 0
            for kind, frequency in dict.fromkeys(classify(group)):
                points.append(Bifurcation(kind, float(value), state, is_feasible, frequency))
    found = Bifurcations(points)
    for low, high in pairwise(sorted({*span, *(point.value for point in found)})):
        inside = find_equilibria(fixed(between(low, high, system.all_units[system.size])))
        if any(v.imag and not v.real for point in inside for v in point.eigenvalues):
            extend(found.centres, low, high)
        if inside.continua:
            extend(found.continua, low, high)
    return found


def extend(spans: list[Span], low: float, high: float) -> None:
    """Add a range, or lengthen the last one if they touch."""
    if spans and spans[-1][1] == low:
        low = spans.pop()[0]
    spans.append((low, high))
