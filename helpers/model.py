"""The public face of the mathematics: a system of rational differential equations."""

import warnings
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
import sympy as sp

from helpers.bifurcations import Bifurcations, find_bifurcations
from helpers.cycles import Cycle, State, find_cycle
from helpers.equilibria import ContinuumWarning, Equilibria, find_equilibria
from helpers.exact.polynomials import System, evaluate, exact, quotient, ring
from helpers.simulate import POINTS, Trajectory, trajectory
from helpers.stability_map import StabilityMap, find_map

Values = Mapping[Any, Any]
MOST_STATES = 8  # for exact algebra; simulation takes any number
MOST_GRID_POINTS = 4_000_000


class Model:
    """`Model({state: rate, ...})` in plain SymPy symbols; every other symbol is a parameter.

    Methods take parameter values as a mapping from names (or symbols) to numbers.
    """

    def __init__(self, rates: Mapping[sp.Symbol, Any]) -> None:
        if not rates or not all(isinstance(state, sp.Symbol) for state in rates):
            raise ValueError("a model is a dict from SymPy symbols (the states) to their rates")
        self.rates = {state: sp.sympify(rate, strict=True) for state, rate in rates.items()}
        self.states = tuple(self.rates)
        symbols = set(self.states).union(*(rate.free_symbols for rate in self.rates.values()))
        self.parameters = tuple(sorted(symbols - set(self.states), key=str))
        names = [symbol.name for symbol in symbols]
        if twice := sorted({name for name in names if names.count(name) > 1}):
            raise ValueError(f"two different symbols are both called {', '.join(twice)}")
        self._compile = lru_cache(maxsize=64)(self._build)

    def __repr__(self) -> str:
        return f"Model({self.rates})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.rates,)  # for other processes; compiled code stays behind

    @cached_property
    def jacobian(self) -> sp.Matrix:
        return sp.Matrix([[rate.diff(s) for s in self.states] for rate in self.rates.values()])

    def equilibria(self, parameters: Values) -> Equilibria:
        """All isolated real equilibria, by exact elimination; continua are in `.continua`."""
        found = find_equilibria(self._small(parameters))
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
        if exact(t_end, "t_end") <= 0:
            raise ValueError(f"t_end must be positive, not {t_end!r}")
        if points is not None and points < 2:
            raise ValueError(f"points must be at least 2, not {points!r}")
        if not 1e-13 <= rtol <= 1e-2:
            raise ValueError(f"rtol must be between 1e-13 and 1e-2, not {rtol!r}")
        system, times = self._system(parameters), np.linspace(0, float(t_end), points or POINTS)
        return trajectory(system, *self._start(system, initial), times, rtol, points is None)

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
            warnings.warn(f"there is {found.families()}", ContinuumWarning, stacklevel=2)
        return found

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
            self._small(parameters, list(axes)),
            axes,
            np.array(list(axes.values()) if paired else np.meshgrid(*axes.values(), indexing="ij")),
            lambda values: find_equilibria(self._system({**parameters, **dict(zip(axes, values))})),
        )

    def limit_cycle(self, parameters: Values, initial: Sequence[float] | Values) -> Cycle | None:
        """The cycle that this start settles on, or None if it settles on a point.

        A run that does neither, such as a chaotic one, raises `NotPeriodicError`.
        """
        system = self._system(parameters)
        logs, signs = self._start(system, initial)
        start = State(system, np.where(signs, logs, 0), signs)
        return find_cycle(start, cache(lambda: find_equilibria(system)))

    def _system(self, parameters: Values, free: Sequence[str] = ()) -> System:
        given = {str(name): value for name, value in parameters.items()}
        names = [symbol.name for symbol in self.parameters]
        if unknown := [name for name in [*given, *free] if name not in names]:
            raise ValueError(f"unknown parameter {', '.join(unknown)}; the model has {names}")
        if missing := [name for name in names if name not in given and name not in free]:
            raise ValueError(f"no value for the parameter {', '.join(missing)}")
        values = tuple((name, exact(given[name], name)) for name in names if name not in free)
        return self._compile(values, tuple(free))

    def _small(self, parameters: Values, free: Sequence[str] = ()) -> System:
        if len(self.states) > MOST_STATES:
            raise ValueError(f"too large for exact elimination: more than {MOST_STATES} states")
        return self._system(parameters, free)

    def _build(self, values: tuple[tuple[str, Fraction], ...], free: tuple[str, ...]) -> System:
        states = tuple(state.name for state in self.states)
        context = ring(len(states) + len(free) + 1)
        by_name = dict(values) | dict(zip(states + free, context.gens()))
        known = {symbol: by_name[symbol.name] for symbol in self.states + self.parameters}
        return System(states, *zip(*(quotient(f, known, context) for f in self.rates.values())))

    def _start(self, system: System, initial: Any) -> tuple[np.ndarray, np.ndarray]:
        """The logarithms and signs of a checked starting state."""
        if isinstance(initial, Mapping) and {*map(str, initial)} == {*system.states}:
            initial = [{str(k): v for k, v in initial.items()}[name] for name in system.states]
        if np.shape(initial) != (len(system.states),):
            raise ValueError(f"initial needs a number for each of {system.states}, not {initial!r}")
        values = [exact(v, f"the initial {name}") for name, v in zip(system.states, initial)]
        if not evaluate(system.denominator, values, int):
            raise ValueError(f"a rate divides by zero at the initial state {initial!r}")
        start = np.array(values, float)
        with np.errstate(divide="ignore"):
            return np.log(abs(start)), np.sign(start)
