"""The public face of the mathematics: a system of differential equations."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property, lru_cache, partial, wraps
from typing import Any, TypeVar, cast

import numpy as np
import sympy as sp

from helpers.bifurcations import Bifurcations, find_bifurcations
from helpers.cycles import Cycle, find_cycle
from helpers.equilibria import ContinuumWarning, Equilibria, Equilibrium, find_equilibria
from helpers.exact import budget
from helpers.exact.polynomials import TIME, System, evaluate, exact
from helpers.exact.rates import build
from helpers.simulate import POINTS, Trajectory, trajectory
from helpers.stability_map import StabilityMap, find_map

Values = Mapping[Any, Any]
Method = TypeVar("Method", bound=Callable[..., Any])
MOST_STATES = 8  # for exact algebra; simulation takes any number
QUICK = 5  # seconds that a cycle may wait for exact equilibria, as it can do without them
MOST_GRID_POINTS = 4_000_000


def in_time(method: Method) -> Method:
    @wraps(method)
    def limited(model: "Model", *arguments: Any, **options: Any) -> Any:
        with budget.within(model.seconds):
            return method(model, *arguments, **options)

    return cast(Method, limited)


@lru_cache(maxsize=8)
def remembered_cycle(system: System, logs: tuple, signs: tuple) -> Cycle | None:
    """An essay and its audit often ask for the same one."""

    @cache
    def rests() -> Sequence[Equilibrium]:
        with suppress(ValueError), budget.within(QUICK):
            return [] if system.parts or len(logs) > MOST_STATES else find_equilibria(system)
        return []

    return find_cycle(system, np.array(logs), np.array(signs), rests)


class Model:
    """`Model({state: rate, ...})` in plain SymPy symbols; every other symbol is a parameter.

    Methods take parameter values as a mapping from names (or symbols) to numbers; a `t` that is
    given none is time. Each answers, or refuses, within about `seconds`.
    """

    def __init__(self, rates: Mapping[sp.Symbol, Any], seconds: float = 25) -> None:
        if not rates or not all(isinstance(state, sp.Symbol) for state in rates):
            raise ValueError("a model is a dict from SymPy symbols (the states) to their rates")
        self.rates = {state: sp.sympify(rate, strict=True) for state, rate in rates.items()}
        self.states, self.seconds = tuple(self.rates), seconds
        symbols = set(self.states).union(*(rate.free_symbols for rate in self.rates.values()))
        self.parameters = tuple(sorted(symbols - set(self.states), key=str))
        names = [symbol.name for symbol in symbols]
        if twice := sorted({name for name in names if names.count(name) > 1}):
            raise ValueError(f"two different symbols are both called {', '.join(twice)}")
        self._compile = lru_cache(maxsize=64)(partial(build, self.rates))

    def __repr__(self) -> str:
        return f"Model({self.rates})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.rates, self.seconds)  # for other processes; compiled code stays behind

    @cached_property
    def jacobian(self) -> sp.Matrix:
        return sp.Matrix([[rate.diff(s) for s in self.states] for rate in self.rates.values()])

    @in_time
    def equilibria(self, parameters: Values) -> Equilibria:
        """All isolated real equilibria, by exact elimination; continua are in `.continua`."""
        found = find_equilibria(self._small(parameters))
        if found.continua:
            message = f"a line or other continuum of equilibria is not isolated: {found.continua}"
            warnings.warn(message, ContinuumWarning, stacklevel=3)
        return found

    @in_time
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
        if exact(t_end, "t_end") <= 0:
            raise ValueError(f"t_end must be positive, not {t_end!r}")
        if points is not None and points < 2:
            raise ValueError(f"points must be at least 2, not {points!r}")
        if not 1e-13 <= rtol <= 1e-2:
            raise ValueError(f"rtol must be between 1e-13 and 1e-2, not {rtol!r}")
        system, stride = self._system(parameters), -(-(POINTS - 1) // ((points or POINTS) - 1))
        times = np.linspace(0, float(t_end), ((points or POINTS) - 1) * stride + 1)
        path = trajectory(system, *self._start(system, initial), times, rtol, points is None)
        return path.part(slice(None, None, stride))

    @in_time
    def bifurcations(self, parameters: Values, name: Any, span: Sequence[float]) -> Bifurcations:
        """Every fold, branch and Hopf point as one parameter runs over a closed range.

        An end may be infinite. Families of centres are no points, and are in `.centres`.
        """
        if np.shape(span) != (2,) or not float(span[0]) < float(span[1]):
            raise ValueError(f"the range of {name} must be (low, high), not {span!r}")
        found = find_bifurcations(
            self._small(parameters, [str(name)]),
            (float(span[0]), float(span[1])),
            lambda value: self._system({**parameters, name: value}),
        )
        if found.families():
            warnings.warn(f"there is {found.families()}", ContinuumWarning, stacklevel=3)
        return found

    @in_time
    def stability_map(
        self, parameters: Values, grid: Values, *, paired: bool = False
    ) -> StabilityMap:
        """The feasible equilibria, and which are stable, for each combination of grid values.

        With `paired`, the two lists are the coordinates of single points, and are not combined.
        """
        axes = {str(name): np.array(values, float) for name, values in grid.items()}
        if len(axes) not in (1, 2):
            raise ValueError(f"the grid takes one or two parameters, not {list(axes)}")
        for name, axis in axes.items():
            if axis.ndim != 1 or not axis.size or not np.isfinite(axis).all():
                raise ValueError(f"the grid for {name} must be a list of finite numbers")
        sizes = [axis.size for axis in axes.values()]
        if paired and len(set(sizes)) > 1:
            raise ValueError(f"paired lists must be equally long, not {sizes}")
        if (sizes[0] if paired else np.prod(sizes)) > MOST_GRID_POINTS:
            raise ValueError(f"the grid has more than {MOST_GRID_POINTS} points")
        return find_map(
            self._small(parameters, list(axes), varied_parts=True),
            axes,
            np.array(list(axes.values()) if paired else np.meshgrid(*axes.values(), indexing="ij")),
            lambda values: find_equilibria(self._system({**parameters, **dict(zip(axes, values))})),
        )

    @in_time
    def limit_cycle(self, parameters: Values, initial: Sequence[float] | Values) -> Cycle | None:
        """The cycle that this start settles on, or None if it settles on a point.

        A run that does neither, such as a chaotic one, raises `NotPeriodicError`.
        """
        system = self._system(parameters)
        if system.is_forced:
            raise ValueError("limit_cycle needs rates that do not depend on time; use simulate")
        logs, signs = self._start(system, initial)
        return remembered_cycle(system, tuple(logs), tuple(signs))

    def _system(self, parameters: Values, free: Sequence[str] = ()) -> System:
        given = {str(name): value for name, value in parameters.items()}
        names = [symbol.name for symbol in self.parameters]
        if unknown := [name for name in [*given, *free] if name not in names]:
            raise ValueError(f"unknown parameter {', '.join(unknown)}; the model has {names}")
        if missing := [name for name in names if name not in [*given, *free, "t"]]:
            raise ValueError(f"no value for the parameter {', '.join(missing)}")
        fixed = (name for name in names if name in given and name not in free)
        return self._compile(tuple((name, exact(given[name], name)) for name in fixed), tuple(free))

    def _small(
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
                    f"{sp.expand_func(part)} is not a rational function of {names}, as the exact "
                    "methods need; simulate and limit_cycle take any rate, and stability_map any "
                    "use of a parameter"
                )
        return system

    def _start(self, system: System, initial: Any) -> tuple[np.ndarray, np.ndarray]:
        """The logarithms and signs of a checked starting state."""
        if isinstance(initial, Mapping) and {*map(str, initial)} == {*system.states}:
            initial = [{str(k): v for k, v in initial.items()}[name] for name in system.states]
        if np.shape(initial) != (len(system.states),):
            raise ValueError(f"initial needs a number for each of {system.states}, not {initial!r}")
        values = [exact(v, f"the initial {name}") for name, v in zip(system.states, initial)]
        if not system.parts and not evaluate(system.denominator, values, int):
            raise ValueError(f"a rate divides by zero at the initial state {initial!r}")
        start = np.array(values, float)
        with np.errstate(divide="ignore"):
            return np.log(abs(start)), np.sign(start)
