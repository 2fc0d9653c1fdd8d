"""A run is right, or it is refused with its true cause. The answers here are known on paper."""

import math
import pickle
import random

import numpy as np
import pytest
import sympy as sp
from harness import slow
from sympy.abc import a, c, s, t, x, y, z

from helpers import Model, atlas, canvas, plots
from helpers.cycles import NotPeriodicError
from helpers.drawing.plots import Plots
from helpers.equilibria import ContinuumWarning
from helpers.findings import solved
from helpers.simulate import IntegrationError

LORENZ = {x: 10 * (y - x), y: x * (28 - z) - y, z: x * y - 8 * z / 3}
RIVALS = {x: x * (1 - x - 2 * y), y: y * (1 - y - 3 * x)}  # y = 2 x parts their two fates
SEEDS = [0, *slow(*range(1, 6))]


def when(condition, then=1, otherwise=0):
    return sp.Piecewise((then, condition), (otherwise, True))


def final(rates, start, t_end):
    return Model(rates).simulate({}, start, t_end, points=2).final


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("rates", "start", "t_end", "cause"),
    [
        (LORENZ, [1, 1, 1], 60, "seems chaotic.*check=False"),
        (RIVALS, [0.05, 0.1], 300, "border or a level that repels"),
        ({x: when(t < 40, 1, -1) * sp.sin(x)}, [1], 80, "border or a level that repels"),
        ({x: s * (1 - x), s: -1}, [0, 9], 18, "border or a level that repels"),
        (
            {x: y, y: 9 - x - y / 5, c: sp.Heaviside(x - 9)},
            [9, 1, 0],
            400,
            r"switch Heaviside\(x - 9\); move",
        ),
        ({x: 2 * (sp.log(2 + x) - sp.log(2)) - when(t < 30, 3 * x)}, [1], 80, "x is so low that"),
        ({x: -x, y: (sp.log(2 + x) - sp.log(2)) / x}, [1, 0], 60, "x is so low that"),
        *slow(
            ({x: x * (1 - x / 100 - y), y: sp.Heaviside(x - 50) - y}, [90, 0], 100, "the switch"),
            (
                {x: x * (1 - y), y: y * (x - 1)},
                [30, 1],
                3e4,
                "errors of so many steps have added up",
            ),
        ),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_what_hangs_on_rounding_is_refused_with_one_cause(rates, start, t_end, cause):
    with pytest.raises(IntegrationError, match=cause) as caught:
        Model(rates).simulate({}, start, t_end)
    error = caught.value
    assert 0 < error.partial.t[-1] <= error.time < t_end and not error.is_singular


def test_what_comes_before_a_refusal_is_right_and_is_what_a_notebook_draws():
    path = solved(Model(RIVALS), {"initial": [0.05, 0.1], "t_end": 300}, {})
    assert path["x"] == pytest.approx(1 / (5 + 15 * np.exp(-path.t)), rel=1e-5) and path.t[-1] > 20
    assert "curves end early" in path.remark and "hangs on rounding" in path.remark


def test_without_the_check_an_attractor_can_be_drawn_also_in_another_process():
    model = pickle.loads(pickle.dumps(Model(LORENZ, check=False)))
    assert model.simulate({}, [1, 1, 1], 60).t[-1] == 60


def test_a_run_that_fails_its_first_check_is_made_more_finely():
    end = final({x: (y - x) / 2, y: (x - y) / 2, c: when(abs(x - y) < 1e-6)}, [2, 1, 0], 20)
    assert end["c"] == pytest.approx(20 - math.log(1e6), rel=2e-6)


def test_a_start_that_is_exactly_at_rest_stays_there_though_it_is_unstable():
    assert final({x: 5 * (x - 1), y: -y}, [1, 1], 100)["x"] == 1


@pytest.mark.parametrize("rates", [RIVALS, {s: r * sp.exp(x - y) for s, r in RIVALS.items()}])
def test_a_long_run_from_a_border_is_the_saddle_or_is_refused(rates):
    try:
        assert Model(rates).long_run({}, [0.05, 0.1]).state == pytest.approx({"x": 0.2, "y": 0.4})
    except NotPeriodicError as error:
        assert "rounding" in str(error)
    assert Model(rates).long_run({}, [0.050001, 0.1]).state == pytest.approx({"x": 1, "y": 0})


def test_so_does_one_that_rounding_would_push_off_and_its_long_run_is_no_divergence():
    quota = Model({x: x * (1 - x / 100) - 16})
    assert quota.simulate({}, [20]).final == quota.long_run({}, [20]).state == {"x": 20}
    with pytest.raises(NotPeriodicError, match="rounding"):
        Model({x: x**2 - 2}).long_run({}, [math.sqrt(2) + 4e-16])


def test_a_state_that_a_balance_keeps_at_zero_is_no_cause_for_doubt():
    end = final({x: x * (1 - sp.sqrt(x / 75)), y: x - 75}, [75, 0], 100)
    assert end == pytest.approx({"x": 75, "y": 0}, abs=1e-9)


def test_an_invasion_from_so_low_that_a_rate_cancels_is_refused():
    model = Model({x: sp.log(2 + x) - sp.log(2) - x / 10})
    for method in model.simulate, model.long_run:
        with pytest.raises((IntegrationError, NotPeriodicError), match="x is so low that"):
            method({}, [1e-17])


@pytest.mark.parametrize("tiny", [1e-11, 1e-30])
def test_a_stock_that_only_decays_passes_a_tiny_threshold_on_time(tiny):
    rates = {x: when((t > 1) & (t < 2)) - 5 * x, y: when((x < tiny) & (t > 3))}
    passing = 2 + math.log((1 - math.exp(-5)) / 5 / tiny) / 5
    assert final(rates, [0, 0], 30)["y"] == pytest.approx(30 - passing)


PULSES = {  # of u, and the area under each
    "bell": (lambda u: sp.exp(-(u**2)), math.sqrt(math.pi)),
    "sech": (lambda u: 1 / sp.cosh(u), math.pi),
    "two steps": (lambda u: sp.tanh(u + 1) - sp.tanh(u - 1), 4),
    "two sigmoids": (lambda u: 1 / (1 + sp.exp(-u - 1)) - 1 / (1 + sp.exp(1 - u)), 2),
    "hill": (lambda u: 1 / (1 + u**8), math.pi / 4 / math.sin(math.pi / 8)),
    "low hill": (lambda u: 1 / (1 + u**4), math.pi / math.sqrt(2)),
    "nested": (lambda u: (1 + u**2) ** -3, 3 * math.pi / 8),
    "hat": (lambda u: sp.Max(0, 1 - abs(u)), 1),
    "two ramps": (lambda u: sp.Max(0, 1 - u) * sp.Max(0, 1 + u), 4 / 3),
    "window": (lambda u: when(abs(u) < 1), 2),
    "square": (lambda u: when(sp.expand(u**2) < 1), 2),
}


@pytest.mark.one_quick
@pytest.mark.parametrize("clock", [t, s])
@pytest.mark.parametrize("shape", PULSES)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_narrow_pulse_counts_wherever_it_lies(seed, shape, clock):
    rng, (pulse, area) = random.Random(f"{seed} {shape}"), PULSES[shape]
    middle, width = round(rng.uniform(20, 90), 2), rng.choice([0.002, 0.005, 0.02])
    rates = {x: -x * pulse((clock - middle) / width) / width, s: 1}
    t_end = rng.choice([100, 1000, 5000])
    assert final(rates, [1, 0], t_end)["x"] == pytest.approx(math.exp(-area), rel=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_high_power_of_a_difference_keeps_its_digits(seed):
    rng = random.Random(seed)
    level, power = rng.choice([50, 293, 2020]), rng.randrange(3, 12)
    end = Model({x: -((x - level) ** a)}).simulate({"a": power}, [level + 1], 100).final["x"]
    assert end - level == pytest.approx((1 + 100 * (power - 1)) ** (1 / (1 - power)), rel=1e-6)


@pytest.mark.parametrize("two", [2, 2.0, 4, 4.0])
def test_a_whole_power_in_a_sum_that_cancels_may_have_a_negative_base(two):
    rate = 1 - (1 - x / 100) ** two
    assert final({x: rate}, [150], 5000)["x"] == pytest.approx(200)
    assert final({x: -rate}, [1e-20], 100)["x"] == pytest.approx(1e-20 * math.exp(-two), 1e-6, 0)


@pytest.mark.parametrize("clock", [t, s])
@pytest.mark.parametrize("depth", [30, 100, 300])
def test_a_trough_of_any_depth_before_a_restocking(depth, clock):
    rates = {x: when(clock < 10, -1, 1) * depth * x / 10 + 5 * sp.Heaviside(clock - 25), s: 1}
    assert final(rates, [7, 0], 20)["x"] == pytest.approx(7, rel=1e-6)


@pytest.mark.parametrize(
    ("test", "holds"),
    [(c > 200, 0), (c >= 200, 1), (c / 7 > 200 / 7, 0), (sp.sqrt(c) >= sp.sqrt(200), 1)],
    ids=str,
)
def test_a_run_that_stops_on_a_threshold_is_on_it_whatever_else_crosses_then(test, holds):
    rates = {c: when(c < 200, 20), x: when(test), s: 20, y: when(s > 200)}
    assert final(rates, [0] * 4, 15) == pytest.approx({"c": 200, "x": 5 * holds, "s": 300, "y": 5})


@pytest.mark.one_quick
@pytest.mark.parametrize("points", [None, 2, 2001])
@pytest.mark.parametrize("depth", [10, 1e-4])
def test_a_dip_below_zero_between_two_samples_is_found(depth, points):
    height = 20 + depth
    model = Model({x: -sp.pi * height * sp.sin(2 * sp.pi * t)}, check=False)
    path = model.simulate({}, [20], 2000 if depth > 1 else 3, points=points)
    time = math.acos(1 - 40 / height) / (2 * math.pi)
    assert path.below_zero == pytest.approx({"x": time}, rel=1e-5)


def test_a_map_does_not_deny_that_runs_end_at_an_origin_where_a_rate_is_undefined():
    eaten = a * x * y / (x + y)
    model = Model({x: x * (1 - x) - eaten, y: c * eaten - y / 2})
    assert max(model.simulate({"a": 5, "c": 0.3}, [1, 1], 200).final.values()) < 1e-9
    figure, ax = plots.panels()
    grid = {"a": np.linspace(4, 6, 5), "c": np.linspace(0.25, 0.35, 5)}
    with pytest.warns(ContinuumWarning, match="0/0 at the origin"):
        assert model.stability_map({}, grid).singular.all()
        atlas.regions(Plots({"x": "prey", "y": "predators"}), ax, model, {"a": 5, "c": 0.3}, grid)
    labels = ax.get_legend_handles_labels()[1]
    assert "no stable point" not in labels and "0/0" in labels[0] + canvas.notes(figure).remarks[0]
    assert not Model({x: x * (1 - x / (a + x))}).stability_map({}, {"a": [1]}).singular.any()


@pytest.mark.parametrize("power", [4, *slow(1, 2, 6)])
@pytest.mark.parametrize("rtol", [1e-13, *slow(1e-11)])
def test_a_gate_opens_as_a_stock_leaves_zero_however_slowly(power, rtol):
    inflow = 5 * sp.Max(0, -sp.sin(2 * sp.pi * t)) ** power
    path = Model({x: inflow - 3 * x, y: sp.Heaviside(x)}).simulate({}, [0, 0], 2, rtol=rtol)
    assert path.final["y"] == pytest.approx(1.5, rel=1e-6)
    later = Model({x: sp.Max(0, t - 0.7) ** (4 * power) - 3 * x, y: sp.Heaviside(x)})
    assert later.simulate({}, [0, 0], 2, rtol=rtol).final["y"] == pytest.approx(1.3, rel=1e-6)
