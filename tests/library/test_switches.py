"""Each clause and constant of the rule for switches, on a model whose answer is known exactly."""

import math

import pytest
import sympy as sp
from sympy.abc import c, t, x, y, z

from helpers import Model
from helpers.cycles import NotPeriodicError, Rest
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


def test_a_start_just_beside_a_threshold_is_not_on_it():
    assert final({x: 0, c: when(x > 5)}, [5 + 1e-10, 0], 2)["c"] == pytest.approx(2)


def test_a_crossing_by_a_millionth_counts():
    end = final({x: 5.000005 - x, c: STEP(x - 5)}, [0, 0], 30)
    assert end["c"] == pytest.approx(30 - math.log(1e6 + 1), rel=1e-5)


@pytest.mark.slow
def test_a_visit_that_is_shorter_than_a_step_counts():
    width = 0.02
    end = final({x: y, y: 2 - x, c: STEP(x - 2 - math.cos(width / 2))}, [1, 0, 0], 314)
    assert end["c"] == pytest.approx(50 * width, rel=1e-4)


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


def test_nor_are_the_days_of_a_clock_beside_slow_rates():
    is_day = STEP(sp.sin(2 * sp.pi * y))
    end = final({x: x * (1 - x / 1000) / 2000 - x * is_day / 500, y: 1, c: is_day}, [600, 0, 0], 30)
    assert end["c"] == pytest.approx(15)


def test_nor_are_thresholds_that_differ_only_by_rounding():
    tiers = sum(when(x > 1 + n * 1e-11) for n in range(8))
    assert final({x: 1, c: tiers}, [0, 0], 2)["c"] == pytest.approx(8)


@pytest.mark.slow
def test_nor_is_a_test_on_a_remainder_that_wraps_round():
    pace = when(sp.Mod(c, 60) < 30, 120, 60)
    assert final({x: 0.4 * x * (1 - x / 1000) - pace, c: pace}, [600, 0], 150)[
        "c"
    ] == pytest.approx(12000)


@pytest.mark.parametrize("wall", [2, 1e7])
def test_a_slide_is_refused_at_once_and_by_name(wall):
    rates = {x: 1 - wall * STEP(x - 3), y: STEP(y - 9)}
    with pytest.raises(IntegrationError, match=r"t = 2: the run slides .* Heaviside\(x - 3\)"):
        final(rates, [1, 1], 5)


EATEN = x * y / (1 + x)


@pytest.mark.one_quick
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


GROWTH, SEASON = 0.4 * x * (1 - x / 1000), when(sp.Mod(t, 1) < 0.5, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rates", "start", "rest"),
    [
        ({x: GROWTH - when(x < 500, 0.2, 0.1) * x}, [100], 500),
        ({x: GROWTH - when(x > 500, 0.2, 0.3) * x}, [900], 500),
        ({x: GROWTH - x / 10 - x * STEP(y - 10) / 10, y: 10 - y}, [600, 0], 750),
        ({x: GROWTH - x * sp.floor(y) / 100, y: 10 - y}, [600, 0], 775),
        ({x: GROWTH - when(x > when(y >= 10, 900, 300), x / 10), y: 10 - y}, [600, 0], 750),
    ],
)
def test_a_threshold_that_a_run_only_approaches_is_never_crossed(rates, start, rest):
    """Not by a new season, nor by a new stretch of the long run, nor in a test that holds it."""
    seasonal = {state: rate * SEASON for state, rate in rates.items()}
    assert final(seasonal, start, 200)["x"] == pytest.approx(rest)
    assert Model(rates).long_run({}, start).state["x"] == pytest.approx(rest)


def test_a_season_can_bring_a_threshold_to_a_state():
    assert final({x: 0, c: when(x > sp.floor(t))}, [5, 0], 9)["c"] == pytest.approx(5)


def test_a_total_whose_switch_the_others_rest_on_is_named():
    catch = when(c < 200, 50)
    model = Model({x: GROWTH - catch, c: catch, z: when(c >= 200, x / 10)})
    with pytest.raises(NotPeriodicError, match="z only adds up"):
        model.long_run({}, [600, 0, 0])


def test_a_quota_that_runs_out_just_as_its_season_ends_is_met_exactly():
    rates = {c: when(c < 10, SEASON), x: when(c >= 10), y: when(c > 10)}
    assert final(rates, [0, 0, 0], 9.9) == pytest.approx({"c": 10, "x": 0.4, "y": 0})


def test_a_remainder_that_wraps_round_is_not_left_on_its_switch():
    """At 700 exactly, the other harvest would hold the stock there."""
    rates = {x: GROWTH - when(sp.Mod(x, 100) > 0, 0.1, 0.12) * x}
    assert final(rates, [100], 100)["x"] == pytest.approx(750)


@pytest.mark.parametrize("level", [30, 50, 60, 70, 90, 100])
def test_a_start_on_a_threshold_leaves_it_the_way_that_its_rate_leads(level):
    """Rounding may put it on the other side, where it would rest."""
    growth, is_own = x * (1 - x / 100) / 2, x >= level if level < 80 else x <= level
    rates = {x: growth - when(is_own, 0.1, (1 - level / 100) / 2) * x}
    assert final(rates, [level], 200)["x"] == pytest.approx(80)


@pytest.mark.slow
def test_shallow_dips_far_apart_are_no_slide():
    """The stock only grazes its closure each time, and is well clear of it in between."""
    rates = {x: y - 1, y: 2 - x + 50 * STEP(2 - x), c: STEP(2 - x)}
    assert final(rates, [2 + 1e-4, 1, 0], 300)["x"] == pytest.approx(2, abs=2e-4)


CROSSING = math.log(5_000_001)  # of 10, by a y that goes from 9.5 to 10.0000001


@pytest.mark.parametrize(
    ("rate", "total"),
    [
        (sp.Mod(sp.floor(y), 20), 1000 - CROSSING),
        (when(x > 300 + 600 * STEP(y - 10), 15), 15 * CROSSING),
    ],
    ids=str,
)
def test_a_jump_inside_another_is_crossed_however_narrowly(rate, total):
    rates = {x: -5, y: 10.0000001 - y, c: rate}
    assert final(rates, [600, 9.5, 0], 100)["c"] == pytest.approx(total, rel=1e-3)


def test_a_start_can_be_on_a_threshold_that_another_jump_sets():
    assert final({x: 0, y: 0, c: when(x > sp.floor(y))}, [5, 5.5, 0], 1)["c"] == 0


def test_a_crossing_by_one_part_in_a_hundred_million_counts():
    end = final({x: x * (1 - x / 1e8) / 2, c: when(x > 1e8 - 1)}, [1e6, 0], 80)
    assert end["c"] == pytest.approx(80 - 2 * math.log(99 * (1e8 - 1)), rel=1e-4)


@pytest.mark.parametrize("t_end", [1, 100])
def test_a_stock_that_creeps_away_from_its_threshold_has_left_it_from_the_start(t_end):
    rates = {x: x * (1 - x / 100) / 2 - x * y / 100, y: 0, c: when(x < 100)}
    assert final(rates, [100, 1e-6, 0], t_end)["c"] == pytest.approx(t_end, rel=1e-5)


@pytest.mark.parametrize("cut_off", [1e-9, 1e-10, 1e-11])
def test_a_stock_that_is_fished_far_below_its_cut_off_stays_gone(cut_off):
    fishing, stocking = when((t > 5) & (t < 25), 2 * x), when(t < 1, 0.2)
    rate = when(x > cut_off, x * (1 - x) / 2) - fishing + stocking
    assert final({x: rate}, [0], 120)["x"] < cut_off


@pytest.mark.parametrize(("start", "total"), [([900, 2000], 1), ([90_000, 20], 0)])
def test_a_test_on_exponentials_that_are_far_apart(start, total):
    rates = {x: 0, y: 0, c: STEP(sp.exp(-x / 100) - sp.exp(-y / 2))}
    assert final(rates, [*start, 0], 1)["c"] == pytest.approx(total)


def test_a_test_on_exponentials_that_are_both_nearly_one():
    rates = {x: 0, y: 0, c: STEP(sp.exp(-x / 100) - sp.exp(-y / 2))}
    assert final(rates, [1e-30, 1e-30, 1], 1)["c"] == pytest.approx(2)


def test_a_test_that_is_undefined_when_a_season_begins_keeps_its_side():
    rates = {x: -1, y: 0, c: when(sp.sqrt(x) + y > 4) * (1 + STEP(t - 2))}
    assert final(rates, [1, 5, 0], 4)["c"] == pytest.approx(6)


def test_a_spiral_into_a_switch_goes_on_dithering_from_one_season_to_the_next():
    harvest = when(sp.Mod(t, 20) < 10, 1.3, 0.7) * y * STEP(0.3 - x) / 500
    rates = {x: x * (1 - x - y), y: y * (x - 0.3) - harvest}
    assert final(rates, [0.5, 0.4], 300)["x"] == pytest.approx(0.3, rel=1e-8)
