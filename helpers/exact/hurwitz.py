"""Characteristic polynomials and the Routh-Hurwitz test, for entries of any exact kind."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import Any

from helpers.exact import budget

Matrix = Sequence[Sequence[Any]]


def determinant(rows: Matrix) -> Any:
    """By expansion in minors: no division, so entries may be polynomials or intervals."""

    @cache
    def minor(columns: tuple[int, ...]) -> Any:
        if not columns:
            return 1
        budget.check()
        row = rows[len(rows) - len(columns)]
        return sum(
            (-1) ** i * row[j] * minor(columns[:i] + columns[i + 1 :])
            for i, j in enumerate(columns)
        )

    return minor(tuple(range(len(rows))))


def characteristic(rows: Matrix) -> list[Any]:
    """The coefficients 1, a1, ..., an of det(lambda I - matrix), from the principal minors."""
    return [
        (-1) ** size
        * sum(
            determinant([[rows[i][j] for j in chosen] for i in chosen])
            for chosen in combinations(range(len(rows)), size)
        )
        for size in range(len(rows) + 1)
    ]


def hurwitz(polynomial: Sequence[Any]) -> list[Any]:
    """The Hurwitz minors of 1, a1, ..., an, the last divided by the one before, which leaves an.

    All are positive exactly when every root has a negative real part.
    """
    degree = len(polynomial) - 1
    terms = dict(enumerate(polynomial))
    rows = [[terms.get(2 * j - i + 1, 0) for j in range(degree)] for i in range(degree)]
    minors = [determinant([row[:size] for row in rows[:size]]) for size in range(1, degree)]
    return [*minors, polynomial[-1]]
