"""Notice a run that slides along a switch in its rates, which no solver here can follow."""

from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from helpers.exact.formulas import TIME, numeric
from helpers.solver.flow import Flow

JUMPS = [sp.Rel, sp.Heaviside, sp.sign, sp.floor, sp.ceiling]
ACROSS = [1e-7, 1e-3]  # in natural times: a step over a switch, and one long enough to return


@lru_cache(maxsize=16)
def switches(flow: Flow) -> dict[str, Any]:
    """Each test of the states at which a rate may jump, and a function that makes it."""
    found = set().union(*(part.atoms(*JUMPS) for part in flow.parts.values()))
    arguments = [*map(sp.Symbol, flow.system.states), TIME]
    tests = sorted((test for test in found if test.free_symbols - {TIME}), key=str)
    return {str(e).replace(TIME.name, "t"): numeric(e, arguments, "math", "mpmath") for e in tests}


def sliding(flow: Flow, t: float, z: np.ndarray) -> str:
    """The switch, if any, that one Euler step from here crosses, and the next crosses back."""
    if not switches(flow):
        return ""
    times = t + np.cumsum([0, *ACROSS]) / flow.system.paces.max()
    places = [z]
    for now, later in pairwise(times):
        places.append(places[-1] + (later - now) * np.array(flow.rates(now, places[-1])))
    scale, direction = flow.decode(np.array(places))
    points = np.c_[(np.exp(scale) * direction).T, times].tolist()
    for name, test in switches(flow).items():
        with suppress(ArithmeticError, ValueError, TypeError):
            here, beyond, back = (test(*point) for point in points)
            if here == back != beyond:
                return name
    return ""
