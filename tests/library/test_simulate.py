import itertools
import pickle
import random
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sympy as sp
from harness import NAMES, published
from scipy.integrate import solve_ivp
from scipy.special import exprel
from sympy.abc import t, x, y, z

from helpers import Model
from helpers.simulate import IntegrationError
from helpers.solver import methods


def reference(model, p, start, times):
    f = sp.lambdify([model.states], [rate.subs(p) for rate in model.rates.values()])
    options = {"t_eval": times, "rtol": 1e-13, "atol": 1e-15}
    return solve_ivp(lambda _, u: f(u), (0, times[-1]), start, "DOP853", **options).y


@pytest.mark.one_quick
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


@pytest.mark.slow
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
        np.exp(-(s := path.t[1:50])) * np.array([1 + 0 * s, 1 - np.exp(-s), -1 + 0 * s]), rel=1e-7
    )


@pytest.mark.slow
def test_a_stiff_start_on_the_slow_manifold():
    fast = 1e4 * y * z
    robertson = Model({x: fast - x / 25, y: x / 25 - fast - 3e7 * y**2, z: 3e7 * y**2})
    assert robertson.limit_cycle({}, [1, 0, 0]) is None
    assert robertson.simulate({}, [1, 0, 0], 40).final["x"] == pytest.approx(0.7158270687)


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_long_run_is_still_resolved():
    path = Model({x: y, y: 1 - x}).simulate({}, [2, 0], 20000)
    assert np.diff(path.t).max() < 0.5
    assert path["x"] == pytest.approx(1 + np.cos(path.t), abs=1e-5)


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        (x**2, "t = 1: x diverges"),
        (x, r"t = 709\.7.*diverges"),
        (-1 / x, r"t = 0\.5: x reaches zero at t = 0\.5, and then a denominator"),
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


ROSENZWEIG = {x: x * (1 - x / 100) - x * y / (1 + x), y: y * (x / (1 + x) - 0.1)}
MAY_LEONARD = {u: u * (1 - u - 0.8 * v - 1.3 * w) for u, v, w in [(x, y, z), (y, z, x), (z, x, y)]}
RATIO = {x: x * (1 - x) - 2.5 * x * y / (x + y), y: x * y / (x + y) - y / 2}


@pytest.mark.one_quick
@pytest.mark.parametrize("points", [None, 2, 7])
@pytest.mark.parametrize(
    ("rates", "start", "t_end", "log10"),
    [
        (ROSENZWEIG, [1, 1], 10000, (-168.58096, -39.44216)),
        (MAY_LEONARD, [0.6, 0.6, 0.1], 3000, (-113.1035, -11.5312, 0)),
        (RATIO, [0.5, 0.3], 2000, (-1301.87348, -434.15881)),
    ],
)
def test_long_quiet_stretches_and_deep_ratios(rates, start, t_end, log10, points):
    path = Model(rates).simulate({}, start, t_end, points=points)
    assert path.log10[:, -1] == pytest.approx(log10, abs=5e-5)
    assert points in (None, len(path.t))


def in_logarithms(per_head, start, t_end):
    """The final log10, by DOP853 with steps too short to miss an outbreak."""
    options = {"rtol": 1e-12, "atol": 1e-12, "max_step": 1}
    done = solve_ivp(
        lambda _, u: per_head(*np.exp(u)), (0, t_end), np.log(start), "DOP853", **options
    )
    return done.y[:, -1] / np.log(10)


@pytest.mark.one_quick
@pytest.mark.parametrize("seed", range(10))
def test_random_food_chains_against_another_solver(seed):
    rng = np.random.default_rng(seed)
    states = sp.symbols(f"n:{rng.integers(2, 5)}")
    per_head = [1 - states[0] / 10 ** rng.uniform(0, 2)]
    for food, eater in itertools.pairwise(states):
        attack, half = 10 ** rng.uniform(-0.5, 0.3, 2)
        per_head[-1] -= attack * eater / (half + food)
        per_head.append(attack * (food / (half + food) - rng.uniform(0.05, 0.4)))
    start = rng.uniform(0.2, 2, len(states))
    path = Model({s: s * rate for s, rate in zip(states, per_head)}).simulate(
        {}, start, 400, points=2
    )
    expected = in_logarithms(sp.lambdify(states, per_head), start, 400)
    assert path.log10[:, -1] == pytest.approx(expected, rel=1e-5, abs=1e-5)


def test_a_saturating_exponential_keeps_its_digits_in_a_trough():
    model = Model({x: x * (1 - x / 40) - y * (1 - sp.exp(-2 * x)), y: y * (0.9 - sp.exp(-2 * x))})
    path = model.simulate({}, [0.5, 0.5], 300)

    def per_head(prey, predators):
        return [1 - prey / 40 - 2 * predators * exprel(-2 * prey), 0.9 - np.exp(-2 * prey)]

    assert path.log10[0].min() < -100
    assert path.log10[:, -1] == pytest.approx(in_logarithms(per_head, [0.5, 0.5], 300), rel=1e-7)


def test_a_trickle_of_immigrants_sets_the_depth_of_a_trough():
    path = Model({x: 1e-30 - 2 * x * y, y: 1 - y}).simulate({}, [1, 1], 100)
    assert path.final["x"] == pytest.approx(5e-31, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("rates", "t_end", "end"),
    [
        (
            {x: x * (1 - x / 4) - y * (1 - sp.exp(-2 * x)), y: y * (0.4 - sp.exp(-2 * x))},
            30,
            (0.49072888, 0.01639946),
        ),
        (
            {x: x * (1 + 0.3 * sp.sin(2 * sp.pi * t) - x) - x * y, y: y * (x - 0.3)},
            20,
            (0.28199291, 0.71286066),
        ),
        ({x: -sp.sqrt(x), y: -(y**1.5)}, 2, (0, (2**0.5 + 1) ** -2)),
        ({x: sp.Min(x, 1), y: -sp.Max(y, 0.25)}, 1, (2 - np.log(2), np.log(2) / 4)),
        ({x: sp.exp(-((t - 500) ** 2)), y: 0}, 1000, (0.5 + np.pi**0.5, 0.5)),
        pytest.param(
            {x: sp.Max(0, sp.sin(2 * sp.pi * t) - 0.5), y: 0},
            2000,
            (218.495562, 0.5),
            marks=pytest.mark.slow,
        ),
    ],
)
def test_rates_that_are_not_rational(rates, t_end, end):
    assert Model(rates).simulate({}, [0.5, 0.5], t_end).y[:, -1] == pytest.approx(end, rel=3e-7)


def test_a_t_with_a_value_is_a_parameter():
    assert Model({x: t}).simulate({"t": 3}, [0], 2).final["x"] == pytest.approx(6)
    assert Model({x: t}).simulate({}, [0], 2).final["x"] == pytest.approx(2)


@pytest.mark.slow
def test_work_is_bounded_and_what_was_done_is_kept():
    with pytest.raises(IntegrationError, match="out of time") as raised:
        Model({x: 1e4 * y, y: -1e4 * x}, seconds=0.5).simulate({}, [1, 0], 1e6)
    assert not raised.value.is_singular and raised.value.partial.t[0] == 0
    with pytest.raises(ValueError, match="out of time"):
        Model({x: x**2 + y**2 - 3, y: x * y - 1}, seconds=0).equilibria({})


@pytest.fixture
def lsodas(monkeypatch):
    """Whose turn it was, at each of LSODA's legs."""
    found, leg = [], methods.Lsoda.leg
    monkeypatch.setattr(methods.Lsoda, "leg", lambda one, at: found.append(one) or leg(one, at))
    return found


def test_radau_takes_over_where_lsoda_crawls(lsodas):
    slow = Model({x: x * (1 - x) - x * y / (0.1 + x), y: 1e-9 * y * (x / (0.1 + x) - 0.5)})
    path = slow.simulate({}, [1, 1e-9], 1e7, rtol=1e-9)
    assert path.final["y"] == pytest.approx(1e-9 * np.exp((1 / 1.1 - 0.5) / 100), rel=1e-8, abs=0)
    assert len(lsodas) <= sum(methods.TURNS[:2])


def test_lsoda_is_stopped_once_time_stands_still(lsodas):
    assert Model({x: -sp.sqrt(x)}).simulate({}, [1], 3).final == {"x": 0}
    assert len(lsodas) < methods.TURNS[0] / 2


def test_a_brief_outbreak_in_a_long_run_is_a_smooth_curve():
    paper = published("lyimo_et_al")
    path = paper.model.simulate(paper.p | {"r1": 18.2}, paper.initial, 1e5)
    assert (abs(np.diff(path.y)).max(axis=1) < 0.03 * np.ptp(path.y, axis=1)).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "name, change, t_end",
    [
        ("pokhrel_lamsal", {}, 5000),
        ("lyimo_et_al", {"a": 7}, 1e5),
        ("nasra_et_al", {"gamma": 0.2}, 2e4),
    ],
)
def test_the_added_samples_are_in_order_and_on_the_curve(name, change, t_end):
    paper = published(name)
    path = paper.model.simulate(paper.p | change, paper.initial, t_end)
    assert len(path.t) > 10_000 and (np.diff(path.t) > 0).all()
    for i in np.random.default_rng(0).choice(np.flatnonzero(path.y.min(axis=0) > 1e-200)[:-1], 30):
        onward = paper.model.simulate(paper.p | change, path.y[:, i], path.t[i + 1] - path.t[i])
        assert onward.log10[:, -1] == pytest.approx(path.log10[:, i + 1], abs=1e-8)


def test_a_faint_wave_keeps_its_peaks_however_finely_it_is_sampled():
    path = Model({x: y, y: 1 - x}).simulate({}, [1, 1e-5], 10, points=200_001)
    assert path.peaks(x)[0] == pytest.approx([np.pi / 2, 5 * np.pi / 2], abs=0.01)
    assert Model({x: -x}).simulate({}, [1], 10).peaks(x)[0].size == 0


def test_a_run_that_has_settled_has_no_more_peaks():
    damped = Model({x: y, y: 1 - x - y / 2})
    times, heights = damped.simulate({}, [0, 0], 400, points=8001).peaks(x)
    exact = np.pi / np.sqrt(15 / 16) * np.arange(1, 2 * len(times), 2)
    assert 9 <= len(times) <= 13 and times[:9] == pytest.approx(exact[:9], abs=0.01)
    assert heights == pytest.approx(1 + np.exp(-exact / 4), abs=1e-6)
    paper = published("nasra_et_al")
    assert paper.model.simulate(paper.p, paper.initial, 2e4).peaks("x1")[0].max() < 2000


@pytest.mark.slow
@pytest.mark.parametrize("t_end", [1000, 3000])
def test_predators_that_grow_for_ever_are_followed_however_stiff_they_make_the_prey(t_end):
    paper = published("nasra_et_al")
    p = paper.p | {"m1": 0}
    path = paper.model.simulate(p, paper.initial, t_end)
    x1, x2, _, y2 = path.log10[:, -1]
    alone = np.linalg.eigvals([[-p["b2"], p["r2"]], [p["b2"], -p["m2"]]]).max()
    half = path.log10[3, path.t.searchsorted(t_end / 2)]
    assert (y2 - half) * np.log(10) == pytest.approx(alone * t_end / 2, rel=1e-9)
    eaten_as_they_mature = x1 - y2 + np.log10(p["b1"] * p["h"] / p["alpha"])
    assert x2 == pytest.approx(eaten_as_they_mature, abs=1e-8)


def test_a_very_stiff_run_is_not_handed_to_the_slower_method(lsodas):
    """LSODA could not begin again from so stiff a state, so it must not be stopped there."""
    paper = published("nasra_et_al")
    path = Model(paper.model.rates, check=False).simulate(paper.p | {"r2": 3}, paper.initial, 1000)
    assert path.log10[3, -1] > 150 and len(set(lsodas)) == 1


def test_radau_may_arrive_during_its_trial(monkeypatch):
    monkeypatch.setattr(methods, "TURNS", [1])
    monkeypatch.setattr(methods, "RADAU_STEPS", 10**6)
    path = Model({x: y, y: 1 - x}).simulate({}, [2, 0], 40)
    assert path.final["x"] == pytest.approx(1 + np.cos(40))


def test_a_run_by_radau_alone_is_right_and_finely_drawn(monkeypatch):
    """Its steps are as long as the gaps here, so only their thirds can add any sample."""
    monkeypatch.setattr(methods, "in_turns", lambda *both: methods.by_radau(*both, pace=0))
    path = Model({x: y, y: 1 - x}, check=False).simulate({}, [2, 0], 600, rtol=1e-4)
    assert path["x"] == pytest.approx(1 + np.cos(path.t), abs=1e-3)
    assert len(path.t) > 3000


@pytest.mark.slow
@pytest.mark.parametrize("rates", [{x: y, y: 1 - x}, {x: y, y: 1 - x, z: z * (1 - z)}])
def test_with_points_memory_does_not_grow_with_the_run(rates):
    """The second has a level, which is watched at every step."""
    model, peaks = Model(rates), []
    for t_end in 100, 300, 1500:
        tracemalloc.start()
        model.simulate({}, [2, 0, 0.5][: len(rates)], t_end, points=2)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]


@pytest.mark.slow
def test_threads_leave_the_warnings_as_they_were():
    before, model = list(warnings.filters), Model({x: y, y: 1 - x})
    with ThreadPoolExecutor(4) as threads:
        ends = list(threads.map(lambda n: model.simulate({}, [2, 0], n).final["x"], range(1, 200)))
    assert warnings.filters == before and ends == pytest.approx(1 + np.cos(range(1, 200)), abs=1e-6)


def test_another_method_must_agree_in_every_state():
    path = Model({x: -x, y: -y}).simulate({}, [1, 1], 1)
    assert not path.referee("Euler", path.t, path.y * 1.001).remark
    refused = path.referee("Euler", path.t, path.y * [[1], [1.1]])
    assert "Euler goes astray" in refused.remark and refused.final == path.final
