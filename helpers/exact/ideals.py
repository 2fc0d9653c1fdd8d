"""Groebner bases: a system of polynomials, rewritten and split until it can be solved."""

import itertools
from collections.abc import Container, Iterator, Sequence

import flint

from helpers.exact import budget
from helpers.exact.polynomials import Poly, factors

Pair = tuple[int, int]


def divides(small: Sequence[int], large: Sequence[int]) -> bool:
    return all(a <= b for a, b in zip(small, large))


def remainder(poly: Poly, basis: list[Poly]) -> Poly:
    """The remainder on division by a basis, up to a constant factor."""
    return poly.reduction_primitive_part(flint.fmpz_mpoly_vec(basis, poly.context()))


def is_redundant(pair: Pair, lcm: list[int], heads: list[list[int]], pending: Container) -> bool:
    """The chain criterion: a third polynomial has already been paired with each of these two."""
    others = (k for k, head in enumerate(heads) if k not in pair and divides(head, lcm))
    return any(all((min(k, m), max(k, m)) not in pending for m in pair) for k in others)


def groebner(polys: list[Poly]) -> list[Poly]:
    """A reduced basis by Buchberger's algorithm with both criteria, lowest degree first.

    FLINT's own routine has neither a time limit nor the chain criterion.
    """
    basis: list[Poly] = []
    heads: list[list[int]] = []  # the leading monomial of each
    active: list[int] = []  # those whose head is no multiple of a later one
    pairs: dict[Pair, list[int]] = {}  # still to try, with the least common multiple of their heads
    waiting = sorted(polys, key=lambda p: -p.total_degree())
    while waiting or pairs:
        budget.check()
        if not waiting:
            i, j = min(pairs, key=lambda p: (sum(pairs[p]), [-e for e in reversed(pairs[p])]))
            if is_redundant((i, j), pairs.pop((i, j)), heads, pairs):
                continue
            waiting.append(basis[i].spoly(basis[j]))
        if not (new := remainder(waiting.pop(), [basis[k] for k in active])):
            continue
        if new.is_constant():
            return [new]
        head = [int(e) for e in new.monomial(0)]
        for k, other in enumerate(heads):
            if any(map(min, head, other)):  # heads that share no variable give nothing new
                pairs[k, len(basis)] = list(map(max, head, other))
        active = [k for k in active if not divides(head, heads[k])] + [len(basis)]
        basis.append(new)
        heads.append(head)
        for k in active[:-1]:  # reduced tails keep the coefficients small
            basis[k] = remainder(basis[k], [basis[m] for m in active if m != k])
    return sorted((basis[k] for k in active), key=lambda p: p.monomial(0))


def components(polys: list[Poly]) -> Iterator[list[Poly]]:
    """Bases of ideals whose solutions together are those of `polys`, split by factorising."""
    waiting = [(polys, False)]
    seen = set()
    while waiting:
        polys, is_basis = waiting.pop()
        key = (frozenset(map(repr, polys)), is_basis)
        if key in seen or any(p and p.is_constant() for p in polys):
            continue
        seen.add(key)
        for i, poly in enumerate(polys):
            parts = factors(poly)
            if parts and parts[0].total_degree() < poly.total_degree():
                waiting += [([*polys[:i], part, *polys[i + 1 :]], False) for part in parts]
                break
        else:
            if is_basis:
                yield polys
            else:
                waiting.append((groebner(polys), True))


def dimension(basis: list[Poly]) -> int:
    """The size of the largest set of variables that contains no leading monomial."""
    size = basis[0].context().nvars()
    heads = [{i for i, e in enumerate(p.monomial(0)) if e} for p in basis]
    subsets = (set(c) for n in range(size + 1) for c in itertools.combinations(range(size), n))
    return max(len(free) for free in subsets if not any(head <= free for head in heads))
