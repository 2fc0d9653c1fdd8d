"""What a run does up to a time does not depend on `t_end` or `points`. Nor does a stop."""

import math
import random
import re

import numpy as np
import pytest
import sympy as sp
from harness import published
from scipy.integrate import solve_ivp
from sympy.abc import c, t, x, y, z

from helpers import Model
from helpers.simulate import IntegrationError
from helpers.solver import crossings

STEP = sp.Heaviside
GROWTH = x * (1 - x / 100)
NUMBER = re.compile(r"\d[\d.]*(?:e[+-]?\d+)?")


def when(condition):
    return sp.Piecewise((1, condition), (0, True))


GUARDS = [STEP(x), STEP(x, 1), 1 - STEP(-x), (1 + sp.sign(x)) / 2, when(x >= 0), when(x > 0)]
GUARDS += [sp.Piecewise((0, x < 0), (1, True)), when(0.3 * x >= 0), STEP(x * (1 + y**2))]


def random_fishery(rng):
    """A stock and its predator, with a harvest that has a guard or a rule, and perhaps stocking."""

    def some(low, high):
        return round(rng.uniform(low, high), 2)

    effort = [1, 1 + sp.sin(t) / 2, when(sp.Mod(t, 1) < some(0.3, 0.9)), STEP(t - some(1, 9))]
    rules = [
        *GUARDS,
        1,
        sp.sqrt(x) / 3,
        sp.sign(x),
        STEP(x - some(5, 60)),
        when(x > some(1, 9) * y),
    ]
    rules += [when(c < (sp.floor(t) + 1) * some(5, 20)), sp.floor(x / 20) / 2, sp.frac(x / 30)]
    stocking = [0, some(5, 60) * STEP(t - some(5, 15)), some(5, 60) * sp.Max(0, sp.sin(t - 4))]
    stocking += [some(5, 60) * when(y < some(0.1, 3)), some(0.1, 0.6) * y]
    catch = some(15, 60) * rng.choice(effort) * rng.choice(rules)
    rates = {
        x: GROWTH - x * y / 50 - catch + rng.choice(stocking),
        y: y * (x / 100 - 0.4),
        c: catch,
    }
    return Model(rates), [some(10, 90), some(1, 20), 0]


def outcome(model, start, t_end, points):
    """The run, as far as it goes; the time of any stop; and its reason."""
    try:
        return model.simulate({}, start, t_end, points=points), math.inf, ""
    except IntegrationError as error:
        time, reason = re.fullmatch(r".*? at t = (\S+): (.*)", str(error)).groups()
        return error.partial, float(time), reason.partition(", past")[0]


def assert_alike(model, start, t_end, longer):
    """`longer` has pairs of t_end and points, whose samples fall on each whole time."""
    path, stop, reason = outcome(model, start, t_end, t_end + 1)
    assert "out of time" not in reason
    for other_end, points in longer:
        other, other_stop, other_reason = outcome(model, start, other_end, points)
        assert min(other_stop, t_end) == pytest.approx(min(stop, t_end), rel=1e-4, abs=1e-9)
        if reason:
            assert NUMBER.split(other_reason) == NUMBER.split(reason)
            times, others = (list(map(float, NUMBER.findall(r))) for r in (reason, other_reason))
            assert others == pytest.approx(times, rel=1e-5)
        early = {state: time for state, time in other.below_zero.items() if time < t_end}
        assert early == pytest.approx(path.below_zero, rel=1e-6)
        for time in range(math.ceil(min(0.99 * stop, t_end))):
            here, there = (one.y[:, abs(one.t - time).argmin()] for one in (path, other))
            assert there == pytest.approx(here, rel=1e-5, abs=1e-6), time


@pytest.mark.one_quick
@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(n, marks=pytest.mark.slow) for n in range(12, 80))]
)
def test_random_fisheries(seed):
    model, start = random_fishery(random.Random(seed))
    print(model, start)
    assert_alike(model, start, 16, [(20, None), (37, 38), (100, 1001)])


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("rates", "start"),
    [({x: x + 1e9}, [1e9]), ({x: -1, y: 1 / (x + 1e-9) / 1e30}, [700.1, 1]), ({x: x**2}, [1e-2])],
    ids=["overflow", "pole", "explosion"],
)
def test_a_stop_is_found_between_the_samples(rates, start):
    stops = [outcome(Model(rates), start, t_end, 2)[1] for t_end in (720, 3333, 1e6)]
    assert stops == pytest.approx([stops[0]] * 3, rel=1e-5) and stops[0] < 720


@pytest.mark.one_quick
@pytest.mark.parametrize("guard", GUARDS, ids=str)
def test_a_guarded_stock_stays_at_zero_until_it_is_restocked(guard):
    model = Model({x: GROWTH - 30 * guard + 40 * STEP(t - 45), y: 1e3 * (x - y), c: 30 * guard})
    for t_end in 30, 100, 60:
        path = model.simulate({}, [50, 0, 0], t_end)
        assert not path["x"][(path.t > 5.1442) & (path.t < 45)].any() and not path.below_zero
    assert path.final["x"] == pytest.approx(109.160770, abs=1e-6)
    assert path.final["c"] == pytest.approx(30 * (5.144128 + 15))


@pytest.mark.parametrize("t_end", [20, 40])
def test_so_it_does_under_a_quota_that_varies(t_end):
    path = Model({x: GROWTH - 30 * (1 + sp.sin(t) / 2) * when(x >= 0)}).simulate({}, [50], t_end)
    assert path["x"][path.t < 2.3302].all() and not path["x"][path.t > 2.3304].any()


@pytest.mark.parametrize("guard", GUARDS[:7], ids=str)
def test_an_empty_stock_yields_no_catch_in_any_season(guard):
    model = Model({x: x - 30 * guard * when(sp.Mod(t, 1) < 0.5), c: 30 * guard})
    assert model.simulate({}, [0, 0], 3).final == {"x": 0, "c": 0}


@pytest.mark.parametrize(
    ("jump", "total"),
    [(sp.Mod(x, 3), 9), (sp.Mod(x, -2), -6), (sp.frac(x / 2), 3), (sp.ceiling(x), 24)],
    ids=str,
)
def test_each_jump_of_a_state_keeps_its_formula_between_the_crossings(jump, total):
    assert Model({x: 1, y: jump}).simulate({}, [0.5, 0], 6).final["y"] == pytest.approx(total)


@pytest.mark.one_quick
@pytest.mark.parametrize(("stairs", "sign", "shift"), [(sp.floor, 1, -1), (sp.ceiling, -1, 1)])
def test_a_long_staircase_is_followed_without_a_stop_at_each_stair(
    stairs, sign, shift, monkeypatch
):
    cuts, cut = [], crossings.cut
    monkeypatch.setattr(crossings, "cut", lambda *given: cuts.append(1) or cut(*given))
    path = Model({x: sign, y: stairs(x)}, check=False).simulate({}, [0, 0], 1000)
    assert path.final["y"] == pytest.approx(1000 * (1000 * sign + shift) / 2, rel=1e-7)
    assert len(cuts) < 200  # of 1000 stairs


def test_a_loose_tolerance_is_tightened_where_there_is_a_switch():
    model = Model({x: y, y: -sp.sign(x) - x})
    end = model.simulate({}, [1, 0], 40 * np.pi / 3, rtol=1e-3).final
    assert end == pytest.approx({"x": 1, "y": 0}, abs=1e-7)


def test_a_stock_that_runs_out_just_as_a_season_ends():
    path = Model({x: -when(x >= 0) + x * STEP(t - 2) + 2 * STEP(t - 90)}).simulate({}, [2], 80)
    assert not path["x"][path.t > 2].any()


@pytest.mark.parametrize("t_end", [50, 1e4])
def test_too_little_stocking_is_a_slide_from_its_start(t_end):
    words = r"t = 45: x reaches zero at t = 5\.144128, and then the run slides along the switch Hea"
    with pytest.raises(IntegrationError, match=words):
        Model({x: GROWTH - 30 * STEP(x) + 10 * STEP(t - 45)}).simulate({}, [50], t_end)


def test_a_guarded_stage_that_another_feeds_is_named_with_its_time():
    paper = published("yaacob_mustapha")
    model = Model(paper.model.rates | {paper.X2: paper.model.rates[paper.X2] - STEP(paper.X2)})
    with pytest.raises(IntegrationError, match=r"X2 reaches zero at t = 1\.362097, and.* slides"):
        model.simulate(paper.p, paper.initial)


@pytest.mark.parametrize(
    ("rates", "words"),
    [
        ({x: STEP(t - 9) - sp.sqrt(x), y: 0}, "x reaches zero at t = 2, and then a rate is undef"),
        ({x: -STEP(x), y: y**2 / 5}, "t = 5: x reaches zero at t = 1, and then y diverges"),
        ({x: -STEP(x) + 2 * STEP(t - 2), y: y**2 / 5}, "t = 5: y diverges"),
        ({x: 1e-40 - 20 * x, y: y**2 / 5}, "t = 5: y diverges"),
    ],
)
def test_any_stop_names_the_stocks_that_are_at_zero_and_no_others(rates, words):
    with pytest.raises(IntegrationError, match=words):
        Model(rates).simulate({}, [1, 1], 10, points=2)


def test_so_does_one_in_a_late_stretch_of_the_long_run():
    with pytest.raises(IntegrationError, match="x reaches zero at t = 1, and then y diverges"):
        Model({x: -STEP(x), y: y**2, z: -z}).long_run({}, [1, 1e-4, 1])


def test_a_quota_whose_season_opens_on_a_trace_of_a_stock():
    model = Model({x: -20 * x - STEP(x) * when(t > 5)})
    assert model.simulate({}, [1], 10).final == {"x": 0}


@pytest.mark.slow
@pytest.mark.parametrize(("effort", "t_end", "end"), [(2, 100, 0.799741), (0.5, 30, 0.767752)])
def test_a_yearly_cap_is_followed(effort, t_end, end):
    catch = effort * x * when(c < (sp.floor(t) + 1) / 5)
    path = Model({x: x * (1 - x) - catch, c: catch}).simulate({}, [1, 0], t_end)
    assert path.final == pytest.approx({"x": end, "c": t_end / 5}, abs=1e-6)


def test_each_crossing_of_a_relay_is_where_another_solver_finds_it():
    def crossing(_, u, side):
        return u[0]

    crossing.terminal = True
    state, now, side = [1, 0], 0, 1
    while now < 30:
        crossing.direction = -side
        options = {"events": crossing, "args": [side], "rtol": 1e-13, "atol": 1e-13}
        done = solve_ivp(lambda _, u, s: [u[1], -s - u[0]], (now, 30), state, "DOP853", **options)
        state, now, side = done.y[:, -1], done.t[-1], -side
    model = Model({x: y, y: -sp.sign(x) - x})
    assert model.simulate({}, [1, 0], 30).y[:, -1] == pytest.approx(state, abs=1e-8)
    assert model.long_run({}, [1, 0]).period == pytest.approx(4 * np.pi / 3)


@pytest.mark.slow
@pytest.mark.parametrize("level", [1, 1.5])
def test_the_mean_of_a_cycle_that_crosses_a_switch(level):
    eaten = 1.9 * x * y / (1 + 0.57 * x)
    rates = {x: 0.66 * x * (1 - x / 7.18) - eaten, y: eaten - y * (0.46 + 0.14 * STEP(y - level))}
    cycle = Model(rates).long_run({}, [1, 1])
    with_total = Model(rates | {c: y}).simulate({}, [*cycle.orbit.y[:, 0], 0], cycle.period)
    assert cycle.mean["y"] == pytest.approx(with_total.final["c"] / cycle.period, rel=5e-7)


def test_a_branch_that_is_undefined_beyond_its_switch_is_left_there():
    model = Model({x: -1, y: sp.Piecewise((sp.sqrt(x - 1), x > 1), (0, True))})
    assert model.simulate({}, [2, 0], 5).final["y"] == pytest.approx(2 / 3)


@pytest.mark.slow
@pytest.mark.parametrize("level", [0, 3])
def test_a_run_that_spirals_into_a_switch_without_a_jump_does_not_slide(level):
    model = Model({x: y, y: level - x - y / 2 - (x - level) * when(x > level)})
    assert model.simulate({}, [5, 0], 400).final == pytest.approx({"x": level, "y": 0}, abs=1e-9)


@pytest.mark.parametrize(
    ("rates", "start", "rest"),
    [
        ({x: -x * sp.log(x / 100) / 2, z: -x * sp.log(x / 100) / 2}, [1, 0], [100, 99]),
        ({x: x * (1 - x / 3) - sp.Max(0, x - 3), z: sp.Max(0, x - 3)}, [20, 0], [3, 4.031204]),
        ({z: sp.log(x / y), x: -x * sp.log(x / y), y: 0}, [0, 3 * math.e, 3], [1, 3, 3]),
    ],
)
def test_a_total_that_settles_has_its_rest_whatever_its_formula(rates, start, rest):
    assert list(Model(rates).long_run({}, start).state.values()) == pytest.approx(rest)
