"""A value that the user gave is used, or the run is refused by name. Files say what was used."""

import json
from pathlib import Path

import numpy as np
import pytest
from harness import EXAMPLE, cells_of, command, execute, slow, write_notebook
from PIL import Image
from toy import summary

from helpers.cli import main
from helpers.inputs.values import InputError

FIRST, SET_UP, MODEL, *_ = (
    "".join(cell["source"]) for cell in cells_of(EXAMPLE) if cell["cell_type"] == "code"
)
BUILD, _ = MODEL.split("show(model)")
REFUSED = "{} was given a value, but a later cell sets it anew"


def notebook(before="", inside="", after=""):
    model = MODEL.replace("eaten =", f"{inside}\neaten =")
    cells = FIRST, before or "pass", SET_UP, model, after or "pass", "run.finish()"
    return str(write_notebook(Path("mine.ipynb"), *cells))


def results():
    return json.loads(Path("out/mine/results.json").read_bytes())


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("where", "name"),
    [
        ({"before": "K = 2"}, "K"),
        ({"inside": "K = 2"}, "K"),
        *slow(
            ({"before": "# Parameters\nK = 2"}, "K"),
            ({"before": "K = 2\nt_end = 5\noutput_dir = ''"}, "K"),
            ({"before": "output_dir = 'elsewhere'"}, "output_dir"),
            ({"inside": "K = 2 * r"}, "K"),
            ({"inside": "K = r"}, "K"),
            ({"inside": "K = 1 + x"}, "K"),
        ),
    ],
)
def test_a_batch_whose_value_a_cell_replaces_fails_by_name(where, name):
    Path("sets.csv").write_text("K\n6\n")
    assert main(["batch", notebook(**where), "sets.csv", "--no-figures", "--out=out"]) == 1
    assert REFUSED.format(name) in summary()[0]["error"]


@pytest.mark.slow
@pytest.mark.parametrize("slip", ["before", "inside", "no tag"])
def test_so_does_plain_papermill(slip):
    mine = Path(notebook() if slip == "no tag" else notebook(**{slip: "K = 2"}))
    if slip == "no tag":
        mine.write_text(mine.read_text().replace('"parameters"', '"other"'))
    options = "-k", "python3", "-l", "python", "-p", "K", "6"
    done = command("papermill", mine, "out.ipynb", *options, cwd=".")
    assert done.returncode and REFUSED.format("K") in done.stderr and not Path("runs").exists()


@pytest.mark.parametrize(
    "where",
    [{"inside": "K = 2 * r"}, *slow({"before": "K = 2 * r"}, {"inside": "K = 2"})],
)
def test_a_cell_may_derive_one_that_nobody_gave_and_the_results_have_that(where):
    loop = "for m in 7, 8:\n    run.simulate(model, {'m': m})"
    assert main(["run", notebook(**where, after=loop), "-p", "m=1/4", "--out=out"]) == 0
    assert [results()["parameters"][name] for name in "Km"] == [2, 0.25]
    assert {"x": 2, "y": 0} in [point["state"] for point in results()["equilibria"]]


def test_a_loop_sets_no_value_for_a_second_model_either():
    after = "for K in 2, 3:\n    pass\nh = [1]\nrun.examine(Model({x: -x, y: -y}))"
    assert main(["run", notebook(after=after), "-p", "K=6", "--out=out"]) == 0
    assert [results()["parameters"][name] for name in "Kh"] == [6, 1]


def test_a_formula_in_place_of_a_value_is_recorded_as_text():
    run = execute(EXAMPLE, edit=("eaten =", "K = 4 + sp.sin(t)\neaten ="), until="model")
    assert run.results["parameters"]["K"] == "sin(t) + 4"


@pytest.mark.parametrize("number", ["0", "r / 5", "sp.Rational(1, 5)", "np.float64(0.2)"])
def test_a_figure_cannot_change_a_value_that_is_built_into_the_rates(number):
    run = execute(EXAMPLE, edit=("eaten =", f"E = {number}\neaten ="), until="model")
    with pytest.raises(InputError, match="E is no symbol, so cannot change"):
        run.run.simulate(run.model, {"E": 0.1})


def test_each_figure_and_table_names_the_equations_that_are_not_the_runs():
    def keep(name, *models):
        paths = ", ".join(f"'{i}': run.simulate({model})" for i, model in enumerate(models))
        return f"run.figure(run.plots.compare({{{paths}}}), '{name}', '')"

    others = "Model({x: -x, y: -y})", "Model({x: -x, y: -2 * y})"
    early = f"{keep('early', 'model')}\nrun.examine({others[0]})\nrun.table(1, '', ['a'], [[1]])"
    cells = FIRST, SET_UP, BUILD, early, "run.examine(model)", keep("two", *others), "run.finish()"
    assert main(["run", str(write_notebook(Path("mine.ipynb"), *cells)), "--out=out"]) == 0
    outputs = {output["label"]: output for output in results()["outputs"]}
    assert [label for label in outputs if "variant" in outputs[label]] == ["Table 1", "Two"]
    assert outputs["Two"]["caption"].count("It shows a model with") == 2
    page = Path("out/mine/README.md").read_text("utf-8")
    assert page.count("`dy/dt = -y`") == 2 and page.count("`dy/dt = -2*y`") == 1
    assert "dy/dt = -2*y" in Image.open("out/mine/extra_two.png").info["Subject"]


def test_a_change_may_hold_an_array():
    run = execute(EXAMPLE, until="model")
    change = {"initial": np.array([2, 2])}
    run.run.figure(run.run.plots.history(run.run.simulate(run.model, change)), "a", "A.", change)
    assert run.run._record.outputs["extra_a.png"]["caption"] == "A. Here the start is (2, 2)."


def test_a_model_whose_rates_are_changed_in_place_follows_the_new_ones():
    run = execute(EXAMPLE, until="model")
    run.model.rates[run.y] -= 9 * run.y
    assert run.run.simulate(run.model).final["y"] < 1e-9
