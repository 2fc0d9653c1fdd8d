"""A solution in time, held so that no population underflows."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

POINTS = 2001
RIPPLE = 1e-9  # a relative rise or fall that may be the solver's own error
AGREEMENT = 0.01  # a relative difference that a figure would not show


@dataclass(frozen=True, eq=False)
class Trajectory:
    """States at the times `t`, held as exp(scale) * direction so that none underflows."""

    states: tuple[str, ...]
    t: np.ndarray
    scale: np.ndarray
    direction: np.ndarray
    remark: str = ""  # for a caption, such as why the run ends early
    find_equilibria: Callable[[], Any] = list
    below_zero: dict[str, float] = field(default_factory=dict)  # when each state first goes there
    at_zero: dict[str, float] = field(default_factory=dict)  # those that end there, and since when
    stop: str = ""  # the error that ended it early, if it comes from `Run.simulate`
    sides: dict[Any, Any] = field(default_factory=dict)  # at its end, by the names of the switches
    crossings: dict[str, list[float]] = field(default_factory=dict)  # their times, by the switch
    origin: Any = None  # its run, equations and values, if it comes from `Run.simulate`

    @cached_property
    def equilibria(self) -> Any:
        """For a figure to mark. Only a trajectory from `Run.simulate` has them."""
        return self.find_equilibria()

    @cached_property
    def y(self) -> np.ndarray:
        """One row per state. A value below 1e-308 reads 0 here, and is kept in `log10`."""
        return np.exp(self.scale) * self.direction

    @cached_property
    def logs(self) -> np.ndarray:
        """The natural logarithm of each state's magnitude; -inf where the state is exactly 0."""
        with np.errstate(divide="ignore"):
            return np.asarray(self.scale + np.log(abs(self.direction)))

    @cached_property
    def log10(self) -> np.ndarray:
        """`logs`, to the base 10."""
        return np.asarray(self.logs / np.log(10))

    @property
    def final(self) -> dict[str, float]:
        return dict(zip(self.states, self.y[:, -1].tolist()))

    def part(self, which: Any) -> "Trajectory":
        """The samples picked by a slice or a mask."""
        scale, direction = self.scale[:, which], self.direction[:, which]
        return replace(self, t=self.t[which], scale=scale, direction=direction, sides={})

    def peaks(self, state: Any) -> tuple[np.ndarray, np.ndarray]:
        """The times and heights of a state's maxima, each from a parabola through three samples."""
        t, v = self.t, self[state]
        slope = np.diff(v) / np.diff(t)
        i = tops(v) - 1
        bend = (slope[i + 1] - slope[i]) / (t[i + 2] - t[i])
        top = (t[i] + t[i + 1] - slope[i] / bend) / 2
        return top, v[i] - bend * (top - t[i]) ** 2

    def referee(self, method: str, t: np.ndarray, y: np.ndarray) -> "Trajectory":
        """Another method's solution if it agrees with this one; or else this one, and a remark."""
        scale = [np.interp(t, self.t, row) for row in self.scale]
        ours = np.exp(scale) * [np.interp(t, self.t, row) for row in self.direction]
        agrees = (abs(y - ours) <= AGREEMENT * abs(ours)).all(axis=0)
        if agrees.all():
            return replace(self, t=t, scale=np.zeros_like(y), direction=y)
        astray = f"{method} goes astray by t = {t[agrees.argmin()]:.3g}"
        remark = f"{astray}, so an adaptive solver is used. {self.remark}"
        return replace(self, remark=remark.strip())

    def __add__(self, later: "Trajectory") -> "Trajectory":
        scale, direction = np.c_[self.scale, later.scale], np.c_[self.direction, later.direction]
        t = np.r_[self.t, later.t]
        whole = replace(self, t=t, scale=scale, direction=direction, sides=later.sides)
        crossings = {n: self.crossings.get(n, []) + times for n, times in later.crossings.items()}
        whole = replace(whole, crossings=self.crossings | crossings)
        return replace(whole, below_zero=later.below_zero | self.below_zero, at_zero=later.at_zero)

    def __getitem__(self, state: Any) -> np.ndarray:
        return dict(zip(self.states, self.y))[str(state)]

    def __repr__(self) -> str:
        return f"Trajectory({len(self.t)} points to t = {self.t[-1]:g}, final={self.final})"


def tops(heights: np.ndarray) -> np.ndarray:
    """The highest sample between each rise and the fall that follows it. A ripple is neither."""
    turning = np.r_[0, np.flatnonzero(np.diff(np.diff(heights) > 0)) + 1, len(heights) - 1]
    levels = heights[turning]
    swings = np.diff(heights[turning])
    large = np.flatnonzero(abs(swings) > RIPPLE * abs(levels[1:]))
    crests = [(a + 1, b + 1) for a, b in pairwise(large) if swings[a] > 0 > swings[b]]
    return turning[[first + levels[first:end].argmax() for first, end in crests]]


def starting_at(states: tuple[str, ...], values: Any, scale: Any = 0) -> Trajectory:
    """A single sample, exp(scale) * values, at t = 0."""
    direction = np.array(values, float)[:, None]
    return Trajectory(states, np.zeros(1), np.zeros_like(direction) + np.c_[scale], direction)
