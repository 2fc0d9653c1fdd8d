"""A reader brings a model: its symbols mean what it means by them, and its limits are named."""

import json
import random
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from harness import execute, write_notebook
from sympy.abc import b, g, t, w, x, y

from helpers import Claims, Fault, Model, at, atlas, canvas, display, judge, value
from helpers.cli import main
from helpers.drawing.plots import Plots
from helpers.equilibria import ContinuumWarning
from helpers.simulate import IntegrationError
from helpers.text.notation import as_printed

NAMES = "lambda lambda_ I E N S Q O pi e gamma beta exp cos Integer in is None _k μ₁ x_{1} k' N*"
ASSUMPTIONS = [{}, {"positive": True}, {"real": True}, {"nonnegative": True}, {"integer": True}]
FUNCTIONS = [sp.exp, sp.log, sp.sqrt, sp.sin, sp.cos, sp.tanh, sp.atan, sp.erf, sp.gamma, sp.Abs]
FUNCTIONS += [sp.Heaviside, sp.sign, sp.floor]
FAULT, TEXTS = Fault("slip", "A slip."), {".md", ".json", ".ipynb"}


def random_formula(rng, symbols, depth=3):
    if not depth:
        return rng.choice([*symbols, *symbols, sp.S(2), sp.Rational(1, 3), sp.Float(0.25)])
    p, q = (random_formula(rng, symbols, depth - 1) for _ in "pq")
    s, u = rng.sample(symbols, 2)
    forms = [p + q, p - q, p * q, p / (q**2 + 1), s**u, rng.choice(FUNCTIONS)(s * u + s) * p]
    forms += [sp.Max(s, 2) * p, sp.Piecewise((p, (s > 1) & (u <= 3)), (q, True))]
    taken = {symbol.name for symbol in symbols}
    forms += [p * constant for constant in (sp.pi, sp.E) if str(constant) not in taken]
    return rng.choice(forms)


@pytest.mark.one_quick
@pytest.mark.parametrize("seed", [*range(60), 75, 183, 226, 267, 300])
def test_no_formula_is_refuted_against_itself(seed):
    rng = random.Random(seed)
    symbols = [sp.Symbol(name, **rng.choice(ASSUMPTIONS)) for name in rng.sample(NAMES.split(), 3)]
    formula = random_formula(rng, symbols)
    unstarred = {s: sp.Symbol(s.name.replace("*", "§"), **s.assumptions0) for s in symbols}
    printed = str(formula.xreplace(unstarred)).replace("**", "^").replace("§", "*")
    claims = Claims("mine")
    claims.formula("Here", "It", printed, formula)
    claims.formula("Here", "Not", f"{printed} + 1", formula, instead="Less.", fault=FAULT)
    assert [claim["verdict"] for claim in claims.records()] == ["confirmed", "refuted"]
    state = symbols[0]
    assert judge.edited({state: formula}, {state.name: printed}) == []
    assert judge.edited({state: formula + 1}, {state.name: printed}) == [state.name]


@pytest.mark.parametrize("name", ["lambda", "lambda_"])
@pytest.mark.parametrize("printed", ["lambda/g", "lambda_/g"])
def test_lambda_in_either_spelling(name, printed, monkeypatch):
    monkeypatch.setattr(display, "say", (shown := []).append)
    display.verify([("", printed, sp.Symbol(name, positive=True) / g)])
    assert "confirmed" in shown[0] and shown[0].count(r"\frac{\lambda}{g}") == 2


def test_a_models_own_symbol_wins():
    assert as_printed("I + cos(2 pi t)", ["I"]) == [r"I + \mathrm{cos}\left(2 \pi t\right)"]
    assert as_printed("2 I") == ["2 i"]
    claims = Claims("mine", {"k": 4, "x": y + 1})
    k = sp.Symbol("k", positive=True)
    claims.formula("Here", "It", "k x", k * x)
    claims.formula("Here", "Short", "K x", k * x, given={"K": k})
    with pytest.raises(ValueError, match="k in .* is no function; a space multiplies"):
        claims.formula("Here", "It", "k(1 + x)", k * x)


def test_values_go_by_name():
    r, k = sp.symbols("r k", positive=True)
    assert value(r * k / 4, {"r": 1, "k": 4}) == 1 == at(r, {sp.Symbol("r"): 1})
    with pytest.raises(ValueError, match="no value for k"):
        value(r * k, {"r": 1})


def test_a_state_may_have_the_name_of_a_function_or_constant():
    e, exp = sp.symbols("e exp")
    path = Model({e: -sp.sin(sp.E * e), exp: sp.exp(-exp)}).simulate({}, [1e-6, 0], 1)
    assert path.final == pytest.approx({"e": 1e-6 * np.exp(-np.e), "exp": np.log(2)})


NOTEBOOK = """
import sympy as sp
from helpers import Model, Run
run = Run("mine", globals(), title="Mine", published={"w": 0.01}, roles=dict(S="", I="", R=""))
S, I, R, w = sp.symbols("S I R w", positive=True)
model = Model({S: w * R - S * I / 2, I: S * I / 2 - I / 10, R: I / 10 - w * R})
run.examine(model)
run.judge(model)
run.finish()
"""
AUDIT = """
from helpers import Fault
SYSTEM = {"S": "w R - S I/2", "I": "S I/2 - I/10", "R": "I/10 - w R"}
def audit(claims, model, published):
    rate, slip = [*model.rates.values()][2], Fault("sign", "A sign is wrong.", True)
    claims.formula("Here", "It", "I/10 + w R", rate, fix={"+": "-"}, fault=slip)
"""


@pytest.mark.slow
def test_a_paper_of_ones_own(capsys):
    first = "w = 0.01\ninitial = [0.9, 0.1, 0]\nt_end = 2000\naudit = True\noutput_dir = ''"
    write_notebook(Path("mine.ipynb"), first, NOTEBOOK)
    assert main(["run", "mine.ipynb", "--out", "out"]) == 1
    assert "set audit = False" in capsys.readouterr().out

    Path("audits").mkdir()
    Path("audits/mine.py").write_text(AUDIT)
    assert main(["run", "mine.ipynb", "--out", "out"]) == main(["claims", "--run", "out"]) == 0
    shown = capsys.readouterr().out
    assert "1 misprint" in shown and "continuum of equilibria" in shown
    results = json.loads(Path("out/mine/results.json").read_bytes())
    assert results["final_state"]["S"] == pytest.approx(0.2)
    pages = [page.read_text("utf-8") for page in Path("out").rglob("*") if page.suffix in TEXTS]
    assert not [text for text in [shown, *pages] if "language model" in text or " copy" in text]

    assert main(["run", "yaacob", "--out", "out"]) == 0
    assert "For [Yaacob" in Path("out/README.md").read_text(encoding="utf-8")


def test_a_map_tells_of_a_continuum():
    S, I, R = sp.symbols("S I R")  # noqa: E741
    model = Model({S: w * R - b * S * I, I: b * S * I - g * I, R: g * I - w * R})
    grid = {"b": np.linspace(0.1, 1, 30), "g": np.linspace(0.1, 1, 30)}
    _, ax = canvas.panels()
    with pytest.warns(ContinuumWarning):
        assert model.stability_map({"w": 0.01}, grid).continuum.all()
        atlas.regions(Plots({}), ax, model, {"w": 0.01, "b": 0.5, "g": 0.1}, grid)
    assert ax.get_legend_handles_labels()[1] == ["maybe a continuum, not judged", "this run"]
    with pytest.warns(ContinuumWarning):
        found = Model({x: b * x * (1 - x)}).stability_map({}, {"b": [0, 1]})
    assert found.continuum.tolist() == [True, False]


def test_a_season_of_no_strength_is_no_season():
    infected = 400 * (1 + b * sp.cos(2 * sp.pi * t)) * x * y / 500_000
    model = Model({x: (500_000 - x - y) / 8 - infected, y: infected - 40 * y})
    [rest] = model.equilibria({"b": 0}).stable
    assert rest.state == pytest.approx({"x": 50_000, "y": 1401.869})
    with pytest.raises(ValueError, match="depend on the time"):
        model.equilibria({"b": 0.1})


def hunted(harvest):
    return Model({x: 0.95 * x * (1 - x / 2000) - x * y / 100 - harvest, y: y * (0.006 * x - 0.4)})


@pytest.mark.parametrize(
    ("model", "start", "switch"),
    [
        (hunted(sp.Piecewise((20, x > 100), (0, True))), [100, 10], "x > 100"),
        (hunted(60 * sp.Heaviside(x - 100)), [50, 10], r"Heaviside\(x - 100\)"),
        (hunted(sp.Piecewise((2 * x, x > 2 * y), (0, True))), [50, 10], r"x > 2\*y"),
        (Model({x: -sp.sign(x - 1), y: -y}), [2, 1], r"sign\(x - 1\)"),
        (Model({x: 2.5 - sp.floor(x), y: -y}), [0.5, 1], r"floor\(x\)"),
    ],
)
def test_a_run_that_slides_names_its_switch(model, start, switch):
    with pytest.raises(IntegrationError, match=f"slides along the switch {switch}.*tanh"):
        model.simulate({}, start, 100)


@pytest.mark.slow
def test_a_smooth_switch_and_one_that_is_only_crossed_are_followed():
    smooth = hunted(10 * (1 + sp.tanh(1e4 * (x - 100)))).simulate({}, [100, 10], 100)
    assert smooth.y[:, -1] == pytest.approx([77.558, 94.143], abs=2e-3)
    crossed = Model({x: y, y: -sp.sign(x)}).simulate({}, [2, 0], 800)
    assert crossed.final["x"] == pytest.approx(2, abs=1e-4)


@pytest.mark.parametrize("change", [{"r1": 20}, {"a": 0, "h": 0, "t_end": 20}])
def test_a_negative_population_is_named_and_leaves_a_gap(change):
    cells = execute("lyimo_et_al", change, until="model")
    assert "takes x₁ below zero" in cells.shown[-1]
    _, ax = canvas.panels()
    cells.draw.series(ax, path := cells.run.simulate(cells.model), log=True)
    is_negative = path["x1"] < 0
    assert is_negative.any() and not np.isfinite(ax.lines[0].get_ydata()[is_negative]).any()
