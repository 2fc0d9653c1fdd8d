"""Coordinates in which populations can fall by hundreds of decades.

A siphon is a set of states that stay zero once all of them are. In natural units its members are
written x = exp(r) * w, where r is the logarithm of the siphon's norm and w is of order one. The
factor exp(r) cancels from the equations, so nothing underflows, and w is free to be zero or
negative. A state that is a siphon alone keeps its sign and needs only r. One in none is just w.
A last coordinate is the lookout, which `flow` explains.
"""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from helpers.exact.polynomials import Poly
from helpers.exact.system import System
from helpers.solver.trajectory import Trajectory

Terms = list[tuple[tuple[int, ...], float]]  # the powers of each variable, and a coefficient
LOOKOUT_ERROR = 1e-5  # it only steers the steps, so it need not be exact


def largest_siphon(system: System, candidates: frozenset[int]) -> frozenset[int]:
    """The largest set among the candidates whose rates vanish when all its states do."""
    zero = system.zeros(candidates)
    kept = frozenset(
        i
        for i in candidates
        if not system.numerators[i].subs(zero) and system.denominators[i].subs(zero)
    )
    return kept if kept == candidates else largest_siphon(system, kept)


def smallest_siphons(system: System, live: frozenset[int]) -> dict[int, frozenset[int]]:
    """A smallest siphon round each state that has one; each contains those of its members."""
    largest = largest_siphon(system, live)
    found = {}
    for i in sorted(live):
        siphon = largest_siphon(system, frozenset({i})) or largest
        for j in sorted(siphon - {i}):
            smaller = largest_siphon(system, siphon - {j})
            if i in smaller:
                siphon = smaller
        if i in siphon:
            found[i] = siphon
    for _ in found:
        found = {i: s.union(*(found.get(j, ()) for j in s)) for i, s in found.items()}
    return found


def factor_out(terms: Terms, j: int) -> tuple[Terms, Terms]:
    """The terms that hold variable j, divided by it; and the others."""
    multiple = [((*p[:j], p[j] - 1, *p[j + 1 :]), c) for p, c in terms if p[j]]
    return multiple, [(p, c) for p, c in terms if not p[j]]


class Coordinates:
    """Those for starts with the given signs: an r for each block, and a w for each free state."""

    def __init__(self, system: System, signs: tuple[int, ...]) -> None:
        self.system, self.signs = system, signs
        self.log_units = np.log(system.units)
        absent = largest_siphon(system, frozenset(i for i, s in enumerate(signs) if not s))
        self.reduced = system.without(absent)
        self.live = frozenset(range(len(signs))) - absent
        siphon = smallest_siphons(self.reduced, self.live)
        self.blocks = sorted(set(siphon.values()), key=sorted)
        self.block = {i: self.blocks.index(members) for i, members in siphon.items()}
        self.free = [i for i in sorted(self.live) if siphon.get(i) != {i}]
        self.fractions = {i: self.in_natural_units(i) for i in sorted(self.live)}

    def in_natural_units(self, i: int) -> tuple[Terms, Terms]:
        """The numerator and denominator of rate i, the second with 1 as its first coefficient."""
        units = list(map(Fraction, self.system.units))

        def scaled(poly: Poly) -> list[tuple[tuple[int, ...], Fraction]]:
            terms = ((tuple(map(int, powers)), int(c)) for powers, c in poly.terms())
            return [(p, math.prod(map(pow, units, p), start=Fraction(c))) for p, c in terms]

        top, bottom = scaled(self.reduced.numerators[i]), scaled(self.reduced.denominators[i])
        lead = bottom[0][1]
        numerator = [(powers, float(c / lead / units[i])) for powers, c in top]
        return numerator, [(powers, float(c / lead)) for powers, c in bottom]

    def tolerances(self, z: np.ndarray, rtol: float) -> dict[str, np.ndarray]:
        """An error in r is a relative one in x. That in w is relative too, down to a floor."""
        scale, direction = self.decode(z[None])
        largest = (np.exp(np.minimum(scale[:, 0] - self.log_units, 0)) * abs(direction[:, 0])).max()
        size = np.clip(largest, 1e-30, 1) if largest else 1  # of a start that is small all over
        floors = [self.floors[i] * (1 if i in self.block else size) for i in self.free]
        logs = len(self.blocks)
        relative = [5e-14] * logs + [rtol] * len(floors) + [0]
        absolute = [rtol] * logs + [rtol / 100 * floor for floor in floors] + [LOOKOUT_ERROR]
        return {"rtol": np.array(relative), "atol": np.array(absolute)}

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
                floors[i] *= 1e-280 if self.signs[i] else 1e-20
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
            r[i] = z[:, b]
            w[i] = self.signs[i]
        w[self.free] = z[:, len(self.blocks) : -1].T
        return r + self.log_units[:, None], w

    def trajectory(self, rows: np.ndarray) -> Trajectory:
        """From rows that each hold a time, and then the coordinates."""
        return Trajectory(self.system.states, rows[:, 0], *self.decode(rows[:, 1:]))
