"""Each clause and constant of the rule for switches, on a model whose answer is known exactly."""

import math

import pytest
import sympy as sp
from sympy.abc import c, t, x, y, z

from helpers import Model
from helpers.cycles import Rest
from helpers.simulate import IntegrationError

STEP = sp.Heaviside


def when(condition, then=1, otherwise=0):
    return sp.Piecewise((then, condition), (otherwise, True))


def final(rates, start, t_end):
    return Model(rates, seconds=5).simulate({}, start, t_end, points=2).final


def test_a_quota_is_met_to_the_last_digits():
    assert final({c: when(c < 5)}, [0], 10)["c"] == pytest.approx(5, rel=1e-13)


def test_a_run_is_taken_back_to_where_it_crossed():
    """It is so slow there that several steps pass before it is sure to have crossed."""
    rates = {x: 1e-7, y: z, z: 2 - y, c: when(x > 2)}
    assert final(rates, [2 - 1e-7, 1, 0, 0], 3)["c"] == pytest.approx(2, rel=1e-6)


def test_a_crossing_by_a_millionth_counts():
    end = final({x: 5.000005 - x, c: STEP(x - 5)}, [0, 0], 30)
    assert end["c"] == pytest.approx(30 - math.log(1e6 + 1), rel=1e-5)


def test_a_visit_that_is_shorter_than_a_step_counts():
    width = 0.04
    end = final({x: y, y: 2 - x, c: STEP(x - 2 - math.cos(width / 2))}, [1, 0, 0], 100 * math.pi)
    assert end["c"] == pytest.approx(50 * width, rel=1e-5)


def test_to_pass_over_a_threshold_is_not_to_stop_on_it():
    rate = sp.Piecewise((1, x < 1000), (2, x > 1000), (0, True))
    assert final({x: rate}, [999], 2)["x"] == pytest.approx(1002)


def test_a_test_that_is_undefined_just_beyond_a_guard_keeps_its_side():
    rates = {x: -STEP(x) + STEP(t - 9), y: 1, c: when(sp.sqrt(x) + y >= 4)}
    assert final(rates, [1, 0, 0], 6)["c"] == pytest.approx(2)


def test_a_ratio_that_is_undefined_at_the_start_gets_its_side_later():
    assert final({x: 1, y: 3, c: when(y / x > 2)}, [0, 0, 0], 5)["c"] == pytest.approx(5)


def test_a_population_below_any_float_is_still_above_zero():
    assert final({x: -100 * x, c: when(x > 0)}, [1, 0], 20)["c"] == pytest.approx(20)


def test_a_stock_that_ran_out_an_instant_before_the_end_is_at_zero():
    assert final({x: -STEP(x) + STEP(t - 9)}, [2], 2 + 1e-11)["x"] == 0


def test_a_level_just_below_one_is_not_rounded_at_another_crossing():
    end = final({x: 0, y: when(y < 1)}, [1 - 1e-8, 0], 2)
    assert end["x"] == pytest.approx(1 - 1e-8, rel=1e-14)


def test_quick_swings_across_a_switch_are_no_slide():
    speed = 0.002  # so that each half swing takes twice as long
    end = final({x: y, y: -sp.sign(x - 1)}, [1, speed], 80 * speed)
    assert end["y"] == pytest.approx(speed, rel=1e-4)


def test_a_few_quick_returns_are_no_slide():
    """The swings of the test above, ten times as quick, but only three of them."""
    speed = 0.0002
    end = final({x: y, y: -sp.sign(x - 0.01)}, [0.01, speed], 12.5 * speed)
    assert end["y"] == pytest.approx(speed / 2, rel=1e-3)


def test_a_slide_is_refused_at_once_and_by_name():
    rates = {x: 1 - 2 * STEP(x - 3), y: STEP(y - 9)}
    with pytest.raises(IntegrationError, match=r"t = 2: the run slides .* Heaviside\(x - 3\)"):
        final(rates, [1, 1], 5)


EATEN = x * y / (1 + x)


@pytest.mark.parametrize(
    ("rates", "start", "rest"),
    [
        ({x: x * (1 - x / 10) - x * STEP(x - 5) / 2}, [9], [5]),
        ({x: x * (1 - x / 2) - EATEN, y: EATEN - y / 2 - y * STEP(1 - x) / 20}, [2, 1], [1, 1]),
        ({x: x * (1 - x / 2) - EATEN, y: EATEN - y / 2 + y * STEP(x - 1) / 20}, [2, 1], [1, 1]),
        ({x: x * (1 - x / 2) - EATEN, y: EATEN - y / 2 - 15 * y * STEP(1 - x)}, [2, 1], [1, 1]),
    ],
)
def test_a_run_that_comes_to_rest_on_a_switch_is_no_cycle(rates, start, rest):
    fate = Model(rates).long_run({}, start)
    assert isinstance(fate, Rest) and list(fate.state.values()) == pytest.approx(rest)
