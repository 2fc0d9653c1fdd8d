"""Siphons: sets of states that stay zero once all of them are, such as the stages of a species."""

from helpers.exact.system import System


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
    largest, found = largest_siphon(system, live), {}
    for i in sorted(live):
        siphon = largest_siphon(system, frozenset({i})) or largest
        for j in sorted(siphon - {i}):
            if i in (smaller := largest_siphon(system, siphon - {j})):
                siphon = smaller
        if i in siphon:
            found[i] = siphon
    for _ in found:
        found = {i: s.union(*(found.get(j, ()) for j in s)) for i, s in found.items()}
    return found
