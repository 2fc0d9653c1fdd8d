"""Every spelling of a rule gives the run that an independent solver gives.

The numbers are round, so that thresholds coincide with targets, starts and each other. The other
solver is SciPy's DOP853, on rates in plain Python that know nothing of the spelling.
"""

import math
import random

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from sympy.abc import a, b, c, t, x, y

from helpers import Model
from helpers.solver import crossings

STEP = sp.Heaviside


def when(condition, then=1, otherwise=0):
    return sp.Piecewise((then, condition), (otherwise, True))


ABOVE = [  # each is 1 where a positive v is above the level, and 0 where it is below
    lambda v, level: STEP(v - level),
    lambda v, level: when(v > level),
    lambda v, level: when(v >= level),
    lambda v, level: when(0.1 * v < 0.1 * level, 0, 1),
    lambda v, level: (1 + sp.sign(v - level)) / 2,
    lambda v, level: when(sp.sqrt(v) > math.sqrt(level)),
    lambda v, level: when(sp.Max(level - v, 0) > 0, 0, 1),
    lambda v, level: 1 - STEP(sp.Max(level - v, 0), 0),
    lambda v, level: sp.sign(sp.Max(v - level, 0)),
    lambda v, level: when(sp.Min(v, level) >= level),
    lambda v, level: when(sp.Ne(sp.Max(v, level), level)),
    lambda v, level: when(sp.floor(v / level) < 1, 0, 1),
    lambda v, level: when(sp.ceiling(v / level) > 1),
    lambda v, level: sp.floor(sp.Min(v, level) / level),
    lambda v, level: when(sp.Eq(sp.Min(sp.floor(v / level), 1), 1)),
    lambda v, level: sp.Mod(sp.Min(sp.floor(v / level), 1), 2),
    lambda v, level: STEP(STEP(v - level) - sp.S.Half),
    lambda v, level: sp.Piecewise((0, v < level), (1, v > level), (-7, True)),
]
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))]
every_spelling = pytest.mark.parametrize("above", ABOVE, ids=lambda above: str(above(x, 5)))


def leaving(i, level, is_above):
    def event(_, state):
        return state[i] / level - 1 + (1e-12 if is_above else -1e-12)

    event.terminal = True
    return event


def by_dop853(rates, start, t_end, thresholds=()):
    """The state at each quarter. `rates` is told, for each (state, level), whether it is above."""
    quarters = np.linspace(0, t_end, 5)[1:]
    now, state, found = 0, start, []
    above = [start[i] > level for i, level in thresholds]
    while len(found) < 4:
        events = [leaving(*threshold, side) for threshold, side in zip(thresholds, above)]
        options = {"events": events, "rtol": 1e-12, "atol": 1e-13, "max_step": 0.25}
        wanted = quarters[len(found) :]
        done = solve_ivp(
            lambda _, u: rates(*u, *above), (now, t_end), state, "DOP853", wanted, **options
        )
        found += list(np.transpose(done.y))
        for k, (times, states) in enumerate(zip(done.t_events, done.y_events)):
            if times.size:
                now, state, above[k] = times[0], states[0], not above[k]
    return np.transpose(found)


def assert_agrees(rates, start, t_end, right, values=None):
    path = Model(rates).simulate(values or {}, start, t_end, points=5)
    assert path.y[:, 1:] == pytest.approx(np.array(right), rel=1e-6, abs=1e-12), rates


def draws(seed, above):
    return random.Random(100 * seed + ABOVE.index(above)).choice


@pytest.fixture
def restarts(monkeypatch):
    """They are what takes the time."""
    found, cut = [], crossings.cut
    monkeypatch.setattr(crossings, "cut", lambda *given: found.append(1) or cut(*given))
    return found


@pytest.mark.one_quick
@every_spelling
@pytest.mark.parametrize("seed", SEEDS)
def test_a_catch_that_stops_at_its_quota(seed, above):
    one_of = draws(seed, above)
    effort, quota = one_of([0.2, 0.3, 0.5]), one_of([1, 3, 5, 10])
    catch = effort * x * (1 - above(c, quota))

    def rates(x, c, is_full):
        catch = 0 if is_full else effort * x
        return x * (1 - x / 10) - catch, catch

    right = by_dop853(rates, [10, 0], 12, [(1, quota)])
    assert_agrees({x: x * (1 - x / 10) - catch, c: catch}, [10, 0], 12, right)


@pytest.mark.one_quick
@every_spelling
@pytest.mark.parametrize("seed", SEEDS)
def test_two_tiers_of_harvest_on_a_cycle(seed, above):
    one_of = draws(seed, above)
    low, high, effort = one_of([0.5, 1]), one_of([2, 2.5]), one_of([0.02, 0.05])

    def rates(x, y, is_open, is_rich):
        eaten = x * y / (1 + x)
        return x * (1 - x / 5) - eaten, eaten - y / 2 - effort * y * (is_open + is_rich)

    right = by_dop853(rates, [3, 1], 40, [(0, low), (0, high)])
    spelt = rates(x, y, above(x, low), one_of(ABOVE)(x, high))
    assert_agrees(dict(zip([x, y], spelt)), [3, 1], 40, right)


@pytest.mark.one_quick
@every_spelling
@pytest.mark.parametrize("seed", SEEDS)
def test_a_spiral_into_a_trigger_that_is_the_target(seed, above, restarts):
    one_of = draws(seed, above)
    target, quick, slow = one_of([30, 40, 50]), one_of([0.1, 0.2]), one_of([0.05, 0.08])

    def rates(x, y, is_above):
        pace = slow + (quick - slow) * is_above
        return x * (1 - x / 100) / 2 - x * y / 10, y * (x - target) / 10 * pace

    model = Model(dict(zip([x, y], rates(x, y, above(x, target)))))
    path = model.simulate({}, [100, 1], 20_000, points=2001)
    assert path.y[:, 1:5] == pytest.approx(by_dop853(rates, [100, 1], 40, [(0, target)]), rel=1e-6)
    assert path.final == pytest.approx({"x": target, "y": 5 - target / 20}, rel=1e-8)
    assert len(restarts) < 2 * 60  # for the run, and for its check


@pytest.mark.one_quick
@every_spelling
@pytest.mark.parametrize("seed", SEEDS)
def test_a_stock_that_is_fished_down_to_its_trigger_is_never_closed(seed, above, restarts):
    one_of = draws(seed, above)
    size, effort = one_of([10, 100, 1000]), one_of([0.2, 0.5, 0.6])

    def rates(x, c, is_open=1):
        return x * (1 - x / size) - effort * x * is_open, effort * x * is_open

    spelt = rates(x, c, above(x, round(size * (1 - effort))))
    assert_agrees(dict(zip([x, c], spelt)), [size, 0], 200, by_dop853(rates, [size, 0], 200))
    assert len(restarts) < 5  # some spellings have stairs on the way down


@pytest.mark.one_quick
@pytest.mark.parametrize("level", [0.1, 1 / 3, 3, 5, 7, 50, 1000])
def test_a_start_exactly_on_a_threshold_is_on_it(level):
    """Another switch is crossed on the way, and a season begins, and neither moves x off it."""
    on_it = when(x >= level) + when(x <= level) + STEP(x - level) + when(x > level, 10)
    model = Model({x: 0, y: 1, c: on_it + STEP(y - 1) + STEP(t - 2)})
    assert model.simulate({}, [level, 0, 0], 4).final["c"] == pytest.approx(2.5 * 4 + 3 + 2)


@pytest.mark.parametrize(
    ("rate", "total"),
    [
        (when(sp.floor(x) >= 3), 2.5),
        (when(sp.Eq(sp.floor(x), 1)), 1),
        (sp.Mod(sp.floor(x), 2), 2.5),
        (when(sp.Eq(sp.Mod(sp.ceiling(x), 2), 1)), 2.5),
        (sp.floor(sp.floor(x) / 2), 5),
    ],
    ids=str,
)
def test_a_jump_inside_another(rate, total):
    assert Model({x: 1, y: rate}).simulate({}, [0.5, 0], 5).final["y"] == pytest.approx(total)


def responses(p, q):
    """Spellings of one response, and the same in plain Python with all its digits."""
    e1, e2, power = sp.exp(-x), sp.exp(-2 * x), (q / (q + x)) ** 2.5
    yield (
        [p * (1 - e1) + q * (1 - e2), p + q - (p * e1 + q * e2), (1 - e1) * (p + q + q * e1)],
        lambda v: -p * math.expm1(-v) - q * math.expm1(-2 * v),
    )
    yield (
        [1 - e1 / (1 + p * x), (1 + p * x - e1) / (1 + p * x), 1 - 1 / (1 + p * x) / sp.exp(x)],
        lambda v: (p * v - math.expm1(-v)) / (1 + p * v),
    )
    yield (
        [1 - (1 + q * x) * e1, sp.Min(1 - e1 - q * x * e1, 2), (sp.exp(x) - q * x - 1) * e1],
        lambda v: -math.expm1(-v) - q * v * math.exp(-v),
    )
    yield (
        [1 - power, 1 - (1 + x / q) ** -2.5, 1 - (p + (1 - p) * power) + p * (1 - power)],
        lambda v: -math.expm1(-2.5 * math.log1p(v / q)),
    )
    yield (
        [1 - (1 + sp.exp(-q)) / (1 + sp.exp(x - q)), (1 - e1) / (1 + sp.exp(q - x))],
        lambda v: -math.expm1(-v) / (1 + math.exp(q - v)),
    )


@pytest.mark.one_quick
@pytest.mark.parametrize("kind", range(5))
@pytest.mark.parametrize("seed", SEEDS)
def test_a_deep_trough_whether_its_coefficients_are_typed_or_named(seed, kind):
    rng = random.Random(seed)
    p, q = (round(rng.uniform(0.3, 0.6), [1, 2, 17][seed % 3]) for _ in "pq")
    typed, response = list(responses(p, q))[kind]
    named, _ = list(responses(a, b))[kind]

    def in_logs(r, s):
        prey, predators = np.exp(np.clip([r, s], -700, 10))  # as a trial step may go anywhere
        eaten = response(prey)
        return 1 - prey / 60 - eaten / prey * predators, eaten / 2 - 0.2

    logs = by_dop853(in_logs, [math.log(5), 0], 200)
    for f in *typed, *named:
        model = Model({x: x * (1 - x / 60) - f * y, y: f * y / 2 - y / 5})
        values = {s: {a: p, b: q}[s] for s in model.parameters}
        path = model.simulate(values, [5, 1], 200, points=201)
        assert path.log10[0].min() < -17
        assert path.logs[:, 50::50] == pytest.approx(logs, abs=1e-5), f


def negative_binomial(attack):
    return -math.expm1(-0.7 * math.log1p(attack / 0.7))


@pytest.mark.parametrize(
    ("season", "level"),
    [(sp.exp(-t), lambda time: math.exp(-time)), (t / (1 + t), lambda time: time / (1 + time))],
    ids=["a power itself", "zero at first"],
)
def test_any_season_may_be_the_base_of_a_power(season, level):
    right = by_dop853(lambda v, time: (1.1 - level(time) ** v - v, 1), [0, 0], 4)
    assert_agrees({x: 1.1 - season**x - x}, [0], 4, right[:1])


def wave(time):
    return math.sin(2 * math.pi * time)


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("f", "response"),
    [
        (
            1 - (1 + 10**a * x / 7) ** -0.7,
            lambda v, w, time: negative_binomial(10**0.75 * v / 10),
        ),
        (
            1 - (1 + sp.pi * x / 4.2) ** -0.7,
            lambda v, w, time: negative_binomial(math.pi * v / 6),
        ),
        (
            1 - (1 + x * sp.exp(-y / 100) / 1.4) ** -0.7,
            lambda v, w, time: negative_binomial(v * math.exp(-w / 100) / 2),
        ),
        (
            1 - (1 + x * (1 + sp.sin(2 * sp.pi * t) / 4) / 1.4) ** -0.7,
            lambda v, w, time: negative_binomial(v * (1 + wave(time) / 4) / 2),
        ),
        (
            1 - (0.6 + sp.sin(2 * sp.pi * t) / 10) ** x,
            lambda v, w, time: -math.expm1(v * math.log(0.6 + wave(time) / 10)),
        ),
    ],
    ids=["allometry", "pi", "interference", "season", "seasonal base"],
)
def test_a_power_keeps_its_digits_in_a_trough_whatever_its_base_holds(f, response):
    def in_logs(time, logs):
        prey, predators = np.exp(np.clip(logs, -700, 10))
        eaten = response(prey, predators, time)
        return 1 - prey / 20 - eaten / prey * predators, 0.6 * eaten - 0.1

    right = solve_ivp(in_logs, (0, 100), [math.log(5), 0], "DOP853", rtol=1e-11, atol=1e-11).y
    model = Model({x: x * (1 - x / 20) - f * y, y: 0.6 * f * y - y / 10})
    path = model.simulate({a: 0.75} if f.has(a) else {}, [5, 1], 100)
    assert path.log10[0].min() < -17
    assert path.logs[:, -1] == pytest.approx(right[:, -1], abs=1e-5)
