"""A user puts a quota, a season or a running catch into a copy of the example."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from harness import EXAMPLE, execute, write_notebook
from sympy.abc import x, y
from test_own_notebook import batch, copy
from toy import summary

from helpers import Model
from helpers.cli import main
from helpers.cycles import zeros_on_the_way

HARVEST = "- m * y - E * y,"
QUOTA = HARVEST, "- m * y - E,"


@pytest.mark.slow
def test_a_quota_that_takes_a_population_below_zero_is_told_everywhere(capsys):
    copy(EXAMPLE, QUOTA)
    words = batch("K: 2\nm: 0.8\nt_end: 2\nE: [0, 0.05, 0.045]")
    safe, lost, _ = summary()
    assert (safe["error"], safe["below_zero_y"]) == ("", "")
    assert float(lost["below_zero_y"]) == pytest.approx(7.578893, abs=1e-6)
    folder = Path("out", lost["folder"])
    pages = [(folder / name).read_text("utf-8") for name in ("mine.ipynb", "README.md")]
    for text in lost["error"], words, capsys.readouterr().out, *pages:
        assert "y reaches zero at t = 7.578893" in text
    assert list(json.loads((folder / "results.json").read_bytes())["below_zero"]) == ["y"]
    assert "y: 7.58" in words and "from the start [1, 1]" in words
    assert main(["batch", "mine.ipynb", "out/summary.csv", "--dry-run"]) == 0


def examined(rates, start, signed=""):
    source = f"""
from sympy.abc import x, y
from helpers import Model, Run
run = Run("own", globals(), title="", roles=dict(x="", y=""), signed="{signed}")
run.examine(Model({rates}))
run.finish()"""
    first = f"initial = {start}\nt_end = 1\noutput_dir = ''"
    return execute(write_notebook(Path("own.ipynb"), first, source)).results


def test_a_cycle_that_dips_below_zero_gets_its_time_whether_or_not_its_search_saw_it():
    """The radius r has r' = r (4 - r^2)/400, and takes x below zero once it is above 1."""
    growth = (4 - (x - 1) ** 2 - (y - 3) ** 2) / 400
    rates = {x: growth * (x - 1) - (y - 3), y: growth * (y - 3) + x - 1}
    assert 80 < examined(rates, [1.5, 3])["below_zero"]["x"] < 80.5 + 6.3
    model = Model(rates)
    unseen = replace(model.long_run({}, [1.5, 3]), below_zero={})
    path_to = partial(model.simulate, {}, [1.5, 3])
    assert 80 < zeros_on_the_way(unseen, {"x": 1.5, "y": 3}, path_to)["x"] < 80.5 + 6.3


def test_a_state_that_is_named_as_signed_may_go_below_zero():
    rates = "{x: -1 - x, y: -1 - y}"
    assert list(examined(rates, [1, 1], signed="x")["below_zero"]) == ["y"]
    assert not examined(rates, [1, 1], signed="initial")["below_zero"]


def test_a_running_total_leaves_the_long_run_of_the_others():
    results = examined("{x: x * (2 - x), y: x}", [1, 0])
    assert results["long_run"]["mean"] == {"x": 2}
    assert "y, which only adds up" in results["unavailable"]["long_run"]


@pytest.mark.one_quick
@pytest.mark.parametrize(
    "harvest", ["E", "E * sp.Heaviside(y)", "sp.Piecewise((E * y, sp.Mod(t, 1) < 0.25), (0, True))"]
)
def test_the_example_runs_to_the_end_with_each_harvest_that_it_suggests(harvest):
    assert f"`{harvest}`" in EXAMPLE.read_text("utf-8")
    run = execute(EXAMPLE, {"E": 0.3, "t_end": 20}, (HARVEST, f"- m * y - {harvest},"))
    assert bool(run.results["below_zero"]) == (harvest == "E") and "phase_portrait" in run.figures
    assert ("bifurcation_diagram" in run.figures) == (harvest == "E")


@pytest.mark.slow
def test_the_examples_diagram_has_its_two_thresholds_and_a_batch_skips_it():
    run = execute(EXAMPLE)
    found = run.model.bifurcations(run.run.parameters, "E", (0, 0.4))
    assert [(b.kind, b.value) for b in found if b.feasible] == [("hopf", 0.1), ("branch", 0.3)]
    Path("sets.csv").write_text("name,K,audit\na,2,false\n")
    assert main(["batch", str(EXAMPLE), "sets.csv", "--out=out"]) == 0
    drawn = sorted(path.stem for path in Path("out/a").glob("*.png"))
    assert drawn == ["extra_phase_portrait", "extra_this_run", "extra_yield"]


@pytest.mark.one_quick
@pytest.mark.parametrize("t_end", [1, 20])
def test_a_run_that_stops_with_a_stock_at_zero_is_told_everywhere(t_end, capsys):
    """Predators that trickle in keep a guarded quota from ending the stock for good."""
    copy(EXAMPLE, (HARVEST, "- e * eaten + E / 2 - E * sp.Heaviside(y),"))
    words = batch(f"t_end: {t_end}\nE: [0.5, 1]")
    terminal = capsys.readouterr().out
    for row, time in zip(summary(), [4, 2], strict=True):
        notebook = Path("out", row["folder"], "mine.ipynb").read_text("utf-8")
        for text in row["error"], terminal, notebook:
            assert f"y reaches zero at t = {time}, and then the run slides along" in text
    assert "For E = 0.5, the integration failed at t = 4: y reaches" in words and "2 sets" in words
