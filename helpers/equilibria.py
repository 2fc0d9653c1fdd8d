"""All real equilibria of a system, with stability decided exactly."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import flint
import numpy as np
import sympy as sp

from helpers.exact.hurwitz import characteristic, determinant, hurwitz
from helpers.exact.ideals import groebner
from helpers.exact.polynomials import Poly, as_expr, coefficients, evaluate, factors
from helpers.exact.roots import BITS, Point, solve
from helpers.exact.system import System

MOST_STATES = 8  # for exact algebra; simulation takes any number


class ContinuumWarning(UserWarning):
    """The answer includes a continuum, which a list of points cannot hold."""


@dataclass(frozen=True)
class Equilibrium:
    """An isolated equilibrium. Eigenvalues come largest real part first.

    It is "unstable" if any real part is positive, "stable" if all are negative, and
    "non-hyperbolic" if the largest is exactly zero. Feasible means that no state is negative.
    """

    state: dict[str, float]
    eigenvalues: tuple[complex, ...]
    stability: str
    feasible: bool


class Equilibria(list[Equilibrium]):
    """The isolated equilibria. `continua` holds the equations of each line, curve or surface."""

    def __init__(self, points: Iterable[Equilibrium] = (), continua: Iterable[Any] = ()) -> None:
        super().__init__(points)
        self.continua: list[list[sp.Eq]] = list(continua)
        self.why_unknown: ValueError | None = None  # in a notebook, which then goes on without them

    @property
    def positive(self) -> list[Equilibrium]:
        """Those at which every species is present."""
        return [point for point in self if min(point.state.values()) > 0]

    @property
    def stable(self) -> list[Equilibrium]:
        """Those at which real populations can settle: feasible, and stable."""
        return [point for point in self if point.feasible and point.stability == "stable"]

    def at(self, state: Iterable[Any]) -> Equilibrium | None:
        """The one at a state, given in the order of the model's states."""
        values = np.array(list(state), float)
        same = (e for e in self if np.allclose(list(e.state.values()), values, 1e-12, 0))
        return next(same, None)

    def __repr__(self) -> str:
        extra = f" and a line or other continuum of equilibria: {self.continua}"
        return super().__repr__() + (extra if self.continua else "")


def equations(system: System) -> list[Poly]:
    """The numerators, and an equation in the spare variable that keeps denominators off zero.

    That equation is costly, so it leaves out factors which no solution makes zero anyway.
    """
    tops = list(system.numerators)
    poles = [f for f in factors(system.denominator) if not groebner([*tops, f])[0].is_constant()]
    return [*tops, math.prod(poles, start=system.context.gens()[-1]) - 1]


@lru_cache(maxsize=16)
def rest_points(system: System) -> tuple[list[Point], list[list[Poly]]]:
    """The isolated equilibria as exact points, and a basis for each continuum."""
    return solve(equations(system), determinant(system.jacobian))


def jacobian_at(system: System, balls: list[Any]) -> list[list[Any]]:
    scale = evaluate(system.denominator, balls, flint.arb)
    return [[evaluate(p, balls, flint.arb) / scale for p in row] for row in system.jacobian]


def eigenvalues_at(system: System, balls: list[Any], noise: float = 1e-35) -> tuple[complex, ...]:
    """Computed to 120 digits, so that repeated and purely imaginary ones come out clean."""
    with flint.ctx.workprec(BITS):
        matrix = flint.acb_mat(jacobian_at(system, balls))
        values = np.array([complex(v) for v in matrix.mid().eig(algorithm="approx")])
    balanced = np.array(matrix.tolist(), complex) * system.units / system.units[:, None]
    for part in values.real, values.imag:
        part[abs(part) <= noise * abs(balanced).max()] = 0
    return tuple(sorted(map(complex, values), key=lambda v: (-v.real, -v.imag)))


def stability_at(system: System, point: Point) -> str:
    """Routh-Hurwitz in interval arithmetic, and exactly where an interval contains zero."""
    with flint.ctx.workprec(BITS):
        minors = hurwitz(characteristic(jacobian_at(system, point.balls)))
    if all(minor > 0 for minor in minors):
        return "stable"
    if any(minor < 0 for minor in minors):
        return "unstable"
    return borderline_stability(system, point)


def borderline_stability(system: System, point: Point) -> str:
    """No real part is positive just when J - eI is stable for every small e > 0.

    That is so when the lowest term in e of each of its Hurwitz minors is positive.
    """
    spare = system.context.nvars() - 1
    side = point.sign(system.denominator)
    shift = system.context.gen(spare)
    shifted = [
        [side * entry - shift * int(i == j) for j, entry in enumerate(row)]
        for i, row in enumerate(system.jacobian)
    ]
    minors = hurwitz(characteristic(shifted))
    signs = [[point.sign(c) for c in coefficients(minor, spare)] for minor in minors]
    if any(next(filter(None, row), 0) <= 0 for row in signs):
        return "unstable"
    return "stable" if all(row[0] for row in signs) else "non-hyperbolic"


def state_at(system: System, point: Point) -> dict[str, float]:
    return {name: float(ball) for name, ball in zip(system.states, point.balls)}


def find_equilibria(system: System) -> Equilibria:
    """Sorted by the number of states that are not zero, then by the states."""
    points, bases = rest_points(system)
    found = []
    for point in points:
        state = state_at(system, point)
        eigenvalues = eigenvalues_at(system, point.balls)
        stability = stability_at(system, point)
        found.append(Equilibrium(state, eigenvalues, stability, min(state.values()) >= 0))
    found.sort(key=lambda e: (sum(map(bool, e.state.values())), *e.state.values()))
    symbols = [sp.Symbol(name) for name in system.states]
    continua = [
        [sp.Eq(as_expr(p, symbols), 0) for p in basis if not p.degrees()[-1]] for basis in bases
    ]
    return Equilibria(found, sorted(continua, key=str))
