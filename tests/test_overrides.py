"""Every parameter drives its notebook, and the edges of the valid range run to the end."""

import re

import numpy as np
import pytest
from harness import NAMES, default_run, execute, published

EDGES = [
    ("pokhrel_lamsal", {"E": 0.56}),
    ("pokhrel_lamsal", {"E": 0.9, "alpha": 0.01}),
    ("pokhrel_lamsal", {"delta": 0}),
    ("pokhrel_lamsal", {"beta": 0, "E": 0, "initial": [0, 0]}),
    ("yaacob_mustapha", {"a": 1}),
    ("yaacob_mustapha", {"a": 5, "e": 0, "qE": 0}),
    ("yaacob_mustapha", {"c": 0}),
    ("lyimo_et_al", {"sigma": 0}),
    ("lyimo_et_al", {"a": 0, "h": 0, "b": 0, "r3": 0}),
    ("lyimo_et_al", {"h": 3, "initial": [1, 0, 0]}),
    ("divya_kavitha", {"r": 1.15, "m": 0}),
    ("divya_kavitha", {"h": 0, "mu1": 0, "alpha1": 0, "epsilon1": 0}),
    ("nasra_et_al", {"r1": 0.05}),
    ("nasra_et_al", {"alpha": 0, "gamma": 0, "t_end": 20}),
]


def drawn(run):
    """The curves of the paper's figures and of this run; in a diagram NaN marks a gap."""
    figures = [figure for name, figure in run.figures.items() if re.match(r"\d|this_run", name)]
    lines = (line for figure in figures for ax in figure.axes for line in ax.lines)
    return [np.asarray(line.get_ydata(), float) for line in lines]


@pytest.mark.parametrize("name", NAMES)
def test_each_parameter_changes_the_results(name):
    paper, before = published(name), default_run(name).results
    changes = {key: 1.01 * value for key, value in paper.p.items()}
    changes |= {"initial": [1.01 * value for value in paper.initial], "t_end": paper.t_end / 2}
    for key, value in changes.items():
        after = execute(name, {key: value, "audit": False}).results
        assert after["parameters"][key] == value
        assert (
            after["final_state"] != before["final_state"]
            or after["equilibria"] != before["equilibria"]
        ), key


@pytest.mark.parametrize(("name", "overrides"), EDGES, ids=str)
def test_edges_run_to_the_end_and_change_no_verdict(name, overrides):
    run = execute(name, overrides)
    assert run.results["claims"] == default_run(name).results["claims"]
    assert run.figures.keys() >= {n for n in default_run(name).figures if n[0].isdigit()}
    assert not re.search(r"\b(nan|zoo|inf)\b", " ".join(run.shown))
    assert not any(np.isnan(line).any() for line in drawn(run))


def test_a_figure_keeps_the_parameter_it_sets_and_follows_the_others():
    figures = execute("yaacob_mustapha", {"qE": 3, "a": 14, "audit": False}).figures
    ends = {name: figures[name].axes[0].lines[2].get_ydata()[-1] for name in ["2", "3", "this_run"]}
    assert ends == pytest.approx({"2": 2, "3": 1.75, "this_run": 1.25}, abs=1e-5)
