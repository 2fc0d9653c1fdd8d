"""A system's rates in its `Coordinates`, written out as Python and compiled.

For a block of states x = exp(r) * w, let g = x' / exp(r), from which exp(r) cancels on paper. Then

    r' = (w . g) / (w . w)        w' = g - r' w

A deep trough is a straight line in r, along which a solver would stride past the outbreak that
ends it. So a last coordinate, the lookout, follows log |r|, which bends ever more sharply as the
population comes back, and so shortens the steps in time. It also follows any waves in time.

For x' = x (1 - y) and y' = y (x - 2), each state is a block, and `Flow.program` computes:

    [r0, r1, lookout] = z.tolist()
    size0 = exp(r0)
    size1 = exp(r1)
    x0 = size0
    x1 = size1
    g0 = (x1 * -1.0 + 1.0)
    dr0 = g0
    g1 = (x0 + -2.0)
    dr1 = g1
    dlookout = dr0 / (10.0 + abs(r0)) + dr1 / (10.0 + abs(r1))
    return [dr0, dr1, dlookout]
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from helpers.exact.formulas import TIME, numeric
from helpers.solver.coordinates import Coordinates, Terms, factor_out
from helpers.solver.switches import Switches

Rates = Callable[..., list[float]]  # of the coordinates z: at the time t, at z, and on any sides
DEEP = -60  # an r below which floats may fail in a rate that exp(r) does not cancel from
VAST = 1e30  # an exponent beyond that of any trough
LOOKOUT = 10.0  # the width of its bend, in r
PROGRAM = """
def rates(t, z, sides=()):
    [{coordinates}] = z.tolist()
    try:
        {statements}
        return [{changes}]
    except (ArithmeticError, ValueError, TypeError, RuntimeError, MemoryError):
        return [nan] * len(z)
"""


def product(left: str, right: str) -> str:
    if left == "1.0":
        return right
    return left if right == "1.0" else f"{left} * {right}"


def divided(top: str, bottom: str) -> str:
    return top if bottom == "1.0" else f"({top}) / ({bottom})"


def horner(terms: Terms) -> str:
    """Python for a polynomial in x0, x1, ..., nested by its most used variable first."""
    uses = [sum(map(bool, column)) for column in zip(*(powers for powers, _ in terms))]
    if not any(uses):
        return repr(terms[0][1] if terms else 0.0)
    j = uses.index(max(uses))
    multiple, rest = factor_out(terms, j)
    term = product(f"x{j}", horner(multiple))
    return f"({term} + {horner(rest)})" if rest else term


def bounded(exponential: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """mpmath would take an age over exp(-exp(1e6)), and nothing could cut that short."""
    return lambda power: exponential(min(max(power, -VAST), VAST))


BOUNDED = {"exp": bounded(mpmath.exp), "expm1": bounded(mpmath.expm1)}


def or_zero(function: Callable[[float], Any]) -> Callable[[float], float]:
    def defined(t: float) -> float:
        with suppress(ArithmeticError, ValueError, TypeError):
            return float(function(t))
        return 0

    return defined


class Flow(Coordinates):
    """`rates` is what a solver calls, and `program` is its source."""

    @cached_property
    def rates(self) -> Rates:
        return self.rates_from(self.parts, [])

    @cached_property
    def rates_on_sides(self) -> Rates:
        """With each of the `switches` held on a given side."""
        return self.rates_from(self.switches.parts, self.switches.symbols)

    @cached_property
    def switches(self) -> Switches:
        return Switches(self.parts, self.system.states)

    def rates_from(self, parts: dict[int, sp.Expr], sides: list[sp.Symbol]) -> Rates:
        """NaN where undefined. What floats cannot hold is left to mpmath.

        That is an overflow, or a deep trough where exp(r) may not cancel.
        """
        in_floats = self.compiled(math, parts, sides)
        logs = len(self.blocks)
        divides = any(all(any(p) for p, _ in bottom) for _, bottom in self.fractions.values())
        if not (self.parts or (logs and divides)):
            return in_floats
        in_mpmath = self.compiled(mpmath, parts, sides)

        def in_either(t: float, z: np.ndarray, sides: Sequence[float] = ()) -> list[float]:
            if min(z.tolist()[:logs], default=0) > DEEP:
                change = in_floats(t, z, sides)
                if not math.isnan(sum(change)):
                    return change
            return list(map(float, in_mpmath(t, z, sides)))

        return in_either

    def velocity(self, z: np.ndarray, t: float) -> np.ndarray:
        """The rate of each state, over exp(scale): g = w' + r' w."""
        change = self.rates(t, z)
        _, w = self.decode(z[None])
        rates = np.zeros(len(self.signs))
        rates[self.free] = change[len(self.blocks) : -1]
        for i, b in self.block.items():
            rates[i] += change[b] * w[i, 0]
        return rates

    def compiled(self, library: Any, parts: dict[int, sp.Expr], sides: list[sp.Symbol]) -> Rates:
        """The program holds only numbers, and names that are made here."""
        names = {"exp": library.exp, "real": getattr(library, "mpf", float), "nan": math.nan}
        arguments = [*map(sp.Symbol, self.system.states), TIME, *sides]
        first = "math" if library is math else BOUNDED
        for j, part in parts.items():
            names[f"part{j}"] = numeric(part, arguments, first, "mpmath")
        if self.waves:
            names["waves"] = or_zero(numeric(self.waves, [TIME], "math", "mpmath"))
        exec(self.program, names)
        return names["rates"]

    @cached_property
    def program(self) -> str:
        logs = [f"r{b}" for b in range(len(self.blocks))]
        names = [*logs, *(f"w{i}" for i in self.free), "lookout"]
        return PROGRAM.format(
            coordinates=", ".join(names),
            statements="\n        ".join(self.statements()),
            changes=", ".join(f"d{name}" for name in names),
        )

    def statements(self) -> Iterator[str]:
        """First the states x, then the parts that are not rational, then each coordinate's rate."""
        states = range(len(self.signs))
        blocks = range(len(self.blocks))
        yield from (f"size{b} = exp(r{b})" for b in blocks)
        yield from (f"x{i} = {self.state(i)}" for i in states)
        arguments = ", ".join(f"x{i} * {self.system.units[i]}" for i in states)
        yield from (f"x{j} = real(part{j}({arguments}, t, *sides))" for j in self.parts)
        yield from (f"dw{i} = {self.rate(i)}" for i in self.free if i not in self.block)
        for b, members in enumerate(self.blocks):
            w = {i: self.state(i, b) for i in sorted(members)}
            yield from (f"g{i} = {self.rate(i, b)}" for i in w)
            along = " + ".join(product(w[i], f"g{i}") for i in w)
            norm = " + ".join(product(w[i], w[i]) for i in w)
            yield f"dr{b} = {divided(along, norm)}"
            yield from (f"dw{i} = g{i} - dr{b} * w{i}" for i in self.free if self.block.get(i) == b)
        bends = [f"dr{b} / ({LOOKOUT} + abs(r{b}))" for b in blocks]
        if self.waves:
            bends.append("waves(t)")
        yield f"dlookout = {' + '.join(bends) or 0.0}"

    def state(self, i: int, b: int | None = None) -> str:
        """Python for state i; divided by exp(r) of block b, if given."""
        w = f"w{i}" if i in self.free else f"{self.signs[i]}.0"
        own = self.block.get(i)
        if own == b:
            return w
        return product(w, f"size{own}" if b is None else f"exp(r{own} - r{b})")

    def rate(self, i: int, b: int | None = None) -> str:
        """Python for rate i; divided by exp(r) of block b, if given, term by term."""
        top, bottom = self.fractions[i]
        summands = []
        members = [] if b is None else sorted(self.blocks[b])
        for j in members:
            multiple, top = factor_out(top, j)
            if multiple:
                summands.append(product(self.state(j, b), horner(multiple)))
        if top or not summands:
            summands.append(horner(top) + ("" if b is None else f" / size{b}"))
        return divided(" + ".join(summands), horner(bottom))

    @cached_property
    def parts(self) -> dict[int, sp.Expr]:
        """The parts that are not rational, as far as they are used, by their variables."""
        polys = [*self.reduced.numerators, *self.reduced.denominators]
        parts = enumerate(self.system.parts, len(self.signs))
        return {j: part for j, part in parts if any(poly.degrees()[j] > 0 for poly in polys)}

    @cached_property
    def waves(self) -> sp.Expr:
        """The sines and cosines of time, which a Max might otherwise hide, at a natural pace."""
        found = set().union(*(part.atoms(sp.sin, sp.cos) for part in self.parts.values()))
        return self.system.paces.max() * sp.Add(*(w for w in found if w.free_symbols == {TIME}))
