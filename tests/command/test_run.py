"""`predprey list` and `predprey run`."""

import json
from pathlib import Path

import pytest
from harness import NAMES, contents, write_notebook

from helpers.cli import main
from helpers.inputs.values import InputError
from helpers.store import folders


def test_list(capsys):
    assert main(["list"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == NAMES
    assert main(["list", "yaa"]) == 0
    assert "harvest rate of predators" in capsys.readouterr().out


@pytest.mark.slow
def test_two_runs_give_the_same_bytes_whatever_the_user_has_set_up(monkeypatch, capsys, request):
    arguments = ["run", "yaa", "-p", "qE", "8", "-p", "audit", "no", "--out"]
    assert main([*arguments, "first"]) == 0
    Path("matplotlibrc").write_text("lines.linewidth: 9\nsavefig.dpi: 20\n")
    Path("jupyter/kernels/python3").mkdir(parents=True)
    Path("jupyter/kernels/python3/kernel.json").write_text(
        '{"argv": ["false"], "language": "python"}'
    )
    monkeypatch.setenv("JUPYTER_PATH", "jupyter")
    request.getfixturevalue("own_launcher")
    assert main([*arguments, "second"]) == 0
    first, second = contents("first"), contents("second")
    notebook = "yaacob_mustapha/yaacob_mustapha.ipynb"
    executed = first.pop(notebook).decode()
    assert 'output_dir = \\"\\"\\n' in executed and "files are beside this notebook" in executed
    manifest = "yaacob_mustapha/.predprey.json"  # has the digest of the notebook, and so its times
    assert second.pop(notebook) and first.pop(manifest) and second.pop(manifest) and first == second
    results = json.loads(first["yaacob_mustapha/results.json"])
    [stable] = (e for e in results["equilibria"] if e["stability"] == "stable" and e["feasible"])
    assert stable["state"] == {"X1": 5, "X2": 5, "Y": 0}
    assert b"(yaacob_mustapha/README.md)" in first["README.md"]
    assert b"(figure_4.png)" in first["yaacob_mustapha/README.md"]
    assert "jupyterlab" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "lyimo_etal"], "did you mean lyimo_et_al"),
        (["run", "yaa", "-p", "qe", "1"], "did you mean qE"),
        (["run", "yaa", "-p", "a", "-1e-3"], "must not be negative"),
        (["run", "lyimo", "-p", "k1", "0"], "must be above 0"),
        (["run", "yaa", "-p", "a", "1", "-p", "a", "2"], "given twice"),
        (["run", "-p", "alpha", "1"], "yaacob_mustapha: unknown parameter"),
        (["run", "missing.ipynb"], "No such file"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(arguments, message, capsys):
    assert main(arguments) == 2
    assert message in capsys.readouterr().err and not list(Path().iterdir())


def test_a_users_readme_is_not_replaced(capsys):
    Path("README.md").write_text("mine")
    assert main(["run", "yaa", "--out", "."]) == 2
    assert Path("README.md").read_text() == "mine" and "README.md" in capsys.readouterr().err


@pytest.mark.one_quick
@pytest.mark.parametrize("parameters", ["output_dir = ''", "a = 1"])
def test_an_early_exit_is_a_failure(parameters):
    write_notebook(Path("mine.ipynb"), parameters, "import sys; sys.exit(0)", "1")
    Path("out/other").mkdir(parents=True)
    Path("out/other/results.json").write_text("[]")  # not ours, so not in the report
    assert main(["run", "mine.ipynb", "--out", "out"]) == 1
    assert Path("out/mine/mine.ipynb").exists()


def test_publishing_replaces_only_our_own_files():
    folders.publish(folder := Path("out"), {"old.png": b"1", "results.json": b"1"})
    (folder / "notes.txt").write_text("mine")
    folders.publish(folder, {"results.json": b"2"})
    assert contents(folder).keys() == {"notes.txt", "results.json", folders.MANIFEST}
    with pytest.raises(InputError, match="notes.txt"):
        folders.publish(folder, {"notes.txt": b"", "results.json": b"3"})
    assert (folder / "results.json").read_text() == "2"
