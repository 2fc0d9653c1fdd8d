"""The long run of a start: follow it in ever longer stretches, until it rests or nearly repeats."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from itertools import compress

import numpy as np
import sympy as sp

from helpers.equilibria import MOST_STATES, Equilibrium, find_equilibria
from helpers.exact import budget
from helpers.exact.formulas import TIME, numeric
from helpers.exact.grids import jacobians
from helpers.exact.polynomials import evaluate
from helpers.exact.system import System
from helpers.simulate import is_equilibrium
from helpers.solver.checks import Attempt, attempt, parting, second_run
from helpers.solver.failures import IntegrationError, runaway
from helpers.solver.fates import Cycle, ForcedError, NotPeriodicError, Rest
from helpers.solver.onward import CURVE, Purpose, encoded, onward
from helpers.solver.return_map import NOISE, RTOL, Chart
from helpers.solver.shooting import LOST, NEARLY, QUIET, Rests, cycle_near, rest_at
from helpers.solver.trajectory import POINTS, Trajectory, starting_at
from helpers.solver.troughs import cancelling

__all__ = [
    "Cycle",
    "ForcedError",
    "NotPeriodicError",
    "Rest",
    "check_totals",
    "find_fate",
    "zeros_on_the_way",
]

CONFIRM = 10  # times as long as it took to get there, a run must stay at an unproven rest
LONG = 1e3  # and so many of the slowest natural times
FIRST_STRETCH = 30  # times the fastest natural time
TAIL, TAIL_RTOL = 1e5, 1e-10  # after so many, rounding would make a slow approach endless at RTOL
HORIZON = 1e14  # times the slowest natural time; floats cannot resolve an outbreak after that
QUICK = 5  # seconds to wait for the exact equilibria, as a search can do without them
PATIENCE = 250  # troughs in one stretch, before the run is called irregular
ADDS_UP = 1e-3  # a mean rate that is this share of its swings is not the error of the mean
UNSURE = 1e-4  # the share by which a level may still move, and a total's rate with it
DEEP = 1e-6  # of the largest level: a trough that is further below zero is not rounding
CHECKS = {1: 1e-9, -1: RTOL}  # for each lean of a second run, a tenth of its tolerance
SPARSE = 20  # one in so many samples is compared with it
ASTRAY = 0.2  # the share by which two runs must differ before their fates may


def is_quiet(path: Trajectory, sizes: np.ndarray) -> bool:
    """Whether nothing moves, and no species is on its way back from however low."""
    yardstick = np.maximum(abs(path.y[:, -1]), sizes)
    halves = [0, path.t.searchsorted((path.t[0] + path.t[-1]) / 2), -1]
    before, after = np.diff(path.scale[:, halves]).T
    is_returning = after > np.maximum(0.9 * before, NOISE)  # a logarithm that rises without easing
    return bool((np.ptp(path.y, axis=1) <= QUIET * yardstick).all() and not is_returning.any())


def is_at_a_sink(path: Trajectory, sizes: np.ndarray, rests: Rests) -> bool:
    sinks = (np.array(list(e.state.values())) for e in rests() if e.stability == "stable")
    return any(
        (abs(path.y[:, -1] - sink) <= 10 * QUIET * np.where(sink, abs(sink), sizes)).all()
        for sink in sinks
    )


def is_irregular(chart: Chart, lows: np.ndarray) -> bool:
    """Whether there have been many troughs, and they do not drift steadily from one to the next."""
    changes = abs(np.diff(chart.heights[:, lows])).T / chart.swing
    return len(lows) > PATIENCE and changes.max() > NEARLY


def stretches(system: System, start: Trajectory) -> Iterator[Trajectory]:
    """The run in pieces, each as long as all before. Only a solution that ends is an error.

    The start's `below_zero` gathers that of them all.
    """
    flow, _ = encoded(system, start)
    path = start
    end = FIRST_STRETCH / system.paces.max()
    while end < HORIZON / system.paces.min():
        rtol = RTOL if end < TAIL / system.paces.min() else TAIL_RTOL
        times = np.linspace(path.t[-1], end, POINTS)
        try:
            path = onward(system, start + path, times, rtol, CURVE)
        except IntegrationError as error:
            start.below_zero.update(error.partial.below_zero)
            if error.is_singular:
                raise
            if budget.is_spent():
                raise NotPeriodicError(
                    f"time ran out at t = {error.partial.t[-1]:.3g}, before a rest or a cycle was "
                    f"found; {budget.MORE_TIME}"
                ) from None
            raise NotPeriodicError(f"the run had not settled when {error}") from error
        start.below_zero.update(path.below_zero)
        if divergence := runaway(path, flow, start.log10[:, 0]):
            raise divergence
        yield path
        end *= 2


def rests_if_quick(system: System) -> Sequence[Equilibrium]:
    with suppress(ValueError):
        if not system.parts and system.size <= MOST_STATES:
            return budget.within(QUICK, find_equilibria, system)
    return []


def is_on_a_saddle(system: System, rest: Rest, start: np.ndarray, rests: Rests) -> bool:
    """That counts only if the start has no part in any direction that leads away from it."""
    if not any(e.state == rest.state and e.stability == "unstable" for e in rests()):
        return False
    state = np.array(list(rest.state.values()))
    growth, left = np.linalg.eig(jacobians(system, state[:, None])[..., 0].T)
    offset = (start - state) / system.units
    noise = 1e-12 * max(abs(start / system.units).max(), abs(offset).max())
    if (abs(offset @ left)[growth.real > 1e-7 * abs(growth).max()] > noise).any():
        raise NotPeriodicError(f"rounding may hold the run at {rest.state}, which is unstable")
    return True


def check_way(system: System, way: Trajectory, *others: Trajectory) -> None:
    """A second run need only take the same way to a fate, and roughly. So it costs little."""
    error = next(filter(None, (cancelling(system, one) for one in [way.part([0]), *others])), None)
    for lean, rtol in () if error else CHECKS.items():
        second = second_run(system, way.part([0]), way.t, rtol, lean)
        if not (error := parting(system, Attempt(way, None), second, ASTRAY)):
            break
    if error:
        raise NotPeriodicError(f"the run had not settled when {error}") from error


@lru_cache(maxsize=8)  # an essay and its audit often ask for the same one
def find_fate(system: System, start: tuple[float, ...], exact: System, check: bool) -> Cycle | Rest:
    """`exact` is the same system, with its powers multiplied out."""
    if system.is_forced:
        raise ForcedError("the rates depend on time; use simulate")
    origin = starting_at(system.states, start)
    rests = cache(lambda: rests_if_quick(exact))
    if is_equilibrium(exact, origin):
        return Rest(origin.final)
    try:
        try:
            fate, way = settled(system, origin, rests)
        except IntegrationError as end:
            if check and end.time:
                times = np.linspace(0, 0.9 * end.time, POINTS // SPARSE)
                check_way(system, attempt(system, origin, times, RTOL, Purpose()).path)
            raise
        is_proven = isinstance(fate, Rest) and is_on_a_saddle(exact, fate, origin.y[:, 0], rests)
        if check and not is_proven:
            check_way(system, way, *[fate.orbit] if isinstance(fate, Cycle) else [])
    except NotPeriodicError as error:
        error.below_zero = origin.below_zero
        raise
    return replace(fate, below_zero=origin.below_zero)


def zeros_on_the_way(
    fate: Cycle | Rest, start: dict[str, float], path_to: Callable[[float], Trajectory]
) -> dict[str, float]:
    """The search for a cycle leaps ahead, perhaps over the first time that a state is negative."""
    times = fate.below_zero
    if isinstance(fate, Cycle):
        floor = -DEEP * max(map(abs, fate.maximum.values()))
        negative = {state for state, low in fate.minimum.items() if low < floor < start[state]}
        end = fate.period
        while negative - times.keys():
            end *= 4
            path = path_to(end)
            times = times | path.below_zero
            if path.remark:
                break
    return times


@lru_cache(maxsize=16)
def compiled_parts(system: System) -> list[Callable[..., np.ndarray]]:
    arguments = [*map(sp.Symbol, system.states), TIME]
    return [numeric(part, arguments, "scipy") for part in system.parts]


def rates_at(system: System, levels: np.ndarray) -> np.ndarray:
    """A row for each state's rate, from one for its level."""
    variables = [*levels, *(part(*levels, 0 * levels[0]) for part in compiled_parts(system))]
    fractions = zip(system.numerators, system.denominators)
    rates = (evaluate(p, variables, float) / evaluate(q, variables, float) for p, q in fractions)
    return np.array([rate + 0 * levels[0] for rate in rates])


def check_totals(system: System, others: Cycle | Rest) -> None:
    """Refuse states that no rate holds, if they go on adding up once the others have settled."""
    if isinstance(others, Cycle):
        orbit = others.orbit
    else:
        orbit = starting_at(tuple(others.state), list(others.state.values()))
    levels = np.array([orbit[s] if s in orbit.states else 0 * orbit.t for s in system.states])
    weights = np.gradient(orbit.t) if len(orbit.t) > 1 else np.ones(1)
    error_of_levels = UNSURE * abs(levels) + LOST * system.units[:, None]
    directions = np.vstack([np.eye(system.size), -np.eye(system.size)])
    with np.errstate(all="ignore"):
        rates = rates_at(system, levels)
        nearby = (rates_at(system, levels + one[:, None] * error_of_levels) for one in directions)
        doubt = ADDS_UP * abs(rates) + sum(abs(other - rates) for other in nearby)
    goes_on = abs(rates @ weights) > doubt @ weights
    refuse_totals(compress(system.states, goes_on), others)


def refuse_totals(moving: Iterable[str], others: Cycle | Rest) -> None:
    if total := " and ".join(state for state in moving if state not in others.levels["mean"]):
        is_cycle = isinstance(others, Cycle)
        fate = f"cycle with period {others.levels['period']:.8g}" if is_cycle else "come to rest"
        error = NotPeriodicError(
            f"{total} only adds up, and never settles, while the other states {fate}; for their "
            f"long run, leave {total} out of the model"
        )
        error.others, error.below_zero = others, others.below_zero
        raise error from None


def settled(system: System, origin: Trajectory, rests: Rests) -> tuple[Cycle | Rest, Trajectory]:
    """Its fate, and some samples of its way there."""
    way = origin
    peaks = np.abs(origin.y[:, 0])
    quiet_since = np.inf
    for path in stretches(system, origin):
        peaks = np.maximum(peaks, abs(path.y).max(axis=1))
        now = path.t[-1]
        way += path.part(path.t.searchsorted(np.linspace(path.t[0], now, POINTS)[SPARSE::SPARSE]))
        late = path.part(path.t >= now / 2)
        sizes = np.minimum(peaks, system.units)
        chart = Chart(system, late, abs(late.y).max(axis=1) <= LOST * sizes)
        k, lows = chart.beat()
        is_still = is_quiet(late, sizes if lows.size else peaks)
        quiet_since = min(quiet_since, now) if is_still else np.inf
        has_stayed = now > max(CONFIRM * quiet_since, LONG / system.paces.min())
        if has_stayed or (is_still and is_at_a_sink(late, sizes, rests)):
            return rest_at(system, late.y[:, -1], sizes, rests), way
        if lows.size and not is_still:
            with suppress(NotPeriodicError):
                return cycle_near(chart, k, lows, rests), way
            if is_irregular(chart, lows) and not budget.is_spent():
                raise NotPeriodicError(
                    f"the run seems chaotic or quasi-periodic: its last {len(lows)} troughs, up to "
                    f"t = {now:.3g}, neither repeat nor drift steadily"
                )
    error = NotPeriodicError(f"by t = {now:.3g} the run is neither at rest nor on a cycle")
    error.moving = list(compress(system.states, np.ptp(late.y, axis=1) > QUIET * peaks))
    raise error
