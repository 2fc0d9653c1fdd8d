import math

import numpy as np
import pytest
from harness import published
from scipy.integrate import quad
from scipy.optimize import brentq
from sympy import exp
from sympy.abc import a, c, t, x, y, z

from helpers import Model, sweeps
from helpers.cycles import NotPeriodicError
from helpers.simulate import IntegrationError

R2 = x**2 + y**2
SPIN = 1 + R2  # so the cycle of radius sqrt(a) has period 2 pi / (1 + a)
HOPF = Model({x: (a - R2) * x - SPIN * y, y: (a - R2) * y + SPIN * x})
ROSSLER = Model({x: -y - z, y: x + y / 5, z: 0.2 + z * (x - c)})


@pytest.mark.parametrize(
    ("value", "start"),
    [(1, 1e-9), (1, 1), (0.25, 3), pytest.param(1e-4, 1, marks=pytest.mark.slow)],
)
def test_the_hopf_normal_form(value, start):
    cycle = HOPF.limit_cycle({"a": value}, [start, 0])
    assert cycle.stability == "stable"
    assert cycle.period == pytest.approx(2 * math.pi / (1 + value), rel=1e-9)
    assert (cycle.minimum["x"], cycle.maximum["y"]) == pytest.approx((-(value**0.5), value**0.5))
    assert abs(cycle.multipliers[0]) == pytest.approx(math.exp(-2 * value * cycle.period), abs=1e-6)


@pytest.mark.parametrize(
    ("value", "start"), [(-1, 1), pytest.param(-1e-4, 1, marks=pytest.mark.slow), (0, 1), (1, 0)]
)
def test_a_spiral_however_slow_is_no_cycle(value, start):
    assert HOPF.limit_cycle({"a": value}, [start, 0]) is None


@pytest.mark.parametrize(("start", "radius"), [(0.9, None), (1.1, 2), (3, 2)])
def test_the_start_decides_between_a_point_and_a_cycle(start, radius):
    growth = -(R2 - 1) * (R2 - 4) / 100
    cycle = Model({x: growth * x - y, y: growth * y + x}).limit_cycle({}, [start, 0])
    assert (cycle and round(cycle.maximum["x"], 6)) == radius


def test_van_der_pol():
    cycle = Model({x: y, y: (1 - x**2) * y - x}).limit_cycle({}, [1, 0])
    assert (cycle.period, cycle.maximum["x"]) == pytest.approx(
        (6.6632868593, 2.0086198609), rel=1e-9
    )


@pytest.mark.slow
def test_period_doubling_and_chaos():
    periods = [ROSSLER.limit_cycle({"c": v}, [1, 1, 1]).period for v in (2.82, 3.5, 4)]
    assert [round(period / 5.77) for period in periods] == [1, 2, 4]
    with pytest.raises(NotPeriodicError, match="chaotic"):
        ROSSLER.limit_cycle({"c": 5.7}, [1, 1, 1])


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("rate", "start", "stability"), [(-0.05, 1, "stable"), (0.05, 0, "unstable")]
)
def test_a_cycle_without_one_species(rate, start, stability):
    cycle = Model(HOPF.rates | {z: rate * z}).limit_cycle({"a": 1}, [1, 1, start])
    assert (cycle.stability, cycle.maximum["z"]) == (stability, 0)
    assert cycle.multipliers[0] == pytest.approx(math.exp(rate * math.pi))


def test_the_cycle_through_1e_minus_457():
    paper = published("lyimo_et_al")
    cycle = paper.model.limit_cycle(paper.p, [10, 10, 10])
    assert (cycle.period, cycle.maximum["y"]) == pytest.approx((3899.60111, 157.386703), rel=3e-9)
    assert cycle.log10_minimum["x2"] == pytest.approx(-456.97, abs=0.005)


@pytest.mark.parametrize(
    ("effort", "period"), [(0.0225, 11.028228), (0.045, 11.053993), (0.09, 11.174993)]
)
def test_an_orbit_round_a_centre_is_neutral(effort, period):
    paper = published("pokhrel_lamsal")
    cycle = paper.model.limit_cycle(paper.p | {"E": effort}, [40, 20])
    assert (cycle.stability, cycle.period) == ("neutral", pytest.approx(period, abs=5e-7))
    assert cycle.mean["x"] == pytest.approx((0.64 + effort) / 0.012)


@pytest.mark.parametrize(
    ("changes", "start"),
    [
        ({}, [55.2084, 44.7917]),
        ({}, [4000, 20]),
        ({"alpha": 0.0478, "beta": 0.0022, "gamma": 0.123}, [40, 20]),
    ],
)
def test_a_tiny_or_huge_closed_orbit_is_the_one_through_the_start(changes, start):
    paper = published("pokhrel_lamsal")
    cycle = paper.model.limit_cycle(paper.p | changes, start)
    back = paper.model.simulate(paper.p | changes, start, cycle.period, rtol=1e-13)
    assert cycle.stability == "neutral" and back.y[:, -1] == pytest.approx(start, rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_lotka_volterra_periods_against_quadrature(seed):
    rate, top = 10 ** np.random.default_rng(seed).uniform([-1.5, 0.05], [1.5, 2])
    height = top - 1 - math.log(top)

    def roots(level):  # of exp(u) - 1 - u = level
        return [
            brentq(lambda u: math.expm1(u) - u - level, 0, end, xtol=1e-15)
            for end in (-level - 2, math.log(2 + 2 * level))
        ]

    def time(angle):  # for log x, swept by a sine so that the ends are not singular
        u = (high + low) / 2 + (high - low) / 2 * math.sin(angle)
        down, up = roots((height - math.expm1(u) + u) / rate)
        return (
            (high - low) / 2 * math.cos(angle) * (1 / math.expm1(up) - 1 / math.expm1(down)) / rate
        )

    low, high = roots(height)
    period = quad(time, -math.pi / 2, math.pi / 2, epsrel=1e-9, limit=200)[0]
    cycle = Model({x: a * x * (1 - y), y: y * (x - 1)}).limit_cycle({"a": rate}, [top, 1])
    assert (cycle.stability, cycle.period) == ("neutral", pytest.approx(period, rel=1e-7))


@pytest.mark.slow
def test_a_transient_onto_a_family_of_closed_orbits():
    cycle = Model({x: -SPIN * y * (1 + z), y: SPIN * x * (1 + z), z: -z / 10}).limit_cycle(
        {}, [2, 0, 1]
    )
    assert (cycle.stability, cycle.period) == ("neutral", pytest.approx(2 * math.pi / 5, rel=1e-8))


@pytest.mark.parametrize("name", ["yaacob_mustapha", "divya_kavitha", "nasra_et_al"])
def test_runs_that_settle(name):
    paper = published(name)
    assert paper.model.limit_cycle(paper.p, paper.initial) is None


def rosenzweig_macarthur(capacity):
    return Model({x: x * (1 - x / capacity) - x * y / (1 + x), y: y * (x / (1 + x) - 0.1)})


@pytest.mark.parametrize(("capacity", "period"), [(100, 1496.560244), (1000, 14912.8266)])
def test_a_long_trough_is_no_rest(capacity, period):
    cycle = rosenzweig_macarthur(capacity).limit_cycle({}, [1, 1])
    assert cycle.period == pytest.approx(period, rel=3e-9)


def test_a_very_slow_predator_is_no_rest():
    slow = Model({x: x * (1 - x) - x * y / (0.1 + x), y: 1e-9 * y * (x / (0.1 + x) - 0.5)})
    cycle = slow.limit_cycle({}, [1, 1e-9])
    assert cycle.maximum["y"] == pytest.approx(0.55**2, rel=1e-4)  # the top of the prey's parabola


def test_a_heteroclinic_cycle_is_not_periodic():
    rates = {u: u * (1 - u - 0.8 * v - 1.3 * w) for u, v, w in [(x, y, z), (y, z, x), (z, x, y)]}
    with pytest.raises(NotPeriodicError):
        Model(rates).limit_cycle({}, [0.6, 0.6, 0.1])


def test_unbounded_growth_is_named_at_the_runs_own_time():
    paper = published("nasra_et_al")
    with pytest.raises(IntegrationError, match="y. diverges: it grows without bound") as raised:
        paper.model.limit_cycle(paper.p | {"m2": 0.1}, paper.initial)
    seen = raised.value.partial
    whole = paper.model.simulate(paper.p | {"m2": 0.1}, paper.initial, seen.t[-1])
    assert seen.final["y2"] == pytest.approx(whole.final["y2"], rel=1e-6)


def test_the_average_over_a_huge_orbit_is_the_centre():
    paper = published("pokhrel_lamsal")
    mean = paper.model.limit_cycle(paper.p, [4000, 2000]).mean
    assert mean == pytest.approx({"x": 55.208333, "y": 44.791667}, rel=1e-6)


def test_a_cycle_of_any_rate_but_not_of_a_forced_one():
    ivlev = Model({x: x * (1 - x / 4) - y * (1 - exp(-2 * x)), y: y * (0.4 - exp(-2 * x))})
    cycle = ivlev.limit_cycle({}, [0.5, 0.5])
    times, _ = ivlev.simulate({}, [0.5, 0.5], 300, points=60_001).peaks(y)
    assert cycle.period == pytest.approx(times[-1] - times[-2], rel=1e-5)
    with pytest.raises(ValueError, match="use simulate"):
        Model({x: t - x}).limit_cycle({}, [1])


def test_the_largest_multiplier_comes_first_though_it_is_negative():
    """It reaches -1 at c = 2.83, where the period doubles."""
    first, second = ROSSLER.long_run({c: 2.5}, [1, 1, 1]).multipliers
    assert first == pytest.approx(-0.77, abs=0.01) and abs(second) < 0.01


def test_a_cycle_with_a_deep_trough_in_a_state_that_also_goes_below_zero():
    paper = published("lyimo_et_al")
    cycle = paper.model.long_run(paper.p | {"h": 0}, paper.initial)
    assert cycle.period == pytest.approx(2979.385913, rel=1e-9) and cycle.minimum["x1"] < 0


def test_a_cycle_that_a_species_could_invade_is_no_stable_band():
    """The cycle lacks z, which can grow on it once a is above 1."""
    eaten = x * y / (1 + x)
    model = Model({x: x * (1 - x / 4) - eaten, y: eaten - y / 2, z: (a - 1) * z / 10})
    found = sweeps.cycles_along(model, {}, "a", [0, 0.5, 2], [1, 1, 0], is_born=False)
    places = [place for place, *_ in found]
    assert places[0] == 0.5 and max(places) < 1
