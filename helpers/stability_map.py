"""Feasible equilibria over a grid: eliminate once, then solve every point at once in floats.

Wherever rounding could change the answer, that point is solved exactly instead.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
import sympy as sp

from helpers.equilibria import Equilibria
from helpers.exact import budget
from helpers.exact.elimination import Chain, branches, vanishes
from helpers.exact.hurwitz import characteristic, hurwitz
from helpers.exact.polynomials import Poly, System, UndefinedError, coefficients, largest

Case = tuple[Chain, list[Poly], bool]
DOUBT = 1e-9  # a sum this small beside its terms has no trustworthy sign
SIGNS = {"stable": -1, "non-hyperbolic": 0, "unstable": 1}
CROWDED = "take a coarser grid, and one that does not run along a border"
CHUNK = 10_000  # grid points solved together


@dataclass(frozen=True, eq=False)
class StabilityMap:
    """Arrays have an axis per parameter, in the order given, then a slot per feasible equilibrium.

    `points` has a last axis for the states. `sign` is that of the largest real part of an
    eigenvalue, and `growth` its value. All are NaN in an empty slot.
    """

    axes: dict[str, np.ndarray] = field(repr=False)
    states: tuple[str, ...]
    points: np.ndarray = field(repr=False)
    sign: np.ndarray = field(repr=False)
    defined: np.ndarray = field(repr=False)  # false where a rate divides by zero
    _system: System = field(repr=False)
    _grid: np.ndarray = field(repr=False)  # the value of each parameter, at each point

    @property
    def stable(self) -> np.ndarray:
        return self.sign < 0

    @cached_property
    def growth(self) -> np.ndarray:
        *place, _ = filled = np.nonzero(np.isfinite(self.sign))
        where = [values[tuple(place)] for values in self._grid]
        result = self.sign.copy()
        result[filled] *= abs(
            largest_real(jacobians(self._system, np.vstack([self.points[filled].T, *where])))
        )
        return result

    @property
    def count(self) -> np.ndarray:
        """How many are stable: two or more means bistability, and none that nothing can rest."""
        return np.asarray(self.stable.sum(axis=-1))

    def level(self, state: Any) -> np.ndarray:
        """One state at the stable equilibrium; NaN unless exactly one is stable."""
        return self._where_stable(self.points[..., self.states.index(str(state))])

    @property
    def recovery_time(self) -> np.ndarray:
        """In which a small disturbance there shrinks by the factor e."""
        return -1 / self._where_stable(self.growth)

    def _where_stable(self, values: np.ndarray) -> np.ndarray:
        return np.where(self.count == 1, np.where(self.stable, values, 0).sum(axis=-1), np.nan)

    def at(self, *index: int) -> list[dict[str, float]]:
        """The stable feasible equilibria at one grid point."""
        return [
            dict(zip(self.states, row)) for row in self.points[index][self.stable[index]].tolist()
        ]


def evaluator(values: np.ndarray) -> Callable[[Poly, Any], tuple[np.ndarray, np.ndarray]]:
    """Gives a polynomial over a whole number at each column, and whether that is near zero."""
    power = cache(lambda i, n: values[i] if n == 1 else values[i] * power(i, n - 1))

    def evaluate(poly: Poly, scale: Any) -> tuple[np.ndarray, np.ndarray]:
        total, size = np.zeros((2, values.shape[1]))
        for powers, c in poly.terms():
            term = math.prod(
                (power(i, int(n)) for i, n in enumerate(powers) if n), start=int(c) / scale
            )
            total += term
            size += abs(term)
        return total, ~(abs(total) > DOUBT * size)

    return evaluate


@lru_cache(maxsize=16)
def prepare(system: System) -> list[Case]:
    """For each chain: its polynomials, what must not vanish, and whether it is never stable."""
    size, cases = len(system.states), []
    for chain, nonzero in branches(system):
        for i, (unknown, poly) in enumerate(chain):  # a root that is always 0 must be exactly 0
            if vanishes(constant := poly.subs({unknown: 0}), chain[i + 1 :], size):
                chain[i] = unknown, poly - constant
        cases.append((chain, nonzero, any(vanishes(test, chain, size) for test in system.borders)))
    return cases


def solve_chain(
    chain: Chain, values: np.ndarray, doubtful: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The feasible solutions as columns, and the grid point of each. Marks `doubtful` ones."""
    index = np.arange(values.shape[1])
    for unknown, poly in reversed(chain):
        evaluate, parts = evaluator(values), coefficients(poly, unknown)
        columns, unsure = zip(*(evaluate(part, largest(poly)) for part in parts))
        monic = np.transpose(columns[:-1]) / columns[-1][:, None]
        bad = unsure[-1] | (unsure[0] & bool(parts[0])) | ~np.isfinite(monic).all(axis=1)
        monic[bad] = 1
        companion = np.tile(np.eye(len(parts) - 1, k=-1), (len(monic), 1, 1))
        companion[:, 0] = -monic[:, ::-1]
        roots = np.linalg.eigvals(companion) if len(parts) > 2 else 0 - monic
        bad |= ((roots.imag != 0) & (abs(roots.imag) < 1e-5 * roots.real)).any(axis=1)
        doubtful[index[bad]] = True
        row, column = np.nonzero((roots.imag == 0) & (roots.real >= 0) & ~bad[:, None])
        values, index = values[:, row], index[row]
        values[unknown] = roots.real[row, column]
    return values, index


def jacobians(system: System, values: np.ndarray) -> np.ndarray:
    """The Jacobian at each column of states and parameters, in natural units."""
    evaluate, scale = evaluator(values), largest(system.denominator)
    entries = np.array([[evaluate(entry, scale)[0] for entry in row] for row in system.jacobian])
    units = np.array(system.units[: len(entries)])
    balanced = entries * (units / units[:, None])[..., None]
    return np.nan_to_num(balanced / evaluate(system.denominator, scale)[0])


def largest_real(matrices: np.ndarray) -> np.ndarray:
    return np.linalg.eigvals(np.moveaxis(matrices, -1, 0)).real.max(axis=1)


def growth_sign(matrices: np.ndarray) -> np.ndarray:
    """By Routh-Hurwitz where that is clear, else by eigenvalues; 0 where neither is."""
    scaled = np.nan_to_num(matrices / abs(matrices).max(axis=(0, 1)))
    least = np.min(hurwitz(characteristic(list(scaled))), axis=0)
    unclear = abs(least) <= DOUBT
    least[unclear] = -largest_real(scaled[..., unclear])
    return np.where(abs(least) > DOUBT, -np.sign(least), 0)


def survey(
    system: System, cases: list[Case], grid: np.ndarray
) -> tuple[list[np.ndarray], np.ndarray]:
    """Rows of (grid point, sign, states...) for a chunk of the grid, and its doubtful points."""
    size, doubtful, rows = len(system.states), np.zeros(grid.shape[1], bool), []
    for bottom in system.denominators:  # which may vanish for every state, as at K = 0 in x / K
        anywhere = np.vstack(
            [np.outer(np.sqrt(np.arange(size) + 2) * system.units[:size], doubtful + 1), grid]
        )
        doubtful |= evaluator(anywhere)(bottom, largest(bottom))[1]
    for chain, nonzero, marginal in cases:
        values, index = solve_chain(
            chain, np.vstack([np.zeros((size, grid.shape[1])), grid]), doubtful
        )
        evaluate = evaluator(values)
        for poly in nonzero:
            doubtful[index[evaluate(poly, largest(poly))[1]]] = True
        for poly in filter(None, system.numerators):
            doubtful[index[~evaluate(poly, largest(poly))[1]]] = True
        keep = ~doubtful[index]
        values, index = values[:, keep], index[keep]
        sign = growth_sign(jacobians(system, values))
        if not marginal:  # else it is never stable, and there is nothing to decide
            doubtful[index[sign == 0]] = True
        rows.append(np.vstack([index, sign, values[:size]]).T)
    return [found[~doubtful[found[:, 0].astype(int)]] for found in rows], doubtful


def solve_chunk(
    system: System, grid: np.ndarray, rest: Callable[[Any], Equilibria], defined: np.ndarray
) -> np.ndarray:
    """Rows of (grid point, sign, states...) in order; exact where in doubt. Clears `defined`."""
    budget.check(CROWDED)
    with np.errstate(all="ignore"):
        rows, doubtful = survey(system, prepare(system), grid)
    for i in np.flatnonzero(doubtful):
        budget.check(CROWDED)
        try:
            feasible = [e for e in rest(grid[:, i]) if e.feasible]
        except UndefinedError:
            feasible, defined[i] = [], False
        rows += [np.array([[i, SIGNS[e.stability], *e.state.values()]]) for e in feasible]
    found = np.vstack([np.zeros((0, len(system.states) + 2)), *rows])
    return found[np.argsort(found[:, 0], kind="stable")]


def find_map(
    system: System, axes: dict[str, np.ndarray], grid: np.ndarray, rest: Callable[[Any], Equilibria]
) -> StabilityMap:
    """`system` has a free parameter per axis, and `rest` gives the equilibria at values of them."""
    with np.errstate(all="ignore"):
        parts = [
            sp.lambdify(list(map(sp.Symbol, axes)), part, "scipy")(*grid) for part in system.parts
        ]
    grid, defined, chunks = np.array([*grid, *parts]), np.ones(grid.shape[1:], bool), []
    columns = grid.reshape(len(grid), -1)
    for first in range(0, defined.size, CHUNK):
        chunk = slice(first, first + CHUNK)
        chunks.append(solve_chunk(system, columns[:, chunk], rest, defined.ravel()[chunk]))
        chunks[-1][:, 0] += first
    if not defined.any():
        rest(columns[:, 0])  # which says why
    found = np.vstack(chunks)
    index = found[:, 0].astype(int)
    slot = np.arange(len(index)) - np.searchsorted(index, index)
    table = np.full((*grid.shape[1:], slot.max(initial=0) + 1, len(system.states) + 1), np.nan)
    table.reshape(-1, *table.shape[-2:])[index, slot] = found[:, 1:]
    return StabilityMap(axes, system.states, table[..., 1:], table[..., 0], defined, system, grid)
