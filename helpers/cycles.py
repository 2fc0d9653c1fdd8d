"""The cycle that a start settles on, by shooting: Newton's method on a Poincaré return map.

The run is followed in ever longer stretches, until it is at rest or nearly repeats. The return map
leads from one trough of a state to the next. Its fixed point is sought by pseudo-transient
continuation: each step stands for a number of turns, which grows until the step is Newton's. So
the search goes where the run would, and is never drawn to an orbit that the run would leave.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.optimize import brentq, root

from helpers.equilibria import MOST_STATES, Equilibrium, find_equilibria
from helpers.exact import budget
from helpers.exact.system import System
from helpers.simulate import (
    POINTS,
    IntegrationError,
    Trajectory,
    encoded,
    onward,
    runaway,
    starting_at,
)

Rests = Callable[[], Sequence[Equilibrium]]  # gives the exact equilibria, should they be needed

RTOL = 1e-13
NOISE = 1e-11  # the relative error that one turn leaves at that tolerance
ROUGH = 1e-9  # a tolerance for a turn of which only the size is wanted
CLOSED = 1e-9  # a turn that misses its start by this share of its swing is a cycle
NEARLY = 0.1  # and one that misses by this share is worth a search
STRIDE = 0.4  # the longest step of a search, as a share of the swing
NUDGE = 1e-4  # for central differences, whose error NUDGE**2 + NOISE / NUDGE is then least
NEUTRAL = 1e-6  # so multipliers nearer than this to the unit circle cannot be told from it
SHRUNK = 1e-3  # a spiral that has come in this far is taken to end at its centre
QUIET = 1e-7  # the largest relative swing of a run at rest
BESIDE = 1e-5  # and how far that may still be from its equilibrium, if it creeps up on it
LOST = 1e-12  # a species this far below its own peak may be missing from the cycle
CONFIRM = 10  # times as long as it took to get there, a run must stay at an unproven rest
LONG = 1e3  # and so many of the slowest natural times
FIRST_STRETCH = 30  # times the fastest natural time
TAIL, TAIL_RTOL = 1e5, 1e-10  # after so many, rounding would make a slow approach endless at RTOL
HORIZON = 1e14  # times the slowest natural time; floats cannot resolve an outbreak after that
MOST_LOOPS = 32  # troughs in one period
FIRST_TURNS, MORE_TURNS = 1e3, 30  # that a step stands for at first, and how fast that grows
MOST_STEPS = 60  # of one search
QUICK = 5  # seconds to wait for the exact equilibria, as a search can do without them
PATIENCE = 250  # troughs in one stretch, before the run is called irregular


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


def velocity(system: System, point: Trajectory) -> np.ndarray:
    """The rate of each state at a path's last sample, over its exp(scale)."""
    flow, here = encoded(system, point)
    scale, _ = flow.decode(here[None])
    return np.asarray(flow.velocity(here, 0) * np.exp(scale[:, 0] - point.scale[:, -1]))


def turning_point(system: System, path: Trajectory, i: int, k: int) -> tuple[float, Trajectory]:
    """When and where state k turns round, between the neighbours of sample i."""
    before, span = path.part([i - 1]), path.t[i + 1] - path.t[i - 1]

    def after(time: float) -> Trajectory:
        return onward(system, before, np.array([0, time]), RTOL).part([-1]) if time else before

    try:
        time = brentq(lambda time: velocity(system, after(time))[k], 0, span, xtol=CLOSED * span)
    except ValueError:  # it is level to within rounding
        time = path.t[i] - path.t[i - 1]
    return path.t[i - 1] + time, after(time)


@dataclass(frozen=True, eq=False)
class Chart:
    """Coordinates free of units, fitted to some turns of a run.

    They are the logarithm of a state that keeps its sign, and any other over its size.
    """

    system: System
    turns: Trajectory
    absent: np.ndarray

    @cached_property
    def signs(self) -> np.ndarray:
        """Of the states that keep theirs; 0 for the others."""
        signs = np.sign(self.turns.direction)
        return np.where((np.ptp(signs, axis=1) == 0) & ~self.absent, signs[:, 0], 0)

    @cached_property
    def log_sizes(self) -> np.ndarray:
        trace = np.log(self.system.units) - 100  # too few to have any effect
        return np.where(self.absent, trace, self.turns.logs.max(axis=1))[:, None]

    def of(self, path: Trajectory) -> np.ndarray:
        logs = path.logs - self.log_sizes
        linear = np.sign(path.direction) * np.exp(np.minimum(logs, 300))
        return np.where(self.signs[:, None], logs, linear)

    def point(self, place: np.ndarray) -> Trajectory:
        scale = self.log_sizes[:, 0] + np.where(self.signs, place, 0)
        return starting_at(self.system.states, np.where(self.signs, self.signs, place), scale)

    def velocity(self, place: np.ndarray) -> np.ndarray:
        growth = velocity(self.system, self.point(place))
        return np.where(self.absent, 0, growth * np.where(self.signs, self.signs, 1))

    @cached_property
    def heights(self) -> np.ndarray:
        return np.where(self.absent[:, None], 0, self.of(self.turns))

    @cached_property
    def swing(self) -> np.ndarray:
        """Of each coordinate; one that hardly moves is measured by those that do."""
        swings = np.ptp(self.heights, axis=1)
        return np.maximum(swings, min(swings.max(), 1) / 100)

    def beat(self) -> tuple[int, np.ndarray]:
        """The state that swings most, and its troughs; none unless there are several."""
        lows = [troughs(row) for row in self.heights]
        repeats = np.array([len(found) > 1 for found in lows])
        k = int(np.argmax(repeats * self.swing))
        return k, lows[k] if repeats[k] else np.array([], int)


def troughs(heights: np.ndarray) -> np.ndarray:
    """The lowest sample of each dip into the lower half of a curve's range. Noise makes none."""
    below = np.flatnonzero(heights < (heights.min() + heights.max()) / 2)
    dips = np.split(below, np.flatnonzero(np.diff(below) > 1) + 1)
    lowest = np.array([dip[heights[dip].argmin()] for dip in dips if dip.size], int)
    walls = np.minimum(np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1])
    return lowest[(walls - heights)[lowest] > 100 * NOISE]


@dataclass(eq=False)
class ReturnMap:
    """From a place in a chart to the trough of state k that comes about one period later."""

    chart: Chart
    k: int
    period: float  # the time that the latest return took

    def __call__(self, place: np.ndarray) -> np.ndarray:
        system, start = self.chart.system, self.chart.point(place)
        for window, samples in (0.01, 20), (0.45, 400):  # the period seldom changes by much
            times = self.period * np.linspace(1 - window, 1 + window, samples)
            almost = onward(system, start, np.array([0, times[0]]), RTOL)
            path = onward(system, almost, times, RTOL, refine=True)
            if (found := troughs(self.chart.of(path)[self.k])).size:
                nearest = found[abs(path.t[found] - self.period).argmin()]
                self.period, end = turning_point(system, path, nearest, self.k)
                return self.chart.of(end)[:, 0]
        raise NotPeriodicError("the run did not return")

    def derivative(self, place: np.ndarray, image: np.ndarray | None = None) -> np.ndarray:
        """By central differences; or, quicker and rougher, forward from a known `image`.

        A nudge along the flow changes no return, which gives one column without a run.
        """
        absent, flow = self.chart.absent, self.chart.velocity(place)
        nudges = np.minimum(NUDGE * np.maximum(1, abs(place)), self.chart.swing / 100)
        if image is not None:
            nudges /= 100
        slopes, along = np.zeros((len(place), len(place))), abs(flow / nudges).argmax()
        for j, step in enumerate(np.diag(nudges)):
            if absent[j]:  # only its own growth matters, and it cannot be negative
                slopes[:, j] = self(place + step) * absent / nudges[j]
            elif j != along and image is None:
                slopes[:, j] = (self(place + step) - self(place - step)) / (2 * nudges[j])
            elif j != along:
                slopes[:, j] = (self(place + step) - image) / nudges[j]
        slopes[:, along] = -slopes @ flow / flow[along]
        return slopes

    def size(self, loop: Trajectory) -> float:
        """Of a loop, as a share of the run's own."""
        return float(np.ptp(self.chart.of(loop)[self.k]) / self.chart.swing[self.k])

    def loop(self, place: np.ndarray, rtol: float = RTOL) -> Trajectory:
        times = np.linspace(0, self.period, POINTS)
        return onward(self.chart.system, self.chart.point(place), times, rtol, refine=True)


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
    slopes, swing, turns, has_moved = np.zeros((1, 1)), returns.chart.swing, FIRST_TURNS, True
    for jumps in range(MOST_STEPS):
        chart, image = returns.chart, returns(place)
        miss = np.where(chart.absent, 0, image - place)
        if (abs(miss) <= CLOSED * pull(slopes) * swing + NOISE).all():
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
        if (shrunk := returns.size(loop)) < SHRUNK and circles_a_sink(loop, rests):
            return centre_of(chart, loop, rests)
        if (lost := (chart.signs != 0) & (chart.of(loop).max(axis=1) < np.log(LOST))).any():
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
    chart, period, orbit = returns.chart, returns.period, returns.loop(place)
    slopes = returns.derivative(place)
    *multipliers, _ = sorted(map(complex, np.linalg.eigvals(slopes)), key=lambda m: -abs(m))
    blur = max(NEUTRAL, NOISE / (chart.swing[returns.k] / 100))
    if abs(np.linalg.eigvals(slopes[np.ix_(~chart.absent, ~chart.absent)])).max() > 1 + blur:
        raise NotPeriodicError("the cycle repels")
    excess = abs(multipliers[0]) - 1
    stability = "neutral" if abs(excess) <= blur else "stable" if excess < 0 else "unstable"
    lows = {name: extreme(chart.system, orbit, k, -1) for k, name in enumerate(orbit.states)}
    highs = {name: extreme(chart.system, orbit, k, 1) for k, name in enumerate(orbit.states)}
    curves = make_interp_spline(orbit.t, orbit.y.T, k=5)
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
    place = np.where(chart.absent, 0, chart.of(point)[:, 0])
    gaps = abs(chart.heights[:, lows[-2::-1]].T - place) / chart.swing
    nearest = np.minimum.accumulate(np.append(NEARLY, gaps[:MOST_LOOPS].max(axis=1)))
    for loops in np.flatnonzero(np.diff(nearest) < 0)[:3] + 1:
        with suppress(NotPeriodicError, IntegrationError):
            returns = ReturnMap(chart, k, time - chart.turns.t[lows[-1 - loops]])
            if isinstance(found := search(returns, place, rests), Cycle):
                found = once_round(returns, found, rests)
            has_invader = chart.turns.direction[returns.chart.absent].any()  # however rare it is
            if not (isinstance(found, Cycle) and found.stability == "unstable" and has_invader):
                return found
    raise NotPeriodicError("no attracting cycle is near")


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
    """The run in pieces, each as long as all before. Only a solution that ends is an error."""
    flow, _ = encoded(system, start)
    path, end = start, FIRST_STRETCH / system.paces.max()
    while end < HORIZON / system.paces.min():
        try:
            rtol = RTOL if end < TAIL / system.paces.min() else TAIL_RTOL
            path = onward(system, path, np.linspace(path.t[-1], end, POINTS), rtol, refine=True)
        except IntegrationError as error:
            if error.is_singular:
                raise
            raise NotPeriodicError(f"the run had not settled when {error}") from None
        if divergence := runaway(path, flow, start.log10[:, 0]):
            raise divergence
        yield path
        end *= 2


def rests_if_quick(system: System) -> Sequence[Equilibrium]:
    with suppress(ValueError), budget.within(QUICK):
        if not system.parts and system.size <= MOST_STATES:
            return find_equilibria(system)
    return []


@lru_cache(maxsize=8)  # an essay and its audit often ask for the same one
def find_fate(system: System, start: tuple[float, ...]) -> Cycle | Rest:
    if system.is_forced:
        raise ValueError("the rates depend on time; use simulate")
    rests = cache(lambda: rests_if_quick(system))
    peaks, quiet_since, now = np.abs(start), np.inf, 0.0
    for path in stretches(system, starting_at(system.states, start)):
        peaks, now = np.maximum(peaks, abs(path.y).max(axis=1)), path.t[-1]
        late, sizes = path.part(path.t >= now / 2), np.minimum(peaks, system.units)
        chart = Chart(system, late, abs(late.y).max(axis=1) <= LOST * sizes)
        k, lows = chart.beat()
        is_still = is_quiet(late, sizes if lows.size else peaks)
        quiet_since = min(quiet_since, now) if is_still else np.inf
        has_stayed = now > max(CONFIRM * quiet_since, LONG / system.paces.min())
        if has_stayed or (is_still and is_at_a_sink(late, sizes, rests)):
            return rest_at(system, late.y[:, -1], sizes, rests)
        if lows.size and not is_still:
            with suppress(NotPeriodicError):
                return cycle_near(chart, k, lows, rests)
            if is_irregular(chart, lows):
                break
    raise NotPeriodicError(
        f"by t = {now:.3g} the run has settled neither on a point nor on a cycle: it seems "
        "chaotic or quasi-periodic, or drifts without end"
    )
