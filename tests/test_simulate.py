import pickle
import random

import numpy as np
import pytest
import sympy as sp
from harness import NAMES, published
from scipy.integrate import solve_ivp
from sympy.abc import x, y, z

from helpers import Model
from helpers.simulate import IntegrationError


def reference(model, p, start, times):
    f = sp.lambdify([model.states], [rate.subs(p) for rate in model.rates.values()])
    options = {"t_eval": times, "rtol": 1e-13, "atol": 1e-15}
    return solve_ivp(lambda t, u: f(u), (0, times[-1]), start, "DOP853", **options).y


@pytest.mark.parametrize("name", NAMES)
def test_random_runs_against_another_solver_also_from_zero(name):
    paper, rng = published(name), random.Random(2)
    for zero in [None, *range(len(paper.initial))]:
        p = {key: value * rng.uniform(0.7, 1.4) for key, value in paper.p.items()}
        start = [0 if i == zero else v for i, v in enumerate(paper.initial)]
        path = paper.model.simulate(p, start, 15)
        assert path.y == pytest.approx(reference(paper.model, p, start, path.t), rel=1e-7, abs=1e-9)


def test_a_trough_below_any_float():
    paper = published("lyimo_et_al")
    path = paper.model.simulate(paper.p, [10, 10, 10], 12000, points=240_001)
    predators = path["y"]
    peaks = np.flatnonzero((predators[1:-1] > 150) & (np.diff(np.sign(np.diff(predators))) < 0))
    assert np.diff(path.t[peaks])[-1] == pytest.approx(3899.60111, abs=0.05)
    close_up = paper.model.simulate(paper.p, path.y[:, peaks[-1]], 0.1)
    assert close_up["y"].max() == pytest.approx(157.386703, abs=1e-6)
    assert path.log10[1, path.t > 4000].min() == pytest.approx(-456.97, abs=0.005)
    assert np.isfinite(path.y).all() and path.y.min() >= 0


def test_a_state_that_changes_sign_and_then_meets_a_pole():
    paper = published("lyimo_et_al")
    p, start = paper.p | {"a": 0.01}, [1, 900, 1]
    path = paper.model.simulate(p, start, 1.3)
    assert path["x1"].min() < -500
    assert path.y == pytest.approx(reference(paper.model, p, start, path.t), rel=1e-7, abs=1e-7)
    with pytest.raises(IntegrationError, match=r"t = 1\.363.*denominator.*x2"):
        paper.model.simulate(p, start, 10)


def test_an_absent_species_brings_no_pole():
    paper = published("lyimo_et_al")
    assert paper.model.simulate(paper.p, [1, 900, 0], 4).final["x2"] < -1


def test_decay_keeps_its_relative_accuracy_downstream():
    path = Model({x: -x, y: x - 2 * y, z: -z}).simulate({}, {x: 1, "y": 0, z: -1}, 5000)
    assert path.log10[:, -1] == pytest.approx([-5000 / np.log(10)] * 3, abs=1e-7)
    assert path.y[:, 1:50] == pytest.approx(
        np.exp(-(t := path.t[1:50])) * np.array([1 + 0 * t, 1 - np.exp(-t), -1 + 0 * t]), rel=1e-7
    )


def test_a_stiff_start_on_the_slow_manifold():
    fast = 1e4 * y * z
    robertson = Model({x: fast - x / 25, y: x / 25 - fast - 3e7 * y**2, z: 3e7 * y**2})
    assert robertson.limit_cycle({}, [1, 0, 0]) is None
    assert robertson.simulate({}, [1, 0, 0], 40).final["x"] == pytest.approx(0.7158270687)


def test_many_turns_between_two_samples():
    path = Model({x: y, y: 1 - x}).simulate({}, [2, 0], 15000, points=2)
    assert path.final["x"] == pytest.approx(1 + np.cos(15000), abs=1e-3)


def test_a_used_model_can_go_to_another_process():
    (model := Model({x: -x})).simulate({}, [1], 1)
    assert pickle.loads(pickle.dumps(model)).simulate({}, [1], 1).final["x"] == pytest.approx(
        1 / np.e
    )


def test_an_absent_species_stays_exactly_absent():
    paper = published("nasra_et_al")
    assert not paper.model.simulate(paper.p, [2, 1, 0, 0], 5000).y[2:].any()
    assert not paper.model.simulate(paper.p, [0, 0, 0, 0], 10).y.any()


def test_a_long_run_is_still_resolved():
    path = Model({x: y, y: 1 - x}).simulate({}, [2, 0], 20000)
    assert np.diff(path.t).max() < 0.5
    assert path["x"] == pytest.approx(1 + np.cos(path.t), abs=1e-5)


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        (x**2, "t = 1: x diverges"),
        (x, r"t = 709\.7.*diverges"),
        (-1 / x, r"t = 0\.5: a denominator"),
    ],
)
def test_failure_says_when_and_why(rate, message):
    with pytest.raises(IntegrationError, match=message):
        Model({x: rate}).simulate({}, [1], 1000)


@pytest.mark.parametrize(
    ("start", "t_end", "message"),
    [
        ([1, 2], 1, "a number for each"),
        ([np.nan], 1, "initial x"),
        ([0], 1, "divides by zero"),
        ([1], 0, "t_end"),
        ([1], np.inf, "t_end"),
    ],
)
def test_bad_arguments_are_named(start, t_end, message):
    with pytest.raises(ValueError, match=message):
        Model({x: 1 / x}).simulate({}, start, t_end)
