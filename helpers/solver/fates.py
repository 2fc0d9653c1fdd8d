"""What a run can do in the end."""

from dataclasses import dataclass, field

from helpers.solver.trajectory import Trajectory


class NotPeriodicError(RuntimeError):
    """The run settles neither on a point nor on a cycle."""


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


@dataclass(frozen=True)
class Rest:
    """The state that a run comes to rest in."""

    state: dict[str, float]
