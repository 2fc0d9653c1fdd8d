"""Rescaling a state, a parameter or time changes no result but by that scale."""

import numpy as np
import pytest
import sympy as sp
from sympy.abc import d, k, x, y

from helpers import Model

RATES = {
    x: x * (1 - x / 10) - y * x**2 / (1 + x**2),
    y: y * x**2 / (1 + x**2) - d * y - 0.1 * y**2 / (1 + y**2),
}
THRESHOLDS = [0.5069462679, 0.9268956428, 0.9373601291, 0.9417356428, 0.9900990099]
ENRICHED = {x: x * (1 - x / k) - x * y / (1 + x), y: x * y / (1 + x) - y / 2}
SEEDS = range(8)


def rescaled(rates, parameter, seed):
    """The model in which x, y, the parameter and time are so many times larger; and those."""
    powers = np.random.default_rng(seed).uniform(-15, 15, 4) if seed > 1 else [-15, 15, 15, -15]
    *units, time = scales = [10.0 ** (power * (-1) ** seed) for power in powers]
    back = {symbol: symbol / sp.Rational(unit) for symbol, unit in zip((x, y, parameter), units)}
    model = Model(
        {s: rates[s].xreplace(back) * sp.Rational(u / time) for s, u in zip(rates, units)}
    )
    return model, np.array(scales[:2]), *scales[2:]


def states(point):
    return np.array(list(point.state.values()))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_bifurcations(seed):
    model, units, unit, time = rescaled(RATES, d, seed)
    found = [b for b in model.bifurcations({}, d, (0.1 * unit, 1.2 * unit)) if b.feasible]
    plain = [b for b in Model(RATES).bifurcations({}, d, (0.1, 1.2)) if b.feasible]
    assert [b.kind for b in found] == ["hopf", "hopf", "fold", "fold", "branch"]
    assert [b.value / unit for b in found] == pytest.approx(THRESHOLDS, abs=1e-10)
    assert found[0].frequency * time == pytest.approx(plain[0].frequency)
    assert all(np.allclose(states(a) / units, states(b)) for a, b in zip(found, plain))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_bifurcation_at_zero(seed):
    model, _, unit, _ = rescaled({x: k - x**2, y: -y}, k, seed)
    assert [(b.kind, b.value) for b in model.bifurcations({}, k, (-unit, unit))] == [("fold", 0)]


@pytest.mark.parametrize("seed", SEEDS)
def test_equilibria_and_maps(seed):
    model, units, unit, time = rescaled(RATES, d, seed)
    found, plain = model.equilibria({d: 0.94 * unit}), Model(RATES).equilibria({d: 0.94})
    assert [e.stability for e in found] == [e.stability for e in plain]
    for ours, theirs in zip(found, plain):
        assert np.allclose(states(ours) / units, states(theirs))
        assert np.allclose(np.multiply(ours.eigenvalues, time), theirs.eigenvalues)
    grid = np.linspace(0.1, 1.2, 400)
    counts = model.stability_map({}, {d: grid * unit}).count
    assert np.array_equal(counts, Model(RATES).stability_map({}, {d: grid}).count)


@pytest.mark.one_quick
@pytest.mark.parametrize("seed", SEEDS)
def test_trajectories_cycles_and_rest(seed):
    model, units, unit, time = rescaled(ENRICHED, k, seed)
    path = model.simulate({k: 9 * unit}, units, 100 * time, points=50)
    plain = Model(ENRICHED).simulate({k: 9}, [1, 1], 100, points=50)
    assert path.y / units[:, None] == pytest.approx(plain.y, rel=1e-6)
    cycle, plain = (
        model.limit_cycle({k: 9 * unit}, units),
        Model(ENRICHED).limit_cycle({k: 9}, [1, 1]),
    )
    assert (cycle.stability, cycle.period / time) == (
        "stable",
        pytest.approx(plain.period, rel=1e-8),
    )
    assert cycle.minimum["x"] / units[0] == pytest.approx(plain.minimum["x"])
    assert model.limit_cycle({k: 2.5 * unit}, units) is None
