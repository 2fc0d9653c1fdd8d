"""What a harvest takes, as a formula and as a mean in the long run."""

from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp

from helpers.cycles import Cycle, Rest
from helpers.exact.formulas import numeric, value_at
from helpers.model import Model, Values
from helpers.symbolic import factor

TRIALS = 500  # of values for its symbols, at which a loss must not change sign


def signs_of(loss: sp.Expr) -> set[float]:
    """Those that it takes at positive values of many sizes."""
    symbols = sorted(loss.free_symbols, key=str)
    levels = 10 ** np.random.default_rng(0).uniform(-3, 3, (len(symbols), TRIALS))
    with np.errstate(all="ignore"):
        return {*np.ravel(np.sign(numeric(loss, symbols, "scipy")(*levels)))} & {-1, 1}


def harvest(model: Model, effort: Any) -> sp.Expr | None:
    """What the rates lose as the parameter of this name rises from 0; None if that is unclear.

    A state that gains by it, such as a market, is left out, and so is a running total.
    """
    without = {symbol: 0 for symbol in model.parameters if symbol.name == str(effort)}
    held = sp.Tuple(*model.rates.values()).free_symbols
    losses = []
    for rate in (
        rate for state, rate in model.rates.items() if state in held and rate.has(*without)
    ):
        if (loss := value_at(rate, without) - rate).has(sp.nan, sp.zoo):
            return None
        with suppress(ValueError):  # as not every formula can be factorised
            loss = factor(loss)
        if (signs := signs_of(loss)) == {-1, 1}:
            return None
        losses += [loss] * (signs != {-1})
    return sp.Add(*losses) if losses else None


def mean_over(fate: Cycle | Rest, model: Model, values: Values, formula: sp.Expr) -> float:
    """On a cycle it is added up as one more state, and so is as exact as the run is."""
    levels = fate.levels["mean"]
    total = sp.Symbol("_total")
    rates = {state: rate for state, rate in model.rates.items() if state.name in levels}
    counting = Model(rates | {total: formula}, model.seconds, check=False)
    counting.spare = set(values)
    if isinstance(fate, Rest):
        return float(counting.rates_at(values, np.c_[[*levels.values(), 0]])[-1, 0])
    path = counting.simulate(values, [*fate.easy_start, 0], fate.period, points=2)
    return path.final[total.name] / fate.period
