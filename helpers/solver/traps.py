"""Notice a run that rounding has steered, at a level other than 0 such as the 1 of q (1 - q).

A state's distance from 0 is kept however small it gets, but not that from any other level at which
its rate vanishes. That does no harm while the level attracts. It does if the level then repels.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import sympy as sp
from scipy.integrate import cumulative_trapezoid

from helpers.exact.formulas import TIME, numeric
from helpers.exact.polynomials import coefficients, evaluate, factors
from helpers.exact.system import System
from helpers.solver.trajectory import Trajectory

HARM = 1e-6  # the share of a level to which an error of one step's size may grow
LEAST_GAIN = 1e4  # by which it may always grow, however loose the tolerance
TRAPPED = (
    "rounding has lost how far {0} is from {1:g}, and that now matters; take that distance as the "
    "state, or for a proportion q take log(q/(1 - q))"
)


@lru_cache(maxsize=64)
def levels(system: System) -> list[tuple[int, float]]:
    """Each state, with each level but 0 at which its rate vanishes, whatever the others are."""
    found = []
    for i, top in enumerate(system.numerators):
        for own in (f for f in factors(top) if f.degrees()[i] == sum(f.degrees())):
            roots = np.roots([float(sum(c.coeffs())) for c in coefficients(own, i)[::-1]])
            found += [(i, root.real) for root in roots if root and not root.imag]
    return found


@lru_cache(maxsize=16)
def compiled_parts(system: System) -> list[Callable[..., np.ndarray]]:
    arguments = [*map(sp.Symbol, system.states), TIME]
    return [numeric(part, arguments, "scipy") for part in system.parts]


def log_gain(system: System, path: Trajectory, i: int) -> np.ndarray:
    """The logarithm of the factor by which an error in state i has grown, at each sample."""
    variables = [*path.y, *(part(*path.y, path.t) for part in compiled_parts(system))]
    slope = evaluate(system.numerators[i].derivative(i), variables, float)
    growth = slope / evaluate(system.denominators[i], variables, float) + np.zeros_like(path.t)
    return cumulative_trapezoid(np.nan_to_num(growth), path.t, initial=0)


class Watch:
    """Watches one level of state i, through the pieces of a run in turn."""

    def __init__(self, system: System, i: int, level: float, origin: float, rtol: float) -> None:
        self.system, self.i, self.level = system, i, level
        self.complaint = TRAPPED.format(system.states[i], level)
        self.most_gain = max(HARM / rtol, LEAST_GAIN)
        self.nearness = abs(level) / self.most_gain
        self.has_kept_to_it = abs(origin / level - 1) < 1e-15  # as a run that begins on it may
        self.growth = -math.inf  # the logarithm of the most that an error made near it has grown

    def time_lost(self, piece: Trajectory) -> float | None:
        """When the run can no longer be trusted, if that is within this piece."""
        is_near = abs(piece.y[self.i] - self.level) < self.nearness
        keeps_to_it = self.has_kept_to_it & np.logical_and.accumulate(is_near)
        self.has_kept_to_it = keeps_to_it[-1]
        if self.growth == -math.inf and not is_near.any():
            return None
        gain = log_gain(self.system, piece, self.i)
        least_while_near = np.minimum.accumulate(np.where(is_near, gain, np.inf))
        growth = gain - np.minimum(least_while_near, -self.growth)
        self.growth = growth[-1]
        is_lost = (growth > math.log(self.most_gain)) & ~keeps_to_it
        return piece.t[is_lost.argmax()] if is_lost.any() else None


def swelling(system: System, path: Trajectory) -> float:
    """The most by which a distance from such a level grows again, and with it any error."""
    gaps = [np.clip(abs(path.y[i] / level - 1), 1e-9, 1) for i, level in levels(system)]
    return max((float((gap / np.minimum.accumulate(gap)).max()) for gap in gaps), default=1)
