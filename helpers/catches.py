"""What a harvest takes, as a formula and as a mean in the long run."""

from contextlib import suppress

import numpy as np
import sympy as sp

from helpers.cycles import Cycle, Rest
from helpers.model import Model, Values
from helpers.symbolic import factor, positive


def harvest(model: Model, effort: str) -> sp.Expr:
    """What the rates lose to the parameter of this name. A state that gains by it is left out."""
    without = {symbol: 0 for symbol in model.parameters if symbol.name == effort}
    total = sp.S.Zero
    for rate in model.rates.values():
        loss, is_gain = rate.subs(without) - rate, False
        with suppress(ValueError):  # as not every formula can be factorised
            loss = factor(loss)
            is_gain = positive(-loss)
        total += 0 if is_gain else loss
    return total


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
