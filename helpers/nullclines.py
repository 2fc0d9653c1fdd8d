"""Where one of two rates is zero, in a rectangle of states.

A zero is found by a change of sign between the points of a grid, or along an axis. So one that the
rate only touches elsewhere is missed, and so are two that lie within one cell.
"""

from collections.abc import Callable, Iterator

import numpy as np
from contourpy import contour_generator

Rates = Callable[[np.ndarray], np.ndarray]  # an array for each state, from one for each
CELLS = 400  # along each side
NEAR_ZERO = np.geomspace(1e-9, 1e-2, 50)  # further points, as shares of a side
HALVINGS = 40
FALL = 1e-3  # at a zero, a rate falls to less than this share as its cell is halved so often
TRACE, NOTHING = 1e-100, 1e-30  # a level at which a rate such as x log(x) shows its limit


def levels(low: float, high: float) -> np.ndarray:
    """Those of the grid along one side. They crowd towards zero, where thresholds are small."""
    small = (high - low) * NEAR_ZERO
    found = np.union1d(np.linspace(low, high, CELLS), [0, *small, *-small])
    return found[(low <= found) & (found <= high)]


def on_zero(rates: Rates, i: int, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The zero between each two points of opposite sign; NaN at a jump or a pole."""
    first = rates(one)[i]
    gap = abs(first - rates(other)[i])
    for _ in range(HALVINGS):
        middle = (one + other) / 2
        is_like_first = (rates(middle)[i] > 0) == (first > 0)
        one, other = np.where(is_like_first, middle, one), np.where(is_like_first, other, middle)
    return np.where(abs(rates(one)[i] - rates(other)[i]) < FALL * gap, one, np.nan)


def nullclines(rates: Rates, i: int, ends: np.ndarray) -> Iterator[np.ndarray]:
    """The lines on which rate i is zero, each as a row of levels for each state, with gaps."""
    xs, ys = (levels(*pair) for pair in ends)
    for axis in np.array([xs, 0 * xs]), np.array([0 * ys, ys]):
        rate, limit = rates(axis)[i], rates(axis + TRACE)[i]
        is_zero = (rate == 0) | np.isnan(rate) & (abs(limit) < NOTHING)
        if is_zero.sum() > 1:
            yield np.where(is_zero, axis, np.nan)

    grid = np.array(np.meshgrid(xs, ys))
    rate = rates(grid)[i]
    is_positive = np.ma.array(rate > 0, mask=np.isnan(rate) | ~grid.all(axis=0))
    for line in contour_generator(z=is_positive, corner_mask=False).lines(0.5):
        places = np.asarray(line).T  # in cells; each lies halfway between two points of the grid
        corners = np.floor(places).astype(int), np.ceil(places).astype(int)
        one, other = (grid[:, row, column] for column, row in corners)
        with np.errstate(invalid="ignore"):
            found = on_zero(rates, i, one, other)
        if np.isfinite(found).any():
            yield found
