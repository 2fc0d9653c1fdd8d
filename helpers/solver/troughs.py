"""Whether floats still give a rate where a run is deepest. Two runs would lose its digits alike."""

from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from helpers.exact.formulas import numeric
from helpers.exact.polynomials import exact
from helpers.exact.system import System
from helpers.solver.failures import IntegrationError, failure
from helpers.solver.flow import BOUNDED
from helpers.solver.onward import encoded
from helpers.solver.trajectory import Trajectory

DEEP = np.log(1e-5)  # the depth at which a state is in a trough
FLOOR = np.log(1e-60)  # a rate that has its digits so far down has them all the way
TRACE = 1e-40  # a share of a trough, at which a population's own rate has vanished with it
ASIDE = 1.01  # times their levels, where the others no longer balance by chance
NUDGE = 1e-7  # which takes a sample off any switch, where rounding would decide the rate
BITS = 1500
HARM = 1e-6  # an error in a rate per head, in natural times
CANCELS = (
    "{0} is so low that terms in a rate cancel, and floats lose their digits; write the rate "
    "without that difference, as log(1 + {0}/2) for log(2 + {0}) - log(2)"
)


@lru_cache(maxsize=16)
def as_written(system: System, i: int) -> Callable[..., Any]:
    """Rate i in mpmath, of the time and the states, with each decimal as it was typed."""
    rates, values = system.written
    decimals = {number: sp.Dummy() for number in rates[i].atoms(sp.Float)}
    numbers = {sp.Symbol(n): v for n, v in values} | {s: exact(n) for n, s in decimals.items()}
    plain = {symbol: sp.Symbol(symbol.name) for symbol in rates[i].free_symbols}
    moving = [sp.Symbol(name) for name in ("t", *system.states)]
    if moving[0] in [*numbers, *moving[1:]]:
        moving[0] = sp.Dummy()
    rate = numeric(rates[i].xreplace(plain | decimals), [*numbers, *moving], BOUNDED, "mpmath")
    return lambda *at: rate(
        *(mpmath.mpf(v.numerator) / v.denominator for v in numbers.values()), *at
    )


def depths(system: System, path: Trajectory) -> np.ndarray:
    """The logarithm of each state over its peak so far, or over its unit if that is more."""
    peaks = np.maximum(np.maximum.accumulate(path.logs, axis=1), np.log(system.units)[:, None])
    return np.asarray(path.logs - peaks)


def is_lost(system: System, point: Trajectory, is_deep: np.ndarray, i: int) -> bool:
    """Whether the rate of state i cancels at this point, and ours is wrong.

    A state that is near zero counts only if its rate vanishes with it, as a population's does.
    Ours may lack what is `left` of it then, which decimals that are meant to cancel can leave.
    """
    rate, pace = as_written(system, i), system.paces.max()
    with suppress(ArithmeticError, ValueError, TypeError):
        time, levels = mpmath.mpf(point.t[0]), list(map(mpmath.mpf, point.y[:, 0]))
        rough = rate(time, *levels)
        with mpmath.workprec(BITS):
            true = rate(time, *levels)
            trace = rate(
                time, *(x * (TRACE if deep else ASIDE) for x, deep in zip(levels, is_deep))
            )
            left = rate(time, *(x * TRACE if j == i else x for j, x in enumerate(levels)))
        harm = HARM * (abs(true) + pace * abs(levels[i]))
        if abs(rough - true) > harm and (not is_deep[i] or abs(trace) < harm):
            flow, z = encoded(system, point)
            ours = flow.velocity(z, point.t[0])[i] * np.exp(flow.decode(z[None])[0][i, 0])
            own = HARM * (abs(true - left) + pace * abs(levels[i]))
            return not (abs(ours - true) < harm or is_deep[i] and abs(ours - (true - left)) <= own)
    return False


def cancelling(system: System, path: Trajectory) -> IntegrationError | None:
    """An error from where a population is so low that its rate has lost its digits."""
    if not any(part.has(*map(sp.Symbol, system.states)) for part in system.parts):
        return None
    below, found = depths(system, path), []

    def has_lost(sample: int) -> bool:
        point, is_deep = path.part([sample]), below[:, sample] < DEEP
        shifts = NUDGE * np.c_[2 : system.size + 2]
        point = replace(point, t=point.t * (1 + NUDGE), scale=point.scale + shifts)
        return any(is_lost(system, point, is_deep, i) for i in range(system.size))

    for i, row in enumerate(np.where(below > FLOOR, below, 0)):
        lows = np.flatnonzero((row < DEEP) & (row == np.minimum.accumulate(row))).tolist()
        if lows and has_lost(lows[-1]):
            first = lows[bisect_left(lows, True, key=has_lost)]
            found.append((path.t[max(first - 1, 0)], row[first], i))
    for time, _, i in sorted(found)[:1]:
        return failure(path.part(path.t <= time), CANCELS.format(path.states[i]), time, False)
    return None
