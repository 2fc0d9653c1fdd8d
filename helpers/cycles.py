"""The cycle that a start settles on, by Newton's method on the return map.

The run is followed in ever longer stretches. When it nearly repeats, the fixed point of the
return map is sought, but only while that map contracts: so an unstable orbit inside chaos, or a
cycle that the run is leaving, is never mistaken for the attractor.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from scipy.integrate import trapezoid
from scipy.optimize import brentq

from helpers.equilibria import Equilibrium
from helpers.exact.polynomials import System, evaluate
from helpers.simulate import Trajectory, trajectory

RTOL, SCOUT = 1e-13, 1e-10  # for measuring, and for finding the way
NEUTRAL = 1e-6  # multipliers nearer than this to the unit circle cannot be told from it
NUDGE = 1e-4
MOST_LOOPS = 32  # in one period
PATIENCE = 600  # irregular loops in one stretch before giving up; a steady drift gets 30 times more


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


@dataclass(frozen=True, eq=False)
class State:
    """The state exp(scale) * direction."""

    system: System
    scale: np.ndarray
    direction: np.ndarray

    def run(self, span: float, points: int = 2, rtol: float = RTOL) -> Trajectory:
        with np.errstate(divide="ignore"):
            logs = self.scale + np.log(abs(self.direction))
        times = np.linspace(0, span, points)
        return trajectory(self.system, logs, np.sign(self.direction), times, rtol, points > 2)

    def speed(self) -> float:
        """The size of the Jacobian here, which sets the first time scale to try."""
        x, system = self.over(0 * self.scale).tolist(), self.system
        entries = [evaluate(entry, x, float) for row in system.jacobian for entry in row]
        return float(np.abs(entries).max() / abs(evaluate(system.denominator, x, float)))

    def at(self, path: Trajectory, i: int) -> "State":
        return State(self.system, path.scale[:, i], path.direction[:, i])

    def over(self, scale: np.ndarray) -> np.ndarray:
        """The state in units of exp(scale)."""
        return np.exp(np.minimum(self.scale - scale, 300)) * self.direction


def crossings(values: np.ndarray, level: float) -> np.ndarray:
    return np.flatnonzero((values[:-1] < level) & (values[1:] >= level))


def land(start: State, path: Trajectory, i: int, k: int, level: float) -> tuple[float, State]:
    """When and where state k rises through `level`, between samples i and i + 1."""
    before, step = start.at(path, i), path.t[i + 1] - path.t[i]

    def height(time: float) -> float:
        return float((before.run(time).y[k, -1] if time else path.y[k, i]) - level)

    time = brentq(height, 0, step, xtol=1e-14 * step) if height(step) > 0 else step
    return path.t[i] + time, before.at(before.run(time), -1) if time else before


def return_to(
    start: State, period: float, k: int, level: float, rtol: float = RTOL
) -> tuple[float, State]:
    """The crossing of the section that comes nearest to one period later."""
    for window in 0.002, 0.35:  # sampling finely is the cost, so look close by first
        early = (1 - window) * period
        path = start.at(start.run(early, 2, rtol), -1).run(
            2 * window * period, 3 + int(100 * window)
        )
        if len(found := crossings(path.y[k], level)):
            nearest = found[abs(early + path.t[found] - period).argmin()]
            time, point = land(start, path, nearest, k, level)
            return early + time, point
    raise NotPeriodicError("the run did not return")


def derivative(point: State, period: float, k: int, level: float) -> np.ndarray:
    """Of the return map, in the point's own units, by central differences along the section."""
    slopes = np.zeros((len(point.scale),) * 2)
    for j, nudge in enumerate(NUDGE * np.eye(len(slopes))):
        for side in (-1, 1) if j != k else ():
            moved = State(point.system, point.scale, point.direction + side * nudge)
            slopes[:, j] += (
                side * return_to(moved, period, k, level)[1].over(point.scale) / (2 * NUDGE)
            )
    return slopes


def units(point: State, loop: Trajectory) -> np.ndarray:
    """The logarithm of a natural unit for each state: its swing, or its size if that is less."""
    sizes, swings = abs(loop.y).max(axis=1), np.ptp(loop.y, axis=1)
    swings = np.maximum(
        swings, np.maximum(sizes, 1e-3 * sizes.max()) * swings.max() / sizes.max() / 10
    )
    own = np.where(point.scale != 0, point.scale, np.inf)
    return np.where(sizes > 0, np.minimum(own, np.log(swings)), np.log(sizes.max()) - 100)


def is_spiral(loop: Trajectory, period: float, factor: float, points: list[Equilibrium]) -> bool:
    """Whether the loop shrinks round a stable equilibrium just as its linearisation would."""
    margin = np.ptp(loop.y, axis=1).max()
    for point in (e for e in points if e.stability == "stable"):
        if abs(loop.y.mean(axis=1) - list(point.state.values())).max() < margin / 10:
            linear = period * max((v.real for v in point.eigenvalues if v.imag), default=0)
            if abs(np.log(max(factor, 1e-300)) - linear) < 0.05 * abs(linear):
                return True
    return False


def refine(
    point: State, period: float, k: int, rest: Callable[[], list[Equilibrium]]
) -> Cycle | None:
    """The cycle near a point, None if it shrinks to nothing, or `NotPeriodicError`."""
    first_swing, jumped = None, False
    for turn in range(60):
        loop = point.run(period, 201, SCOUT)
        swing, level = np.ptp(loop.y[k]), (loop.y[k].min() + loop.y[k].max()) / 2
        first_swing = first_swing or swing
        if abs(point.over(0 * point.scale)[k] - level) > swing / 10:  # keep the section central
            found = crossings((longer := point.run(1.3 * period, 261, SCOUT)).y[k], level)
            if not len(found):
                break
            point = land(point, longer, found[0], k, level)[1]
        level = point.over(0 * point.scale)[k]
        period, image = return_to(point, period, k, level)
        scale = units(point, loop)
        here, live = point.over(scale), np.isfinite(loop.log10).any(axis=1)
        miss = image.over(scale) - here
        rough = return_to(point, period, k, level, 10 * RTOL)[1]
        noise = max(abs(rough.over(scale) - image.over(scale)).max(), RTOL * abs(here).max() * 10)
        blur = max(NEUTRAL, noise / NUDGE)  # how well the multipliers are known
        slopes = derivative(State(point.system, scale, here), period, k, level)
        inner = slopes[np.ix_(live, live)]
        factor = abs(np.linalg.eigvals(inner)).max()
        if factor > 1 + blur:
            break
        neutral = factor > 1 - blur
        if swing < first_swing / 4 if neutral else is_spiral(loop, period, factor, rest()):
            return None
        if abs(miss).max() <= (max(30 * noise, 1e-8) if neutral else 3 * noise):
            if neutral and jumped:  # a closed orbit, but perhaps not the one that the run is on
                break
            return measure(point, period, np.delete(np.delete(slopes, k, 0), k, 1), blur)
        step = miss.copy()  # among closed orbits, only the true flow picks the right one
        if not neutral or np.linalg.norm(slopes @ miss) > 0.9 * np.linalg.norm(miss):
            jumped = True
            shift = 1 + 2 * blur * neutral  # so that a drift is followed, and never reversed
            step[live] = np.linalg.solve(shift * np.eye(len(inner)) - inner, miss[live])
            if neutral:  # the drift is too slow for Newton's method to judge its length
                step *= 0.25 * 0.9**turn / abs(step).max()
        step[k] = 0
        point = State(point.system, scale, here + step / max(1, 4 * abs(step).max()))
    raise NotPeriodicError("no attracting cycle is near")


def measure(point: State, period: float, slopes: np.ndarray, blur: float) -> Cycle:
    orbit = point.run(period, 2001, 10 * RTOL)
    multipliers = sorted(map(complex, np.linalg.eigvals(slopes)), key=lambda v: -abs(v))
    excess = abs(multipliers[0]) - 1

    def extreme(j: int, side: int) -> tuple[float, float]:
        """Value and log10 at the top (side 1) or bottom (side -1), by a closer look there."""

        def best(path: Trajectory) -> int:
            return int(
                (side * (path.log10[j] if orbit.direction[j].min() > 0 else path.y[j])).argmax()
            )

        i = best(orbit) % (len(orbit.t) - 1)
        before = i - 1 if i else -2
        close = point.at(orbit, before).run((orbit.t[i + 1] - orbit.t[before]) % period, 1001)
        return float(close.y[j, best(close)]), float(close.log10[j, best(close)])

    low, high = (
        {name: extreme(j, side) for j, name in enumerate(orbit.states)} for side in (-1, 1)
    )
    return Cycle(
        float(period),
        "neutral" if abs(excess) <= blur else "stable" if excess < 0 else "unstable",
        {name: value for name, (value, _) in low.items()},
        {name: value for name, (value, _) in high.items()},
        {name: log for name, (_, log) in low.items()},
        dict(zip(orbit.states, (trapezoid(orbit.y, orbit.t) / period).tolist())),
        tuple(multipliers),
        orbit,
    )


def find_cycle(
    first: State, rest: Callable[[], list[Equilibrium]], rtol: float = SCOUT
) -> Cycle | None:
    """`rest` gives the equilibria, should they be needed."""
    start, span = first, 30 / (first.speed() or 1)
    largest, moved = np.zeros(len(start.scale)), np.inf
    for _ in range(80):
        path = start.run(span, 401, rtol)
        start, span = start.at(path, -1), 2 * span
        largest = np.maximum(largest, abs(path.y).max(axis=1))
        late = path.y[:, path.t >= path.t[-1] / 3]
        swings = np.ptp(late, axis=1) / np.maximum(largest, 1e-300)
        trend = path.scale[:, -1] - path.scale[:, -2]  # of the logarithms
        if swings.max() <= min(1e-7, moved) and moved < 1e-6 and trend.max() < 1e-8:
            return None
        moved = swings.max()
        levels = (late.min(axis=1) + late.max(axis=1)) / 2
        passes = [crossings(row, level) for row, level in zip(path.y, levels)]
        k = max(range(len(passes)), key=lambda j: (len(passes[j]) > 2) * swings[j])
        if len(passes[k]) < 3 or swings[k] < 1e-7:
            continue
        lost = abs(late).max(axis=1) < 1e-12 * largest  # species that the cycle may do without
        hits = [land(start, path, i, k, levels[k]) for i in passes[k][-2 * MOST_LOOPS - 1 :]]
        time, point = hits[-1]
        point = State(point.system, point.scale, np.where(lost, 0, point.direction))
        scale = units(point, path)
        places = np.array([hit.over(scale)[~lost] for _, hit in hits])
        repeats = [
            n
            for n in range(1, (len(hits) + 1) // 2)
            if np.ptp(places[::-n][:3], axis=0).max() < 0.03
        ]
        for n in repeats[:3]:
            with suppress(NotPeriodicError):
                cycle = shortest(refine(point, time - hits[-1 - n][0], k, rest), start, k, rest)
                if cycle and cycle.stability == "neutral" and rtol > RTOL:
                    return find_cycle(first, rest, RTOL)  # nothing undoes an error on the way there
                if not (cycle and cycle.stability == "unstable" and lost.any()):
                    return cycle
        drifting = len(set(np.sign(np.diff(np.linalg.norm(places, axis=1))))) == 1
        if len(passes[k]) > PATIENCE * (30 if drifting else 1):
            break
    raise NotPeriodicError(
        "the run settles neither on a point nor on a cycle: it seems chaotic or quasi-periodic, "
        "or drifts without end"
    )


def shortest(
    cycle: Cycle | None, start: State, k: int, rest: Callable[[], list[Equilibrium]]
) -> Cycle | None:
    """The same cycle once round, if it was found as several turns of a shorter one."""
    if cycle is None:
        return None
    orbit = cycle.orbit
    point, turns = start.at(orbit, 0), len(crossings(orbit.y[k, 1:-1], orbit.y[k, 0])) + 1
    scale = units(point, orbit)
    for parts in (n for n in range(turns, 1, -1) if turns % n == 0):
        if (
            abs(point.at(point.run(cycle.period / parts), -1).over(scale) - point.over(scale)).max()
            < 1e-5
        ):
            return refine(point, cycle.period / parts, k, rest)
    return cycle
