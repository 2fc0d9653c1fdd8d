"""A batch notices an edit of what its notebook read, and keeps what the user wrote in our files."""

import compileall
import random
import shutil
from pathlib import Path

import pytest
from harness import EXAMPLE, RELEASES, ROOT, contents, slow, write_notebook
from toy import make_toy, started, summary

from helpers.cli import main
from helpers.store import folders

WRITE = """
import json, pathlib
pathlib.Path(output_dir, "results.json").write_text(json.dumps({"final_state": {"u": u}}))
"""
BATCH = ["batch", "sub/mine.ipynb", "sets.csv", "--out=out"]


def prepare(reading):
    Path("sub").mkdir()
    Path("sets.csv").write_text("x\n1\n")
    write_notebook(Path("sub/mine.ipynb"), "x = 0\noutput_dir = ''", reading, WRITE)


def answer(capsys):
    """And whether it was taken from before."""
    assert main(BATCH) == 0
    return float(summary()[0]["final_u"]), "(1 were already)" in capsys.readouterr().out


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("reading", "file", "text"),
    [
        ("from myrates import u", "sub/myrates.py", "u = {}"),
        ("import numpy; u = float(numpy.loadtxt('data.csv'))", "data.csv", "{}"),
        *slow(
            ("from myrates import u", "myrates.py", "u = {}"),
            ("%run data.py", "data.py", "u = {}"),
            ("import os; os.chdir('sub'); u = int(open('data').read())", "sub/data", "{}"),
        ),
    ],
)
def test_a_set_runs_again_just_when_a_file_that_it_read_has_changed(reading, file, text, capsys):
    prepare(reading)
    for value in 1, 22, 333:
        Path(file).write_text(text.format(value))
        if value == 1:
            compileall.compile_dir(".", quiet=2)  # so a module is read from its cache
        assert answer(capsys) == (value, False)
        Path("sub/unread.py").write_text(str(value))
        assert answer(capsys) == (value, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "reading",
    [
        "import glob; u = len(glob.glob('sub/*.csv'))",
        "try: u = int(open('sub/new.csv').read())\nexcept OSError: u = 0",
        "import os; u = int(os.path.exists('sub/new.csv'))",
        "import pathlib; u = int(pathlib.Path('sub/new.csv').is_file())",
        "try: from new import u\nexcept ImportError: u = 0",
        "import subprocess, sys\nu = 1 - subprocess.call([sys.executable, 'sub/new.csv']) // 2",
    ],
)
def test_or_when_one_has_appeared(reading, capsys):
    prepare(reading)
    assert answer(capsys) == (0, False)
    Path("sub/new.csv").write_text("1")
    Path("sub/new.py").write_text("u = 1")
    assert answer(capsys) == (1, False)


@pytest.mark.slow
def test_or_when_the_project_is_a_copy_whose_files_differ(capsys, monkeypatch):
    prepare("from myrates import u")
    Path("sub/myrates.py").write_text("u = 1")
    answer(capsys)
    monkeypatch.chdir(shutil.copytree(".", Path.cwd().with_suffix(".copy")))
    Path("sub/myrates.py").write_text("u = 22")
    assert answer(capsys) == (22, False)


@pytest.mark.slow
@pytest.mark.parametrize("notebook", [str(EXAMPLE), *slow("yaacob")])
def test_our_own_notebooks_read_nothing_that_would_tie_a_batch_to_its_place(notebook):
    Path("sets.csv").write_text("name,t_end\na,5\n")
    assert main(["batch", notebook, "sets.csv", "--out=out"]) == 0
    assert "reads" not in folders.manifest(Path("out/a"))


def test_a_changed_file_is_kept_with_a_line_and_no_other_leaves_a_copy(capsys):
    assert main(make_toy(["a,1,"])) == main(make_toy(["a,2,"])) == 0
    assert not list(Path("out").rglob("*kept*")) and "kept" not in capsys.readouterr().err
    for file in "out/summary.csv", "out/a/toy.ipynb":
        Path(file).write_text(f"my {file}")
    assert main(make_toy(["a,3,"])) == 0
    lines = (line for line in capsys.readouterr().err.splitlines() if "you have changed" in line)
    kept = [Path(line.split()[-1]).read_text() for line in lines]
    assert kept == ["my out/summary.csv", "my out/a/toy.ipynb"] and summary()[0]["x"] == "3"


def test_results_that_were_edited_are_not_summed_up():
    assert main(arguments := make_toy(["a,1,"])) == 0
    Path("out/a/results.json").write_text('{"final_state": {"u": 9}}')
    assert main(arguments) == 0 and summary()[0]["final_u"] == "2" and len(started()) == 2
    assert "9" in Path("out/a/results-kept-1.json").read_text()


@pytest.mark.one_quick
@pytest.mark.parametrize("seed", range(10))
def test_whatever_the_order_of_writes_and_edits_no_edit_is_lost(seed):
    rng, folder, edits = random.Random(seed), Path("out"), set()
    names = ["results.json", "a.png", "deep/b", "README.md"]
    for step in range(30):
        files = {name: f"ours {rng.randrange(2)}".encode() for name in rng.sample(names, 2)}
        folders.publish(folder, files, keep=rng.random() < 0.5)
        found = contents(folder)
        assert files.items() <= found.items() and edits <= set(found.values())
        assert all(found[name] in edits for name in found if "-kept-" in name)
        if rng.random() < 0.5:
            edits.add(edit := f"theirs {step}".encode())
            (folder / rng.choice([*files])).write_bytes(edit)


@pytest.mark.parametrize("release", RELEASES)
def test_an_earlier_releases_folder_cannot_tell_so_it_keeps_all_that_goes(release, capsys):
    [results] = (ROOT / "tests/releases" / release).glob("run/*/results.json")
    before = contents(folder := shutil.copytree(results.parent, Path("out")))
    folders.publish(folder, {"results.json": b"{}"})
    del before[folders.MANIFEST]
    assert set(before.values()) < set(contents(folder).values())
    assert capsys.readouterr().err.count("\n") == 1
