"""The cycle near some turns of a run: Newton's method on its return map.

The fixed point is sought by pseudo-transient continuation: each step stands for a number of turns,
which grows until the step is Newton's. So the search goes where the run would, and is never drawn
to an orbit that the run would leave.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator, make_interp_spline
from scipy.optimize import root

from helpers.exact.system import System
from helpers.solver.failures import IntegrationError
from helpers.solver.fates import Cycle, NotPeriodicError, Rest
from helpers.solver.onward import encoded
from helpers.solver.return_map import CLOSED, NOISE, NUDGE, Chart, ReturnMap, troughs, turning_point
from helpers.solver.trajectory import Trajectory

Rests = Callable[[], Sequence[Any]]  # gives the exact equilibria, should they be needed

ROUGH = 1e-9  # a tolerance for a turn of which only the size is wanted
NEARLY = 0.1  # a turn that misses its start by this share of its swing is worth a search
STRIDE = 0.4  # the longest step of a search, as a share of the swing
NEUTRAL = 1e-6  # multipliers nearer than this to the unit circle cannot be told from it
SHRUNK = 1e-3  # a spiral that has come in this far is taken to end at its centre
QUIET = 1e-7  # the largest relative swing of a run at rest
BESIDE = 1e-5  # how far a run at rest may still be from its equilibrium, if it creeps up on it
LOST = 1e-12  # a species this far below its own peak may be missing from the cycle
MOST_LOOPS = 32  # troughs in one period
FIRST_TURNS, MORE_TURNS = 1e3, 30  # that a step stands for at first, and how fast that grows
MOST_STEPS = 60  # of one search


def step_ahead(
    slopes: np.ndarray, miss: np.ndarray, turns: float, swing: np.ndarray
) -> tuple[np.ndarray, float]:
    """An implicit Euler step along the drift of so many turns, or of fewer if that is too long."""
    multipliers = np.linalg.eigvals(slopes)
    if any(abs(m) > 1 + 1e-3 and (m.imag or not 0 < m.real < 2) for m in multipliers):
        raise NotPeriodicError("no attracting cycle is near")
    # Over more turns than a slow growth or rotation takes, the step would go against the drift.
    slow = multipliers[multipliers.real > 1 - 1e-3]
    turns = min(turns, 0.5 / max([1e-300, *(slow.real - 1), *slow.imag]))
    while True:
        step = np.linalg.solve((1 + 1 / turns) * np.eye(len(miss)) - slopes, miss)
        if abs(step / swing).max() <= STRIDE:
            return step, turns
        turns /= 2


def search(returns: ReturnMap, place: np.ndarray, rests: Rests) -> Cycle | Rest:
    """The cycle near a place, the point that the run spirals into, or `NotPeriodicError`."""
    slopes = np.zeros((1, 1))
    swing = returns.chart.swing
    turns = FIRST_TURNS
    has_moved = True
    for jumps in range(MOST_STEPS):
        chart = returns.chart
        image = returns(place)
        miss = np.where(chart.absent, 0, image - place)
        if (abs(miss) <= CLOSED * pull(slopes) * swing + chart.noise).all():
            return closed(returns, place, rests, has_jumped=jumps > 0)
        if has_moved:
            slopes = returns.derivative(place, image) * np.outer(~chart.absent, ~chart.absent)
        dwindling = np.where(chart.signs, -place - chart.swing, 0)  # e-folds below its old range
        step, turns = step_ahead(slopes, miss, MORE_TURNS * turns, np.maximum(swing, dwindling))
        place = place + step
        has_moved = bool((abs(step) > NEARLY**2 * np.minimum(swing, 1)).any())
        if not has_moved:
            continue
        loop = returns.loop(place, ROUGH)
        shrunk = returns.size(loop)
        if shrunk < SHRUNK and circles_a_sink(loop, rests):
            return centre_of(chart, loop, rests)
        lost = (chart.signs != 0) & (chart.of(loop).max(axis=1) < np.log(LOST))
        if lost.any():
            returns.chart = replace(chart, absent=chart.absent | lost)
            place = np.where(lost, 0, place)
        swing = shrunk * returns.chart.swing
    raise NotPeriodicError("no attracting cycle is near")


def pull(slopes: np.ndarray) -> float:
    """The share of the way to the cycle that one turn covers; if small, a miss hides a long way."""
    return min(share for share in [1, *abs(1 - np.linalg.eigvals(slopes))] if share > 10 * NEUTRAL)


def closed(returns: ReturnMap, place: np.ndarray, rests: Rests, has_jumped: bool) -> Cycle | Rest:
    """What a closed orbit means. Among neutral ones, a jump loses the one that the run is on."""
    cycle = measure(returns, place)
    if cycle.stability != "neutral" or not has_jumped:
        return cycle
    if returns.size(cycle.orbit) < STRIDE and circles_a_sink(cycle.orbit, rests):
        return centre_of(returns.chart, cycle.orbit, rests)  # the spiral is too slow to see
    raise NotPeriodicError("the run has yet to reach its closed orbit")


def circles_a_sink(loop: Trajectory, rests: Rests) -> bool:
    """Whether there is an equilibrium inside, from which nothing spirals out; or none is known."""
    low, high = loop.y.min(axis=1), loop.y.max(axis=1)
    margin = high - low + QUIET * abs(high)
    inside = (e for e in rests() if (abs(list(e.state.values()) - low) <= margin).all())
    return not rests() or any(all(v.real <= 0 for v in e.eigenvalues if v.imag) for e in inside)


def centre_of(chart: Chart, loop: Trajectory, rests: Rests) -> Rest:
    """The point inside a small loop at which nothing moves."""
    place = root(chart.velocity, chart.of(loop).mean(axis=1), method="lm", tol=NOISE).x
    state = chart.point(place).y[:, 0] * ~chart.absent
    return rest_at(chart.system, state, np.exp(chart.log_sizes[:, 0]), rests)


def rest_at(system: System, state: np.ndarray, sizes: np.ndarray, rests: Rests) -> Rest:
    """The exact equilibrium beside a state, if one is known. Else a trace of a species is none."""
    yardstick = np.maximum(abs(state), sizes + LOST * system.units)
    gaps = [(abs(list(e.state.values()) - state) / yardstick).max() for e in rests()]
    if min(gaps, default=1) < BESIDE:
        return Rest(rests()[int(np.argmin(gaps))].state)
    return Rest(dict(zip(system.states, (state * (abs(state) > QUIET * sizes)).tolist())))


def extreme(system: System, orbit: Trajectory, k: int, side: int) -> tuple[float, float]:
    """The value and the log10 of state k at its highest (side 1) or lowest (side -1)."""
    heights = orbit.log10[k] if orbit.direction[k].min() > 0 else orbit.y[k]
    i = int((side * heights).argmax())
    point = turning_point(system, orbit, i, k)[1] if 0 < i < len(orbit.t) - 1 else orbit.part([i])
    return float(point.y[k, 0]), float(point.log10[k, 0])


def measure(returns: ReturnMap, place: np.ndarray) -> Cycle:
    chart = returns.chart
    period = returns.period
    orbit = returns.loop(place)
    slopes = returns.derivative(place)
    *multipliers, _ = sorted(map(complex, np.linalg.eigvals(slopes)), key=lambda m: -abs(m))
    blur = max(NEUTRAL, chart.noise / NUDGE, NOISE / (chart.swing[returns.k] / 100))
    if abs(np.linalg.eigvals(slopes[np.ix_(~chart.absent, ~chart.absent)])).max() > 1 + blur:
        raise NotPeriodicError("the cycle repels")
    excess = abs(multipliers[0]) - 1
    stability = "stable" if excess < 0 else "unstable"
    if abs(excess) <= blur:
        stability = "neutral"
    lows = {name: extreme(chart.system, orbit, k, -1) for k, name in enumerate(orbit.states)}
    highs = {name: extreme(chart.system, orbit, k, 1) for k, name in enumerate(orbit.states)}
    has_corners = encoded(chart.system, orbit)[0].switches.names  # at which a spline would ring
    through = PchipInterpolator if has_corners else partial(make_interp_spline, k=5)
    curves = through(orbit.t, orbit.y.T)
    return Cycle(
        period=float(period),
        stability=stability,
        minimum={name: level for name, (level, _) in lows.items()},
        maximum={name: level for name, (level, _) in highs.items()},
        log10_minimum={name: log10 for name, (_, log10) in lows.items()},
        mean=dict(zip(orbit.states, (curves.integrate(0, period) / period).tolist())),
        multipliers=tuple(multipliers),
        orbit=orbit,
    )


def once_round(returns: ReturnMap, cycle: Cycle, rests: Rests) -> Cycle | Rest:
    """The same cycle once round, if it was found as several turns of a shorter one."""
    heights = returns.chart.of(cycle.orbit)
    for i in troughs(heights[returns.k]):
        time, point = turning_point(returns.chart.system, cycle.orbit, i, returns.k)
        gap = abs(returns.chart.of(point)[:, 0] - heights[:, 0]) / returns.chart.swing
        if 0.01 < time / cycle.period < 0.6 and gap.max() < NUDGE / 10:
            return search(ReturnMap(returns.chart, returns.k, time), heights[:, 0], rests)
    return cycle


def cycle_near(chart: Chart, k: int, lows: np.ndarray, rests: Rests) -> Cycle | Rest:
    """Search from the last trough, for a few numbers of loops after which it recurs ever better."""
    time, point = turning_point(chart.system, chart.turns, lows[-1], k)
    is_rare = point.scale[:, 0] < chart.turns.scale.max(axis=1) + np.log(NUDGE)
    chart = replace(chart, section_signs=np.sign(point.direction[:, 0]) * is_rare)
    place = np.where(chart.absent, 0, chart.of(point)[:, 0])
    gaps = abs(chart.heights[:, lows[-2::-1]].T - place) / chart.swing
    nearest = np.minimum.accumulate(np.append(NEARLY, gaps[:MOST_LOOPS].max(axis=1)))
    for loops in np.flatnonzero(np.diff(nearest) < 0)[:3] + 1:
        with suppress(NotPeriodicError, IntegrationError):
            returns = ReturnMap(chart, k, time - chart.turns.t[lows[-1 - loops]])
            found = search(returns, place, rests)
            if isinstance(found, Cycle):
                found = once_round(returns, found, rests)
            has_invader = chart.turns.direction[returns.chart.absent].any()  # however rare it is
            if not (isinstance(found, Cycle) and found.stability == "unstable" and has_invader):
                return found
    raise NotPeriodicError("no attracting cycle is near")
