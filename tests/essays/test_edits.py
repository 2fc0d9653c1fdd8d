"""A reader edits an equation, or the variant that each essay keeps for that."""

import ast
import json
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from harness import NAMES, cells_of, default_run, execute, path_of, stored_results
from scipy.integrate import solve_ivp

from helpers.cli import main
from helpers.exact import budget
from helpers.inputs.values import InputError

NOTICE = "no longer the paper's equations"
DEER = "x: alpha * x - gamma"


@pytest.mark.one_quick
@pytest.mark.parametrize("audit", [pytest.param(True, marks=pytest.mark.slow), False])
@pytest.mark.parametrize(
    ("name", "old", "new", "state"),
    [
        *(
            ("pokhrel_lamsal", DEER, f"x: alpha * x * (1 - x / {K}) - gamma", "x")
            for K in (1000, 200, 30)
        ),
        ("pokhrel_lamsal", "delta * x * y - E * y", "delta * x * y - 2 * E * y", "y"),
        ("yaacob_mustapha", "X2: X1 - X2,", "X2: X1 - X2 - qE * X2 / 10,", "X2"),
        ("yaacob_mustapha", "Y * (X1 - Y - e)", "Y * (X1 - e)", "Y"),
        ("lyimo_et_al", "+ c * eaten", "+ c * eaten / 2", "y"),
        ("divya_kavitha", "- mu2 * z,", "- mu2 * z - h * z / 10,", "z"),
        ("divya_kavitha", " / (1 + m * y)", "", "y and z"),
        ("nasra_et_al", "- m2 * y2,", "- m2 * y2 - y2 / 100,", "y2"),
    ],
)
def test_an_edited_model_judges_no_paper_and_reaches_the_end(name, old, new, state, audit):
    run = execute(name, {"audit": audit}, edit=(old, new))
    equations, notice, *rest = run.shown
    assert "frac{d" in equations and NOTICE in notice and f"differ for {state}." in notice
    assert not [text for text in rest if "confirmed" in text or "refuted" in text]
    assert run.results["claims"] == [] and run.results["edited"] == state.split(" and ")
    assert "not the paper's model" in run.files["README.md"]


@pytest.mark.parametrize(
    "rate", ["alpha * x / (1 + 0.005 * x)", "alpha * x - sp.Piecewise((5, x > 100), (0, True))"]
)
def test_the_notice_comes_before_any_derivation_can_stop(rate):
    cells = execute("pokhrel_lamsal", edit=(DEER, f"x: {rate} - gamma"), until="model")
    assert "may stop or be wrong" in cells.shown[1] and "own_model" in cells.shown[1]


def test_the_same_equations_in_another_form_are_no_edit():
    run = execute("pokhrel_lamsal", {"audit": False}, edit=(DEER, "x: x * (alpha + 1) - x - gamma"))
    assert NOTICE not in "".join(run.shown) and "✔" in "".join(run.shown)


@pytest.mark.slow
def test_the_terminal_says_why_there_are_no_verdicts(capsys):
    text = path_of("pokhrel_lamsal").read_text(encoding="utf-8")
    Path("mine.ipynb").write_text(text.replace(DEER, "x: alpha * x / 2 - gamma"), encoding="utf-8")
    assert main(["run", "mine.ipynb", "yaacob", "-p", "audit=false", "--out", "out"]) == 0
    shown = capsys.readouterr().out
    assert (
        "none, as this is not the paper's model" in shown and "none, as the audit is off" in shown
    )
    assert json.loads(Path("out/mine/results.json").read_bytes())["edited"] == ["x"]
    assert main(["claims", "mine", "--run", "out"]) == 2
    assert "equation for x" in capsys.readouterr().err


def deer(x, y):
    return 0.56 * x * (1 - x / 200) - 0.012 * x * y - 0.0225 * x, y * (0.012 * x - 0.6625)


def boats(young, old, y):
    harvest = 5 * y / (1 + 8 * y)
    return 10 * old - young * (5 + young + 3 * y), young - old, y * (young - y - 1) - harvest


def switching(young, old, y):
    eaten = 0.674 * y * old**2 / ((1 + old) * (10 + old))
    births, other_food = 1.82 * old * (1 - old / 300), 0.008 * y * (1 - y / 50)
    return (
        births - 1.501 * young,
        1.5 * young - 0.55 * old - eaten,
        other_food - 0.009 * y + eaten / 8,
    )


def breeding(x, y, z):
    eaten = y * z / (1 + y / 10)
    young = 1.5 * y * (1 - x / 1.4) - 1.15 * x - 0.7 * x * z
    return young, 1.15 * x - 1.47 * eaten - 2.05 * y, 0.8 * (x * z + eaten) - 0.7 * z


def cannibals(x1, x2, y1, y2):
    eaten = 0.2 * x2 * y2 / (1 + x2)
    prey = x2 - 0.6 * x1, x1 / 2 - 0.3 * x2**2 - eaten - x2 / 10
    return *prey, y2 / 2 - 0.6 * y1 - 0.02 * y1 * y2, (y1 - y2) / 5 + 0.6 * eaten


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("name", "rates", "start", "rest"),
    [
        ("pokhrel_lamsal", deer, [40, 20], [55.2, 31.9]),
        ("yaacob_mustapha", boats, [2, 2, 1], [2.49, 2.49, 0.84]),
        ("lyimo_et_al", switching, [10, 10, 10], [1.83, 1.52, 35.7]),
        ("divya_kavitha", breeding, [1.1, 0.6, 0.6], [0, 0, 0]),
        ("nasra_et_al", cannibals, [2, 1, 2, 4], [1.40, 0.84, 3.22, 4.43]),
    ],
)
def test_each_variant_agrees_with_another_solver(name, rates, start, rest):
    lines = default_run(name).figures["variant"].axes[1].lines[: len(start)]
    times, drawn = lines[0].get_xdata(), np.array([line.get_ydata() for line in lines])
    drawn = 10**drawn if name == "lyimo_et_al" else drawn
    options = {"rtol": 1e-10, "atol": 1e-13, "dense_output": True}
    other = solve_ivp(lambda _, u: rates(*u), (0, 20_000), start, "Radau", **options).sol
    assert drawn == pytest.approx(other(times), rel=1e-6, abs=1e-8)
    assert other(20_000) == pytest.approx(rest, rel=0.01, abs=1e-9)


def turning_points(name, parameter, **change):
    v = default_run(name).v
    values = v["p"] | v["ours"] | change
    used = {symbol.name: values[symbol.name] for symbol in v["variant"].parameters}
    return [b.value for b in v["variant"].bifurcations(used, parameter, (0, 10)) if b.feasible]


def test_what_divyas_essay_says_of_its_variant():
    assert turning_points("divya_kavitha", "h")[-1] == pytest.approx(1.45)


def test_what_nasras_essay_says_of_its_variant():
    assert turning_points("nasra_et_al", "beta", gamma=0.55) == pytest.approx([7 / 120 / 0.2])


def test_what_yaacobs_essay_says_of_its_variant():
    v = default_run("yaacob_mustapha").v
    values = v["p"] | {"w": 8, "qE": 5}
    assert len(v["variant"].equilibria(values).stable) == 2
    assert v["variant"].simulate(values, [1, 1, 1], 30).final["Y"] < 1e-9


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "term",
    [
        "u * sp.cos(sp.Symbol('t')) ** 2 / 100",
        "sp.Piecewise((u / 100, u > 1000), (0, True))",
        "sp.sqrt(u) / 1000",
    ],
)
@pytest.mark.slow
def test_a_variant_takes_any_rate_and_changes_no_verdict(name, term):
    last = "[*model.rates][-1]"
    rates = f"{{u: model.rates[u] - {term} for u in [{last}]}}"
    edited = f"run.variant(Model(model.rates | {rates}), ours | {{'t_end': 30}}"
    with_it = execute(name, edit=("run.variant(variant, ours", edited))
    assert with_it.results["claims"] == stored_results(name)["claims"]
    shown = "".join(with_it.shown)
    assert len(with_it.figures["variant"].axes) == 2 and "✔" in shown and NOTICE not in shown
    assert "cannot be given" in shown and "has no effect" in shown


def test_each_picture_of_a_variant_keeps_its_equations():
    outputs = default_run("yaacob_mustapha").results["outputs"]
    kept = {o["label"]: o["variant"]["rates"]["Y"] for o in outputs if "variant" in o}
    assert kept == dict.fromkeys(["Variant", "Bad year"], "-Y*qE/(Y*w + 1) + Y*(X1 - Y - e)")


@pytest.mark.slow
def test_a_variant_may_add_a_species():
    old = '})\nours = {"K": 200}'
    new = '    sp.Symbol("z"): x - sp.Symbol("z"),\n})\nours = {"K": 200, "initial": [40, 20, 0]}'
    run = execute("pokhrel_lamsal", edit=(old, new))
    [ax] = run.figures["variant"].axes
    assert ax.lines[2].get_ydata()[-1] == pytest.approx(55.2, abs=0.5)
    assert "as its states are not those of the paper's model" in run.files["README.md"]
    with pytest.raises(InputError, match="the states x, y, z: give `initial` a number for each"):
        run.run.variant(run.variant, {"K": 200})


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_a_new_parameter_may_serve_the_variant_alone(name):
    run = execute(name, {"new": 3}, edit=("published={", 'published={"new": 8, '))
    assert run.results["parameters"]["new"] == 3
    verdicts = [[c["verdict"] for c in r["claims"]] for r in (run.results, stored_results(name))]
    assert verdicts[0] == verdicts[1]


def test_a_readers_own_cell_can_simulate_pokhrels_variant():
    v = default_run("pokhrel_lamsal").v
    path = v["run"].simulate(v["variant"], {"K": 100, "t_end": 500})
    assert path.final["y"] == pytest.approx((0.56 * (1 - 0.6625 / 1.2) - 0.0225) / 0.012)
    with pytest.raises(ValueError, match="did you mean K"):
        v["run"].simulate(v["variant"], {"k": 100})


def test_an_edit_with_several_coexistence_points_stops_before_any_false_table():
    old = "d * X1 * Y,\n    X2: X1 - X2,\n    Y: Y * (X1 -"
    new = "d * X1**2 * Y / (1 + X1**2),\n    X2: X1 - X2,\n    Y: Y * (4 * X1**2 / (1 + X1**2) -"
    with patch.object(budget, "SECONDS", 2), pytest.raises(ValueError, match=r"run\.equilibria"):
        execute("yaacob_mustapha", edit=(old, new))


@pytest.mark.parametrize("name", NAMES)
def test_no_derivation_takes_a_solution_by_its_place(name):
    code = "\n".join("".join(c["source"]) for c in cells_of(name) if c["cell_type"] == "code")
    picked = (n.value for n in ast.walk(ast.parse(code)) if isinstance(n, ast.Subscript))
    assert "solve_one(" in code and not [n for n in picked if ast.unparse(n).startswith("solve(")]
