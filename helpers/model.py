"""The public face of the mathematics: a system of differential equations."""

import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import lru_cache, partial
from typing import Any

import numpy as np
import sympy as sp

from helpers.bifurcations import Bifurcations, find_bifurcations
from helpers.cycles import (
    Cycle,
    NotPeriodicError,
    Rest,
    check_totals,
    find_fate,
    rates_at,
    refuse_totals,
)
from helpers.equilibria import MOST_STATES, ContinuumWarning, Equilibria, find_equilibria
from helpers.exact import budget
from helpers.exact.formulas import TIME, is_high_power
from helpers.exact.polynomials import exact
from helpers.exact.system import System, build
from helpers.simulate import IntegrationError, Trajectory, checked_start, simulate
from helpers.stability_map import StabilityMap, checked_axes, find_map

Values = Mapping[Any, Any]
LEAST_PREPARATION = 2  # seconds, so that a hasty model, as for the sliders, can still begin


@lru_cache
def may_have_high_powers(rates: tuple[tuple[sp.Symbol, sp.Expr], ...]) -> bool:
    """If not, the system for the exact methods serves the solver too."""
    powers = (power for _, rate in rates for power in rate.atoms(sp.Pow) if power.base.is_Add)
    return any(not p.exp.is_number or is_high_power(p.base, p.exp) for p in powers)


class Model:
    """`Model({state: rate, ...})` in plain SymPy symbols; every other symbol is a parameter.

    Methods take parameter values as a mapping from names (or symbols) to numbers; a `t` that is
    given none is time. Each answers, or refuses, within about `seconds` of processor time.
    Without `check`, no second run is held against a run, as for a picture of a chaotic attractor.
    """

    def __init__(
        self, rates: Mapping[sp.Symbol, Any], seconds: float = budget.SECONDS, *, check: bool = True
    ) -> None:
        if not rates or not all(isinstance(state, sp.Symbol) for state in rates):
            raise ValueError("a model is a dict from SymPy symbols (the states) to their rates")
        self.rates = {state: sp.sympify(rate, strict=True) for state, rate in rates.items()}
        self.states = tuple(self.rates)
        self.seconds = seconds
        self.check = check
        symbols = set(self.states).union(*(rate.free_symbols for rate in self.rates.values()))
        self.parameters = tuple(sorted(symbols - set(self.states), key=str))
        names = [symbol.name for symbol in symbols]
        if twice := sorted({name for name in names if names.count(name) > 1}):
            raise ValueError(f"two different symbols are both called {', '.join(twice)}")
        self.spare: set[str] = set()  # names that may be given values, though no rate holds them
        self._compile = lru_cache(maxsize=64)(self._build)

    def __repr__(self) -> str:
        return f"Model({self.rates})"

    def __reduce__(self) -> tuple[Any, ...]:
        """For other processes. Compiled code stays behind."""
        return Model, (self.rates, self.seconds), {"check": self.check}

    @property
    def jacobian(self) -> sp.Matrix:
        """The matrix of each rate's derivative by each state."""
        return sp.Matrix([[rate.diff(s) for s in self.states] for rate in self.rates.values()])

    def equilibria(self, parameters: Values) -> Equilibria:
        """All isolated real equilibria, by exact elimination; continua are in `.continua`."""
        found = budget.within(self.seconds, find_equilibria, self._exact(parameters))
        if found.continua:
            message = f"a line or other continuum of equilibria is not isolated: {found.continua}"
            warnings.warn(message, ContinuumWarning, stacklevel=2)
        return found

    def simulate(
        self,
        parameters: Values,
        initial: Sequence[float] | Values,
        t_end: float = 100,
        *,
        points: int | None = None,
        rtol: float = 1e-11,
    ) -> Trajectory:
        """The solution from t = 0 to `t_end`, or an `IntegrationError` that says when and why.

        It is sampled at `points` even times; by default at 2001, and more where it moves fast.
        """
        system = self._system(parameters, for_floats=True)
        return simulate(system, initial, t_end, points, rtol, self.seconds, self.check)

    def depends_on_time(self, parameters: Values) -> bool:
        """At these values, at which a season may have dropped out."""
        return self._system(parameters).is_forced

    def rates_at(self, parameters: Values, levels: Any) -> np.ndarray:
        """An array of rates for each state, from an array of levels for each.

        A rate that is undefined is NaN, or infinite at a pole.
        """
        system = self._system(parameters, for_floats=True)
        if system.is_forced:
            raise ValueError("the rates depend on time; use simulate")
        if len(levels) != system.size:
            raise ValueError(f"levels needs an array for each of {system.states}")
        with np.errstate(all="ignore"):
            return rates_at(system, np.asarray(levels, float))

    def bifurcations(self, parameters: Values, name: Any, span: Sequence[float]) -> Bifurcations:
        """Every fold, branch and Hopf point as one parameter runs over a closed range.

        An end may be infinite. Families of centres are no points, and are in `.centres`.
        """
        if np.shape(span) != (2,) or not float(span[0]) < float(span[1]):
            raise ValueError(f"the range of {name} must be (low, high), not {span!r}")

        def fixed_at(value: Any) -> System:
            return self._system({**parameters, name: value})

        family = self._exact(parameters, [str(name)])
        ends = float(span[0]), float(span[1])
        found = budget.within(self.seconds, find_bifurcations, family, ends, fixed_at)
        if found.families():
            warnings.warn(f"there is {found.families()}", ContinuumWarning, stacklevel=2)
        return found

    def stability_map(
        self, parameters: Values, grid: Values, *, paired: bool = False
    ) -> StabilityMap:
        """The feasible equilibria, and which are stable, for each combination of grid values.

        With `paired`, the two lists are the coordinates of single points, and are not combined.
        """
        axes = checked_axes(grid, paired)

        def equilibria_at(point: Sequence[float]) -> Equilibria:
            return find_equilibria(self._system({**parameters, **dict(zip(axes, point))}))

        system = self._exact(parameters, list(axes), varied_parts=True)
        found = budget.within(self.seconds, find_map, system, axes, paired, equilibria_at)
        if found.continuum.any():
            message = "the map counts no line or other continuum of equilibria; see .continuum"
            warnings.warn(message, ContinuumWarning, stacklevel=2)
        if found.singular.any():
            message = "a rate is 0/0 at the origin, where runs may end uncounted; see .singular"
            warnings.warn(message, ContinuumWarning, stacklevel=2)
        return found

    def long_run(self, parameters: Values, initial: Sequence[float] | Values) -> Cycle | Rest:
        """The cycle or the point that this start settles on.

        A run that does neither, such as a chaotic one, raises `NotPeriodicError`.
        """
        system = self._system(parameters)
        fate = budget.within(self.seconds, self._fate, parameters, checked_start(system, initial))
        return deepcopy(fate)  # as `find_fate` keeps its own

    def limit_cycle(self, parameters: Values, initial: Sequence[float] | Values) -> Cycle | None:
        """As `long_run`, but None if the start settles on a point."""
        fate = self.long_run(parameters, initial)
        return fate if isinstance(fate, Cycle) else None

    def _fate(self, parameters: Values, start: tuple[float, ...]) -> Cycle | Rest:
        """A running total, such as the catch so far, would hide that the other states settle."""
        system = self._system(parameters, for_floats=True)
        find = partial(find_fate, system, start, self._system(parameters), self.check)
        in_rates = [s for s in self.states if sp.Tuple(*self.rates.values()).has(s)]
        if 0 < len(in_rates) < system.size and not system.is_forced:
            others = Model(
                {state: self.rates[state] for state in in_rates}, self.seconds, check=self.check
            )
            others.spare = set(map(str, parameters))
            levels = [start[self.states.index(state)] for state in in_rates]
            with suppress(IntegrationError):  # which is for the whole model to tell
                fate = others.long_run(parameters, levels)
                check_totals(system, fate)
                try:
                    return find()
                except NotPeriodicError as error:  # the others may rest on the switch of a total
                    refuse_totals(error.moving, fate)
                    raise
        return find()

    def _system(
        self, parameters: Values, free: Sequence[str] = (), for_floats: bool = False
    ) -> System:
        given = {str(name): value for name, value in parameters.items()}
        names = [symbol.name for symbol in self.parameters]
        if unknown := [name for name in [*given, *free] if name not in {*names, *self.spare}]:
            raise ValueError(f"unknown parameter {', '.join(unknown)}; the model has {names}")
        if missing := [name for name in names if name not in [*given, *free, "t"]]:
            raise ValueError(f"no value for the parameter {', '.join(missing)}")
        fixed = (name for name in names if name in given and name not in free)
        values = tuple((name, exact(given[name], name)) for name in fixed)
        rates = tuple(self.rates.items())
        return self._compile(rates, values, tuple(free), for_floats and may_have_high_powers(rates))

    def _build(self, rates: Any, values: Any, free: tuple[str, ...], for_floats: bool) -> System:
        """SymPy can take an age to put values into a formula, and never looks at a deadline."""
        complaint = f"the values could not be put into the rates ({budget.MORE_TIME})"
        with budget.enforced(complaint, max(self.seconds, LEAST_PREPARATION)):
            return build(dict(rates), values, free, for_floats)

    def _exact(
        self, parameters: Values, free: Sequence[str] = (), varied_parts: bool = False
    ) -> System:
        """A system for the exact methods. Only a map can vary a parameter in exp(-d * tau)."""
        if len(self.states) > MOST_STATES:
            raise ValueError(f"too large for exact elimination: more than {MOST_STATES} states")
        system = self._system(parameters, free)
        for part in system.parts:
            if part.has(TIME):
                raise ValueError("the rates depend on the time t, so only simulate can take them")
            if not (varied_parts and {symbol.name for symbol in part.free_symbols} <= set(free)):
                names = " and ".join(sorted(map(str, part.free_symbols)))
                raise ValueError(
                    f"{sp.expand_func(part)} is not a rational function of {names}, as exact "
                    "equilibria need; a run can still be simulated, and followed to its long run"
                )
        return system
