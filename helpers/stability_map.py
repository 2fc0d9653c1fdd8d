"""Feasible equilibria over a grid: eliminate once, then solve every point at once in floats.

Wherever rounding could change the answer, that point is solved exactly instead.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from helpers.equilibria import Equilibria
from helpers.exact import budget
from helpers.exact.elimination import has_continuum
from helpers.exact.formulas import numeric
from helpers.exact.grids import jacobians, largest_real, survey
from helpers.exact.polynomials import UndefinedError, evaluate
from helpers.exact.system import System

SIGNS = {"stable": -1, "non-hyperbolic": 0, "unstable": 1}
CROWDED = "take a coarser grid, and one that does not run along a border"
MOST_GRID_POINTS = 4_000_000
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
    continuum: np.ndarray = field(repr=False)  # true where there may be more, not isolated
    _system: System = field(repr=False)
    _grid: np.ndarray = field(repr=False)  # the value of each parameter, at each point

    @property
    def stable(self) -> np.ndarray:
        return self.sign < 0

    @cached_property
    def singular(self) -> np.ndarray:
        """Where a rate is 0/0 at the origin. That is no equilibrium, but runs may end there."""
        origin = [*[0.0] * len(self.states), *self._grid]
        found = np.zeros_like(self.defined)
        for pair in zip(self._system.numerators, self._system.denominators):
            top, bottom = (poly.subs(dict.fromkeys(range(len(self.states)), 0)) for poly in pair)
            found |= (evaluate(top, origin, float) == 0) & (evaluate(bottom, origin, float) == 0)
        return found & self.defined

    @cached_property
    def growth(self) -> np.ndarray:
        *place, _ = filled = np.nonzero(np.isfinite(self.sign))
        where = [values[tuple(place)] for values in self._grid]
        matrices = jacobians(self._system, np.vstack([self.points[filled].T, *where]))
        growth = self.sign.copy()
        growth[filled] *= abs(largest_real(matrices))
        return growth

    @property
    def count(self) -> np.ndarray:
        """How many are stable: two or more means bistability. A continuum is not counted."""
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
        stable = self.points[index][self.stable[index]]
        return [dict(zip(self.states, row)) for row in stable.tolist()]


def checked_axes(grid: Mapping[Any, Any], paired: bool) -> dict[str, np.ndarray]:
    axes = {str(name): np.array(values, float) for name, values in grid.items()}
    if len(axes) not in (1, 2):
        raise ValueError(f"the grid takes one or two parameters, not {list(axes)}")
    for name, axis in axes.items():
        if axis.ndim != 1 or not axis.size or not np.isfinite(axis).all():
            raise ValueError(f"the grid for {name} must be a list of finite numbers")
    sizes = [axis.size for axis in axes.values()]
    if paired and len(set(sizes)) > 1:
        raise ValueError(f"paired lists must be equally long, not {sizes}")
    if (sizes[0] if paired else np.prod(sizes)) > MOST_GRID_POINTS:
        raise ValueError(f"the grid has more than {MOST_GRID_POINTS} points")
    return axes


def solve_chunk(
    system: System, grid: np.ndarray, rest: Callable[[Any], Equilibria], flags: np.ndarray
) -> np.ndarray:
    """Rows of (grid point, sign, states...) in order; exact where in doubt.

    The two rows of `flags` are set where a rate is undefined, and where there is a continuum.
    """
    budget.check(CROWDED)
    with np.errstate(all="ignore"):
        rows, doubtful = survey(system, grid)
    for i in np.flatnonzero(doubtful):
        budget.check(CROWDED)
        try:
            here = rest(grid[:, i])
        except UndefinedError:
            here = Equilibria()
            flags[0, i] = True
        flags[1, i] = bool(here.continua)
        rows += [np.array([[i, SIGNS[e.stability], *e.state.values()]]) for e in here if e.feasible]
    found = np.vstack([np.zeros((0, system.size + 2)), *rows])
    return found[np.argsort(found[:, 0], kind="stable")]


def in_slots(rows: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """From rows that start with their grid point, to an array with a slot for each at its point."""
    index = rows[:, 0].astype(int)
    slot = np.arange(len(index)) - np.searchsorted(index, index)
    table = np.full((*shape, slot.max(initial=0) + 1, rows.shape[1] - 1), np.nan)
    table[*np.unravel_index(index, shape), slot] = rows[:, 1:]
    return table


def find_map(
    system: System, axes: dict[str, np.ndarray], paired: bool, rest: Callable[[Any], Equilibria]
) -> StabilityMap:
    """`system` has a free parameter per axis, and `rest` gives the equilibria at values of them."""
    grid = np.array(list(axes.values()) if paired else np.meshgrid(*axes.values(), indexing="ij"))
    varied = list(map(sp.Symbol, axes))
    with np.errstate(all="ignore"):
        parts = [numeric(part, varied, "scipy")(*grid) for part in system.parts]
    grid = np.array([*grid, *parts])
    columns = grid.reshape(len(grid), -1)
    flags = np.zeros((2, grid[0].size), bool)
    chunks = []
    for first in range(0, grid[0].size, CHUNK):
        chunk = slice(first, first + CHUNK)
        chunks.append(solve_chunk(system, columns[:, chunk], rest, flags[:, chunk]))
        chunks[-1][:, 0] += first
    undefined, continuum = flags.reshape(2, *grid.shape[1:])
    if undefined.all():
        rest(columns[:, 0])  # which says why
    continuum |= has_continuum(system) & ~undefined
    table = in_slots(np.vstack(chunks), undefined.shape)
    points = table[..., 1:]
    sign = table[..., 0]
    return StabilityMap(axes, system.states, points, sign, ~undefined, continuum, system, grid)
