"""Notice a run that rounding has steered, at a level other than 0 such as the 1 of q (1 - q).

A state's distance from 0 is kept however small it gets, but not that from any other level at which
its rate vanishes. That does no harm while the level attracts. It does if the level then repels.
"""

from collections.abc import Iterator

import numpy as np
import sympy as sp
from scipy.integrate import cumulative_trapezoid

from helpers.exact.polynomials import coefficients, evaluate, factors
from helpers.exact.system import TIME, System, numeric
from helpers.solver.trajectory import Trajectory

HARM = 1e-6  # the share of a level to which an error of one step's size may grow
TRAPPED = (
    "rounding has lost how far {0} is from {1:g}, and that now matters; take that distance as the "
    "state, or for a proportion q take log(q/(1 - q))"
)


def levels(system: System) -> Iterator[tuple[int, float]]:
    """Each state, with each level but 0 at which its rate vanishes, whatever the others are."""
    for i, top in enumerate(system.numerators):
        for own in (f for f in factors(top) if f.degrees()[i] == sum(f.degrees())):
            roots = np.roots([float(sum(c.coeffs())) for c in coefficients(own, i)[::-1]])
            yield from ((i, root.real) for root in roots if root and not root.imag)


def log_gain(system: System, path: Trajectory, i: int) -> np.ndarray:
    """The logarithm of the factor by which an error in state i has grown, at each sample."""
    arguments = [*map(sp.Symbol, system.states), TIME]
    with np.errstate(all="ignore"):
        parts = [numeric(part, arguments, "scipy")(*path.y, path.t) for part in system.parts]
        polys = system.numerators[i].derivative(i), system.denominators[i]
        slope, bottom = (evaluate(poly, [*path.y, *parts], float) for poly in polys)
        return cumulative_trapezoid(np.nan_to_num(slope / bottom + 0 * path.t), path.t, initial=0)


def first_trap(
    system: System, path: Trajectory, origin: np.ndarray, rtol: float
) -> tuple[int, str] | None:
    """The first sample that cannot be trusted, and why. A run may keep to the level it began on."""
    most, found = max(HARM / rtol, 1e4), []
    for i, level in levels(system):
        with np.errstate(over="ignore"):
            is_near = abs(path.y[i] - level) < abs(level) / most
        if is_near.any() and not (is_near.all() and abs(origin[i] / level - 1) < 1e-15):
            gain = log_gain(system, path, i)
            is_lost = gain - np.minimum.accumulate(np.where(is_near, gain, np.inf)) > np.log(most)
            found += [(n, TRAPPED.format(path.states[i], level)) for n in is_lost.nonzero()[0][:1]]
    return min(found, default=None)


def swelling(system: System, path: Trajectory) -> float:
    """The most by which a distance from such a level grows again, and with it any error."""
    gaps = [np.clip(abs(path.y[i] / level - 1), 1e-9, 1) for i, level in levels(system)]
    return max((float((gap / np.minimum.accumulate(gap)).max()) for gap in gaps), default=1)
