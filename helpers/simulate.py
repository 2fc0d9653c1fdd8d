"""A run from a start, at even times."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from helpers.equilibria import Equilibria
from helpers.exact.polynomials import evaluate, exact
from helpers.exact.system import System
from helpers.solver.failures import IntegrationError
from helpers.solver.onward import CURVE, EVEN_TIMES, onward
from helpers.solver.trajectory import POINTS, Trajectory, starting_at

__all__ = ["IntegrationError", "Trajectory", "checked_start", "simulate"]

MOST_POINTS = 50_000_000  # which take some gigabytes


def checked_start(system: System, initial: Any) -> tuple[float, ...]:
    if isinstance(initial, Mapping) and {*map(str, initial)} == {*system.states}:
        by_name = {str(state): value for state, value in initial.items()}
        initial = [by_name[name] for name in system.states]
    if np.shape(initial) != (system.size,):
        raise ValueError(f"initial needs a number for each of {system.states}, not {initial!r}")
    values = [exact(v, f"the initial {name}") for name, v in zip(system.states, initial)]
    if not system.parts and not evaluate(system.denominator, values, int):
        raise ValueError(f"a rate divides by zero at the initial state {initial!r}")
    return tuple(map(float, values))


def simulate(
    system: System, initial: Any, t_end: float, points: int | None, rtol: float
) -> Trajectory:
    """However few points are wanted, the solver is given enough to notice a pole."""
    start = starting_at(system.states, checked_start(system, initial))
    if exact(t_end, "t_end") <= 0:
        raise ValueError(f"t_end must be positive, not {t_end!r}")
    if points is not None and not 2 <= points <= MOST_POINTS:
        raise ValueError(f"points must be at least 2 and at most {MOST_POINTS:,}, not {points!r}")
    if not 1e-13 <= rtol <= 1e-2:
        raise ValueError(f"rtol must be between 1e-13 and 1e-2, not {rtol!r}")
    gaps = (points or POINTS) - 1
    stride = math.ceil((POINTS - 1) / gaps)
    times = np.linspace(0, float(t_end), gaps * stride + 1)
    path = onward(system, start, times, rtol, EVEN_TIMES if points else CURVE)
    return replace(path.part(slice(None, None, stride)), find_equilibria=Equilibria)
