import math
import warnings

import numpy as np
import pytest
import sympy as sp
from sympy.abc import a, b, x, y

from helpers import Model
from helpers.exact import hurwitz
from helpers.symbolic import at, by_terms, factor, positive, same, solve, value
from helpers.text.markdown import digits


@pytest.mark.parametrize("size", range(1, 6))
def test_routh_hurwitz_agrees_with_eigenvalues(size):
    rng, verdicts = np.random.default_rng(size), set()
    for _ in range(100):
        matrix = rng.normal(size=(size, size)) - np.eye(size)
        polynomial = hurwitz.characteristic(matrix.tolist())
        assert polynomial == pytest.approx(np.poly(matrix), abs=1e-9)
        verdicts.add(stable := min(hurwitz.hurwitz(polynomial)) > 0)
        assert stable == (np.linalg.eigvals(matrix).real.max() < 0)
    assert verdicts == {True, False}


@pytest.mark.one_quick
@pytest.mark.parametrize("seed", range(10))
def test_factor_keeps_the_value(seed):
    rng = np.random.default_rng(seed)
    f, g, h = (
        sum(int(rng.integers(1, 10**12)) * t * (-1) ** int(rng.integers(2)) for t in (a, b * x, 1))
        for _ in "fgh"
    )
    expr = sp.expand(f**2 * g) / sp.expand(-7 * g * h)
    assert sp.cancel(factor(expr) - expr) == 0 and sp.cancel(by_terms(expr, x) - expr) == 0
    assert sp.degree(sp.denom(factor(expr)), a) == 1


@pytest.mark.parametrize("seed", range(20))
def test_solve_agrees_with_the_exact_equilibria(seed):
    rng, values = np.random.default_rng(seed), {"a": 0.37, "b": 1.91}
    lines = rng.choice([0, 1, -2, a, -b], (2, 3)) @ [x, y, 1]
    equations = list(lines * rng.choice([1, 1, x, y], 2))
    points = [
        [value(s[x], values), value(s[y], values)] for s in solve(equations, [y, x]) if len(s) == 2
    ]
    with warnings.catch_warnings(action="ignore"):
        exact = Model(dict(zip([x, y], at(equations, values)))).equilibria({})
    assert len(points) == len(exact) and all(map(exact.at, points))


def test_solve_gives_roots_and_families():
    assert solve(x**2 - a, x) == [{x: sp.sqrt(a)}, {x: -sp.sqrt(a)}]
    assert solve([x - a * y, 2 * x - 2 * a * y], [x, y]) == [{x: a * y}]
    assert solve([x, x * y - a], [x, y, b]) == []


@pytest.mark.parametrize(
    ("equations", "solutions"),
    [
        ([x * (y - 1), x * (x - a)], [{x: 0}, {x: a, y: 1}]),
        ([y * (x + 1), y * (b * y + 2)], [{y: 0}, {x: -1, y: -2 / b}]),
        ([y * (x - a)], [{x: a}, {y: 0}]),
        ([x * (x + y - a), x + y - a], [{x: a - y}]),
        ([x, x * y - a, x * (x * y - a)], []),
    ],
)
def test_solve_finds_each_family_once_and_offers_no_false_one(equations, solutions):
    assert solve(equations, [x, y]) == solutions


def test_same_tells_equal_from_nearly_equal():
    assert same((a + b) ** 2, a**2 + 2 * a * b + b**2)
    assert not same(a, a + sp.Rational(1, 10**50))
    assert same(sp.log(a / b), sp.log(a) - sp.log(b))
    assert not same(sp.log(a + b), sp.log(a) + sp.log(b))


@pytest.mark.parametrize(
    ("expr", "strictly", "weakly"),
    [
        (a / (b + 1), True, True),
        (-a, False, False),
        (a - b, False, False),
        ((a - b) ** 2 / a, False, True),
        (0, False, True),
        (sp.log(a), False, False),
        ((a - b) ** 3, False, False),
    ],
)
def test_positive_proves_only_what_is_true(expr, strictly, weakly):
    assert (positive(expr), positive(expr, or_zero=True)) == (strictly, weakly)


def test_substitution_is_exact():
    assert at(a + b, {"a": 0.1, b: 1 / 3}) == sp.Rational(13, 30)
    assert math.isnan(value(1 / a, {"a": 0}))
    assert solve(x * (a - x) / b, x) == [{x: 0}, {x: a}]


def test_digits_hide_noise():
    assert digits([-0.0, 2.7499999999999996, 1 - 2j], 3) == "(0, 2.75, 1 - 2i)"
    assert digits(0.125 - 1e-16, 2) == digits(0.125 + 1e-16, 2)


def epidemic():
    S, E, J, R, L, b, m, g, s, c, d = sp.symbols("S E J R L b m g s c d")
    infected = b * S * J / (S + E + J + R)
    rates = [L - infected - m * S + g * R, infected - (s + m) * E, s * E - (c + m + d) * J]
    return [*rates, c * J - (m + g) * R], [S, E, J, R], 3


def two_stages_each():
    x, y, z, w, a, h, r, b, c, d, e, g, m, p, n, q = sp.symbols("x y z w a h r b c d e g m p n q")
    eaten = a * y * w / (1 + h * y)
    rates = [r * y - (b + c) * x, b * x - d * y**2 - eaten, e * eaten - (g + m + p) * z]
    return [*rates, g * z - (n + q) * w], [x, y, z, w], 4


@pytest.mark.parametrize("system", [epidemic, two_stages_each])
def test_solve_needs_no_sympy_for_equilibria_that_are_quotients(system, monkeypatch):
    """SymPy's solve takes seconds on the second, and finds no end on the first."""
    rates, states, count = system()
    monkeypatch.delattr(sp, "solve")
    found = solve(rates, states)
    tops = [sp.numer(rate) for rate in factor(rates)]
    assert len({str(solution) for solution in found}) == count
    assert all(factor(at(tops, solution)) == [0] * 4 for solution in found)


def test_solve_turns_to_sympy_where_elimination_grows_too_large(monkeypatch):
    x, y, a = sp.symbols("x y a")
    monkeypatch.setattr("helpers.exact.elimination.MOST_TERMS", 0)
    assert solve([x + y - a, x - y], [x, y]) == [{x: a / 2, y: a / 2}]
