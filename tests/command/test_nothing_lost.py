"""Good results are replaced only by a complete new set, and a failure says what it was."""

import errno
import itertools
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from harness import ROOT, contents, write_notebook
from toy import make_toy, needs_signals, started, summary

from helpers.cli import main
from helpers.inputs.values import InputError
from helpers.store import folders

OLD = {"a.png": b"1", "gone.csv": b"1", "results.json": b"1"}
NEW = {"a.png": b"2", "deep/b.png": b"2", "results.json": b"2"}


def test_a_failed_run_lies_beside_the_good_one_until_the_next():
    make_toy([])
    arguments = ["run", "toy.ipynb", "--out", "out", "-p"]
    assert main([*arguments, "x=1"]) == 0
    good = contents("out/toy")
    assert main([*arguments, "act=raise"]) == 1
    after = contents("out/toy")
    assert b"asked to" in after.pop("toy.failed.ipynb")
    assert after | {folders.MANIFEST: good[folders.MANIFEST]} == good
    report = Path("out/README.md").read_text(encoding="utf-8")
    assert "**toy** failed: ValueError: asked to" in report and "(toy/toy.failed.ipynb)" in report
    assert main([*arguments, "x=2"]) == 0
    assert contents("out/toy").keys() == good.keys()
    assert "failed" not in Path("out/README.md").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_set_that_fails_keeps_its_folder_but_not_its_old_numbers_in_the_summary():
    assert main(make_toy(["a,1,"])) == 0
    good = Path("out/a/results.json").read_bytes()
    assert main(make_toy(["a,2,die"])) == 1
    [row] = summary()
    assert (row["status"], row["stable_count"]) == ("died", "") and "keeps its" in row["error"]
    assert Path("out/a/results.json").read_bytes() == good


@pytest.mark.parametrize("row", ["a,1,", "other,1,"])
def test_a_batch_of_another_paper_is_refused(row, capsys):
    assert main(make_toy(["a,1,"])) == 0
    before = contents("out")
    make_toy([row])
    shutil.copy("toy.ipynb", "rival.ipynb")
    assert main(["batch", "rival.ipynb", "sets.csv", "--out", "out"]) == 2
    assert "of toy, which one of rival will not" in capsys.readouterr().err
    assert contents("out") == before


def test_so_is_one_into_a_batch_of_the_first_release(capsys):
    shutil.copytree(ROOT / "tests/releases/7d8e55b/batch", "out")
    assert main(make_toy(["other,1,"])) == 2 and "a run of tiny" in capsys.readouterr().err


@pytest.mark.parametrize(("owner", "step"), [(os, "replace"), (Path, "write_bytes")])
def test_a_write_that_stops_at_any_step_leaves_the_old_files_whole(owner, step, monkeypatch):
    folders.publish(folder := Path("out"), OLD)
    before, real = contents(folder), getattr(owner, step)
    for failing in itertools.count():
        calls = itertools.count()

        def refusing(*arguments, calls=calls, failing=failing):
            if next(calls) == failing:
                raise OSError(errno.EACCES, "in use")
            return real(*arguments)

        monkeypatch.setattr(owner, step, refusing)
        try:
            folders.publish(folder, NEW)
            break
        except InputError as error:
            assert any(str(folder / name) in str(error) for name in [*before, *NEW])
        assert contents(folder) == before
    assert failing > len(NEW) and contents(folder).items() - NEW.items() == {
        (folders.MANIFEST, (folder / folders.MANIFEST).read_bytes())
    }


@pytest.mark.parametrize("renames", [1, 4, 6])
def test_the_next_write_takes_back_one_that_was_killed(renames):
    folders.publish(folder := Path("out"), OLD)
    code = f"""
import os, pathlib
from helpers.store import folders
real, left = os.replace, iter(range({renames}))
os.replace = lambda a, b: os._exit(9) if next(left, None) is None else real(a, b)
folders.publish(pathlib.Path("out"), {NEW})
"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 9
    assert not (folder / "results.json").exists()
    folders.publish(folder, {}, keep=True)
    assert contents(folder).items() > OLD.items() and len(contents(folder)) == len(OLD) + 1


@pytest.mark.slow
def test_a_batch_resumes_after_a_kill_at_any_rename(monkeypatch):
    """A copy of the folder before each rename is what a kill there would have left."""
    assert main(make_toy(["a,1,"])) == 0
    arguments, real, left = make_toy(["a,2,"])[:-1], os.replace, []

    def copying(source, target):
        left.append(shutil.copytree("out", f"killed-{len(left)}"))
        real(source, target)

    with monkeypatch.context() as patched:
        patched.setattr(os, "replace", copying)
        assert main([*arguments, "out"]) == 0
    without = [folder for folder in left if not Path(folder, folders.MANIFEST).exists()]
    assert len(left) > 15 and without
    assert not any(main([*arguments, folder, "--dry-run"]) for folder in left)
    half = next(f for f in left if not Path(f, "a", folders.MANIFEST).exists())
    assert main([*arguments, without[-1]]) == 0 and summary(without[-1]) == summary()
    assert main([*make_toy(["a,2,raise"])[:-1], half]) == 1
    assert json.loads(Path(half, "a/results.json").read_bytes())["final_state"] == {"u": 2}


def test_an_executed_notebook_keeps_its_values():
    make_toy([])
    assert main(["run", "toy.ipynb", "-p", "x", "5", "--out", "first"]) == 0
    assert main(["run", "first/toy/toy.ipynb"]) == 0
    assert main(["run", "first/toy/toy.ipynb", "-p", "act=nothing", "--out", "third"]) == 0
    assert [x for x, _ in started()] == [5, 5, 5] and not Path("runs/published").exists()


def test_the_summary_carries_notes_and_can_be_given_back():
    arguments = make_toy([])
    Path("sets.csv").write_text('name,x,Notes\n=a,1,"fine, so far"\n"# b",1.125,@home\n')
    assert main(arguments) == 0
    rows = summary()
    assert [row["notes"] for row in rows] == ["fine, so far", "'@home"]
    assert main(["batch", "toy.ipynb", "out/summary.csv", "--out", "again"]) == 0
    assert summary("again") == rows


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("source", "status", "cause"),
    [
        ("import os; os.write(2, b'out of widgets'); os._exit(3)", "died", "exit code 3.*widgets"),
        ("import os, sys; print('oh', file=sys.stderr); os._exit(0)", "died", "on stderr: oh"),
        pytest.param("import os; os.kill(os.getpid(), 9)", "died", "SIGKILL", marks=needs_signals),
        ("get_ipython().showtraceback = lambda *a, **k: 0; raise MemoryError", "failed", "MemoryE"),
        ("raise ValueError('x' * 5000 + ' at last')", "failed", "ValueError: x+ … x+ at last"),
    ],
)
@pytest.mark.usefixtures("either_branch")
def test_a_failure_names_its_cause(source, status, cause, capsys):
    write_notebook(Path("bad.ipynb"), "x = 0", source)
    Path("sets.csv").write_text("x\n1\n")
    assert main(["batch", "bad.ipynb", "sets.csv", "--out", "out"]) == 1
    [row] = summary()
    assert row["status"] == status and re.search(cause, row["error"])
    assert row["error"] in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.usefixtures("either_branch")
def test_a_kernel_that_cannot_import_says_why(monkeypatch, capsys, own_launcher):
    Path("site").mkdir()
    Path("site/flint.py").write_text("raise ImportError('libflint is missing')")
    monkeypatch.setenv("PYTHONPATH", os.path.abspath("site"))
    make_toy([])
    assert main(["run", "toy.ipynb", "--out", "out"]) == 1
    report = Path("out/README.md").read_text(encoding="utf-8")
    assert all(
        "ImportError: libflint is missing" in text for text in [*capsys.readouterr(), report]
    )
    assert "Traceback" in Path("out/toy/kernel-stderr.txt").read_text()


@pytest.mark.parametrize("name", ["{x}{connection_file}", "José 魚 'n"])
def test_an_odd_temporary_folder_leaves_no_trace(name, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", os.path.abspath(tempfile.mkdtemp(name, dir=".")))
    assert main(make_toy(["a,1,"])) == 0
    notebook = Path("out/a/toy.ipynb").read_text(encoding="utf-8")
    assert 'output_dir = \\"\\"' in notebook and "predprey-" not in notebook
    assert json.loads(Path("out/a/results.json").read_text())["final_state"] == {"u": 2}
