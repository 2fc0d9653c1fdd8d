import math

import pytest
from harness import published
from sympy.abc import a, c, x, y, z

from helpers import Model
from helpers.cycles import NotPeriodicError

R2 = x**2 + y**2
SPIN = 1 + R2  # so the cycle of radius sqrt(a) has period 2 pi / (1 + a)
HOPF = Model({x: (a - R2) * x - SPIN * y, y: (a - R2) * y + SPIN * x})
ROSSLER = Model({x: -y - z, y: x + y / 5, z: 0.2 + z * (x - c)})


@pytest.mark.parametrize(("value", "start"), [(1, 1e-9), (1, 1), (0.25, 3), (1e-4, 1)])
def test_the_hopf_normal_form(value, start):
    cycle = HOPF.limit_cycle({"a": value}, [start, 0])
    assert cycle.stability == "stable"
    assert cycle.period == pytest.approx(2 * math.pi / (1 + value), rel=1e-9)
    assert (cycle.minimum["x"], cycle.maximum["y"]) == pytest.approx((-(value**0.5), value**0.5))
    assert abs(cycle.multipliers[0]) == pytest.approx(math.exp(-2 * value * cycle.period), abs=1e-6)


@pytest.mark.parametrize(("value", "start"), [(-1, 1), (-1e-4, 1), (0, 1), (1, 0)])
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


def test_period_doubling_and_chaos():
    periods = [ROSSLER.limit_cycle({"c": v}, [1, 1, 1]).period for v in (2.82, 3.5, 4)]
    assert [round(period / 5.77) for period in periods] == [1, 2, 4]
    with pytest.raises(NotPeriodicError, match="chaotic"):
        ROSSLER.limit_cycle({"c": 5.7}, [1, 1, 1])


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


@pytest.mark.parametrize("name", ["yaacob_mustapha", "divya_kavitha", "nasra_et_al"])
def test_runs_that_settle(name):
    paper = published(name)
    assert paper.model.limit_cycle(paper.p, paper.initial) is None
