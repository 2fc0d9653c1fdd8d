"""What each run does in the end, from its own start: in results.json, the summary and on screen."""

import json
import math
import re
from pathlib import Path

import pytest
import sympy as sp
from harness import execute, published, write_notebook
from sympy.abc import x, y
from toy import summary

from helpers import Model
from helpers.cli import main
from helpers.cli.summary import Findings
from helpers.equilibria import Equilibria
from helpers.findings import findings, solved


def results_of(name, **change):
    return execute(name, change | {"audit": False, "t_end": 1}, until="model").results


@pytest.mark.one_quick
@pytest.mark.parametrize("start", [[40, 20], [55, 45], [400, 2]])
@pytest.mark.parametrize("effort", [0, 0.0225, 0.3, 0.559])
def test_volterras_means(effort, start):
    fate = results_of("pokhrel_lamsal", E=effort, initial=start)["long_run"]
    means = {"x": (0.64 + effort) / 0.012, "y": (0.56 - effort) / 0.012}
    assert fate["kind"] == "cycle" and fate["mean"] == pytest.approx(means, rel=1e-7)
    assert all(fate["min"][s] < fate["mean"][s] < fate["max"][s] for s in "xy")


@pytest.mark.parametrize(
    ("name", "change", "rest"),
    [
        ("pokhrel_lamsal", {"E": 0.6}, [0, 0]),
        ("yaacob_mustapha", {}, [2.75, 2.75, 0.75]),
        ("yaacob_mustapha", {"qE": 4}, [5, 5, 0]),
        ("yaacob_mustapha", {"initial": [1, 1, 0]}, [5, 5, 0]),
        ("lyimo_et_al", {"r3": 0.02}, [0, 0, 27.5]),
        ("divya_kavitha", {}, [0.3080676, 0.6010053, 0.0284679]),
        ("nasra_et_al", {"alpha": 0.6, "beta": 0.5}, [0.2083333, 0.125, 1.0384115, 1.2460938]),
    ],
)
def test_where_a_run_comes_to_rest(name, change, rest):
    fate = results_of(name, **change)["long_run"]
    assert fate["kind"] == "rest" and fate["min"] == fate["mean"] == fate["max"]
    assert list(fate["mean"].values()) == pytest.approx(rest, rel=2e-6, abs=0)


def test_a_rest_that_the_exact_methods_cannot_give():
    paper = published("pokhrel_lamsal")
    line = paper.model.long_run(paper.p | {"E": 0.56}, [40, 20]).state
    height = [0.012 * (u + v) - 1.2 * math.log(u) for u, v in [(40, 20), line.values()]]
    assert line["y"] == 0 and height[0] == pytest.approx(height[1], abs=1e-8)
    eaten = 1 - sp.exp(-x)
    spiral = Model({x: x * (1 - x / 2) - y * eaten, y: y * (eaten - 0.5)}).long_run({}, [1, 1])
    prey = math.log(2)
    assert spiral.state == pytest.approx({"x": prey, "y": 2 * prey * (1 - prey / 2)}, rel=1e-7)


def test_a_trough_below_any_float_is_still_a_cycle():
    fate = results_of("lyimo_et_al")["long_run"]
    assert (fate["period"], fate["max"]["y"]) == pytest.approx((3899.60111, 157.386703), rel=1e-8)
    assert fate["min"]["x2"] == 0 < fate["mean"]["x2"]


@pytest.mark.slow
def test_a_batch_follows_each_start_and_its_summary_reads_as_a_batch_file(capsys):
    Path("sets.yaml").write_text(
        "r: 10\nk: 3.9\nepsilon: 0.01\nt_end: 1\ninitial: [[0.3, 0.6, 9], [1.1, 0.6, 0.6]]"
    )
    assert main(["batch", "divya", "sets.yaml", "--no-figures", "--out=out"]) == 0
    near, far = summary()
    assert (near["long_run"], near["cycle_period"], far["long_run"]) == ("rest", "", "cycle")
    [stable] = json.loads(near["stable_equilibria"])
    assert float(near["min_z"]) == float(near["max_z"]) == pytest.approx(stable["z"])
    assert float(far["max_z"]) > 80 and far["stable_equilibria"] == near["stable_equilibria"]
    assert re.search(
        r"long_run +cycle_period +mean_x.*\n.* rest .*\n.* cycle ", capsys.readouterr().out
    )
    assert main(["batch", "divya", "out/summary.csv", "--dry-run"]) == 0


@pytest.mark.slow
def test_run_prints_a_cycle(capsys):
    assert main(["run", "pokhrel", "-p", "audit=no"]) == 0
    shown = capsys.readouterr().out
    assert "a cycle of period 11.0282" in shown and ", 55.2083, 104.161\n" in shown


OWN = """
import sympy as sp
from helpers import Model, Run
run = Run("own", globals(), title="", published={"max_x": 2, "long_run": 0}, roles={"x": "prey"})
x, max_x, long_run = sp.symbols("x max_x long_run")
run.examine(Model({x: x * (1 - x / max_x) + long_run * sp.cos(sp.Symbol("t"))}))
run.finish()
"""


def test_a_parameter_keeps_its_column_and_an_unknown_long_run_has_its_reason():
    first = "max_x = 2\nlong_run = 0\ninitial = [1]\nt_end = 1\naudit = False\noutput_dir = ''"
    write_notebook(Path("own.ipynb"), first, OWN)
    Path("sets.csv").write_text("name,max_x,long_run\na,3,0\nb,3,0.1\n")
    assert main(["batch", "own.ipynb", "sets.csv", "--out=out"]) == 0
    steady, forced = summary()
    assert [steady[name] for name in ["max_x", "long_run", "error"]] == ["3", "0", ""]
    assert [steady[name] for name in ["max_x-predprey", "long_run-predprey"]] == ["3.0", "rest"]
    assert (forced["status"], forced["long_run-predprey"], forced["mean_x"]) == (
        "ok",
        "unknown",
        "",
    )
    assert "long run is unknown, as the rates depend on time" in forced["error"]
    assert main(["batch", "own.ipynb", "out/summary.csv", "--out=out"]) == 0
    assert summary() == [steady, forced]


@pytest.mark.parametrize(
    ("rate", "stop", "is_seasonal"),
    [
        (-x, "", False),
        (x**2, "the integration failed at t = 1: x diverges", False),
        (x**2 / 5, "the integration failed at t = 5: x diverges", False),
        (1 - 2 * sp.Heaviside(x - 9), "the integration failed at t = 8: the run slides", False),
        (sp.cos(sp.Symbol("t")), "", True),
    ],
    ids=str,
)
def test_what_happened_is_told_by_keys(rate, stop, is_seasonal):
    model, values = Model({x: rate}), {"initial": [1], "t_end": 2}
    results = findings(model, values, solved(model, values, {}), Equilibria(), [])
    assert results["stop"].startswith(stop) and bool(results["stop"]) == bool(stop)
    assert ("beyond t_end = 2" in results["stop"]) == (bool(stop) and "t = 1:" not in stop)
    reworded = results | {"unavailable": dict.fromkeys(results["unavailable"], "Other words.")}
    found = Findings(reworded)
    assert (found.stop, found.is_seasonal) == (results["stop"], is_seasonal)
