"""Reduce polynomial equations with free parameters to chains solved one unknown at a time."""

from collections.abc import Iterator
from functools import lru_cache

from helpers.exact import budget
from helpers.exact.budget import TOO_LARGE
from helpers.exact.polynomials import Poly, coefficients, factors
from helpers.exact.system import System

Chain = list[tuple[int, Poly]]  # each polynomial holds its own unknown, and only later ones
MOST_TERMS = 50_000


def pseudo_remainder(poly: Poly, divisor: Poly, unknown: int) -> Poly:
    """The remainder as polynomials in one unknown, times a power of the divisor's leading term."""
    *lower, lead = coefficients(divisor, unknown)
    while poly.degrees()[unknown] >= len(lower):
        excess = poly.degrees()[unknown] - len(lower)
        top = coefficients(poly, unknown)[-1] * poly.context().gen(unknown) ** excess
        poly = lead * poly - top * divisor
        budget.check()
        if len(poly) > MOST_TERMS:
            raise ValueError(TOO_LARGE)
    return poly


def vanishes(poly: Poly, chain: Chain, states: int) -> bool:
    """Whether a polynomial is zero all along a chain, tried exactly at arbitrary parameters."""
    arbitrary = {i: 1_000_003 + 7919 * i**3 for i in range(states, poly.context().nvars())}
    poly = poly.subs(arbitrary)
    for unknown, divisor in chain:
        poly = pseudo_remainder(poly, divisor.subs(arbitrary), unknown).primitive()[1]
    return not poly


def chains(
    polys: list[Poly], nonzero: list[Poly], unknowns: frozenset[int], current: int | None = None
) -> Iterator[tuple[Chain, list[Poly]]]:
    """The solutions for all but special parameter values, by Wang's elimination.

    Each chain comes with the polynomials that must not be zero for its solutions to count. One
    that is shorter than the list of unknowns has run out of equations, and may hold a continuum.
    """

    def relevant(poly: Poly) -> list[Poly]:
        """The factors that hold an unknown, and may be zero."""
        with_unknowns = (f for f in factors(poly) if any(f.degrees()[i] for i in unknowns))
        return [f for f in with_unknowns if f not in nonzero]

    polys = [poly for poly in polys if poly]
    for i, poly in enumerate(polys):
        parts = relevant(poly)
        if parts != [poly]:
            for j, part in enumerate(parts):  # the first of them that is zero
                split = [*polys[:i], part, *polys[i + 1 :]]
                yield from chains(split, nonzero + parts[:j], unknowns, current)
            return
    if len(polys) < len(unknowns) or not unknowns:
        yield [], nonzero
        return

    def cost(choice: tuple[int, Poly]) -> tuple[bool, int, int, int]:
        i, poly = choice
        return i != current, poly.degrees()[i], len(relevant(coefficients(poly, i)[-1])), len(poly)

    choices = ((i, poly) for i in sorted(unknowns) for poly in polys if poly.degrees()[i])
    unknown, pivot = min(choices, key=cost)
    others = [poly for poly in polys if poly != pivot]
    *lower, lead = coefficients(pivot, unknown)
    tail = pivot - lead * pivot.context().gen(unknown) ** len(lower)
    # Either the leading coefficient is zero, or the pivot can divide the others.
    yield from chains([lead, tail, *others], nonzero, unknowns, unknown)
    others = [pseudo_remainder(poly, pivot, unknown) for poly in others]
    nonzero = nonzero + relevant(lead)
    if any(poly.degrees()[unknown] > 0 for poly in others):
        yield from chains([*others, pivot], nonzero, unknowns, unknown)
    else:
        for chain, conditions in chains(others, nonzero, unknowns - {unknown}):
            yield [(unknown, pivot), *chain], conditions


@lru_cache(maxsize=16)
def all_chains(system: System) -> list[tuple[Chain, list[Poly]]]:
    poles = factors(system.denominator)
    states = frozenset(range(system.size))
    return list(chains(list(system.numerators), poles, states))


def branches(system: System) -> Iterator[tuple[Chain, list[Poly]]]:
    """The chains of a system's isolated equilibria, each with what must not vanish on it."""
    for chain, nonzero in all_chains(system):
        if len(chain) == system.size and not any(vanishes(p, chain, system.size) for p in nonzero):
            yield chain.copy(), nonzero


def has_continuum(system: System) -> bool:
    """Whether there may be one at all values of the free parameters. It need not be real."""
    return any(len(chain) < system.size for chain, _ in all_chains(system))
