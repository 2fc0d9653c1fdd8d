"""A system's rates in its `Coordinates`, written out as Python and compiled.

A deep trough is a straight line in r, along which a solver would stride past the outbreak that
ends it. So a last coordinate, the lookout, follows log |r|, which bends ever more sharply as the
population comes back, and so shortens the steps in time. It also follows any waves in time.
"""

import math
import struct
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from helpers.exact import budget
from helpers.exact.coordinates import Coordinates, Terms, factor_out
from helpers.exact.system import TIME, numeric

DEEP = -60  # an r below which floats may fail in a rate that exp(r) does not cancel from
LOOKOUT = 10.0  # the width of its bend, in r
GRACE = 40_000  # evaluations past its limit, after which a solver is stopped by force
JUMPS = [sp.Rel, sp.Heaviside, sp.sign, sp.floor, sp.ceiling]
ACROSS = [
    1e-7,
    1e-3,
]  # in natural times: a step over a switch, and one that is long enough to return
PROGRAM = """
def rates(z, t, asked, places, limit, out):
    [{coordinates}] = here = z.tolist()
    asked.append(t)
    if places is not None:
        places += here
    try:
        if len(asked) <= limit:
            {statements}
            fill(out, 0, {changes})
            return out
    except (ArithmeticError, ValueError, TypeError):
        pass
    if len(asked) > limit + {grace}:
        raise TimeoutError
    return [nan] * len(z)
"""


def product(left: str, right: str) -> str:
    return right if left == "1.0" else left if right == "1.0" else f"{left} * {right}"


def source(terms: Terms) -> str:
    """Python for a polynomial in x0, x1, ..., nested in Horner's way."""
    uses = [sum(map(bool, column)) for column in zip(*(powers for powers, _ in terms))]
    if not any(uses):
        return repr(terms[0][1] if terms else 0.0)
    multiple, rest = factor_out(terms, j := uses.index(max(uses)))
    term = product(f"x{j}", source(multiple))
    return f"({term} + {source(rest)})" if rest else term


class Flow(Coordinates):
    def rate(self, i: int, b: int | None = None) -> str:
        """Python for rate i; divided by the norm of siphon b, if given."""
        (top, bottom), parts = self.fractions[i], []
        for j in sorted(self.blocks[b]) if b is not None else []:
            multiple, top = factor_out(top, j)
            parts += [product(self.share(j, b), source(multiple))] if multiple else []
        if top or not parts:
            parts.append(source(top) + ("" if b is None else f" / size{b}"))
        return f"({' + '.join(parts)}) / ({source(bottom)})".removesuffix(" / (1.0)")

    def share(self, i: int, b: int | None) -> str:
        """Python for state i; divided by the norm of siphon b, if given."""
        w, own = f"w{i}" if i in self.free else f"{self.signs[i]}.0", self.block.get(i)
        if own == b:
            return w
        return product(w, f"size{own}" if b is None else f"exp(r{own} - r{b})")

    def statements(self) -> Iterator[str]:
        """Python that computes the rate of each coordinate."""
        states = range(len(self.signs))
        yield from (f"size{b} = exp(r{b})" for b in range(len(self.blocks)))
        yield from (f"x{i} = {self.share(i, None)}" for i in states)
        arguments = ", ".join(f"x{i} * {self.system.units[i]}" for i in states)
        yield from (f"x{j} = real(part{j}({arguments}, t))" for j in self.parts)
        yield from (f"dw{i} = {self.rate(i)}" for i in self.free if i not in self.block)
        for b, siphon in enumerate(self.blocks):
            q = {i: self.share(i, b) for i in sorted(siphon)}
            yield from (f"g{i} = {self.rate(i, b)}" for i in q)
            along = " + ".join(product(q[i], f"g{i}") for i in q)
            norm = " + ".join(product(q[i], q[i]) for i in q)
            yield f"dr{b} = ({along}) / ({norm})".removesuffix(" / (1.0)")
            yield from (f"dw{i} = g{i} - dr{b} * w{i}" for i in self.free if self.block.get(i) == b)
        bends = [
            f"dr{b} / ({LOOKOUT} + (r{b} if r{b} > 0.0 else -r{b}))"
            for b in range(len(self.blocks))
        ]
        yield f"dlookout = {' + '.join(bends + ['waves(t)'] * bool(self.waves)) or 0.0}"

    @cached_property
    def parts(self) -> dict[int, sp.Expr]:
        """The parts that are not rational, as far as they are used, by their variables."""
        polys = [*self.reduced.numerators, *self.reduced.denominators]
        parts = enumerate(self.system.parts, len(self.signs))
        return {j: part for j, part in parts if any(poly.degrees()[j] > 0 for poly in polys)}

    @cached_property
    def waves(self) -> sp.Expr:
        """The rate of change of each sine and cosine of time, which a Max might otherwise hide."""
        found = set().union(*(part.atoms(sp.sin, sp.cos) for part in self.parts.values()))
        return sp.Add(*(wave.diff(TIME) for wave in found if wave.free_symbols == {TIME}))

    @cached_property
    def switches(self) -> dict[sp.Basic, Any]:
        """Each test of the states at which a rate may jump, and a function that makes it."""
        found = set().union(*(part.atoms(*JUMPS) for part in self.parts.values()))
        tests = sorted((test for test in found if test.free_symbols - {TIME}), key=str)
        return {test: self.function(test, math) for test in tests}

    def sliding(self, z: np.ndarray, t: float) -> sp.Basic | None:
        """A switch that a run is about to cross, and beyond which its rates lead straight back."""
        if not self.switches:
            return None
        times, places = t + np.cumsum([0, *ACROSS]) / self.system.paces.max(), [z]
        for now, later in pairwise(times):
            rates = self.rates(places[-1], now, [], None, 1, np.empty(len(z)))
            places.append(places[-1] + (later - now) * np.array(rates))
        scale, direction = self.decode(np.array(places))
        points = np.c_[(np.exp(scale) * direction).T, times].tolist()
        for switch, test in self.switches.items():
            with suppress(ArithmeticError, ValueError, TypeError):
                here, beyond, back = (test(*point) for point in points)
                if here == back != beyond:
                    return switch
        return None

    def function(self, expr: sp.Basic, library: Any) -> Any:
        """Of the states, and then the time."""
        arguments = [*map(sp.Symbol, self.system.states), TIME]
        return numeric(expr, arguments, library.__name__, "mpmath")

    @cached_property
    def rates(self) -> Any:
        """What the solver calls: `PROGRAM` in plain floats, or at depth in mpmath's numbers.

        It adds t to the list `asked`, and z to `places` if that is one. It fills the array `out`,
        which is quicker than making one, and gives NaN where undefined or after `limit` calls.
        """
        logs = [f"r{b}" for b in range(len(self.blocks))]
        names = [*logs, *(f"w{i}" for i in self.free), "lookout"]
        program = PROGRAM.format(
            grace=GRACE,
            coordinates=", ".join(names),
            statements="; ".join(self.statements()),
            changes=", ".join(f"d{name}" for name in names),
        )
        quick = self.run(program, math)
        divides = any(all(any(p) for p, _ in bottom) for _, bottom in self.fractions.values())
        if not (logs and (divides or self.parts)):
            return quick
        wide = self.run(program, mpmath)

        def either(
            z: np.ndarray, t: float, asked: list, places: Any, limit: float, out: Any
        ) -> Any:
            if min(z[: len(logs)]) > DEEP:
                return quick(z, t, asked, places, limit, out)
            is_stuck = t in asked[-100:-99]  # a state is plunging to zero, and time stands still
            if is_stuck or budget.is_spent():
                limit = min(limit, len(asked))
            return wide(z, t, asked, places, limit, out)

        return either

    def run(self, program: str, library: Any) -> Any:
        """The function that a program defines. It holds only numbers and names made here."""
        names = {"exp": library.exp, "real": getattr(library, "mpf", float), "nan": math.nan}
        names["fill"] = struct.Struct("d" * (len(self.blocks) + len(self.free) + 1)).pack_into
        names |= {f"part{j}": self.function(part, library) for j, part in self.parts.items()}
        if self.waves:
            names["waves"] = sp.lambdify(TIME, self.waves, "math")
        exec(program, names)
        return names["rates"]

    def velocity(self, z: np.ndarray, t: float) -> np.ndarray:
        """The rate of each state, over exp(scale)."""
        change = np.array(self.rates(z, t, [], None, 1, np.empty(len(z))), float)
        rates = np.zeros(len(self.signs))
        rates[self.free] = change[len(self.blocks) : -1]
        for i, b in self.block.items():
            rates[i] += change[b] * self.decode(z[None])[1][i, 0]
        return rates
