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
import sympy as sp

from helpers.exact.polynomials import Poly
from helpers.exact.system import System
from helpers.solver.switches import JUMPS, Switches
from helpers.solver.trajectory import Trajectory

Terms = list[tuple[tuple[int, ...], float]]  # the powers of each variable, and a coefficient
LOOKOUT_ERROR = 1e-5  # it only steers the steps, so it need not be exact
TINY = 1e-12  # a number in a rate that a state must be followed all the way down to
NO_FLOOR, FROM_ZERO = 1e-280, 1e-20  # the second is for a state that starts at zero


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


def fed_by_their_like(inflows: dict[int, Terms], others: set[int]) -> set[int]:
    """The largest set of these states whose inflows hold only its members, and these `others`."""
    sources = {i: {j for p, _ in terms for j in np.flatnonzero(p)} for i, terms in inflows.items()}
    found = set(inflows)
    for _ in inflows:
        found = {i for i in found if sources[i] <= found | others}
    return found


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
        if any(not c and any(powers[len(self.signs) :]) for powers, c in numerator):
            raise ValueError(
                f"the rate of {self.system.states[i]} has a factor too small for floats"
            )
        return numerator, [(powers, float(c / lead)) for powers, c in bottom]

    def without_floors(self, atol: np.ndarray, z: np.ndarray, rtol: float) -> np.ndarray:
        """Absolute tolerances from z on, but with next to no floor for the `gated` states."""
        finer = atol.copy()
        for k, i in enumerate(self.free, len(self.blocks)):
            if i in self.gated:
                finer[k] = min(
                    atol[k], rtol * (NO_FLOOR if z[k] and i in self.regrowing else FROM_ZERO)
                )
        return finer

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
    def parts(self) -> dict[int, sp.Expr]:
        """The parts that are not rational, as far as they are used, by their variables."""
        polys = [*self.reduced.numerators, *self.reduced.denominators]
        parts = enumerate(self.system.parts, len(self.signs))
        return {j: part for j, part in parts if any(poly.degrees()[j] > 0 for poly in polys)}

    @cached_property
    def switches(self) -> Switches:
        return Switches(self.parts, self.system.states)

    @cached_property
    def inflows(self) -> dict[int, Terms]:
        """For each state, the terms of its rate that do not hold it."""
        return {i: factor_out(top, i)[1] for i, (top, _) in self.fractions.items()}

    @cached_property
    def never_negative(self) -> set[int]:
        """The states that only gain when they are zero, and only from their like."""
        fed = (i for i, inflow in self.inflows.items() if all(c > 0 for _, c in inflow))
        return fed_by_their_like({i: self.inflows[i] for i in fed if self.signs[i] >= 0}, set())

    @cached_property
    def may_go_below_zero(self) -> list[int]:
        """The columns of the others in a row, which begins with the time."""
        columns = enumerate(self.free, 1 + len(self.blocks))
        return [column for column, i in columns if i not in self.never_negative]

    @cached_property
    def gates(self) -> set[int]:
        """The parts that change only with the time, or by jumps."""
        states = list(map(sp.Symbol, self.system.states))
        return {j for j, part in self.switches.parts.items() if not part.has(*states)}

    @cached_property
    def gated(self) -> set[int]:
        """The states that may fall very far while their inflow is shut off, as by a season."""
        states = list(map(sp.Symbol, self.system.states))
        gates, shut = self.gates, {}
        for i in self.inflows if self.parts else []:
            tests = {
                j for j in self.parts if any(t.has(states[i]) for t in self.parts[j].atoms(*JUMPS))
            }
            own = self.system.zeros({i}).keys() - tests  # parts that shrink with the state
            inflow = [(p, c) for p, c in self.inflows[i] if not any(p[j] for j in own)]
            sources = [set(np.flatnonzero(powers)) for powers, _ in inflow]
            is_only_gates = all(held and held <= gates - tests for held in sources)
            if is_only_gates or all(c > 0 for _, c in inflow):
                shut[i] = inflow
        return fed_by_their_like(shut, gates) & set(self.free) - self.never_negative

    @cached_property
    def regrowing(self) -> set[int]:
        """Those of them that matter however far down: they may come back, or meet a threshold."""
        tiny = [
            p for p in self.parts.values() if any(0 < abs(n) < TINY for n in p.atoms(sp.Number))
        ]
        watched = {i for i in self.gated if sp.Tuple(*tiny).has(sp.Symbol(self.system.states[i]))}
        found = self.gated
        for _ in self.gated:
            found = {i for i in found if self.may_grow_by(i) & (found | self.block.keys())}
        return found | watched

    def may_grow_by(self, i: int) -> set[int]:
        """The states in those terms of its rate that may be gains."""
        found = set()
        for powers, coefficient in self.fractions[i][0]:
            held = {j for j, power in enumerate(powers) if power}
            if coefficient > 0 or held & self.parts.keys():
                inner = sp.Tuple(*(self.parts[j] for j in held & self.parts.keys() - self.gates))
                found |= {
                    k for k, s in enumerate(self.system.states) if inner.has(sp.Symbol(s))
                } | held
        return found

    @cached_property
    def floors(self) -> dict[int, float]:
        """Next to none for a state that cannot change sign; else what its least inflow can hold."""
        floors = dict.fromkeys(self.free, 1.0)
        for i in (i for i in self.free if all(c > 0 for _, c in self.inflows[i])):
            own, inflow = (
                [abs(c) for _, c in terms] for terms in factor_out(self.fractions[i][0], i)
            )
            floors[i] = min(1, min(inflow) / max(own)) if own and inflow else 1
            if i in self.never_negative:
                floors[i] *= NO_FLOOR if self.signs[i] else FROM_ZERO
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
