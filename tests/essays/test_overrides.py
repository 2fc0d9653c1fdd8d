"""Every parameter drives its notebook, and the edges of the valid range run to the end."""

import json
import re

import numpy as np
import pytest
from harness import NAMES, cells_of, default_run, execute, published, stored_results
from scipy.interpolate import CubicSpline

from helpers import canvas

EDGES = [
    ("pokhrel_lamsal", {"E": 0.56}),
    ("pokhrel_lamsal", {"E": 0.9, "alpha": 0.01}),
    ("pokhrel_lamsal", {"delta": 0}),
    ("pokhrel_lamsal", {"beta": 0, "E": 0, "initial": [0, 0]}),
    ("pokhrel_lamsal", {"gamma": 0}),
    ("pokhrel_lamsal", {"initial": [40, 0]}),
    ("yaacob_mustapha", {"a": 1}),
    ("yaacob_mustapha", {"qE": 0.0879, "e": 0.308, "b": 0.43}),
    ("yaacob_mustapha", {"a": 5, "e": 0, "qE": 0}),
    ("yaacob_mustapha", {"c": 0}),
    ("lyimo_et_al", {"sigma": 0}),
    ("lyimo_et_al", {"a": 0, "h": 0, "b": 0, "r3": 0}),
    ("lyimo_et_al", {"h": 3, "initial": [1, 0, 0]}),
    ("divya_kavitha", {"r": 1.15, "m": 0}),
    ("divya_kavitha", {"h": 0, "mu1": 0, "alpha1": 0, "epsilon1": 0}),
    ("divya_kavitha", {"r": 0.132, "mu2": 0.216, "beta": 0.099}),
    ("divya_kavitha", {"r": 0, "beta": 0, "h": 0, "mu1": 0, "epsilon1": 0.0263, "mu2": 3.32}),
    ("nasra_et_al", {"m1": 0}),
    ("nasra_et_al", {"b2": 0, "m1": 0}),
    ("nasra_et_al", {"r1": 0.05}),
    ("nasra_et_al", {"mu2": 0.73, "alpha": 0.0146}),
    ("nasra_et_al", {"alpha": 0, "gamma": 0, "t_end": 20}),
]


def drawn(run):
    """The curves of the paper's figures and of this run; in a diagram NaN marks a gap."""
    figures = [figure for name, figure in run.figures.items() if re.match(r"\d|this_run", name)]
    lines = (line for figure in figures for ax in figure.axes for line in ax.lines)
    return [np.asarray(line.get_ydata(), float) for line in lines]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_each_parameter_changes_the_results(name):
    paper, before = published(name), published(name).results
    changes = {key: 1.01 * value for key, value in paper.p.items()}
    changes |= {"initial": [1.01 * value for value in paper.initial], "t_end": paper.t_end / 2}
    for key, value in changes.items():
        after = execute(name, {key: value}, until="model").results
        assert after["parameters"][key] == value
        assert (
            after["final_state"] != before["final_state"]
            or after["equilibria"] != before["equilibria"]
        ), key


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(("name", "overrides"), EDGES, ids=str)
@pytest.mark.slow
def test_edges_run_to_the_end_and_change_no_verdict(name, overrides):
    run = execute(name, overrides)
    assert run.results["claims"] == stored_results(name)["claims"]
    assert run.files.keys() >= {item["file"] for item in stored_results(name)["outputs"]}
    assert not re.search(r"\b(nan|zoo|inf)\b", " ".join(run.shown))
    assert not any(np.isnan(line).any() for line in drawn(run))


def test_a_figure_keeps_the_parameter_it_sets_and_follows_the_others():
    figures = execute("yaacob_mustapha", {"qE": 3, "a": 14, "audit": False}).figures
    ends = {name: figures[name].axes[0].lines[2].get_ydata()[-1] for name in ["2", "3", "this_run"]}
    assert ends == pytest.approx({"2": 2, "3": 1.75, "this_run": 1.25}, abs=1e-5)


def caption(run, label):
    return next(item["caption"] for item in run.results["outputs"] if item["label"] == label)


def test_where_runge_kutta_fails_the_figure_is_right_and_says_so():
    run = execute("pokhrel_lamsal", {"alpha": 10, "beta": 0.0064, "t_end": 210, "audit": False})
    t, prey = run.figures["1.2"].axes[0].lines[0].get_data()
    curve, near = CubicSpline(t, prey), np.linspace(190, 191, 10_001)
    peak = near[curve(near).argmax()]
    assert (peak, curve(peak)) == pytest.approx((190.762, 2337.557), rel=1e-4)
    assert "Runge-Kutta goes astray" in caption(run, "Figure 1.2")
    assert "astray" not in caption(default_run("pokhrel_lamsal"), "Figure 1.2")


def test_a_divergence_is_named_and_gives_no_final_state():
    run = execute("pokhrel_lamsal", {"gamma": 0, "audit": False})
    assert "y diverges" in caption(run, "This run") and "y diverges" in caption(run, "Figure 1.5")
    assert (
        run.results["final_state"] == {} and "diverges" in run.results["unavailable"]["final_state"]
    )


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_run_that_blows_up_before_its_first_sample_is_still_drawn():
    change = {"a": 0, "c": 3.26, "h": 0.0613, "k1": 17.2, "sigma": 0.399, "mu1": 0.011}
    run = execute("lyimo_et_al", change | {"initial": [0, 193, 0]}, until="dx1")
    t, young = run.figures["this_run"].axes[0].lines[0].get_data()
    assert len(t) > 100 and t[-1] == pytest.approx(2.07067, abs=1e-4) and abs(young[-1]) > 1e9


def test_a_narrow_spike_in_the_recovery_time_is_found():
    ax = execute("yaacob_mustapha", {"a": 1000}).figures["yield_and_recovery"].axes[1]
    harvest, recovery = ax.lines[0].get_data()
    assert harvest[np.nanargmax(recovery)] == pytest.approx(994, abs=0.01)
    assert np.nanmax(recovery) > ax.get_ylim()[1] > np.nanmin(recovery)


def test_an_empty_panel_says_so():
    figure, ax = canvas.panels()
    ax.plot([1, 2], [np.nan, np.nan])
    canvas.render(figure, ["png"])
    assert "nothing to show" in ax.texts[0].get_text()
    assert "nothing to show" in canvas.notes(figure).remarks[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rate", "reason"),
    [("qE * Y * (1 + sp.sin(sp.Symbol('t')))", "only simulate"), ("sp.sqrt(Y)", "not a rational")],
)
def test_a_model_beyond_the_exact_methods_is_still_drawn(rate, reason):
    cells = execute("yaacob_mustapha", edit=("- qE * Y,", f"- {rate},"), until="candidates")
    assert any("cannot be given" in text and reason in text for text in cells.shown)
    assert len(cells.figures["this_run"].axes[0].lines) >= 3


@pytest.mark.parametrize("t_end", [300, 1000, 2000, 5000])
@pytest.mark.slow
def test_closed_orbits_stay_closed_curves_in_a_long_run(t_end):
    figure = execute("pokhrel_lamsal", {"t_end": t_end, "audit": False}).figures["1.5"]
    orbit = np.array(figure.axes[0].lines[0].get_data())
    prey, predators = (orbit[:, 1:] + orbit[:, :-1]) / 2  # halfway along each straight piece
    height = 0.012 * (prey + predators) - 0.6625 * np.log(prey) - 0.5375 * np.log(predators)
    assert np.ptp(height) < 0.003  # the orbit is at 0.16 above the centre


def things_to_try(name):
    text = "".join(line for cell in cells_of(name) for line in cell["source"])
    return [{key: json.loads(v)} for key, v in re.findall(r"- \*\*`(\w+) = (.+?)`\*\*", text)]


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_no_run_that_an_essay_makes_or_suggests_is_refused(name):
    reruns = [
        claim["counterexample"] for claim in stored_results(name)["claims"] if "rerun" in claim
    ]
    assert len(things_to_try(name)) == 3
    for change in [{}, *things_to_try(name), *reruns]:
        run = execute(name, change)
        said = " ".join([*run.shown, run.files["results.json"]])
        assert not re.search("on rounding|within rounding of|terms in a rate cancel", said), change
