"""LSODA and Radau's method, each giving a run as a series of legs. A row is a time, and then z.

LSODA is much the quicker, but it can miss stiffness and crawl, and it gives up too soon. So it
works in turns, of ever more steps. After each, Radau takes over for as long as it is ahead.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property, partial
from itertools import chain, islice, repeat
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import DenseOutput, OdeSolution, Radau, ode

from helpers.solver.flow import Flow, Rates

LSODA_STEPS, RADAU_STEPS = 500, 15  # in a leg
SWITCH_STEPS = 100  # of LSODA in a leg that may cross a switch, after which the rest is wasted
RADAU_COST = 67  # one of its steps takes as long as so many of LSODA's
TURNS = [40, 80, 160, 320]  # in legs
HOPELESS = 1e-4  # what a whole turn adds to the time so far, in the rounding noise beside a pole
NUDGE = 1e-8  # the root of a float's precision
STUCK = 1e-12  # what a leg adds to the time so far, where floats no longer resolve its steps
LEAN, EARLY = 1e-11, 100  # the error that a lean adds in so many natural times, or as time doubles

# Where ODEPACK documents that LSODA keeps its state: in its integers, and in its floats.
STEP_COUNT, ORDER = 10, 14
LAST_STEP, STEP_SIZE, NOW, HISTORY = 10, 11, 12, 20
MOST_TERMS = 13  # of the polynomial in its history
PAUSED = -1  # its return code after LSODA_STEPS in one call


class Status(Enum):
    GOING = auto()
    ARRIVED = auto()
    FAILED = auto()


class Leg(NamedTuple):
    status: Status
    samples: np.ndarray  # a row for each wanted time that it passed
    steps: np.ndarray  # a row for its start, and for some or all of the solver's steps
    pace: float  # the time covered, for the work of one of LSODA's steps
    curve: Callable[[np.ndarray], np.ndarray]  # gives a row for each of any times within it
    slides_along: str = ""  # the switch at which it has failed, if that is why
    sides: Sequence[float] = ()  # on which the switches are held at its end
    is_dithering: bool = False  # by then
    crosses: Sequence[str] = ()  # the switches at which it ends

    @property
    def end(self) -> np.ndarray:
        return self.steps[-1]


@dataclass(frozen=True)
class Problem:
    flow: Flow
    times: np.ndarray  # at which samples are wanted
    end: float
    rtol: float
    tolerances: dict[str, np.ndarray]  # no lists, which SciPy frees twice after an interrupt
    longest_step: float  # 0 for no limit
    wants_every_step: bool
    inside: Sequence[float] = ()  # its season, less an instant at each end
    sides: Sequence[float] = ()  # on which the switches in the states are held
    is_dithering: bool = False  # whether it has come back across one that it never surely left
    lean: int = 0  # to one side or the other, for a run that checks another
    floors: Any = None  # of the margins at its switches, if they are not those of its tolerances

    @cached_property
    def rates(self) -> Rates:
        """What is exactly at rest does not lean."""
        rates, logs = self.smooth_rates, len(self.flow.blocks)
        if not self.lean:
            return rates
        early = EARLY / float(self.flow.system.paces.max())
        leans = [(j, self.lean * LEAN * math.cos(j)) for j in range(logs + len(self.flow.free))]

        def leaning(t: float, z: np.ndarray) -> list[float]:
            change, span = rates(t, z), t + early
            for j, lean in leans:
                if change[j]:
                    change[j] += lean / span if j < logs else lean / span * z.item(j)
            return change

        return leaning

    @cached_property
    def smooth_rates(self) -> Rates:
        """They stay smooth where a solver looks beyond the season, or beyond a switch."""
        flow, sides = self.flow, self.sides
        if not self.inside:
            return flow.rates
        first, last = self.inside
        if not sides:
            return lambda t, z: flow.rates(min(max(t, first), last), z)

        def on_sides(t: float, z: np.ndarray) -> list[float]:
            t = min(max(t, first), last)
            change = flow.rates_on_sides(t, z, sides)
            return flow.rates(t, z) if math.isnan(sum(change)) else change

        return on_sides

    def jacobian(self, t: float, z: np.ndarray) -> np.ndarray:
        """By differences. The solvers' own are lost in rounding where a coordinate is near zero.

        One that rests at exactly zero gets no column, through which rounding could move it.
        """
        here = self.rates(t, z)
        columns = []
        for j, (level, error) in enumerate(zip(z.tolist(), self.tolerances["atol"].tolist())):
            nudge = NUDGE * max(abs(level), min(error / self.rtol, 1))
            place = z.copy()
            if level or here[j]:
                place[j] += nudge
            columns.append([(new - old) / nudge for new, old in zip(self.rates(t, place), here)])
        return np.array(columns).T

    def times_between(self, before: float, last: float) -> np.ndarray:
        first, beyond = self.times.searchsorted([before, last], "right")
        return self.times[first:beyond]


class Lsoda:
    """SciPy's, and a view of its working arrays. A call to it costs as much as a step does.

    So there is no call for a sample, and none for a step without a sample unless all are wanted.
    """

    def __init__(self, problem: Problem, start: np.ndarray) -> None:
        self.problem = problem
        self.times = [*problem.times_between(start[0], problem.end).tolist(), problem.end]
        self.first = start[1:]
        self.size = len(start) - 1
        # Its own first step would be far too long for a run that starts near rest.
        first_step = NUDGE * min(1 / problem.flow.system.paces.max(), problem.end - start[0])
        limits = {"first_step": first_step, "max_step": problem.longest_step, "nsteps": LSODA_STEPS}
        self.looks: list[tuple[float, np.ndarray]] = []  # the times and Jacobians of this leg
        self.safe_step = 0.0  # if its last leg was cut short for a longer one
        jacobian = self.noted_jacobian if problem.lean else problem.jacobian
        solver = ode(problem.rates, jacobian)
        solver.set_integrator("lsoda", **limits, **problem.tolerances)
        solver.set_initial_value(start[1:], start[0])
        self.core = solver._integrator  # which can take single steps, though `solver` will not
        self.arguments = problem.rates, jacobian, start[1:].copy(), start[0]
        self.integers = self.core.iwork.data
        self.floats = self.core.rwork[: HISTORY + MOST_TERMS * self.size].data

    def noted_jacobian(self, t: float, z: np.ndarray) -> np.ndarray:
        """Of the coordinates that have moved. One that starts exactly at rest may stay there."""
        matrix, has_moved = self.problem.jacobian(t, z), z != self.first
        self.looks.append((t, np.nan_to_num(matrix) * has_moved))
        return matrix

    def overstepped(self, states: np.ndarray) -> int:
        """The first call that has strode over a growing error, and so damped it; or their number.

        Implicit steps do that to any that is still below the tolerance, in both runs alike.
        """
        looks, self.looks = [look for look in self.looks if look[0] <= states[-1, NOW]], []
        if looks:
            times, matrices = zip(*looks)
            calls = states[:, NOW].searchsorted(list(times))
            growth = np.linalg.eigvals(np.array(matrices)).real.max(axis=1)
            for k in np.flatnonzero(growth * states[calls, LAST_STEP] > 1)[:1]:
                self.safe_step = 0.5 / growth[k]
                return int(calls[k])
        return len(states)

    def advance(self) -> tuple[Status, np.ndarray, np.ndarray]:
        """Take the steps of one leg. Gives its floats after each call, and its order then."""
        core, integers, floats, times = self.core, self.integers, self.floats, self.times
        rates, jacobian, z, t = self.arguments  # it reads the start only once
        enough = integers[STEP_COUNT] + (SWITCH_STEPS if self.problem.sides else LSODA_STEPS)
        status = Status.GOING
        states, orders = bytearray(), []
        for _ in range(LSODA_STEPS):
            if self.problem.wants_every_step or not integers[STEP_COUNT]:
                core.step(rates, jacobian, z, t, times[-1], (), ())  # a first call cannot pause
            else:
                core.run(rates, jacobian, z, t, times[bisect_right(times, floats[NOW])], (), ())
            if core.istate < PAUSED:
                status = Status.FAILED
                break
            states += floats
            orders.append(integers[ORDER])
            if not floats[NOW] < times[-1]:
                status = Status.ARRIVED
                break
            if integers[STEP_COUNT] >= enough:
                break
        return status, np.frombuffer(states).reshape(-1, len(floats)), np.array(orders)

    def leg(self, start: np.ndarray) -> Leg:
        count = self.integers[STEP_COUNT]
        status, states, orders = self.advance()
        if self.looks and len(states) and (kept := self.overstepped(states)) < len(states):
            status, states, orders = Status.GOING, states[:kept], orders[:kept]
        steps = np.column_stack([states[:, NOW], states[:, HISTORY : HISTORY + self.size]])
        is_finite = np.isfinite(steps).all(axis=1)
        if not is_finite.all():  # it goes on where a rate is undefined
            status = Status.FAILED
            steps = steps[: is_finite.argmin()]
        steps = np.vstack([start, steps])
        covered = steps[-1, 0] - start[0]
        if not (covered or self.safe_step):  # its steps are too short to change the time
            status = Status.FAILED

        if status is Status.ARRIVED:  # by a step that went too far
            steps[-1] = self.interpolated(states[-1:], orders[-1:], np.array(self.times[-1:]))[0]
        wanted = self.problem.times_between(start[0], steps[-1, 0])
        curve = partial(self.interpolated, states[: len(steps) - 1], orders[: len(steps) - 1])
        work = max(1, self.integers[STEP_COUNT] - count)
        return Leg(status, curve(wanted), steps, covered / work, curve)

    def interpolated(self, states: np.ndarray, orders: np.ndarray, times: np.ndarray) -> np.ndarray:
        """A row for each time, from the Taylor polynomial that LSODA had after the step over it."""
        which = states[:, NOW].searchsorted(times)
        offsets = (times - states[which, NOW]) / states[which, STEP_SIZE]
        terms = states[:, HISTORY:].reshape(-1, MOST_TERMS, self.size).transpose(1, 2, 0).copy()
        np.copyto(terms, 0, where=np.arange(MOST_TERMS)[:, None, None] > orders)  # left over
        z = np.zeros((self.size, len(times)))
        for term in terms[::-1]:
            z *= offsets
            z += term.take(which, axis=1)
        return np.column_stack([times, z.T])


def by_lsoda(problem: Problem, start: np.ndarray) -> Iterator[Leg]:
    """After a step that was too long, the next leg takes only safe ones."""
    lsoda = Lsoda(problem, start)
    while True:
        leg = lsoda.leg(start)
        if len(leg.steps) > 1 or not lsoda.safe_step:
            yield leg
        if leg.status is not Status.GOING:
            return
        start = leg.end
        if lsoda.safe_step:
            lsoda = Lsoda(replace(problem, longest_step=lsoda.safe_step), start)
        elif lsoda.problem is not problem:
            lsoda = Lsoda(problem, start)


def by_radau(problem: Problem, start: np.ndarray, pace: float) -> Iterator[Leg]:
    """Its first step is one that would match this `pace`. They are long, so each gives thirds."""
    end = problem.end
    solver = Radau(
        problem.rates,
        start[0],
        start[1:],
        end,
        max_step=problem.longest_step or math.inf,
        rtol=max(problem.rtol, 1e-12),  # its own iteration needs some digits to spare
        atol=problem.tolerances["atol"],
        jac=problem.jacobian,
        first_step=min(RADAU_COST * pace, end - start[0]) or None,
    )
    status = Status.GOING
    while status is Status.GOING:
        samples, steps = [np.empty((0, len(start)))], [start]
        curves = []
        while status is Status.GOING and len(steps) <= RADAU_STEPS:
            if not has_stepped(solver):
                status = Status.FAILED
                break
            curve = solver.dense_output()
            curves.append(curve)
            wanted = problem.times_between(solver.t_old, solver.t)
            thirds = np.linspace(solver.t_old, solver.t, 4)[1:]
            samples.append(np.column_stack([wanted, curve(wanted).T]))
            steps.append(np.column_stack([thirds, curve(thirds).T]))
            if solver.t == end:
                status = Status.ARRIVED

        covered = solver.t - start[0]
        if status is Status.GOING and covered <= STUCK * solver.t:
            status = Status.FAILED
        pace = covered / RADAU_STEPS / RADAU_COST
        leg = Leg(status, np.vstack(samples), np.vstack(steps), pace, partial(along, curves))
        yield leg
        start = leg.end


def along(curves: list[DenseOutput], times: np.ndarray) -> np.ndarray:
    whole = OdeSolution([curves[0].t_old, *(curve.t for curve in curves)], curves)
    return np.column_stack([times, whole(times).T])


def has_stepped(solver: Radau) -> bool:
    try:
        solver.step()
    except ValueError:  # its linear algebra has met a rate that is undefined
        return False
    return bool(solver.status != "failed")


def in_turns(problem: Problem, start: np.ndarray) -> Iterator[Leg]:
    """The legs to its end, or to where neither method gets on."""
    lsoda = by_lsoda(problem, start)
    last_trial = 0.0
    for length in chain(TURNS, repeat(TURNS[-1])):
        for leg in islice(lsoda, length):
            yield leg
        if leg.status is Status.ARRIVED:
            return
        is_going = leg.status is Status.GOING
        if is_going and leg.end[0] - last_trial < HOPELESS * last_trial:
            return

        pace = leg.pace if is_going else 0
        last_trial = leg.end[0]
        radau = by_radau(problem, leg.end, pace)
        trial = next(radau)
        if pace and trial.pace <= pace and trial.status is not Status.ARRIVED:
            continue  # with the same LSODA, as a new one cannot begin in a very stiff state
        for leg in chain([trial], radau):
            yield leg
            if leg.status is not Status.GOING:
                return
            if leg.pace <= pace:
                break
        lsoda = by_lsoda(problem, leg.end)


def from_afresh(problem: Problem, start: np.ndarray) -> Iterator[Leg]:
    """The same, with each state followed however far it falls, if that can be done.

    It cannot where an inflow sets in on next to nothing. But that swamps the digits anyway.
    """
    flow, finer = problem.flow, problem
    if flow.gated:
        atol = flow.without_floors(problem.tolerances["atol"], start[1:], problem.rtol)
        finer = replace(problem, tolerances=problem.tolerances | {"atol": atol})
    for leg in in_turns(finer, start):
        yield leg
    if flow.gated and leg.status is not Status.ARRIVED:
        yield from in_turns(problem, leg.end)
