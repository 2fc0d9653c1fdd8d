"""Coordinates in which populations can fall by hundreds of decades, and the rates in them.

A siphon is a set of states that stay zero once all of them are. Its members are written
x = exp(r) * w, where r is the logarithm of the siphon's norm and w is of order one. The factor
exp(r) cancels from the equations, so nothing underflows, and w is free to be zero or negative.
A state that is a siphon alone keeps its sign and needs only r. A state in no siphon is just w.
"""

import math
from typing import Any

import numpy as np

from helpers.exact.polynomials import Poly, System

HUGE = 1e150  # the rate given for a trial step that overflows, so that the solver rejects the step


def largest_siphon(system: System, candidates: frozenset[int]) -> frozenset[int]:
    """The largest set among the candidates whose rates vanish when all its states do."""
    zero = dict.fromkeys(candidates, 0)
    kept = frozenset(
        i
        for i in candidates
        if not system.numerators[i].subs(zero) and system.denominators[i].subs(zero)
    )
    return kept if kept == candidates else largest_siphon(system, kept)


def source(poly: Poly, scale: Any) -> str:
    """Python for `poly / scale` in x0, x1, ..., nested in Horner's way."""
    if poly.is_constant():
        return repr(int(poly.leading_coefficient()) / int(scale) if poly else 0.0)
    variable = int(np.argmax([sum(map(bool, column)) for column in zip(*poly.monoms())]))
    multiple, rest = divmod(poly, poly.context().gen(variable))
    term = f"x{variable}" + ("" if multiple == scale else f" * {source(multiple, scale)}")
    return f"({term} + {source(rest, scale)})" if rest else term


class Flow:
    """A system compiled for starts with the given signs; `rates` is what the solver calls."""

    def __init__(self, system: System, signs: tuple[int, ...]) -> None:
        self.signs = signs
        absent = largest_siphon(system, frozenset(i for i, s in enumerate(signs) if not s))
        zero = dict.fromkeys(absent, 0)
        pairs = [
            (p.subs(zero), q.subs(zero)) for p, q in zip(system.numerators, system.denominators)
        ]
        self.system = System(system.states, *zip(*((p / p.gcd(q), q / p.gcd(q)) for p, q in pairs)))
        self.live = frozenset(range(len(signs))) - absent
        self.siphon = self.assign_siphons()
        self.blocks = sorted(set(self.siphon.values()), key=sorted)
        self.block = {i: self.blocks.index(siphon) for i, siphon in self.siphon.items()}
        self.free = [i for i in sorted(self.live) if self.siphon.get(i) != {i}]
        namespace: dict[str, Any] = {"exp": math.exp}
        exec(self.program(), namespace)  # holds only numbers and names made here
        self.rates = namespace["rates"]

    def assign_siphons(self) -> dict[int, frozenset[int]]:
        """A smallest siphon round each state that has one; each contains those of its members."""
        largest = largest_siphon(self.system, self.live)
        found = {}
        for i in sorted(self.live):
            siphon = largest_siphon(self.system, frozenset({i})) or largest
            for j in sorted(siphon - {i}):
                if i in (smaller := largest_siphon(self.system, siphon - {j})):
                    siphon = smaller
            if i in siphon:
                found[i] = siphon
        for _ in found:
            found = {i: s.union(*(found.get(j, ()) for j in s)) for i, s in found.items()}
        return found

    def rate(self, i: int, siphon: frozenset[int] = frozenset()) -> str:
        """Python for rate i; divided by the norm of a siphon, if given, whose states are q."""
        top, bottom = self.system.numerators[i], self.system.denominators[i]
        scale, terms = bottom.leading_coefficient(), []
        for j in sorted(siphon):
            multiple, top = divmod(top, top.context().gen(j))
            terms += [f"q{j} * {source(multiple, scale)}"] if multiple else []
        text = f"({' + '.join(terms) or source(top, scale)})"
        return text if bottom.is_constant() else f"{text} / ({source(bottom, scale)})"

    def program(self) -> str:
        """The source of `rates`: plain floats, which the solver calls far faster than arrays."""
        names = [f"r{b}" for b in range(len(self.blocks))] + [f"w{i}" for i in self.free]
        w = {i: f"w{i}" if i in self.free else f"{self.signs[i]}.0" for i in self.live}
        lines = [f"size{b} = exp(r{b})" for b in range(len(self.blocks))]
        for i in sorted(self.live):
            lines += [f"x{i} = {w[i]}" + (f" * size{self.block[i]}" if i in self.block else "")]
        lines += [f"dw{i} = {self.rate(i)}" for i in self.free if i not in self.block]
        for b, siphon in enumerate(self.blocks):
            for i in siphon:
                ratio = "" if self.block[i] == b else f" * exp(r{self.block[i]} - r{b})"
                lines += [f"q{i} = {w[i]}{ratio}"]
            lines += [f"g{i} = {self.rate(i, siphon)}" for i in siphon]
            along, norm = (" + ".join(f"q{i} * {v}{i}" for i in sorted(siphon)) for v in "gq")
            lines += [f"dr{b} = {along}" if len(siphon) == 1 else f"dr{b} = ({along}) / ({norm})"]
            lines += [f"dw{i} = g{i} - dr{b} * q{i}" for i in self.free if self.block.get(i) == b]
        changes = [f"d{name}" for name in names]
        lines += [f"if ({' + '.join(changes) or 0}) * 0.0 == 0.0: return [{', '.join(changes)}]"]
        return "\n".join(
            ["def rates(z, t):", f"  [{', '.join(names)}] = z.tolist()", "  try:"]
            + [f"    {line}" for line in lines]
            + ["  except ArithmeticError: pass", f"  return [{HUGE}] * {len(names)}"]
        )

    def encode(self, logs: np.ndarray, signs: np.ndarray) -> np.ndarray:
        """The solver's coordinates for the state signs * exp(logs)."""
        norms = [np.logaddexp.reduce(2 * logs[sorted(siphon)]) / 2 for siphon in self.blocks]
        size = {i: norms[b] for i, b in self.block.items()}
        return np.array(norms + [signs[i] * math.exp(logs[i] - size.get(i, 0)) for i in self.free])

    def decode(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From a row of coordinates per time to r and w, with a row per state."""
        r, w = np.zeros((2, len(self.signs), len(z)))
        for i, b in self.block.items():
            r[i], w[i] = z[:, b], self.signs[i]
        w[self.free] = z[:, len(self.blocks) :].T
        return r, w
