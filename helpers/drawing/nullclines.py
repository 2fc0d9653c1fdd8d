"""The flow in a panel of two states: where it points, and where one of its rates is zero.

A zero is found by a change of sign between the points of a grid, or along an axis. So one that the
rate only touches elsewhere is missed, and so are two that lie within one cell.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from contourpy import contour_generator

from helpers.inputs.values import InputError

Rates = Callable[[np.ndarray], np.ndarray]  # an array for each state, from one for each
CELLS = 400  # along each side
NEAR_ZERO = np.geomspace(1e-9, 1e-2, 50)  # further points, as shares of a side
HALVINGS = 40
FALL = 1e-3  # at a zero, a rate falls to less than this share as its cell is halved so often
TRACE, NOTHING = 1e-100, 1e-30  # a level at which a rate such as x log(x) shows its limit
ARROWS, LENGTH = (20, 14), 1 / 35  # how many across and up; and the share of the view for each


class Scale:
    """Between a state's levels, an axis's data, and shares of the way along that axis."""

    def __init__(self, axis: Any, is_signed: bool) -> None:
        self.has_logs = self.is_logs(axis)
        self.transform = axis.get_transform()
        self.ends = self.transform.transform(np.sort(axis.get_view_interval()))
        self.low, self.high = self.levels(np.array([0.0, 1]))
        if (self.has_logs or axis.get_scale() == "log") and self.low < TRACE:
            raise InputError(f"the flow cannot be drawn below {TRACE}: set the limits of the view")
        if not is_signed:
            self.low = max(self.low, 0)
        if self.high <= self.low:
            raise InputError("the flow is drawn only above zero, unless a state is in `signed`")

    @staticmethod
    def is_logs(axis: Any) -> bool:
        return hasattr(axis, "holds_logarithms")

    def data(self, levels: np.ndarray) -> np.ndarray:
        return np.log10(levels) if self.has_logs else levels

    def shares(self, levels: np.ndarray) -> np.ndarray:
        drawn = self.transform.transform(self.data(levels).ravel()).reshape(levels.shape)
        return np.asarray((drawn - self.ends[0]) / np.ptp(self.ends))

    def levels(self, shares: np.ndarray) -> np.ndarray:
        drawn = self.ends[0] + shares.ravel() * np.ptp(self.ends)
        data = np.asarray(self.transform.inverted().transform(drawn)).reshape(shares.shape)
        return 10**data if self.has_logs else data

    def evenly(self, count: int) -> np.ndarray:
        first, last = self.shares(np.array([self.low, self.high]))
        return self.levels(np.linspace(first, last, count))

    def grid(self) -> np.ndarray:
        """Its levels crowd towards zero, where thresholds are small."""
        small = (self.high - self.low) * NEAR_ZERO
        found = np.union1d(self.evenly(CELLS)[1:-1], [self.low, self.high, 0, *small, *-small])
        return found[(self.low <= found) & (found <= self.high)]


def arrows(rates: Rates, scales: Sequence[Scale]) -> list[np.ndarray]:
    """Their tails and their steps, in the axes' data. All have one length in the view."""
    tails = np.array(np.meshgrid(*(s.evenly(2 * n + 1)[1::2] for s, n in zip(scales, ARROWS))))
    shares = np.array([scale.shares(row) for scale, row in zip(scales, tails)])
    with np.errstate(all="ignore"):
        widths = [s.levels(row + 1e-6) - s.levels(row - 1e-6) for s, row in zip(scales, shares)]
        change = rates(tails) / widths
        heads = shares + LENGTH * change / np.hypot(*change)
        starts = [scale.data(row) for scale, row in zip(scales, tails)]
        steps = [s.data(s.levels(row)) - start for s, row, start in zip(scales, heads, starts)]
    return [*starts, *steps]


def on_zero(rates: Rates, i: int, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The zero between each two points of opposite sign; NaN at a jump or a pole."""
    first = rates(one)[i]
    gap = abs(first - rates(other)[i])
    for _ in range(HALVINGS):
        middle = (one + other) / 2
        is_like_first = (rates(middle)[i] > 0) == (first > 0)
        one, other = np.where(is_like_first, middle, one), np.where(is_like_first, other, middle)
    return np.where(abs(rates(one)[i] - rates(other)[i]) < FALL * gap, one, np.nan)


def nullclines(rates: Rates, i: int, xs: np.ndarray, ys: np.ndarray) -> Iterator[np.ndarray]:
    """The lines on which rate i is zero, each as a row of levels for each state, with gaps."""
    for axis, across in (np.array([xs, 0 * xs]), ys), (np.array([0 * ys, ys]), xs):
        rate, limit = rates(axis)[i], rates(axis + TRACE)[i]
        is_zero = (rate == 0) | np.isnan(rate) & (abs(limit) < NOTHING)
        if is_zero.sum() > 1 and 0 in across:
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
