"""Rounding, budgets and odd rates never give a wrong number in silence."""

import math
import time

import numpy as np
import pytest
import sympy as sp
from sympy.abc import a, b, n, q, s, t, u, v, x, y, z

from helpers import Model, solve, solve_one
from helpers.cycles import NotPeriodicError
from helpers.exact import budget
from helpers.simulate import IntegrationError

GAME = Model({x: 10 * x * (1 - x) * (1 - 2 * n) * (1 + x), n: n * (1 - n) * (3 * x - 1)})


@pytest.mark.parametrize("points", [None, 2])
@pytest.mark.parametrize(
    ("rates", "start"),
    [
        ({q: q * (1 - q) * s, s: -1}, [0.5, 8]),
        ({q: q * (1 - q) * 20 * sp.cos(t / 4)}, [0.5]),
        ({q: (2 - q**2) * (8 - t)}, [0]),
    ],
)
def test_a_level_that_rounding_makes_a_trap_is_refused_with_the_remedy(rates, start, points):
    with pytest.raises(
        IntegrationError, match=r"q hangs on rounding.*repels it.*log\(q/\(1 - q\)\)"
    ):
        Model(rates).simulate({}, start, 16, points=points)


@pytest.mark.parametrize("points", [None, 2])
@pytest.mark.parametrize("level", [1, -1])
@pytest.mark.parametrize("both", [1, 1e-3])
def test_a_level_is_a_trap_only_once_errors_would_swamp_the_answer(both, level, points):
    """The log-odds of q rise by depth**2 / 2 and fall back: by 14 is 1e6, and by 28 is 1e12."""
    model = Model({q: q * (1 - q / level) * s * u / v, s: -1, u: 0, v: 0})

    def there_and_back(rise):
        depth = math.sqrt(2 * rise)
        start = [level / 2, depth, both, both]
        return model.simulate({}, start, 2 * depth, points=points).final["q"]

    assert there_and_back(9) == pytest.approx(level / 2, rel=1e-6)
    assert there_and_back(14) == pytest.approx(level / 2, rel=1e-5)
    with pytest.raises(IntegrationError, match="q hangs on rounding.*repels it"):
        there_and_back(28)


@pytest.mark.slow
@pytest.mark.parametrize("points", [None, 2])
def test_an_error_that_grows_over_thousands_of_steps_is_added_up(points):
    model = Model({q: q * (1 - q) * s, s: -1, u: 100 * v, v: -100 * u})
    with pytest.raises(IntegrationError, match="rounding"):
        model.simulate({}, [0.5, 6, 1, 0], 12, points=points)


def test_a_run_that_ends_at_its_capacity_or_starts_on_a_level_stays_there():
    seasons = Model({x: x * (1 - x / 3) * (1 - 2 * sp.cos(2 * sp.pi * t))})
    assert seasons.simulate({}, [0.5], 2000, points=2).final["x"] == pytest.approx(3, rel=1e-9)
    assert Model({x: x * (1 - x / 3)}).long_run({}, [0.5]).state == {"x": 3}
    assert Model({x: x * (x - 1)}).long_run({}, [1]).state == {"x": 1}


def test_a_cycle_near_a_level_is_found_and_one_too_near_is_refused():
    cycle = GAME.long_run({}, [0.5, 0.1])
    assert (cycle.period, cycle.stability) == (pytest.approx(7.162482, abs=1e-6), "neutral")
    for method, error in (GAME.long_run, NotPeriodicError), (GAME.simulate, IntegrationError):
        with pytest.raises(error, match="rounding"):
            method({}, [0.5, 0.001])


def test_no_run_rests_at_a_saddle_that_only_rounding_leads_to():
    """x - y shrinks below any digit of x, and then has cause to grow."""
    model = Model({x: 1 - x + (x - y) * s, y: 1 - y - (x - y) * s, s: (1 - s) / 100})
    with pytest.raises(NotPeriodicError, match="rounding"):
        model.long_run({}, [1, 2, -3])
    assert model.long_run({}, [2, 2, -3]).state == {"x": 1, "y": 1, "s": 1}


@pytest.mark.slow
def test_a_model_and_its_mirror_image_agree_or_one_says_why():
    rng, outcomes = np.random.default_rng(0), []
    for _ in range(40):
        c, force, bend = np.round(10 ** rng.uniform([-2, 0, -1], [2, 1.3, 0.5]), 2)
        rates = {x: force * x * (1 - x / c) * (1 + bend * x / c) * y, y: z, z: -y - x * z / c / 20}
        mirror = {k: (-1 if k == x else 1) * rate.subs(x, c - x) for k, rate in rates.items()}
        share, others = rng.uniform(0.1, 0.9), rng.uniform(-1, 1, 2)
        try:
            one = Model(rates).simulate({}, [c * share, *others], 15, points=50)
            other = Model(mirror).simulate({}, [c - c * share, *others], 15, points=50)
            assert one["x"] == pytest.approx(c - other["x"], abs=1e-4 * c)
            outcomes.append("agree")
        except IntegrationError as error:
            outcomes.append("rounding" if "rounding" in str(error) else str(error))
    assert set(outcomes) == {"agree", "rounding"} and outcomes.count("agree") > 15


def test_changing_an_answer_changes_no_later_one():
    model = Model({x: x * (1 - x)})
    model.long_run({}, [0.5]).state["x"] = model.jacobian[0] = 7
    assert model.long_run({}, [0.5]).state == {"x": 1} and model.jacobian[0] == 1 - 2 * x


def test_a_budget_is_spent_by_work_and_not_by_waiting():
    def wait_and_work():
        time.sleep(0.1)
        assert not budget.is_spent()
        while not budget.is_spent():
            math.factorial(1000)

    budget.within(0.05, wait_and_work)
    assert not budget.is_spent()


@pytest.mark.parametrize(
    ("season", "end"),
    [
        (sp.sin(sp.pi * sp.Mod(t, 1)), 0.8426504),
        (sp.sin(sp.pi * (t - sp.floor(t))), 0.8426504),
        (sp.cos(abs(t - 5)), 1.0784060),
        (sp.Derivative(sp.sin(t - 5), t), 1.0784060),
        (sp.sin(sp.sqrt(t)), 0.9607937),
        (sp.Piecewise((sp.sin(sp.sqrt(t - 11)), t > 11), (0, True)), 1 / (1 + math.exp(-10))),
    ],
)
def test_any_function_of_time_runs(season, end):
    path = Model({x: x * (1 - x) - season * x / 4}).simulate({}, [0.5], 10)
    assert path.final["x"] == pytest.approx(end, abs=1e-7)


def test_a_function_without_a_formula_is_named():
    with pytest.raises(ValueError, match=r"f\(t\) has no formula"):
        Model({x: sp.Function("f")(t)}).simulate({}, [1])


def test_a_long_run_that_finds_nothing_in_time_does_not_blame_t_end():
    eaten, radius = 12.56 * x * y / ((1 + u / 20) / 4 + x), u**2 + v**2
    rates = {x: 6.28 * x * (1 - x) - eaten, y: eaten - 6.28 * y}
    rates |= {u: u - 2 * sp.pi * v - radius * u, v: 2 * sp.pi * u + v - radius * v}
    with pytest.raises(NotPeriodicError, match="time ran out at t = ") as raised:
        Model(rates, seconds=0.5).long_run({}, [0.1, 0.1, 1, 0])
    assert "t_end" not in str(raised.value) and "seconds=" in str(raised.value)
    assert "chaotic" not in str(raised.value)


def test_time_that_runs_out_within_the_first_stretch_is_not_said_to_at_zero(monkeypatch):
    monkeypatch.setattr(budget, "is_spent", lambda: True)
    with pytest.raises(NotPeriodicError, match=r"time ran out at t = (?!0,)"):
        Model({x: y, y: 1 - x - sp.sign(x - 1)}).long_run({}, [2, 0])


def test_a_run_that_only_drifts_is_not_called_chaotic():
    with pytest.raises(NotPeriodicError, match="neither at rest nor on a cycle$"):
        Model({x: 1 / x}).long_run({}, [1])


def test_the_time_limit_holds_while_the_values_are_put_in(monkeypatch):
    monkeypatch.setattr("helpers.model.LEAST_PREPARATION", 0)
    monkeypatch.setattr("helpers.model.build", lambda *_: sum(n for n in iter(int, 1)))
    with pytest.raises(ValueError, match="out of time; the values could not be put.*seconds="):
        Model({x: -x}, seconds=0.2).simulate({}, [1])


@pytest.mark.parametrize(
    ("rate", "words"),
    [
        (sp.Rem(x, 2), r"Rem\(x, 2\) has no numerical form"),
        (sp.Heaviside(sp.li(x) - 1), r"li\(x\) - 1 has no numerical form"),
        (sp.Product(x + u, (u, 1, 2)), "Product.* has no numerical form"),
        (sp.Max(x, sp.asin(2 * a)), r"asin\(2\*a\)\) is no real number"),
        (sp.sign(x) / y, "divides by zero where there is no y"),
    ],
    ids=str,
)
def test_a_formula_that_cannot_be_computed_is_named(rate, words):
    with pytest.raises(ValueError, match=words):
        Model({x: rate, y: -a * y}).simulate({"a": 1}, [3, 0])


def test_more_points_than_memory_holds_are_refused():
    with pytest.raises(ValueError, match="at most 50,000,000"):
        Model({x: -x}).simulate({}, [1], points=10**10)


def test_a_run_that_stops_keeps_no_zero_from_after_the_stop():
    """The solver steps over the pole, and so on to the zero."""
    with pytest.raises(IntegrationError, match="denominator") as raised:
        Model({x: -1, y: 1 / (x - 1) / 1e30}).simulate({}, [2.1, 1], 50)
    assert raised.value.partial.below_zero == {}


@pytest.mark.slow
def test_work_before_the_first_sample_is_not_thrown_away():
    path = Model({x: z * y, y: z * (1 - x), z: -z / 25000}).simulate({}, [2, 0, 1], 1e8)
    assert path.final["x"] == pytest.approx(1 + math.cos(25000), abs=1e-6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rate", [x + 1e9, x * (1 - x / 1e9) + x**2 / 1e9])
def test_a_state_beyond_any_float_diverges(rate):
    with pytest.raises(IntegrationError, match="x diverges") as raised:
        Model({x: rate}).simulate({}, [1e9], 700)
    assert np.isfinite(raised.value.partial.y).all()


def test_solve_gives_up_in_time(monkeypatch):
    monkeypatch.setattr(budget, "SECONDS", 0.2)
    monkeypatch.setattr(sp, "solve", lambda *_, **__: sum(n for n in iter(int, 1)))
    with pytest.raises(ValueError, match=r"out of time.*run\.equilibria"):
        solve(x**2 - a, x)


def test_a_derivation_gets_the_one_solution_that_it_means_or_stops():
    assert solve_one([x * (a - y), y * (x - b)], [x, y], nonzero=x) == {x: b, y: a}
    for equations, many in ([x**2 - a, y], "2"), ([x - a * y], "a whole family"), ([x, y], "0"):
        with pytest.raises(ValueError, match=f"one solution for .*, not {many}; run.equilibria"):
            solve_one(equations, [x, y], nonzero=x)
