"""The code that we generate gives what SymPy itself gives, for seeded random formulas."""

import math
import operator
import random
import re

import numpy as np
import pytest
import sympy as sp
from sympy.abc import a, t, x, y

from helpers import Model
from helpers.exact.formulas import numeric
from helpers.simulate import IntegrationError
from helpers.solver.methods import Problem
from helpers.solver.onward import encoded
from helpers.solver.sides import on_first_sides
from helpers.solver.trajectory import starting_at
from helpers.store import sbml

ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv]
ARITHMETIC += [lambda u: -u, lambda u: -4 * u, lambda u: u / 3, lambda u: u**2, lambda u: 1 - u]
SMOOTH = [sp.exp, sp.log, sp.sqrt, sp.Abs, sp.sin, sp.cos, sp.tan, sp.tanh]
OTHERS = [sp.Heaviside, sp.sign, sp.floor, sp.ceiling, sp.frac]
OTHERS += [sp.atan, sp.sinh, sp.cosh, sp.erf, sp.sec, sp.cot, sp.sech, sp.cbrt]
OTHERS += [sp.csc, sp.csch, sp.coth, sp.asin, sp.gamma]
EXPORTED = [*ARITHMETIC, *(lambda u, *, f=f: f(u) for f in SMOOTH), lambda u, v: abs(u) ** v]
EXPORTED += [lambda u: sp.exp(-30 * u), lambda u: 2**u, lambda u: (1 + u) ** -1.5]
ALL = [*EXPORTED, *(lambda u, *, f=f: f(u) for f in OTHERS)]
ALL += [
    lambda u: sp.Mod(u, 1),
    lambda u, v: sp.Mod(u, v),
    lambda u, v: sp.Max(u, v),
    lambda u, v: sp.Min(u, v, 1),
    lambda u, v: sp.Piecewise((u, u < v), (v, True)),
    lambda u, v: sp.Piecewise((u, (u >= 1) & (v < 2)), (v, (u > v) | ~(v <= 0)), (0, True)),
    lambda u, v: sp.Piecewise((1, sp.Eq(sp.floor(u), 1)), (v, sp.Ne(u, v)), (0, True)),
]


def formula(rng, makers, leaves, depth):
    if not depth:
        return rng.choice([*leaves, *leaves, sp.Rational(rng.randint(1, 29), 7)])
    maker = rng.choice(makers)
    count = maker.__code__.co_argcount if hasattr(maker, "__code__") else 2
    depths = [depth - 1, rng.randrange(depth)][:count]
    return maker(*(formula(rng, makers, leaves, d) for d in depths))


def by_sympy(expr, point, digits=40):
    """From the leaves up. It refuses what is not real, or only real in the end."""
    if expr in point:
        return sp.Float(point[expr], digits)
    if isinstance(expr, sp.Piecewise):
        return by_sympy(next(e for e, test in expr.args if by_sympy(test, point)), point, digits)
    value = expr.func(*(by_sympy(arg, point, digits) for arg in expr.args)) if expr.args else expr
    if isinstance(value, sp.Expr) and not (value.is_zero or 1e-100 < abs(float(value)) < 1e100):
        raise TypeError("beyond floats")
    return value


def cases(seed, makers, leaves, count):
    """Formulas, with a point each and SymPy's value there, at which rounding does no harm."""
    rng = random.Random(seed)
    while count:
        point = {symbol: rng.uniform(0.1, 3) for symbol in (x, y, t, a)}
        point[y] *= rng.choice([-1, 1])
        try:
            expr = formula(rng, makers, leaves, rng.randint(2, 3))
            value = float(by_sympy(expr, point))
            nearby = float(by_sympy(expr, {s: v * (1 + 1e-12) for s, v in point.items()}))
            roughly = float(by_sympy(expr, point, digits=15))
        except (TypeError, ValueError, ZeroDivisionError, AttributeError):  # SymPy cannot build it
            continue
        is_tame = all(math.isclose(value, other, rel_tol=1e-9) for other in (nearby, roughly))
        if is_tame and expr.free_symbols:
            count -= 1
            yield expr, point, pytest.approx(value, rel=1e-7, abs=0 if value else 1e-12)


SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))]


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_a_formula_in_floats_in_mpmath_and_in_arrays(seed):
    for expr, point, value in cases(seed, ALL, [x, y, t], 60):
        for libraries in ("math", "mpmath"), ("mpmath",):
            assert float(numeric(expr, [*point], *libraries)(*point.values())) == value, expr
        with np.errstate(all="ignore"):
            found = numeric(expr, [*point], "scipy")(*(np.full((2, 3), v) for v in point.values()))
        assert np.ravel(found)[-1] == value, expr


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_the_rate_that_the_solver_is_given(seed):
    for expr, point, value in cases(100 + seed, ALL, [x, y, t, a], 60):
        model = Model({x: expr, y: -a * y})
        start = starting_at(("x", "y"), [point[x], point[y]])
        if expr.has(sp.zoo):  # in a branch that is not taken here; the manual has this limit
            with pytest.raises(ValueError, match="divides by zero"):
                model.simulate({"a": point[a]}, start.y[:, 0])
            continue
        flow, z = encoded(model._system({"a": point[a]}), start)
        scale, _ = flow.decode(z[None])
        if flow.switches.names:  # as it steps: with each switch held on the side that it is on
            season = Problem(flow, [], 9, 1e-11, {}, 0, True, inside=(0, 9))
            held = on_first_sides(season, np.r_[point[t], z]).rates(point[t], z)
            assert held == pytest.approx(flow.rates(point[t], z), rel=1e-9, abs=1e-13), expr
        found = flow.velocity(z, point[t])[0] * np.exp(scale[0, 0])
        assert found == pytest.approx(value.expected, rel=1e-7, abs=1e-13), expr  # beside y's


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS[:4])
def test_any_formula_is_followed_or_refused_in_words(seed):
    for expr, point, _ in cases(400 + seed, ALL, [x, y, t, a], 30):
        model = Model({x: expr, y: -a * y}, seconds=0.3)
        try:
            assert model.simulate({"a": point[a]}, [point[x], point[y]], 0.1).t[-1] == 0.1
        except (IntegrationError, ValueError) as error:
            assert re.search("integration failed|out of time|at these parameter", str(error)), expr


@pytest.mark.parametrize(
    ("rate", "end"),
    [
        (sp.Mod(t, 2**a), (2 ** (2 * 1.3137265413) + (3 - 2**1.3137265413) ** 2) / 2),
        (1 - sp.exp(-sp.exp(10**9 * y)), 3),
        (sp.Mod(y, sp.Piecewise((2, y < 9), (0, True))), 2.5),
        (sp.Piecewise((1, sp.Or(y > 1, sp.Gt(y, y))), (0, True)), 2),
    ],
    ids=str,
)
def test_formulas_that_sympy_handles_badly(rate, end):
    model = Model({x: rate, y: a / 1.3137265413})
    assert model.simulate({"a": 1.3137265413}, [0, 0], 3).final["x"] == pytest.approx(end)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS[:2])
def test_a_parameter_that_a_map_varies(seed):
    for expr, point, value in cases(200 + seed, ALL, [a], 40):
        found = Model({x: expr + a + 10 - x}).stability_map({}, {"a": [point[a], point[a]]})
        level = value.expected + point[a] + 10
        assert level < 0 or found.level("x") == pytest.approx(level), expr


def test_the_model_in_sbml():
    roadrunner = pytest.importorskip("roadrunner", reason="no libroadrunner here")
    for expr, point, value in cases(300, EXPORTED, [x, y, a], 40):
        if expr.has(sp.re, sp.im):  # which SymPy makes of some Abs, and the export refuses
            continue
        document = sbml.document("", {x: expr, y: -y}, {"a": point[a]}, [point[x], point[y]])
        assert roadrunner.RoadRunner(document.decode()).getRatesOfChange()[0] == value, expr


@pytest.mark.parametrize(
    ("rate", "end"),
    [
        (sp.Max(0, 1 - 4 * sp.Mod(t, 1)), 1.25),
        (sp.Max(0, 1 - 4 * sp.frac(t)), 1.25),
        (sp.exp(-3 * sp.Mod(t, 1)), 10 * (1 - math.exp(-3)) / 3),
        (sp.Piecewise((1 - sp.Mod(t, 5) / 2, sp.Mod(t, 5) < 2), (0, True)), 2),
        (1 / (1 + sp.exp(-10 * (t - 5.0))), 5),
        (1 / (1 + sp.exp(-200 * (t - 5))), 5),
        (sp.sech(200 * (t - 5)) ** 2, 0.01),
    ],
    ids=str,
)
def test_a_season_adds_up_to_its_area(rate, end):
    assert Model({x: rate}).simulate({}, [0], 10).final["x"] == pytest.approx(end, rel=1e-8)


def test_a_steep_step_in_a_state_is_where_it_was_written():
    """SymPy turns exp(50.0 - 10 y) into 5e21 exp(-10 y), so that exp must keep its digits."""
    model = Model({x: 1 / (1 + sp.exp(-10 * (y - 5.0))), y: 1})
    assert model.simulate({}, [0, 0], 10).final["x"] == pytest.approx(5, rel=1e-8)


@pytest.mark.one_quick
@pytest.mark.parametrize("level", [1e-40, 1e-9, 0.5, 60])
@pytest.mark.parametrize(
    "rate",
    [
        1 - sp.exp(-x),
        y * sp.exp(-x) - y + x * y / 2,
        1.0 - a * sp.exp(-2 * x),
        1 - (a + x) ** (-y / 4.0),
        (1 - sp.exp(-x)) / (1 + 1e20 * sp.exp(-x)),
        1 - (1 + x / 3) ** -2.5,
        1 - 2 / (1 + sp.exp(x)),
        sp.log(1 + x),
        sp.Min(1, 1 - 2**-x),
        x * sp.exp(-x),
        sp.exp(-x) - sp.exp(-2 * x),
        sp.sqrt(4 + x) - 2,
        1 - ((1 - x / 5) ** 2) ** 0.75,
        1 - (1 + x / (1 + y)) ** -1.5,
        1 - sp.exp(-x * y) ** 0.05,
        x + 20 - sp.sqrt((x + 20) ** 2 - 72 * x),
        1 - (1 / (1 + x**12)) ** 0.02,
        1 - sp.Max(0, 1 - x / 5) ** 1.5,
        sp.Rational(10**7 + 1, 10**7) - sp.exp(-x),
        x * (1 + x) ** -30.5,
    ],
    ids=str,
)
def test_an_exponential_keeps_its_digits_at_both_ends(rate, level):
    start = starting_at(("x", "y"), [level, 2])
    flow, z = encoded(Model({x: rate, y: -a * y})._system({"a": 1}), start)
    found = flow.velocity(z, 0)[0] * np.exp(flow.decode(z[None])[0][0, 0])
    exactly = sp.nsimplify(rate).subs({x: sp.Float(level, 200), y: 2, a: 1}).evalf(200)
    assert found == pytest.approx(float(exactly), rel=1e-9, abs=0)


def test_a_high_power_of_a_late_time_is_not_multiplied_out():
    model = Model({x: 1 / (1 + (t - a) ** 8)})
    area = math.pi / 4 / math.sin(math.pi / 8)
    assert model.simulate({"a": 500}, [0], 1000).final["x"] == pytest.approx(area, rel=1e-8)


def test_a_delay_is_refused_as_one():
    with pytest.raises(ValueError, match="Delays.*are not followed"):
        Model({x: -sp.Function("x")(t - 1)}).simulate({}, [1])


@pytest.mark.parametrize("below", [sp.Max(0, -y), -sp.Min(y, 0), -y * sp.Heaviside(-y)], ids=str)
def test_a_part_that_counts_only_below_zero_is_not_dropped(below):
    assert Model({x: below, y: -1}).simulate({}, [0, 1], 3).final["x"] == pytest.approx(2)


def test_a_power_whose_digits_cannot_be_kept_is_left_as_written():
    """Or its state would be followed in logarithms, with a rate of mere noise, and very slowly."""
    assert Model({x: 1 - sp.cos(x) ** 1.5})._system({}).parts == (sp.cos(x) ** 1.5,)
