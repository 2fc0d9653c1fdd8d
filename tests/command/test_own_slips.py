"""Each slip in a notebook of one's own gets one line, and no copy replaces another's results."""

import json
from pathlib import Path

import pytest
from harness import EXAMPLE, cells_of, write_notebook
from jupyter_client.manager import start_new_kernel
from test_own_notebook import copy
from toy import summary

from helpers.cli import main

FIRST, SET_UP, MODEL, *_ = (
    "".join(cell["source"]) for cell in cells_of(EXAMPLE) if cell["cell_type"] == "code"
)


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    manager, client = start_new_kernel(kernel_name="python3", cwd=tmp_path_factory.mktemp("lab"))
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def shown(kernel, *cells):
    """The lines of the first error; or else all the Markdown."""
    outputs = []
    for cell in cells:
        hook = {"output_hook": lambda message: outputs.append(message["content"]), "timeout": 120}
        reply = kernel.execute_interactive(cell, stop_on_error=False, **hook)["content"]
        if reply["status"] != "ok":
            return "\n".join(reply["traceback"]).splitlines()
    return [output["data"].get("text/markdown", "") for output in outputs if "data" in output]


@pytest.mark.xdist_group("slips")
@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("h: float = 1", "", "no value for the parameter h: give it a line in the first cell"),
        ("[1, 1]", "[1, 1, 1]", "one for each state in `roles`"),
        ("Model({", "Model({t: 1,", "the states t, x, y: give each one a role"),
        ('"y": "pred', '"Y": "pred', "the states x, y: give each one a role"),
        (
            'positive="K"',
            'positive="k"',
            "in Run(...), has an unknown parameter 'k'; did you mean K",
        ),
        ("m: float = 0.5", "m: float = r / 2", "derive other values in a later cell"),
    ],
)
def test_a_slip_gets_one_line(kernel, old, new, line):
    [said] = shown(kernel, *(cell.replace(old, new) for cell in (FIRST, SET_UP, MODEL)))
    assert line in said


@pytest.mark.xdist_group("slips")
def test_a_value_that_was_not_made_a_symbol_is_named(kernel):
    forgetful = MODEL.replace(", m, E =", ", m =").replace(" m E", " m")
    assert any("E is no symbol" in text for text in shown(kernel, FIRST, SET_UP, forgetful))


@pytest.mark.xdist_group("slips")
def test_a_curve_from_other_values_or_equations_is_not_drawn(kernel):
    simulate, draw = "path = run.simulate(model)", "figure = run.plots.history(path)"
    stale = ["path is left from an earlier run: run all cells."]
    richer, edited = FIRST.replace("= 4", "= 5"), MODEL.replace("- E * y", "- 2 * E * y")
    assert shown(kernel, FIRST, SET_UP, MODEL, simulate, richer, SET_UP, MODEL, draw) == stale
    assert shown(kernel, simulate, MODEL, draw, "assert path.t.any()") != stale
    assert shown(kernel, edited, draw) == stale
    second = "other = Model(model.rates | {y: -y})\nrun.examine(other)"
    assert shown(kernel, simulate, second, draw) != stale


@pytest.mark.xdist_group("slips")
def test_two_copies_with_the_same_values_keep_a_folder_each(kernel):
    def folder(model):
        return shown(kernel, FIRST.replace("= 4", "= 2"), SET_UP, model, "run.finish()")[-1]

    one, other, again = map(folder, [MODEL, MODEL.replace("- E * y", "- E"), MODEL])
    assert one == again != other


@pytest.mark.xdist_group("slips")
def test_an_early_folder_is_kept_and_not_said_to_differ_in_rates_it_never_stored(kernel):
    cells = FIRST.replace("= 4", "= 3"), SET_UP, MODEL, "run.finish()"
    forget = 'del run._record.results["rates"]'
    shown(kernel, *cells[:-1], forget, cells[-1])
    *_, notice, place = shown(kernel, *cells)
    assert "equations that are not known to be this run's" in notice and place.endswith("-2”.")


def test_namesakes_in_two_folders_keep_a_folder_each():
    first = "x = 1\noutput_dir = ''"
    Path("sets.csv").write_text("x\n2\n")
    for site in "north", "south":
        Path(site).mkdir()
        source = f"""print('{{"title": "{site}"}}', file=open(output_dir + "/results.json", "w"))"""
        write_notebook(Path(site, "own.ipynb"), first, source)
    for site in "north", "south", "north":
        assert main(["run", f"{site}/own.ipynb"]) == 0
        assert main(["batch", f"{site}/own.ipynb", "sets.csv"]) == 0
    titles = (json.loads(path.read_bytes())["title"] for path in Path("runs").rglob("results.json"))
    assert sorted(titles) == ["north", "north", "south", "south"]


def test_a_default_may_be_a_fraction_and_an_old_command_may_still_give_audit():
    copy(EXAMPLE, ("m: float = 0.5", "m: float = 2/3"), ("if not run.in_batch", "if False"))
    assert main(["run", "mine.ipynb", "-p", "audit=no", "-p", "K=1/2", "--out=out"]) == 0
    values = json.loads(Path("out/mine/results.json").read_bytes())["parameters"]
    assert (values["m"], values["K"]) == (2 / 3, 0.5) and "audit" not in values


def test_a_summary_is_read_back_where_a_parameter_is_called_error():
    write_notebook(Path("own.ipynb"), "error = 0\nstatus = 0")
    Path("sets.csv").write_text("error\n3\n")
    assert main(["batch", "own.ipynb", "sets.csv", "--out=out"]) == 0
    assert main(["batch", "own.ipynb", "out/summary.csv", "--out=out"]) == 0
    assert [(row["error"], row["status-predprey"]) for row in summary()] == [("3", "ok")]


@pytest.mark.parametrize("text", ["K: {from:0, to:4, by:1}", "- {K:1}"])
def test_yaml_without_its_spaces_is_told_so(text, capsys):
    Path("sets.yaml").write_text(text)
    assert main(["batch", str(EXAMPLE), "sets.yaml"]) == 2
    assert "put a space after each colon" in capsys.readouterr().err
