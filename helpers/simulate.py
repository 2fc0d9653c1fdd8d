"""A run from a start, at even times."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from helpers.equilibria import Equilibria
from helpers.exact import budget
from helpers.exact.formulas import value_at
from helpers.exact.polynomials import evaluate, exact
from helpers.exact.system import System
from helpers.solver.checks import Attempt, attempt, other_tolerance, parting, second_run
from helpers.solver.failures import IntegrationError
from helpers.solver.onward import CURVE, EVEN_TIMES, Purpose
from helpers.solver.trajectory import POINTS, Trajectory, starting_at
from helpers.solver.troughs import cancelling

__all__ = ["IntegrationError", "Trajectory", "checked_start", "simulate"]

MOST_POINTS = 50_000_000  # which take some gigabytes
USUAL_RTOL, FINEST_RTOL = 1e-11, 1e-13
SWELLING = 2e5  # times the error of one step, by which two runs may differ
MOST_ALLOWED = 0.02  # and the share by which they may, however loose the tolerance
FINE_GAP = 1e-4  # the share at the finest, where nine tenths of it are the second run's error
CHECK_TIME = 2  # times as long as a run may take, its check may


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


def is_equilibrium(system: System, start: Trajectory) -> bool:
    """Exactly, so that the run stays there, though rounding might push it off."""
    values = list(map(exact, start.y[:, 0]))
    levels = dict(zip(map(sp.Symbol, system.states), map(sp.Rational, values)))
    parts = [value_at(part, levels) for part in system.parts]
    if not all(part.is_Rational or part.is_zero for part in parts):
        return False
    values += map(exact, parts)
    tops = (evaluate(top, values, int) for top in system.numerators)
    return not any(tops) and bool(evaluate(system.denominator, values, int))


def checked(
    system: System, first: Attempt, times: np.ndarray, rtol: float, purpose: Purpose
) -> Attempt:
    """A run as far as it can be trusted. One that fails its check is made again, more finely."""
    start = first.path.part([0])
    few = np.append(times[: -1 : max(1, len(times) // POINTS)], times[-1])
    loosest = max(rtol, other_tolerance(system, start, rtol), USUAL_RTOL)
    allowed = min(SWELLING * loosest, MOST_ALLOWED)

    def doubt(run: Attempt, rtol: float, lean: int, allowed: float) -> IntegrationError | None:
        reached = few[: few.searchsorted(run.error.time) + 2] if run.error else few
        return parting(system, run, second_run(system, start, reached, rtol, lean), allowed)

    if error := cancelling(system, first.path):
        return Attempt(error.partial, error)
    if not (error := doubt(first, rtol, 1, allowed)):
        return first
    finest = max(min(rtol, USUAL_RTOL) / 100, FINEST_RTOL)
    finer = attempt(system, start, times, finest, purpose)
    later = doubt(finer, finest, -1, max(allowed, FINE_GAP)) or finer.error
    if later and (budget.is_spent() or later.time < error.time):
        later = error
    return Attempt(later.partial, later) if later else finer


def simulate(
    system: System,
    initial: Any,
    t_end: float,
    points: int | None,
    rtol: float,
    seconds: float,
    check: bool,
) -> Trajectory:
    """However few points are wanted, the solver is given enough to notice a pole."""
    start = starting_at(system.states, checked_start(system, initial))
    if exact(t_end, "t_end") <= 0:
        raise ValueError(f"t_end must be positive, not {t_end!r}")
    if points is not None and not 2 <= points <= MOST_POINTS:
        raise ValueError(f"points must be at least 2 and at most {MOST_POINTS:,}, not {points!r}")
    if not FINEST_RTOL <= rtol <= 1e-2:
        raise ValueError(f"rtol must be between 1e-13 and 1e-2, not {rtol!r}")
    gaps = (points or POINTS) - 1
    stride = math.ceil((POINTS - 1) / gaps)
    times = np.linspace(0, float(t_end), gaps * stride + 1)
    if is_equilibrium(system, start):
        still = start.part(np.zeros(gaps + 1, int))
        return replace(still, t=times[::stride], find_equilibria=Equilibria)
    purpose = EVEN_TIMES if points else CURVE
    run = budget.within(seconds, attempt, system, start, times, rtol, purpose)
    if check and len(run.path.t) > 1:
        run = budget.within(CHECK_TIME * seconds, checked, system, run, times, rtol, purpose)
    if run.error:
        raise run.error
    return replace(run.path.part(slice(None, None, stride)), find_equilibria=Equilibria)
