"""What a model does at a run's values: its trajectory, its equilibria and its long run."""

from collections.abc import Collection, Sized
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
import sympy as sp

from helpers.catches import mean_over
from helpers.cycles import ForcedError, NotPeriodicError, zeros_on_the_way
from helpers.equilibria import Equilibria
from helpers.inputs.cells import COMMON
from helpers.inputs.values import InputError
from helpers.model import Model, Values
from helpers.simulate import IntegrationError, Trajectory
from helpers.store.record import as_json
from helpers.text.markdown import digits, rounded, settings

DRAWABLE = 200  # decades, beyond which matplotlib overflows


def used_by(model: Model, values: Values) -> Values:
    """A reader may have edited a parameter out of the model."""
    return {name: v for name, v in values.items() if name in map(str, model.parameters)}


def equilibria_if_exact(model: Model, values: Values) -> Equilibria:
    try:
        return model.equilibria(used_by(model, values))
    except ValueError as error:
        none = Equilibria()
        none.why_unknown = error
        return none


@lru_cache
def printed(rate: Any) -> str:
    """Kept, as every figure names its rates, and SymPy is slow to print them."""
    return str(rate)


def as_text(rates: Values) -> dict[str, str]:
    return {str(state): printed(rate) for state, rate in rates.items()}


def solved(model: Model, own: Values, change: Values) -> Trajectory:
    """As far as the solution goes, with a remark if that is not to the end."""
    values = {**own, **change}
    if isinstance(values["initial"], Sized) and len(values["initial"]) != len(model.states):
        states = ", ".join(map(str, model.states))
        raise InputError(f"the model has the states {states}: give `initial` a number for each")
    try:
        path = model.simulate(used_by(model, values), values["initial"], values["t_end"])
    except ValueError as error:
        raise InputError(str(error)) from None
    except IntegrationError as error:
        named = dict(used_by(model, change))
        if not np.array_equal(values["initial"], own["initial"]):
            named["initial"] = values["initial"]
        which = f"With {settings(named)}, the" if named else "The"
        drawable = np.logical_and.accumulate(error.partial.log10.max(axis=0) < DRAWABLE)
        remark = f"{which} curves end early, as {error}."
        path = replace(error.partial.part(drawable), remark=remark, stop=str(error))
    return replace(path, find_equilibria=partial(equilibria_if_exact, model, values))


def long_run(
    model: Model, values: Values
) -> tuple[dict[str, Any], str, dict[str, float], BaseException | None]:
    """What a run does in the end, for results.json; why any is unknown; `below_zero`; the cause."""
    why = ""
    try:
        fate = model.long_run(used_by(model, values), values["initial"])
    except (ValueError, NotPeriodicError, IntegrationError) as error:
        if not (isinstance(error, NotPeriodicError) and error.others):
            times = getattr(getattr(error, "partial", error), "below_zero", {})
            why = f"The long run is unknown, as {error}."
            return {"kind": "unknown"}, why, times, error.__cause__ or error
        fate = error.others
        totals = ", ".join(s.name for s in model.states if s.name not in fate.levels["mean"])
        why = f"The long run leaves out {totals}, which only adds up."
    start = dict(zip(map(str, model.states), values["initial"]))
    times = zeros_on_the_way(fate, start, lambda end: solved(model, values, {"t_end": end}))
    return fate.levels, why, times, None


def long_run_mean(model: Model, values: Values, formula: Any) -> float | None:
    """None where the long run is unknown, or lacks a state of the formula."""
    formula = sp.sympify(formula, strict=True)
    own = {name: v for name, v in values.items() if name not in COMMON}
    try:
        fate = model.long_run(used_by(model, values), values["initial"])
    except NotPeriodicError as error:
        if not error.others:
            return None
        fate = error.others
    if any(state.name not in fate.levels["mean"] and formula.has(state) for state in model.states):
        return None
    return rounded(mean_over(fate, model, own, formula), 9)


def findings(
    model: Model, values: Values, path: Trajectory, found: Equilibria, signed: Collection[str]
) -> dict[str, Any]:
    """What results.json keeps of a model, given its trajectory and its equilibria."""
    final = {} if path.remark else path.final
    fate, why, later, cause = long_run(model, values)
    times = later | path.below_zero
    times = {s: times[s] for s in sorted(times, key=times.__getitem__) if s not in signed}
    reasons = {"equilibria": found.why_unknown, "final_state": path.remark, "long_run": why}
    stop = path.stop
    if not stop and isinstance(cause, IntegrationError):
        later_than = (
            f" (that is beyond t_end = {digits(path.t[-1])}, in the search for the long run)"
        )
        stop = f"{cause}{later_than if cause.time > path.t[-1] else ''}"
    return {
        "equilibria": as_json(list(map(vars, found)), 12),
        "continua": [[f"{e.lhs} = 0" for e in part] for part in found.continua],
        **as_json({"final_state": final, "long_run": fate, "below_zero": times}, 9),
        "unavailable": {key: str(why) for key, why in reasons.items() if why},
        "stop": stop,
        "depends_on_time": isinstance(cause, ForcedError),
        "rates": as_text(model.rates),
    }
