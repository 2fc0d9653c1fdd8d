"""A system's rates in its `Coordinates`, written out as Python and compiled.

For a block of states x = exp(r) * w, let g = x' / exp(r), from which exp(r) cancels on paper. Then

    r' = (w . g) / (w . w)        w' = g - r' w

A deep trough is a straight line in r, along which a solver would stride past the outbreak that
ends it. So a last coordinate, the lookout, follows log |r|, which bends ever more sharply as the
population comes back, and so shortens the steps in time. It also follows waves and heralds.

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
from helpers.solver.heralds import heralds

Rates = Callable[..., list[float]]  # of the coordinates z: at the time t, at z, and on any sides
DEEP = -60  # an r below which floats may fail in a rate that exp(r) does not cancel from
VAST = 1e30  # an exponent beyond that of any trough
LOOKOUT = 10.0  # the width of its bend, in r
SHARPEST = 1e6  # the lookout's greatest rate, times the time so far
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


def tamed(function: Callable[..., Any], pace: float) -> Callable[..., float]:
    """Of some arguments and then the time. Neither its gaps nor its poles may stop a solver."""

    def rate(*arguments: Any) -> float:
        try:
            value = float(function(*arguments))
        except (ArithmeticError, ValueError, TypeError):
            return 0
        most = SHARPEST / (arguments[-1] + 1 / pace)
        return min(max(value, -most), most) if value == value else 0

    return rate


class Flow(Coordinates):
    """`rates` is what a solver calls, and `program` is its source."""

    @cached_property
    def rates(self) -> Rates:
        return self.rates_from(self.parts, [])

    @cached_property
    def rates_on_sides(self) -> Rates:
        """With each of the `switches` held on a given side."""
        return self.rates_from(self.switches.parts, self.switches.symbols)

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
        names["waves"] = self.waves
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
            speeds = ", ".join(f"{self.speed(i)} * {self.system.units[i]}" for i in states)
            bends.append(f"waves({arguments}, {speeds}, t)")
        yield f"dlookout = {' + '.join(bends) or 0.0}"

    def state(self, i: int, b: int | None = None) -> str:
        """Python for state i; divided by exp(r) of block b, if given."""
        w = f"w{i}" if i in self.free else f"{self.signs[i]}.0"
        own = self.block.get(i)
        if own == b:
            return w
        return product(w, f"size{own}" if b is None else f"exp(r{own} - r{b})")

    def speed(self, i: int) -> str:
        """Python for the rate of state i, once those of the coordinates are known."""
        if i in self.block:
            return f"g{i} * size{self.block[i]}"
        return f"dw{i}" if i in self.free else "0.0"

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
    def waves(self) -> Callable[..., float] | None:
        """What the lookout follows beside troughs, of the states, their rates and the time.

        That is the `heralds`; and the sines and cosines of time, or that a Max might hide.
        """
        if not self.parts:
            return None
        states = list(map(sp.Symbol, self.system.states))
        speeds = {state: sp.Dummy() for state in states}
        of_one_sign = [
            TIME,
            *(states[i] for i in self.live if i in self.block or i in self.never_negative),
        ]
        found = set().union(*(part.atoms(sp.sin, sp.cos) for part in self.parts.values()))
        total = self.system.paces.max() * sp.Add(
            *(w for w in found if w.free_symbols == {TIME} or w not in self.parts.values())
        )
        total += heralds(list(self.parts.values()), speeds | {TIME: sp.S.One}, of_one_sign)
        if total:
            with suppress(ValueError):  # a rare function's derivative may have no numerical form
                arguments = [*states, *speeds.values(), TIME]
                return tamed(numeric(total, arguments, "math", "mpmath"), self.system.paces.max())
        return None
