"""Trajectories by LSODA, in the coordinates of `Flow`, with every failure turned into an error."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, ode, odeint

from helpers.equilibria import Equilibrium
from helpers.exact.coordinates import HUGE, Flow
from helpers.exact.polynomials import System, evaluate

POINTS = 2001
MOST_POINTS = 400_000
COARSE = 60  # solver steps between two samples beyond which the curve is no longer resolved
AGREEMENT = 0.01  # a relative difference that a figure would not show
POLE = "a denominator reaches zero in the rate of "

compiled = lru_cache(maxsize=64)(Flow)


class IntegrationError(RuntimeError):
    """The solution could not be continued; the message says when and why."""

    def __init__(self, message: str, time: float = 0) -> None:
        super().__init__(message)
        self.time = time


@dataclass(frozen=True, eq=False)
class Trajectory:
    """States at the times `t`, held as exp(scale) * direction so that none underflows."""

    states: tuple[str, ...]
    t: np.ndarray
    scale: np.ndarray
    direction: np.ndarray
    equilibria: Sequence[Equilibrium] = ()  # for a figure to mark
    remark: str = ""  # for its caption, such as why the run ends early

    @cached_property
    def y(self) -> np.ndarray:
        """One row per state. A value below 1e-308 reads 0 here, and is kept in `log10`."""
        return np.exp(self.scale) * self.direction

    @cached_property
    def log10(self) -> np.ndarray:
        """The logarithm of each state's magnitude; -inf where the state is exactly 0."""
        with np.errstate(divide="ignore"):
            return self.scale / np.log(10) + np.log10(abs(self.direction))

    @property
    def final(self) -> dict[str, float]:
        return dict(zip(self.states, self.y[:, -1].tolist()))

    def peaks(self, state: Any) -> tuple[np.ndarray, np.ndarray]:
        """The times and heights of a state's maxima, each from a parabola through three samples."""
        t, v = self.t, self[state]
        slope = np.diff(v) / np.diff(t)
        i = np.flatnonzero((slope[:-1] > 0) & (slope[1:] <= 0))
        bend = (slope[i + 1] - slope[i]) / (t[i + 2] - t[i])
        top = (t[i] + t[i + 1] - slope[i] / bend) / 2
        return top, v[i] - bend * (top - t[i]) ** 2

    def referee(self, method: str, t: np.ndarray, y: np.ndarray) -> "Trajectory":
        """Another method's solution if it agrees with this one; or else this one, and a remark."""
        with np.errstate(all="ignore"):
            theirs = np.array([np.interp(self.t, t, row) for row in y])
            agrees = (abs(theirs - self.y) <= AGREEMENT * abs(self.y)).all(axis=0)
        if agrees.all():
            return replace(self, t=t, scale=np.zeros_like(y), direction=y)
        astray = f"{method} goes astray by t = {self.t[agrees.argmin()]:.3g}"
        return replace(
            self, remark=f"{astray}, so an adaptive solver is used. {self.remark}".strip()
        )

    def __getitem__(self, state: Any) -> np.ndarray:
        return dict(zip(self.states, self.y))[str(state)]

    def __repr__(self) -> str:
        return f"Trajectory({len(self.t)} points to t = {self.t[-1]:g}, final={self.final})"


def lsoda(
    flow: Flow, z: np.ndarray, times: np.ndarray, rtol: float, atol: float
) -> tuple[np.ndarray, np.ndarray]:
    """The coordinates at each time, and the number of steps between one time and the next."""
    norms, others = len(flow.blocks), len(flow.free)
    if not len(z):
        return np.zeros((len(times), 0)), np.zeros(len(times) - 1)

    tolerances: dict[str, Any] = {
        "rtol": [5e-14] * norms + [rtol] * others,  # an error in r is a relative one in x
        "atol": [rtol] * norms + [rtol / 100 if i in flow.block else atol for i in flow.free],
    }

    def attempt(rates: Any) -> tuple[np.ndarray, dict[str, Any]]:
        with warnings.catch_warnings(action="ignore", category=ODEintWarning):
            return odeint(rates, z, times, mxstep=200_000, full_output=True, **tolerances)

    path, report = attempt(flow.rates)
    if report["message"].startswith("Integration successful") and np.isfinite(path).all():
        return path, np.diff(report["nst"], prepend=0)
    last: list[Any] = [z, times[0]]

    def watched(point: np.ndarray, t: float) -> list[float]:
        rates = flow.rates(point, t)
        if rates[0] != HUGE:
            last[:] = point.copy(), t
        return rates

    attempt(watched)
    reason = diagnose(flow, z, last[0])
    if not reason and (rescued := bdf(flow, z, times, tolerances)) is not None:
        return rescued, np.zeros(len(times) - 1)
    reason = reason or f"the solver gave up ({report['message']})"
    raise IntegrationError(f"the integration failed at t = {last[1]:.6g}: {reason}", last[1])


def bdf(
    flow: Flow, z: np.ndarray, times: np.ndarray, tolerances: dict[str, Any]
) -> np.ndarray | None:
    """A second try. LSODA can fail to notice stiffness when it starts on a slow manifold."""
    solver = ode(lambda t, point: flow.rates(point, t)).set_initial_value(z, times[0])
    solver.set_integrator("vode", method="bdf", with_jacobian=True, nsteps=2_000_000, **tolerances)
    path = [z]
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        for time in times[1:]:
            path.append(solver.integrate(time).copy())
            if not solver.successful() or not np.isfinite(path[-1]).all():
                return None
    return np.array(path)


def diagnose(flow: Flow, first: np.ndarray, last: np.ndarray) -> str | None:
    """Why the solver stopped at `last`, if the state shows it."""
    states = flow.system.states
    ends = Trajectory(states, np.zeros(2), *flow.decode(np.array([first, last])))
    if (largest := ends.log10[:, 1].max()) > max(ends.log10[:, 0].max(), 0) + 4:
        name = states[ends.log10[:, 1].argmax()]
        return f"{name} diverges, having reached a size of 1e{largest:.0f}"
    for name, bottom in zip(states, flow.system.denominators):
        before, after = (evaluate(bottom, list(state), float) for state in ends.y.T)
        if abs(after) <= 1e-4 * abs(before):
            return POLE + name
    return None


def trajectory(
    system: System,
    logs: np.ndarray,
    signs: np.ndarray,
    times: np.ndarray,
    rtol: float,
    refine: bool,
) -> Trajectory:
    """From the state signs * exp(logs). With `refine`, add samples where the solver worked hard."""
    flow = compiled(system, tuple(map(int, signs)))
    atol = rtol / 100 * np.exp(np.clip(logs.max(), -25, 0) if signs.any() else 0)
    path, steps = lsoda(flow, flow.encode(logs, signs), times, rtol, atol)
    if refine and (coarse := np.flatnonzero(steps > COARSE)).size:
        counts = (steps[coarse] / max(4, steps.sum() / MOST_POINTS)).astype(int) + 2
        finer = [np.linspace(times[i], times[i + 1], n) for i, n in zip(coarse, counts)]
        extra = [lsoda(flow, path[i], t, rtol, atol)[0][1:-1] for i, t in zip(coarse, finer)]
        at = np.repeat(coarse + 1, counts - 2)
        times = np.insert(times, at, np.concatenate([t[1:-1] for t in finer]))
        path = np.insert(path, at, np.concatenate(extra), axis=0)
    result = Trajectory(system.states, times, *flow.decode(path))
    for name, bottom in zip(system.states, flow.system.denominators):
        with np.errstate(all="ignore"):
            side: Any = (
                0 if bottom.is_constant() else np.sign(evaluate(bottom, list(result.y), float))
            )
        if np.ndim(side) and (crossed := times[side == -side[0]]).size:  # it stepped over a pole
            raise IntegrationError(
                f"the integration failed by t = {crossed[0]:.6g}: {POLE}{name}", crossed[0]
            )
    return result
