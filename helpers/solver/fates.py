"""What a run can do in the end."""

from dataclasses import dataclass, field
from typing import Any

from helpers.solver.trajectory import Trajectory


class ForcedError(ValueError):
    """The rates depend on time, so no long run is sought."""


class NotPeriodicError(RuntimeError):
    """The run settles neither on a point nor on a cycle."""

    below_zero: dict[str, float] = {}  # as for a trajectory
    others: "Cycle | Rest | None" = None  # what the other states do, if some only add up
    moving: list[str] = []  # the states that still drift, if it was followed to the very end


@dataclass(frozen=True, eq=False)
class Cycle:
    """A periodic orbit: "stable", "unstable", or "neutral" like those round a centre.

    It can be unstable only towards a species that the start lacks. `multipliers` are Floquet's,
    largest first, without the trivial 1; `orbit` is one period.
    """

    period: float
    stability: str
    minimum: dict[str, float]
    maximum: dict[str, float]
    log10_minimum: dict[str, float]  # of the magnitude, for troughs below any float
    mean: dict[str, float]
    multipliers: tuple[complex, ...]
    orbit: Trajectory = field(repr=False)
    below_zero: dict[str, float] = field(default_factory=dict, repr=False)  # on the way to it

    @property
    def easy_start(self) -> list[float]:
        """The state on it that is furthest from a trough."""
        alive = self.orbit.log10[self.orbit.direction.any(axis=1)]
        return list(self.orbit.y[:, alive.min(axis=0).argmax()].tolist())

    @property
    def levels(self) -> dict[str, Any]:
        """As results.json keeps them."""
        levels = {"min": self.minimum, "mean": self.mean, "max": self.maximum}
        return {"kind": "cycle", "period": self.period, **levels}


@dataclass(frozen=True)
class Rest:
    """The state that a run comes to rest in."""

    state: dict[str, float]
    below_zero: dict[str, float] = field(default_factory=dict, repr=False, compare=False)

    @property
    def levels(self) -> dict[str, Any]:
        return {"kind": "rest", "min": self.state, "mean": self.state, "max": self.state}
