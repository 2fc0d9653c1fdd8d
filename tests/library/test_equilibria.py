import itertools
import random

import numpy as np
import pytest
import sympy as sp
from harness import NAMES, published
from scipy.optimize import fsolve
from sympy.abc import k, n, x, y, z

from helpers import Model
from helpers.equilibria import ContinuumWarning


def states(found):
    return [tuple(e.state.values()) for e in found]


def interior(name, **changes):
    paper = published(name)
    return [e for e in paper.model.equilibria(paper.p | changes) if min(e.state.values()) > 0]


LATER = {"k": 1.5, "r": 1.4, "alpha": 1.3, "alpha1": 1.5, "epsilon": 1.8}


@pytest.mark.parametrize(
    ("name", "changes", "state", "real"),
    [
        ("lyimo_et_al", {}, (0.0190896, 0.0157445, 1.9119688), 0.004151),
        ("divya_kavitha", {}, (0.3080676, 0.6010053, 0.0284679), -0.101540),
        ("divya_kavitha", {"epsilon": 0.9}, (0.3045017, 0.6050142, 0.0339259), -0.114459),
        ("divya_kavitha", {"epsilon": 0.47}, (0.3007152, 0.6092746, 0.0397217), -0.147007),
        ("divya_kavitha", LATER, (0.2342976, 0.4555394, 0.0240940), -0.107227),
        ("divya_kavitha", LATER | {"epsilon1": 1.5}, (0.1745455, 0.3009114, 0.0669929), -0.08173),
        ("nasra_et_al", {}, (0.6410256, 0.3846154, 3.010355, 3.612426), -0.016319),
    ],
)
def test_independent_values(name, changes, state, real):
    [point] = interior(name, **changes)
    assert tuple(point.state.values()) == pytest.approx(state, abs=1e-7)
    assert point.eigenvalues[0].real == pytest.approx(real, abs=3e-6)


def test_two_interior_points_of_different_stability():
    found = {round(e.state["x2"], 5): e.stability for e in interior("lyimo_et_al", r3=0.1)}
    assert found == {66.96734: "unstable", 140.82705: "stable"}


@pytest.mark.one_quick
@pytest.mark.parametrize("name", NAMES)
def test_random_parameters_against_residuals_eigenvalues_and_newton(name):
    paper, rng = published(name), random.Random(1)
    model = paper.model
    for _ in range(6):
        p = {key: value * 10 ** rng.uniform(-0.7, 0.7) for key, value in paper.p.items()}
        f = sp.lambdify([model.states], [rate.subs(p) for rate in model.rates.values()])
        jacobian = sp.lambdify([model.states], model.jacobian.subs(p))
        found = model.equilibria(p)
        for e, state in zip(found, states(found)):
            assert np.abs(f(state)).max() < 1e-8 * (1 + np.abs(state).max() ** 2)
            largest = np.linalg.eigvals(jacobian(state)).real.max()
            assert e.eigenvalues[0].real == pytest.approx(largest, rel=1e-6, abs=1e-9)
            kind = (
                "non-hyperbolic"
                if abs(largest) < 1e-12
                else "stable"
                if largest < 0
                else "unstable"
            )
            assert e.stability == kind
        for start in itertools.product([0.1, 3, 80], repeat=len(model.states)):
            root, report, status, _ = fsolve(f, start, full_output=True, xtol=1e-13)
            if status == 1 and np.abs(report["fvec"]).max() < 1e-11 and np.abs(root).max() < 1e6:
                assert any(np.allclose(root, state, atol=1e-6) for state in states(found))


@pytest.mark.parametrize("seed", range(12))
def test_planted_solutions_are_all_found_under_a_change_of_coordinates(seed):
    rng = random.Random(seed)
    us, vs = ([sp.Rational(rng.randint(-4, 4), 2) for _ in range(3)] for _ in "uv")
    f = sp.prod(x + 2 * y - u for u in us) * ((x + 2 * y) ** 2 + 1)
    g = sp.prod(x - y - v for v in vs)
    expected = sorted({(float(u + 2 * v) / 3, float(u - v) / 3) for u in us for v in vs})
    found = Model({x: sp.expand(f + 3 * g), y: sp.expand(f - g)}).equilibria({})
    assert np.allclose(sorted(states(found)), expected)


@pytest.mark.parametrize(
    ("rates", "stability"),
    [
        ({x: y, y: -x}, "non-hyperbolic"),
        ({x: y - x / 10**40, y: -x}, "stable"),
        ({x: y + x / 10**40, y: -x}, "unstable"),
        ({x: x**2, y: -y}, "non-hyperbolic"),
        ({x: x**3, y: y}, "unstable"),
        ({x: y, y: x}, "unstable"),
        ({x: y, y: z, z: -x - y - z}, "non-hyperbolic"),
        ({x: y / (x - 1), y: x}, "non-hyperbolic"),
        ({x: -x * (x**2 + y**2), y: -y * (x**2 + y**2)}, "non-hyperbolic"),
    ],
)
def test_stability_is_exact(rates, stability):
    assert [e.stability for e in Model(rates).equilibria({})] == [stability]


def test_an_irrational_centre_is_not_called_stable():
    saddle, centre = Model({x: y, y: 2 - x**2}).equilibria({})
    assert (saddle.stability, centre.stability) == ("unstable", "non-hyperbolic")
    assert centre.eigenvalues[0].real == 0


def test_roots_closer_than_any_solver_tolerance():
    assert len(Model({x: (x - 1) ** 2 - sp.Rational(2, 10**60)}).equilibria({})) == 2
    assert Model({x: (x - 1) ** 2 + sp.Rational(2, 10**60)}).equilibria({}) == []


def test_a_pole_is_no_equilibrium():
    assert states(Model({x: x * y / (x + y) - x, y: y - x}).equilibria({})) == []


def test_a_line_is_reported_and_its_points_are_not():
    paper = published("pokhrel_lamsal")
    with pytest.warns(ContinuumWarning):
        found = paper.model.equilibria(paper.p | {"E": 0.56})
    assert found == [] and found.continua == [[sp.Eq(y, 0)]] and "line" in repr(found)


def test_an_isolated_point_beside_a_circle():
    with pytest.warns(ContinuumWarning):
        found = Model({s: s * (1 - x**2 - y**2) for s in (x, y)}).equilibria({})
    assert states(found) == [(0, 0)] and len(found.continua) == 1


def test_no_maturation_leaves_only_extinction():
    paper = published("lyimo_et_al")
    feasible = [e for e in paper.model.equilibria(paper.p | {"sigma": 0}) if e.feasible]
    assert states(feasible) == [(0, 0, 0)] and feasible[0].stability == "stable"


def test_a_whole_number_exponent_may_be_a_parameter():
    assert states(Model({x: 8 - x**n}).equilibria({"n": 3})) == [(2,)]


@pytest.mark.parametrize(
    ("rates", "values", "message"),
    [
        ({x: sp.sin(x)}, {}, r"sin\(x\) is not a rational"),
        ({x: sp.sqrt(x)}, {}, "not a rational"),
        ({x: k - x}, {}, "no value for the parameter k"),
        ({x: k - x}, {"k": 1, "q": 2}, "unknown parameter q"),
        ({x: k - x}, {"k": float("nan")}, "k must be a finite"),
        ({x: k - x}, {"k": "1"}, "k must be a finite"),
        ({x: x / k}, {"k": 0}, "divides by zero"),
        ({s: -s for s in sp.symbols("s:9")}, {}, "too large"),
        ({x: sp.Symbol("x", positive=True)}, {}, "both called x"),
        ({"x": 1}, {}, "SymPy symbols"),
    ],
)
def test_what_cannot_be_done_is_said(rates, values, message):
    with pytest.raises(ValueError, match=message):
        Model(rates).equilibria(values)


def test_rounding_noise_in_a_coefficient_changes_nothing():
    rates = {
        x: -x * y + 0.1 * y + 0.2 * z + (1 - 0.7) * y * z,
        y: x * y - 0.1 * y - y * z,
        z: 0.7 * y * z - 0.2 * z,
    }
    with pytest.warns(ContinuumWarning):
        lines = Model(rates).equilibria({}).continua
    assert [sp.Eq(7 * y - 2, 0), sp.Eq(10 * x - 10 * z - 1, 0)] in lines
    assert states(Model({x: (k - 0.0001) * x + x**2}).equilibria({"k": 1 - 0.9999})) == [(0,)]
    assert len(Model({x: (k - 4) * x + x**2}).equilibria({"k": 4 + 4e-12})) == 2


def test_a_part_without_states_is_a_number_in_every_method():
    model, p = (
        Model({x: 2 * sp.exp(-k * n) * x - x**2 - x * y, y: y * (x - z)}),
        {"k": 0.1, "n": 3, "z": 0.3},
    )
    assert states(model.equilibria(p).positive) == [pytest.approx((0.3, 1.18163644))]
    assert [b.value for b in model.bifurcations(p, "z", (0.1, 9))] == pytest.approx([1.48163644])
    assert model.stability_map(p, {"n": [0, 3, 30]}).level(y) == pytest.approx([1.7, 1.18163644, 0])
    assert model.limit_cycle(p, [1, 1]) is None
    with pytest.raises(ValueError, match="not a rational function of n, as exact equilibria need"):
        model.bifurcations(p, "n", (0, 30))


def test_a_plane_of_equilibria_is_found_within_the_time_allowed():
    eaten = y * z / (y / 10 + 1)
    rates = {x: -0.7 * x * z, y: -0.47 * eaten, z: 0.8 * x * z + 0.0263 * eaten - 3.32 * z}
    with pytest.warns(ContinuumWarning):
        found = Model(rates).equilibria({})
    assert found == [] and found.continua == [[sp.Eq(z, 0)]]


def test_predators_that_never_change_give_a_curve_of_equilibria():
    paper = published("lyimo_et_al")
    p = paper.p | {"r3": 0, "mu3": 0, "h": 0, "c": 0}
    with pytest.warns(ContinuumWarning):
        [curve] = paper.model.equilibria(p).continua
    rates = [rate.subs(p) for rate in paper.model.rates.values()]
    young, adults, predators = paper.model.states
    [point] = sp.solve([equation.subs(adults, 50) for equation in curve], dict=True)
    assert point.keys() == {young, predators}
    at_rest = [float(rate.subs(point | {adults: 50})) for rate in rates]
    assert at_rest == pytest.approx([0, 0, 0], abs=1e-12)


def test_eight_states_are_the_most():
    def decaying(size):
        return Model({state: 1 - state for state in sp.symbols(f"x:{size}")})

    assert len(decaying(8).equilibria({})) == 1
    with pytest.raises(ValueError, match="more than 8 states"):
        decaying(9).equilibria({})
