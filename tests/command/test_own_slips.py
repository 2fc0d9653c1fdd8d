"""Each slip in a notebook of one's own gets one line, and no copy replaces another's results."""

import inspect
import json
import re
from pathlib import Path

import pytest
from harness import EXAMPLE, cells_of, write_notebook
from jupyter_client.manager import start_new_kernel
from test_own_notebook import copy
from toy import summary

from helpers import Run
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


@pytest.mark.one_quick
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


DRAW = "run.figure(run.plots.history(path), 'mine', 'Drawn.')"
SIMULATE = "path = run.simulate(model)"
EARLIER = ["This figure has a curve from an earlier run: run all cells."]
STALE = ["This figure has a curve from before the model was edited: run all cells."]
HARVESTED = MODEL.replace("model =", "harvest = y / 4\nmodel =").replace("E * y", "harvest")
RICHER = FIRST.replace("= 4", "= 5")


@pytest.mark.one_quick
@pytest.mark.xdist_group("slips")
@pytest.mark.parametrize(
    ("make", "keep"),
    [
        (SIMULATE, DRAW),
        ("kept = {}\nkept['a'] = run.simulate(model)", DRAW.replace("path", "kept['a']")),
        ("path = %time run.simulate(model)", DRAW),
        (f"{SIMULATE}\nf = run.plots.history(path)", "run.figure(f, 'mine', '')"),
        (
            f"{SIMULATE}\nfrom matplotlib.figure import Figure",
            "f = Figure()\nrun.plots.series(f.subfigures().add_subplot(), path)\n"
            "run.figure(f, 1, '')",
        ),
        (
            "f = atlas.diagram(run.plots, model, run.parameters, 'E', np.array([0, 1]), '', 'x')",
            "run.figure(f, 'mine', '')",
        ),
    ],
    ids=["name", "container", "magic", "figure", "own figure", "diagram"],
)
def test_a_curve_from_an_earlier_run_is_not_kept(kernel, make, keep):
    assert shown(kernel, FIRST, SET_UP, MODEL, make, RICHER, SET_UP, MODEL, keep) == EARLIER
    assert shown(kernel, make, keep)[-1].startswith("**")


@pytest.mark.xdist_group("slips")
def test_a_variant_or_a_second_model_is_no_edit(kernel):
    variant = "variant = Model(model.rates | {y: -y})\nrun.variant(variant, {})"
    second = "other = Model(model.rates | {y: -y})\nrun.examine(other)"
    assert shown(kernel, FIRST, SET_UP, MODEL, SIMULATE, MODEL, variant, DRAW)[-1].endswith(
        "Drawn."
    )
    assert "It shows a model with $dy/dt = " in shown(kernel, second, DRAW)[-1]


@pytest.mark.xdist_group("slips")
@pytest.mark.parametrize("first", [RICHER, f"%%time\n{RICHER}"], ids=["plain", "timed"])
def test_once_the_first_cell_has_run_again_every_method_refuses(kernel, first):
    shown(kernel, FIRST, SET_UP, MODEL, "def later():\n    run.simulate(model)", first)
    methods = (m for name, m in vars(Run).items() if callable(m) and name[0] != "_")
    for method in methods:
        arguments = ["None"] * (len(inspect.signature(method).parameters) - 1)
        call = f"run.{method.__name__}({', '.join(arguments)})"
        assert shown(kernel, call) == ["The parameters changed: run all cells."], call
    assert shown(kernel, "later()") == ["The parameters changed: run all cells."]


@pytest.mark.xdist_group("slips")
def test_all_else_is_ordinary_python(kernel):
    shown(kernel, FIRST, SET_UP, MODEL, SIMULATE, FIRST, SET_UP, f"{MODEL}\ntypo")
    loops = "for K in 1, 2:\n    for t_end in 3, 4:\n        output_dir = K"
    said = shown(kernel, "model.rates[y]", "print(path.final)", loops, SIMULATE, DRAW)
    assert said[-1] == "**Mine.** Drawn."


@pytest.mark.one_quick
@pytest.mark.xdist_group("slips")
@pytest.mark.parametrize(
    "slip",
    [
        [FIRST.replace("E: float = 0", "E: float = -0.1"), SET_UP],
        [FIRST, SET_UP.replace("title=", "titel=")],
        [FIRST, SET_UP.replace('"K"', "unknown_name")],
        [SET_UP],
    ],
    ids=["value", "argument", "name", "out of turn"],
)
def test_once_run_has_failed_no_cell_goes_on_with_the_run_before(kernel, slip):
    shown(kernel, FIRST, SET_UP, MODEL, "path = run.simulate(model)", *slip)
    assert shown(kernel, "path.final;", "model.rates;") == []
    for cell in MODEL, "run.finish()":
        [said] = shown(kernel, cell)
        assert said.endswith("run all cells.")
    assert "files are in the folder" in shown(kernel, FIRST, SET_UP, MODEL, "run.finish()")[-1]


@pytest.mark.xdist_group("slips")
@pytest.mark.parametrize(
    "set_up", [f"%%time\n{SET_UP}", SET_UP.replace("run = ", "import helpers\nrun = helpers.")]
)
def test_nor_however_it_is_called(kernel, set_up):
    shown(kernel, "run = None", FIRST, set_up, MODEL, FIRST.replace("= 0 ", "= -1 "), set_up)
    assert shown(kernel, MODEL)[0].endswith("run all cells.")
    shown(kernel, FIRST, set_up, MODEL, "Run.no_such_thing")
    assert "files are in the folder" in shown(kernel, "run.finish()")[-1]


@pytest.mark.xdist_group("slips")
def test_a_file_that_a_cell_writes_is_no_first_cell(kernel):
    writes = "%%writefile other.py\nt_end = 1\noutput_dir = ''\nzz = 2"
    said = shown(kernel, FIRST, writes, SET_UP, MODEL, "run.finish()")
    assert "files are in the folder" in said[-1]


@pytest.mark.slow
@pytest.mark.xdist_group("slips")
def test_an_edited_variant_replaces_no_other(kernel):
    def save(loss, w=1):
        variant = f"run.variant(Model(model.rates | {{y: -{loss} * sp.Symbol('w')}}), {{'w': {w}}})"
        return shown(kernel, FIRST.replace("= 4", "= 7"), SET_UP, MODEL, variant, "run.finish()")

    first, edited, again, stronger = save("y"), save("y**2"), save("y"), save("y", 2)
    assert first[-1] == again[-1] and len({first[-1], edited[-1], stronger[-1]}) == 3
    [line] = (line for line in stronger if "left as it is" in line)
    assert line.endswith("is left as it is, as it has another variant.")
    read = "say(next(run.folder.parent.glob(run.folder.name + '-2/README.md')).read_text())"
    assert "`dy/dt = -w*y**2`" in shown(kernel, read)[0]


PLAIN = "x, y = sp.symbols('x y')\nmodel = Model({x: -x, y: -y})\nrun.examine(model)"
BUILD, EXAMINE = MODEL.split("show(model)\n")


@pytest.mark.one_quick
@pytest.mark.xdist_group("slips")
@pytest.mark.parametrize(
    "cells",
    [
        [MODEL, SIMULATE, HARVESTED],
        [HARVESTED, SIMULATE, MODEL],
        [MODEL, SIMULATE, MODEL, HARVESTED],
        [PLAIN, SIMULATE, PLAIN.replace("-y", "-2 * y")],
        [f"{MODEL}\n{SIMULATE}", HARVESTED],
        [BUILD, SIMULATE, EXAMINE, BUILD.replace("E * y", "y / 4"), EXAMINE],
        [MODEL, SIMULATE, "other = Model({x: -x, y: -y})\nrun.examine(other)", HARVESTED],
    ],
    ids=["new name", "name gone", "run twice", "plain", "same cell", "two cells", "second model"],
)
def test_after_any_edit_of_the_model_an_old_curve_is_not_drawn(kernel, cells):
    assert shown(kernel, FIRST, SET_UP, *cells, DRAW) == STALE
    assert shown(kernel, SIMULATE, DRAW)[-1] == "**Mine.** Drawn."


@pytest.mark.slow
@pytest.mark.xdist_group("slips")
@pytest.mark.parametrize(("second", "is_edit"), [("one", True), ("two", False)])
def test_jupyterlab_tells_an_edit_from_a_later_cell(kernel, second, is_edit):
    def run_in(cell, source):
        content = {"code": source, "silent": False, "allow_stdin": True}
        request = kernel.session.msg("execute_request", content, metadata={"cellId": cell})
        kernel.shell_channel.send(request)
        assert kernel.get_shell_msg(timeout=120)["content"]["status"] == "ok"

    shown(kernel, FIRST, SET_UP, BUILD)
    run_in("one", "model = Model({x: -x, y: -y})\nrun.examine(model)")
    shown(kernel, SIMULATE)
    run_in(second, "k = 2\nmodel = Model({x: -x, y: -k * y})\nrun.examine(model)")
    assert (shown(kernel, DRAW) == STALE) == is_edit


@pytest.mark.xdist_group("slips")
def test_a_second_model_names_the_figures_that_are_no_longer_saved(kernel):
    keep = f"{SIMULATE}\nrun.figure(run.plots.history(path), 'mine', 'My own.')"
    second = "other = Model(model.rates | {y: -y})\nrun.examine(other)"
    said = shown(kernel, FIRST, SET_UP, MODEL, keep, second, DRAW, "show(model)")
    [notice] = [line for line in said if "Not saved" in line]
    assert notice.endswith(": Mine.")


@pytest.mark.xdist_group("slips")
def test_an_edited_model_does_not_keep_the_verdicts_of_the_one_before(kernel):
    judged = """from helpers import Claims
run.claims.audited = Claims("own_model")
run.claims.audited.number("p. 1", "One is one", "1", 1)"""
    count = "say(str(len(run.claims.results()['claims'])))"
    assert shown(kernel, FIRST, SET_UP, MODEL, judged, MODEL, count)[-1] == "1"
    assert shown(kernel, HARVESTED, count)[-1] == "0"


@pytest.mark.xdist_group("slips")
@pytest.mark.parametrize("annotation", [": float", ""])
def test_a_readers_comment_does_not_make_the_first_cell_papermills(kernel, annotation):
    first = "# Parameters\n" + re.sub(r": \w+ =", f"{annotation} =", FIRST)
    cells = first, SET_UP, MODEL, f"{first}\nq = 2", SET_UP, "say(str(run.parameters['q']))"
    assert float(shown(kernel, *cells)[-1]) == 2


@pytest.mark.xdist_group("slips")
def test_papermill_may_inject_its_paths_but_no_other_name(kernel):
    paths = "# Parameters\nK = 3\nPAPERMILL_INPUT_PATH = 'a'\nPAPERMILL_OUTPUT_PATH = 'b'"
    for first in FIRST, f"# Parameters\n{FIRST}":
        assert float(shown(kernel, first, paths, SET_UP, "say(str(run.parameters['K']))")[0]) == 3
        assert "unknown parameter 'q'" in shown(kernel, first, f"{paths}\nq = 1", SET_UP)[0]


@pytest.mark.xdist_group("slips")
def test_a_run_that_is_sent_aside_takes_no_folder_of_anothers(kernel):
    def save(capacity, folder, model=MODEL):
        first = FIRST.replace("= 4", f"= {capacity}").replace('""', repr(folder))
        return shown(kernel, first, SET_UP, model, "run.finish()")[-2:]

    save(2, "trial")
    save(2.5, "trial-2")
    notice, place = save(2, "trial", HARVESTED)
    assert "“trial” is left as it is, as it has other equations" in notice and place.endswith(
        "-3”."
    )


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


@pytest.mark.slow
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


def test_a_default_may_be_a_fraction_and_a_command_may_give_audit_to_any_notebook():
    copy(EXAMPLE, ("m: float = 0.5", "m: float = 2/3"), ("if run.in_batch", "if True"))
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
