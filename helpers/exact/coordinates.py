"""Coordinates in which populations can fall by hundreds of decades, and the rates in them.

A siphon is a set of states that stay zero once all of them are. In natural units its members are
written x = exp(r) * w, where r is the logarithm of the siphon's norm and w is of order one. The
factor exp(r) cancels from the equations, so nothing underflows, and w is free to be zero or
negative. A state that is a siphon alone keeps its sign and needs only r. One in none is just w.

A deep trough is a straight line in r, along which a solver would stride past the outbreak that
ends it. So a last coordinate, the lookout, follows log |r|, which bends ever more sharply as the
population comes back, and so shortens the steps in time. It also follows any waves in time.
"""

import math
import struct
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from helpers.exact import budget
from helpers.exact.polynomials import TIME, Poly, System
from helpers.exact.siphons import largest_siphon, smallest_siphons

Terms = list[tuple[tuple[int, ...], float]]  # the powers of each variable, and a coefficient
DEEP = -60  # an r below which floats may fail in a rate that exp(r) does not cancel from
LOOKOUT = 10.0  # the width of its bend, in r


def factor_out(terms: Terms, j: int) -> tuple[Terms, Terms]:
    """The terms that hold variable j, divided by it; and the others."""
    multiple = [((*p[:j], p[j] - 1, *p[j + 1 :]), c) for p, c in terms if p[j]]
    return multiple, [(p, c) for p, c in terms if not p[j]]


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


class Flow:
    """A system compiled for starts with the given signs.

    The solver calls `rates(z, t, asked, limit, out)`. That adds t to the list `asked`, and fills
    the array `out`, which is quicker than making one. It gives NaN where the rates are undefined,
    or once the list is longer than `limit`.
    """

    def __init__(self, system: System, signs: tuple[int, ...]) -> None:
        self.system, self.signs = system, signs
        self.log_units = np.log(system.units[: len(signs)])
        absent = largest_siphon(system, frozenset(i for i, s in enumerate(signs) if not s))
        self.reduced = system.without(absent)
        self.live = frozenset(range(len(signs))) - absent
        siphon = smallest_siphons(self.reduced, self.live)
        self.blocks = sorted(set(siphon.values()), key=sorted)
        self.block = {i: self.blocks.index(members) for i, members in siphon.items()}
        self.free = [i for i in sorted(self.live) if siphon.get(i) != {i}]
        self.fractions = {i: self.in_natural_units(i) for i in sorted(self.live)}
        self.rates = self.compile()

    def in_natural_units(self, i: int) -> tuple[Terms, Terms]:
        """The numerator and denominator of rate i, the second with 1 as its first coefficient."""
        units = list(map(Fraction, self.system.units[: len(self.signs)]))

        def scaled(poly: Poly) -> list[tuple[tuple[int, ...], Fraction]]:
            terms = ((tuple(map(int, powers)), int(c)) for powers, c in poly.terms())
            return [(p, math.prod(map(pow, units, p), start=Fraction(c))) for p, c in terms]

        top, bottom = scaled(self.reduced.numerators[i]), scaled(self.reduced.denominators[i])
        lead = bottom[0][1]
        numerator = [(powers, float(c / lead / units[i])) for powers, c in top]
        return numerator, [(powers, float(c / lead)) for powers, c in bottom]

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
        """Python that computes the rate of each coordinate, and then `lookout`."""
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
        yield f"lookout = {' + '.join(bends + ['waves(t)'] * bool(self.waves)) or 0.0}"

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

    def compile(self) -> Any:
        """Into plain floats, which the solver calls far faster than arrays; at depth, mpmath's."""
        logs = [f"r{b}" for b in range(len(self.blocks))]
        names = logs + [f"w{i}" for i in self.free]
        changes = [*(f"d{name}" for name in names), "lookout"]
        divides = any(all(any(p) for p, _ in bottom) for _, bottom in self.fractions.values())
        program = [
            "def rates(z, t, asked, limit, out):",
            f"  asked.append(t); {''.join(f'{name}, ' for name in names)}_, = z.tolist()",
            "  try:",
            "    if len(asked) > limit: raise ValueError",
            *(f"    {line}" for line in self.statements()),
            f"    fill(out, 0, {', '.join(changes)}); return out",
            f"  except (ArithmeticError, ValueError, TypeError): return [nan] * {len(changes)}",
        ]
        quick = self.run(program, math)
        if not (logs and (divides or self.parts)):
            return quick
        wide = self.run(program, mpmath)

        def either(z: np.ndarray, t: float, asked: Any, limit: float, out: Any) -> Any:
            if min(z[: len(logs)]) > DEEP:
                return quick(z, t, asked, limit, out)
            is_stuck = t in asked[-100:-99]  # a state is plunging to zero, and time stands still
            return wide(z, t, asked, -1 if is_stuck or budget.is_spent() else limit, out)

        return either

    def run(self, program: list[str], library: Any) -> Any:
        """The function that a program defines. It holds only numbers and names made here."""
        names = {"exp": library.exp, "real": getattr(library, "mpf", float), "nan": math.nan}
        names["fill"] = struct.Struct("d" * (len(self.blocks) + len(self.free) + 1)).pack_into
        arguments = [*map(sp.Symbol, self.system.states), TIME]
        for j, part in self.parts.items():
            names[f"part{j}"] = sp.lambdify(arguments, part, [library.__name__, "mpmath"])
        if self.waves:
            names["waves"] = sp.lambdify(TIME, self.waves, "math")
        exec("\n".join(program), names)
        return names["rates"]

    def tolerances(self, z: np.ndarray, rtol: float) -> dict[str, list[float]]:
        """An error in r is a relative one in x. That in w is relative too, down to a floor."""
        logs, (scale, direction) = len(self.blocks), self.decode(z[None])
        start = (np.exp(np.minimum(scale[:, 0] - self.log_units, 0)) * abs(direction[:, 0])).max()
        floors = [
            self.floors[i] * (1 if i in self.block else max(start, 1e-30) if start else 1)
            for i in self.free
        ]
        return {
            "rtol": [5e-14] * logs + [rtol] * len(floors) + [0],
            "atol": [rtol] * logs + [rtol / 100 * floor for floor in floors] + [1e-5],
        }

    @cached_property
    def floors(self) -> dict[int, float]:
        """Next to none for a state that cannot change sign; else what its least inflow can hold."""
        split = {i: factor_out(top, i) for i, (top, _) in self.fractions.items()}
        fed = {i: inflow for i, (_, inflow) in split.items() if all(c > 0 for _, c in inflow)}
        sources = {i: {j for powers, _ in fed[i] for j in np.flatnonzero(powers)} for i in fed}
        never_negative = {i for i in fed if self.signs[i] >= 0}
        for _ in split:  # which holds only of those that are fed by their like
            never_negative = {i for i in never_negative if sources[i] <= never_negative}
        floors = dict.fromkeys(self.free, 1.0)
        for i in fed.keys() & floors:
            own, inflow = ([abs(c) for _, c in terms] for terms in split[i])
            floors[i] = min(1, min(inflow) / max(own)) if own and inflow else 1
            if i in never_negative:
                floors[i] *= 1e-100 if self.signs[i] else 1e-20
        return floors

    @cached_property
    def reach(self) -> np.ndarray:
        """The log10 of a size for each state, beyond which no new balance of terms can arise."""
        polys = (terms for pair in self.fractions.values() for terms in pair if terms)
        spread = max((np.ptp(np.log10([abs(c) for _, c in terms])) for terms in polys), default=0)
        return np.asarray(self.log_units / np.log(10) + spread)

    def encode(self, logs: np.ndarray, signs: np.ndarray) -> np.ndarray:
        """The solver's coordinates for the state signs * exp(logs)."""
        logs = logs - self.log_units
        norms = [np.logaddexp.reduce(2 * logs[sorted(siphon)]) / 2 for siphon in self.blocks]
        size = {i: norms[b] for i, b in self.block.items()}
        shares = [signs[i] * np.exp(logs[i] - size.get(i, 0)) for i in self.free]
        return np.array([*norms, *shares, 0])

    def decode(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From a row of coordinates per time to the state exp(scale) * direction, a row each."""
        r, w = np.zeros((2, len(self.signs), len(z)))
        for i, b in self.block.items():
            r[i], w[i] = z[:, b], self.signs[i]
        w[self.free] = z[:, len(self.blocks) : -1].T
        return r + self.log_units[:, None], w

    def velocity(self, z: np.ndarray, t: float) -> np.ndarray:
        """The rate of each state, over exp(scale)."""
        change = np.array(self.rates(z, t, [], 1, np.empty(len(z))), float)
        rates = np.zeros(len(self.signs))
        rates[self.free] = change[len(self.blocks) : -1]
        for i, b in self.block.items():
            rates[i] += change[b] * self.decode(z[None])[1][i, 0]
        return rates
