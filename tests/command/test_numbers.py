"""A run keeps its catch, and any number of one's own; a batch gathers and draws them."""

import math
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from harness import EXAMPLE, NAMES, execute, slow, stored_results
from scipy.integrate import solve_ivp
from sympy.abc import E, c, p, y, z
from test_own_notebook import batch, copy
from toy import summary

from helpers import Model, harvest
from helpers.cli import main
from helpers.inputs.values import InputError

HARVEST = "- m * y - E * y,"


def catch(values, rule=HARVEST):
    return execute(EXAMPLE, values, (HARVEST, rule), until="fate").results["numbers"]["catch"]


def test_a_batch_gives_the_yield_curve_and_the_greatest_catch_and_can_be_read_back(capsys):
    own = "if run.parameters['E']:\\n    run.number('peak', sp.Rational(7, 2), '=$5 *peak*')"
    copy(EXAMPLE, ('"run.finish()"', f'"{own}\\nrun.finish()"'))
    words = batch("E: {from: 0, to: 0.2, count: 2}")
    rows = summary()
    prey = 0.7 / 0.3
    assert [float(row["catch"]) for row in rows] == pytest.approx(
        [0, 0.2 * (1 + prey) * (1 - prey / 4)]
    )
    assert [float(row["greatest_catch"]) for row in rows] == pytest.approx([9 / 32] * 2)
    assert float(rows[0]["best_effort"]) == pytest.approx(3 / 14, abs=2e-5)
    assert [row["peak"] for row in rows] == ["", "3.5"]
    assert "Mean catch in the long run" in words and "=$5 *peak*" in words
    page = Path("out", rows[1]["folder"], "README.md").read_text("utf-8")
    assert r"| peak | =\$5 \*peak\* | 3.5 |" in page and "greatest_catch" in capsys.readouterr().out
    assert main(["batch", "mine.ipynb", "out/summary.csv", "--no-figures", "--out=out"]) == 0
    assert [row | {"folder": ""} for row in summary()] == [row | {"folder": ""} for row in rows]
    text = Path("out/summary.csv").read_text("utf-8")
    Path("typo.csv").write_text(text.replace("numbers\n", "numbers,KK\n"), "utf-8")
    assert main(["batch", "mine.ipynb", "typo.csv", "--dry-run"]) == 2


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("rule", "taken"),
    [
        (HARVEST, lambda x, y: 0.05 * y),
        ("- m * y - E * y * sp.Heaviside(x - 1.5),", lambda x, y: 0.05 * y * (x > 1.5)),
    ],
)
def test_the_catch_on_a_cycle_is_its_mean(rule, taken):
    def rates(_, state):
        x, y, _ = state
        eaten = x * y / (1 + x)
        return x * (1 - x / 4) - eaten, eaten - y / 2 - taken(x, y), taken(x, y)

    def passes(_, state):
        return state[0] - 1

    passes.direction = 1
    done = solve_ivp(rates, (0, 900), [1, 1, 0], "DOP853", events=passes, rtol=1e-10, atol=1e-12)
    mean = np.diff(done.y_events[0][-2:, 2]) / np.diff(done.t_events[0][-2:])
    assert catch({"E": 0.05}, rule) == pytest.approx(mean[0], rel=1e-6)


@pytest.mark.parametrize("rule", ["- m * y - E * y * sp.cos(t) ** 2,", "- m * y - 9 * E,"])
def test_it_is_unknown_with_seasons_or_once_the_stock_is_gone(rule):
    assert catch({"E": 0.1, "t_end": 5}, rule) is None


@pytest.mark.parametrize(
    "taken",
    [E * y, E * sp.Heaviside(y), sp.Min(E, y), y * (1 - sp.exp(-E)), E * sp.Max(0, y - 1)],
    ids=str,
)
def test_neither_a_total_nor_a_profit_nor_a_market_changes_the_formula(taken):
    rates = {y: y * (1 - y) - taken, c: taken, p: 3 * taken - E, z: taken / 2 - z}
    found = harvest(Model(rates), E)
    assert found.subs({E: 0.3, y: 2}) == pytest.approx(float(taken.subs({E: 0.3, y: 2})))


@pytest.mark.parametrize("taken", [sp.Max(0, y - E), y / E, c * y, E * (y - 1)], ids=str)
def test_there_is_none_where_no_effort_does_not_mean_no_harvest(taken):
    assert harvest(Model({y: y * (1 - y) - taken}), "E") is None


def test_a_name_may_begin_like_a_column_of_ours(run):
    run.number("max_prey", np.float32(2), "")
    assert run._record.results["numbers"]["max_prey"] == 2


@pytest.mark.parametrize("name", NAMES)
def test_an_essay_keeps_the_catch_that_its_means_give(name):
    results = stored_results(name)
    p, mean = results["parameters"], results["long_run"]["mean"]
    effort, hunted = {
        "pokhrel_lamsal": ("E", ["x", "y"]),
        "yaacob_mustapha": ("qE", ["Y"]),
        "lyimo_et_al": ("h", ["x2"]),
        "divya_kavitha": ("h", ["y"]),
    }.get(name, ("", []))
    expected = {"catch": p[effort] * sum(map(mean.get, hunted))} if hunted else {}
    assert results.get("numbers", {}) == pytest.approx(expected, rel=1e-6)


@pytest.fixture(scope="module")
def run():
    return execute(EXAMPLE, until="model").run


@pytest.mark.parametrize("name", ["", "a b", "=1", 7, "x" * 61, "K", "status", "mean_x", "Notes"])
def test_a_bad_name_gets_a_clear_error(run, name):
    with pytest.raises(InputError, match="no name for a number|give the number another name"):
        run.number(name, 1, "A label")


@pytest.mark.parametrize(
    "value", ["1", True, math.nan, math.inf, 1j, [1], np.ones(2), sp.Symbol("x"), 10**400], ids=type
)
def test_so_does_a_bad_value(run, value):
    with pytest.raises(InputError, match="peak cannot be .* one finite real number"):
        run.number("peak", value, "A label")


@pytest.mark.parametrize("name", ["pokhrel_lamsal", *slow(*NAMES[1:])])
def test_without_the_audit_a_line_stands_for_each_figure_that_is_left_out(name):
    run = execute(name, {"audit": False})
    pictures = [item for item in stored_results(name)["outputs"] if item["file"].endswith(".png")]
    lines = [line for line in run.shown if line.startswith("*A figure is left out")]
    assert len(lines) == len(pictures) - len(run.figures) > 0 and "audit = True" in lines[0]
