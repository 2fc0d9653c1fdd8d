"""What a run keeps of a small model is what can be worked out by hand."""

import json
import math
from pathlib import Path

import pytest
import sympy as sp
from harness import execute, write_notebook
from sympy.abc import x

from helpers.store import sbml
from helpers.store.record import Record

FIRST = "r = 1\ninitial = [1, 1]\nt_end = 2\naudit = False\noutput_dir = ''"
SET_UP = """
import sympy as sp
from helpers import Model, Run
run = Run("own", globals(), title="Own", published={"r": 1}, roles={"x": "", "y": ""})
x, y, r = sp.symbols("x y r")
"""


def run_of(*lines):
    return execute(write_notebook(Path("own.ipynb"), FIRST, SET_UP, *lines, "run.finish()"))


def test_a_change_for_a_variant_applies_to_the_model_beside_it_too():
    examine = "run.examine(Model({x: -r * x, y: -y}))"
    run = run_of(examine, "run.variant(Model({x: -r * x / 2, y: -y}), {'r': 3})")
    ends = [ax.lines[0].get_ydata()[-1] for ax in run.figures["variant"].axes]
    assert ends == pytest.approx([math.exp(-6), math.exp(-3)])


def test_a_run_without_verdicts_lacks_those_of_the_stored_one():
    stored = {
        "paper": "own",
        "title": "Own",
        "parameters": {"r": 1},
        "claims": [{"verdict": "confirmed"}],
    }
    Path("results.json").write_text(json.dumps(stored))
    assert Record("own", "Own", {"r": 1}).lacking(Path(), {"claims": []}) == ["verdicts"]


@pytest.mark.parametrize("rate", [sp.log(x), x + sp.Rational(1, 7)], ids=str)
def test_another_simulator_reads_logarithms_and_constants_to_the_last_digit(rate):
    roadrunner = pytest.importorskip("roadrunner", reason="no libroadrunner here")
    runner = roadrunner.RoadRunner(sbml.document("Own", {x: rate}, {}, [2]).decode())
    assert runner.getRatesOfChange()[0] == pytest.approx(float(rate.subs(x, 2)), rel=1e-14)
