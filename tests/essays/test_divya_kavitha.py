"""The proof of global stability: where it holds, where it must not, its bounds and its page."""

import runpy
from functools import cache
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
import sympy as sp
from harness import ROOT, default_run, published
from test_pages import is_left_alone

from helpers import Model, at
from helpers.symbolic import same
from helpers.text.markdown import for_github
from helpers.text.notation import parse, tex

LATER = {"k": 1.5, "r": 1.4, "alpha": 1.3, "alpha1": 1.5, "epsilon": 1.8}
SETS = [{}, {"epsilon": 0.9}, {"epsilon": 0.47}, LATER, LATER | {"epsilon1": 1.5}]
STARTS = [[1.1, 0.6, 0.6], [0.1, 0.2, 1], [5, 8, 1e-3], [1e-3, 1e-3, 1e-6], [0.01, 4, 3]]
CYCLE_BESIDE_REST = {"r": 10, "k": 3.9, "epsilon": 0.01}
x, y, z, u, w, p, m, epsilon = sp.symbols("x y z u w p m epsilon")
TWICE_Q = """[4 r/k, -alpha1 z - beta, 2 alpha - alpha1 - beta],
    [-alpha1 z - beta, 2 (mu1 + h + (epsilon - epsilon1) p z),
     mu1 + h + epsilon w + (epsilon z - epsilon1) p],
    [2 alpha - alpha1 - beta, mu1 + h + epsilon w + (epsilon z - epsilon1) p, 2 epsilon w]"""


@cache
def audit():
    return SimpleNamespace(**runpy.run_path(str(ROOT / "notebooks/audits/divya_kavitha.py")))


def paper(change):
    essay = published("divya_kavitha")
    return essay.model, {**essay.published, **change}


def along(expression, states):
    return sp.lambdify([x, y, z], expression)(*states)


@pytest.mark.parametrize("change", SETS)
def test_the_proof_goes_through_at_the_papers_values(change):
    assert audit().attracts_every_start(*paper(change)) is True
    assert all(bound.is_Rational for bound in audit().ceilings(*paper(change)).values())


def test_the_proof_fails_at_the_counterexample_though_its_equilibrium_is_stable():
    model, values = paper(CYCLE_BESIDE_REST)
    assert [point.stability for point in model.equilibria(values).positive] == ["stable"]
    assert model.limit_cycle(values, STARTS[0]).stability == "stable"
    assert not audit().attracts_every_start(model, values)


@pytest.mark.parametrize("change", [{"epsilon": 0.3, "h": 0.05}, {"h": 0.7}, {"r": 1}])
def test_the_proof_fails_where_runs_cycle_or_lose_a_population(change):
    assert not audit().attracts_every_start(*paper(change))


def test_the_proof_reads_the_model_that_it_is_given():
    model, values = paper({})
    disguised = Model({s: at(rate, CYCLE_BESIDE_REST) for s, rate in model.rates.items()})
    disguised.spare = set(CYCLE_BESIDE_REST)
    assert disguised.equilibria(values).positive[0].stability == "stable"
    assert not audit().attracts_every_start(disguised, values)
    uneaten = Model(model.rates | {y: at(model.rates[y], {epsilon: epsilon / 2})})
    assert not audit().ceilings(uneaten, values)


@pytest.mark.one_quick
@pytest.mark.parametrize("change", [*SETS, CYCLE_BESIDE_REST])
def test_the_bounds_hold_late_in_a_run_and_throughout_one_that_starts_within_them(change):
    model, values = paper(change)
    top = audit().ceilings(model, values)
    assert len(top) == 4
    within = [[0.9 * float(top[x]), 0.9 * float(top[y]), 1e-4], [0.01, 0.01, 0.9 * float(top[z])]]
    for start in STARTS + within[: 1 if change == CYCLE_BESIDE_REST else 2]:
        path = model.simulate(values, start, 400)
        states = path.y if start in within else path.y[:, path.t > 200]
        for level, bound in top.items():
            assert along(level, states).max() <= float(bound) * (1 + 1e-8), (start, level)


@pytest.mark.parametrize("change", SETS)
def test_the_function_falls_within_the_bounds_at_the_rate_that_the_matrix_gives(change):
    model, values = paper(change)
    [point] = model.equilibria(values).positive
    rest, top = list(point.state.values()), audit().ceilings(model, values)
    stars = dict(zip(["xstar", "ystar", "zstar"], rest))
    function, food = at(audit().our_function(), stars), at(y / (1 + values["m"] * y))
    rate = at(sum(function.diff(s) * rate for s, rate in model.rates.items()), values)
    form = at(audit().decline(model), {u: food, w: at(food, {y: rest[1]})}, values)
    distance = sp.Matrix([x, y, z]) - sp.Matrix(rest)
    states = np.random.default_rng(0).random((3, 2000)) * np.c_[[float(top[s]) for s in (x, y, z)]]
    assert along(rate, states).max() < 0
    assert along(rate, states) == pytest.approx(-along(distance.dot(form * distance), states))
    for start in STARTS:
        path = model.simulate(values, start, 400)
        outside = np.any([along(s, path.y) > float(top[s]) + 1e-6 for s in (x, y, z)], axis=0)
        falling = along(function, path.y[:, max(np.flatnonzero(outside), default=-1) + 1 :])
        assert len(falling) > 100 and np.diff(falling).max() < 1e-10


def proof_on_the_page():
    page = default_run("divya_kavitha").files["README.md"]
    return page.partition("\n#### The proof of global stability\n")[2].partition("∎")[0]


def test_the_page_shows_the_matrix_of_the_proof():
    twice = sp.Matrix(parse(TWICE_Q, {})).expand()
    assert same(at(twice, {p: (1 - m * u) * (1 - m * w)}), 2 * audit().decline(paper({})[0]))
    latex = for_github(f"${tex(twice)}$").strip("$")
    assert f"2 Q &= {latex}" in proof_on_the_page() and is_left_alone(proof_on_the_page())


@pytest.mark.parametrize(("row", "change"), list(enumerate(SETS)))
def test_the_pages_table_follows_from_its_formulas(row, change):
    v = SimpleNamespace(**(values := paper(change)[1]))
    x3 = v.k * (v.r - v.beta) / v.r
    y3 = v.beta * x3 / (v.mu1 + v.h)
    u3, w0 = y3 / (1 + v.m * y3), (v.mu2 - v.alpha1 * x3) / v.epsilon1
    W3 = v.alpha1 / v.alpha * x3 + v.epsilon1 / v.epsilon * y3
    Z = (v.alpha1 * x3 + v.epsilon1 * u3 - v.mu2) / min(v.alpha, v.epsilon / (1 + v.m * y3) ** 2)
    Q = at(sp.Matrix(parse(TWICE_Q, {})), {p: (1 - m * u) * (1 - m * w)}, values)
    corners = [at(Q, dict(zip([u, w, z], c))) for c in product((0, u3), (w0, u3), (0, Z))]
    least = min(np.linalg.det(np.array(c[:n, :n], float)) for c in corners for n in (1, 2, 3))
    rows = [line for line in proof_on_the_page().splitlines() if line.startswith("| Figure")]
    shown = rows[row].strip("| ").split(" | ")[1:]
    assert shown == [f"{number:.4g}" for number in (v.r - v.beta, x3, y3, W3, Z, w0, u3, least)]
