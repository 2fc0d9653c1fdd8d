"""Equilibria at many parameter values at once, in floats, from one exact elimination.

Arrays have a row for each variable of the system, and a column for each point. Wherever rounding
could change an answer, the point is marked as doubtful instead of being given one.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from helpers.exact.elimination import Chain, branches, vanishes
from helpers.exact.hurwitz import characteristic, hurwitz
from helpers.exact.polynomials import Poly, coefficients, evaluate, largest
from helpers.exact.system import System

DOUBT = 1e-9  # a sum this small beside its terms has no trustworthy sign
NEARLY_REAL = 1e-5  # rounding splits a double root by about the root of its own size


class Branch(NamedTuple):
    chain: Chain
    nonzero: list[Poly]  # what must not vanish, for a solution of the chain to count
    is_marginal: bool  # whether a Hurwitz minor is zero all along it, so that it is never stable


def at_columns(poly: Poly, values: np.ndarray, scale: int) -> tuple[np.ndarray, np.ndarray]:
    """A polynomial over `scale` at each column, and where that is too near zero to tell."""
    total = evaluate(poly, list(values), lambda c: int(c) / scale) + np.zeros(values.shape[1])
    size = evaluate(poly, list(abs(values)), lambda c: abs(int(c)) / scale)
    return total, ~(abs(total) > DOUBT * size)


def may_vanish(poly: Poly, values: np.ndarray) -> np.ndarray:
    return at_columns(poly, values, largest(poly))[1]


@lru_cache(maxsize=16)
def prepare(system: System) -> list[Branch]:
    found = []
    for chain, nonzero in branches(system):
        for i, (unknown, poly) in enumerate(chain):  # a root that is always 0 must be exactly 0
            constant = poly.subs({unknown: 0})
            if vanishes(constant, chain[i + 1 :], system.size):
                chain[i] = unknown, poly - constant
        is_marginal = any(vanishes(minor, chain, system.size) for minor in system.borders)
        found.append(Branch(chain, nonzero, is_marginal))
    return found


def roots_in(poly: Poly, unknown: int, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A row of roots for each column, from companion matrices, and the columns in doubt."""
    parts = coefficients(poly, unknown)
    numbers, is_tiny = zip(*(at_columns(part, values, largest(poly)) for part in parts))
    monic = np.transpose(numbers[:-1]) / numbers[-1][:, None]
    doubt = is_tiny[-1] | (is_tiny[0] & bool(parts[0])) | ~np.isfinite(monic).all(axis=1)
    monic[doubt] = 1
    companion = np.tile(np.eye(len(parts) - 1, k=-1), (len(monic), 1, 1))
    companion[:, 0] = -monic[:, ::-1]
    roots = np.linalg.eigvals(companion) if len(parts) > 2 else 0 - monic
    is_nearly_real = (roots.imag != 0) & (abs(roots.imag) < NEARLY_REAL * roots.real)
    return roots, doubt | is_nearly_real.any(axis=1)


def solve_chain(
    chain: Chain, values: np.ndarray, doubtful: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The feasible solutions as columns, and the grid point of each. Marks `doubtful` ones."""
    index = np.arange(values.shape[1])
    for unknown, poly in reversed(chain):
        roots, doubt = roots_in(poly, unknown, values)
        doubtful[index[doubt]] = True
        column, which = np.nonzero((roots.imag == 0) & (roots.real >= 0) & ~doubt[:, None])
        values, index = values[:, column], index[column]
        values[unknown] = roots.real[column, which]
    return values, index


def jacobians(system: System, values: np.ndarray) -> np.ndarray:
    """The Jacobian at each column, in natural units."""
    scale = largest(system.denominator)
    entries = np.array([[at_columns(p, values, scale)[0] for p in row] for row in system.jacobian])
    balanced = entries * (system.units / system.units[:, None])[..., None]
    return np.nan_to_num(balanced / at_columns(system.denominator, values, scale)[0])


def largest_real(matrices: np.ndarray) -> np.ndarray:
    return np.linalg.eigvals(np.moveaxis(matrices, -1, 0)).real.max(axis=1)


def growth_sign(matrices: np.ndarray) -> np.ndarray:
    """By Routh-Hurwitz where that is clear, else by eigenvalues; 0 where neither is."""
    scaled = np.nan_to_num(matrices / abs(matrices).max(axis=(0, 1)))
    least = np.min(hurwitz(characteristic(list(scaled))), axis=0)
    unclear = abs(least) <= DOUBT
    least[unclear] = -largest_real(scaled[..., unclear])
    return np.where(abs(least) > DOUBT, -np.sign(least), 0)


def may_be_undefined(system: System, grid: np.ndarray) -> np.ndarray:
    """Where a denominator may vanish for every state, as that of x / K does at K = 0."""
    any_state = np.sqrt(np.arange(system.size) + 2) * system.units
    columns = np.vstack([np.tile(any_state[:, None], grid.shape[1]), grid])
    return np.any([may_vanish(bottom, columns) for bottom in system.denominators], axis=0)


def survey(system: System, grid: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
    """Rows of (grid point, sign of growth, states...), and the grid points that are doubtful."""
    doubtful = may_be_undefined(system, grid)
    rows = []
    unsolved = np.vstack([np.zeros((system.size, grid.shape[1])), grid])
    for chain, nonzero, is_marginal in prepare(system):
        values, index = solve_chain(chain, unsolved, doubtful)
        for poly in nonzero:
            doubtful[index[may_vanish(poly, values)]] = True
        for rate in filter(None, system.numerators):
            doubtful[index[~may_vanish(rate, values)]] = True
        values, index = values[:, ~doubtful[index]], index[~doubtful[index]]
        sign = growth_sign(jacobians(system, values))
        if not is_marginal:
            doubtful[index[sign == 0]] = True
        rows.append(np.vstack([index, sign, values[: system.size]]).T)
    return [found[~doubtful[found[:, 0].astype(int)]] for found in rows], doubtful
