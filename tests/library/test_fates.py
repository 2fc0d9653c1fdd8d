"""A run ends where its own start leads, and not at whatever lies near its path."""

import math

import pytest
from sympy.abc import s, x, y, z

from helpers import Model


def circling(u, v):
    """Rates with the unit circle for a cycle: its period is 2 pi, and its multiplier e^(-4 pi)."""
    growth = 1 - u**2 - v**2
    return growth * u - v, growth * v + u


def test_a_rest_on_a_line_of_equilibria_is_not_moved_to_a_stable_point_nearby():
    """From below, x stops at the line x = 1. The point is at x = 1.04."""
    rates = {x: -(x - 1) * (50 * x - 51) * (25 * x - 26), y: (x - 1) * (1 - y)}
    assert Model(rates).long_run({}, [0.9, 1]).state == pytest.approx({"x": 1, "y": 1}, rel=1e-6)


@pytest.mark.slow
def test_a_species_that_all_but_vanishes_and_can_return_is_in_the_final_cycle():
    """Its growth rate s recovers from -200 to 1/2, which takes it down by about e^-200."""
    dx, dy = circling(x, y)
    model = Model({x: dx, y: dy, z: z * (s - z / 6), s: 0.5 - s})
    cycle = model.limit_cycle({}, [1, 0, 1, -200])
    assert (cycle.stability, cycle.mean["z"]) == ("stable", pytest.approx(3))


@pytest.mark.slow
@pytest.mark.parametrize("start", [1.5, pytest.param(1.00002, marks=pytest.mark.slow)])
def test_a_cycle_that_attracts_very_weakly_is_not_taken_for_a_loop_near_it(start):
    growth = (1 - x**2 - y**2) / 25_000
    cycle = Model({x: growth * x - y, y: growth * y + x}).limit_cycle({}, [start, 0])
    assert cycle.maximum["x"] == pytest.approx(1, abs=2e-7)


def test_the_extremes_of_a_cycle_are_found_between_its_samples():
    """z follows x = cos t with a lag, and with the amplitude 1/sqrt(1 + 2^2)."""
    dx, dy = circling(x, y)
    cycle = Model({x: dx, y: dy, z: x - 2 * z}).limit_cycle({}, [1, 0, 0])
    assert cycle.maximum == pytest.approx({"x": 1, "y": 1, "z": 5**-0.5}, rel=1e-9)


def test_a_state_that_stays_negative_changes_no_multiplier():
    """In x and v the run circles, while w shrinks at the rate 1/10."""
    v, w = (y + z) / 2, (y - z) / 2 - 3
    dx, dv = circling(x, v)
    cycle = Model({x: dx, y: dv - w / 10, z: dv + w / 10}).limit_cycle({}, [1, 3, -3])
    expected = [math.exp(-math.pi / 5), math.exp(-4 * math.pi)]
    assert list(cycle.multipliers) == pytest.approx(expected, abs=1e-5)
