"""LSODA and Radau's method, each giving a run as a series of legs. A row is a time, and then z."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from scipy.integrate import Radau, ode

from helpers.solver.flow import Flow, Rates
from helpers.solver.switches import sliding

LSODA_STEPS, RADAU_STEPS = 500, 15  # in a leg
RADAU_COST = 67  # one of its steps takes as long as so many of LSODA's
NUDGE = 1e-8  # the root of a float's precision
STUCK = 1e-12  # what a leg adds to the time so far, where floats no longer resolve its steps

# Where ODEPACK documents that LSODA keeps its state: in its integers, and in its floats.
STEP_COUNT, ORDER = 10, 14
STEP_SIZE, NOW, HISTORY = 11, 12, 20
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

    @property
    def end(self) -> np.ndarray:
        return self.steps[-1]


@dataclass(frozen=True)
class Problem:
    flow: Flow
    rates: Rates
    times: np.ndarray  # at which samples are wanted
    end: float
    rtol: float
    tolerances: dict[str, np.ndarray]  # no lists, which SciPy frees twice after an interrupt
    longest_step: float  # 0 for no limit
    wants_every_step: bool

    def jacobian(self, t: float, z: np.ndarray) -> np.ndarray:
        """By differences. The solvers' own are lost in rounding where a coordinate is near zero."""
        here = self.rates(t, z)
        columns = []
        for j, (level, error) in enumerate(zip(z.tolist(), self.tolerances["atol"].tolist())):
            nudge = NUDGE * max(abs(level), min(error / self.rtol, 1))
            place = z.copy()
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
        self.size = len(start) - 1
        # Its own first step would be far too long for a run that starts near rest.
        first_step = NUDGE * min(1 / problem.flow.system.paces.max(), problem.end - start[0])
        limits = {"first_step": first_step, "max_step": problem.longest_step, "nsteps": LSODA_STEPS}
        solver = ode(problem.rates, problem.jacobian)
        solver.set_integrator("lsoda", **limits, **problem.tolerances)
        solver.set_initial_value(start[1:], start[0])
        self.core = solver._integrator  # which can take single steps, though `solver` will not
        self.arguments = problem.rates, problem.jacobian, start[1:].copy(), start[0]
        self.integers = self.core.iwork.data
        self.floats = self.core.rwork[: HISTORY + MOST_TERMS * self.size].data

    def advance(self) -> tuple[Status, np.ndarray, np.ndarray]:
        """Take the steps of one leg. Gives its floats after each call, and its order then."""
        core, integers, floats, times = self.core, self.integers, self.floats, self.times
        rates, jacobian, z, t = self.arguments  # it reads the start only once
        enough = integers[STEP_COUNT] + LSODA_STEPS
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
        steps = np.column_stack([states[:, NOW], states[:, HISTORY : HISTORY + self.size]])
        is_finite = np.isfinite(steps).all(axis=1)
        if not is_finite.all():  # it goes on where a rate is undefined
            status = Status.FAILED
            steps = steps[: is_finite.argmin()]
        steps = np.vstack([start, steps])
        covered = steps[-1, 0] - start[0]
        if not covered:  # its steps are too short to change the time
            status = Status.FAILED

        if status is Status.ARRIVED:  # by a step that went too far
            steps[-1] = self.interpolated(states[-1:], orders[-1:], np.array(self.times[-1:]))[0]
        wanted = self.problem.times_between(start[0], steps[-1, 0])
        samples = self.interpolated(states[: len(steps) - 1], orders[: len(steps) - 1], wanted)
        work = max(1, self.integers[STEP_COUNT] - count)
        return Leg(status, samples, steps, covered / work)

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
    lsoda = Lsoda(problem, start)
    leg = lsoda.leg(start)
    yield leg
    while leg.status is Status.GOING:
        leg = lsoda.leg(leg.end)
        yield leg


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
        while status is Status.GOING and len(steps) <= RADAU_STEPS:
            if sliding(problem.flow, solver.t, solver.y) or not has_stepped(solver):
                status = Status.FAILED
                break
            curve = solver.dense_output()
            wanted = problem.times_between(solver.t_old, solver.t)
            thirds = np.linspace(solver.t_old, solver.t, 4)[1:]
            samples.append(np.column_stack([wanted, curve(wanted).T]))
            steps.append(np.column_stack([thirds, curve(thirds).T]))
            if solver.t == end:
                status = Status.ARRIVED

        covered = solver.t - start[0]
        if status is Status.GOING and covered <= STUCK * solver.t:
            status = Status.FAILED
        leg = Leg(status, np.vstack(samples), np.vstack(steps), covered / RADAU_STEPS / RADAU_COST)
        yield leg
        start = leg.end


def has_stepped(solver: Radau) -> bool:
    try:
        solver.step()
    except ValueError:  # its linear algebra has met a rate that is undefined
        return False
    return bool(solver.status != "failed")
