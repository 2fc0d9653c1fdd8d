"""model.xml, as other people's tools read it."""

import numpy as np
import pytest
import sympy as sp
from harness import NAMES, ROOT, execute, published

from helpers import Model
from helpers.store import sbml

x, y, t, gamma = sp.symbols("x y t gamma")
FORCED = Model({x: x * (1 + sp.sin(2 * sp.pi * t) / 3 - x) - y * (1 - sp.exp(-x)), y: -gamma * y})


def stored(name):
    return (ROOT / "figures" / name / "model.xml").read_text(encoding="utf-8")


def solved_elsewhere(text, states, t_end):
    runner = pytest.importorskip("roadrunner", reason="no libroadrunner here").RoadRunner(text)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-12, 1e-30
    return np.array(runner.simulate(0, t_end, 201, list(map(str, states)))).T


@pytest.mark.parametrize("name", NAMES)
def test_libsbml_has_no_error_and_no_warning(name):
    libsbml = pytest.importorskip("libsbml", reason="no python-libsbml here")
    document = libsbml.readSBMLFromString(stored(name))
    document.checkConsistency()
    assert (document.getLevel(), document.getErrorLog().toString()) == (3, "")
    values = {item.getId(): item.getValue() for item in document.getModel().getListOfParameters()}
    assert values == published(name).p


@pytest.mark.parametrize("name", NAMES)
def test_libroadrunner_reproduces_the_trajectory(name):
    """Not further, as it works on the states themselves and loses one that falls low enough."""
    paper = published(name)
    ours = paper.model.simulate(paper.p, paper.initial, t_end := min(paper.t_end, 200), points=201)
    theirs = solved_elsewhere(stored(name), paper.model.states, t_end)
    assert (abs(theirs - ours.y).max(axis=1) < 1e-7 * ours.y.max(axis=1)).all()


def test_it_has_the_values_and_the_start_of_its_own_run():
    run = execute("yaacob_mustapha", {"qE": 1e-5, "initial": [3, 2, 1e-7], "audit": False})
    end = solved_elsewhere(run.files["model.xml"], ["X1", "X2", "Y"], 30)[:, -1]
    assert end == pytest.approx(list(run.results["final_state"].values()), rel=1e-7)


def test_time_and_functions():
    text = sbml.document("<A & B>", FORCED.rates, {"gamma": 0.1}, [1, 0.5]).decode()
    ours = FORCED.simulate({"gamma": 0.1}, [1, 0.5], 10, points=201)
    assert solved_elsewhere(text, [x, y], 10) == pytest.approx(ours.y, rel=1e-7)


def test_a_rate_that_cannot_be_exported_costs_only_that_file():
    edit = ("X2: X1 - X2,", "X2: X1 - X2 + sp.atan(X2) / 1000,")
    files = execute("yaacob_mustapha", edit=edit, until="model").files
    assert "model.xml" not in files and "does not know atan(X2)" in files["results.json"]
