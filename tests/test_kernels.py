"""A forked kernel is as good as a fresh one, whatever ran before it."""

import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from harness import NAMES, command, contents, path_of, write_notebook
from toy import needs_signals, summary

from helpers.cli import main
from helpers.cli.workers import one_job

pytestmark = pytest.mark.usefixtures("either_branch")

MISCHIEF = """
import builtins, os, time, matplotlib, helpers.files.markdown, helpers.simulate
if c == 2:
    raise ValueError("asked to")
if c == 3:
    time.sleep(1000)
if c == 4:
    os._exit(1)
if c == 5:
    matplotlib.rcParams["lines.linewidth"], helpers.simulate.POINTS = 9, 5
    helpers.files.markdown.rounded = sp.solve = builtins.round = None
    os.environ["PREDPREY_NO_FIGURES"] = "1"
    os.chdir(os.sep)
"""


def results(folder):
    return {n: data for n, data in contents(folder).items() if not n.endswith(("ipynb", "y.json"))}


def test_results_are_those_of_plain_papermill_in_any_order_and_after_any_mischief():
    notebook = json.loads(path_of("yaacob_mustapha").read_text(encoding="utf-8"))
    notebook["cells"][-1]["source"] = MISCHIEF.replace("c ==", "p['c'] ==")
    Path("rogue.ipynb").write_text(json.dumps(notebook))
    rows = ["a,1,1", "raises,2,", "b,1,8", "hangs,3,", "dies,4,", "c,1,1", "meddles,5,", "d,1,8"]
    Path("sets.csv").write_text("\n".join(["name,c,qE", *rows, "e,1,1"]))
    assert main(["batch", "rogue.ipynb", "sets.csv", "--out=out", "--jobs=1", "--timeout=25"]) == 1
    odd = {row["name"]: row["status"] for row in summary() if row["status"] != "ok"}
    assert odd == {"raises": "failed", "hangs": "timeout", "dies": "died"}
    for harvest, names in (1, "ace"), (8, "bd"):
        values = ["-p", "qE", harvest, "-p", "audit", "no", "-p", "output_dir", f"fresh{harvest}"]
        assert not command("papermill", "rogue.ipynb", "-", *values, cwd=".").returncode
        fresh = results(f"fresh{harvest}")
        assert "figure_1.pdf" in fresh and all(results(f"out/{name}") == fresh for name in names)


def test_each_kernel_is_new_and_draws_its_own_random_numbers():
    source = """
import os, numpy, matplotlib.pyplot as plt
plt.plot([0, x])
print("drew", os.getpid(), numpy.random.random(), plt.rcParams["lines.linewidth"])
if x == 2:
    os._exit(7)
"""
    write_notebook(Path("own.ipynb"), "x = 0", source)
    Path("sets.csv").write_text("name,x\na,1\nb,2\nc,3\n")
    assert main(["batch", "own.ipynb", "sets.csv", "--out=out", "--jobs=1"]) == 1
    assert [row["error"] for row in summary()] == ["", "the kernel died (exit code 7)", ""]
    texts = [Path("out", name, "own.ipynb").read_text() for name in "ac"]
    first, second = (re.search(r"drew (\d+) (\S+) ([\d.]+)", text).groups() for text in texts)
    assert first[0] != second[0] and first[1] != second[1] and first[2] == "1.5"
    assert all("image/png" in text for text in texts)


@pytest.mark.parametrize("jobs", [1, 2])
def test_sets_begin_in_order_and_no_more_run_at_once_than_were_allowed(jobs):
    source = """
import time
def note(step):
    with open("log", "a") as log:
        print(step, file=log)
note(x); time.sleep(0.5); note(-x)
"""
    write_notebook(Path("own.ipynb"), "x = 0", source)
    Path("sets.csv").write_text("x\n1\n2\n3\n4\n5\n")
    assert main(["batch", "own.ipynb", "sets.csv", f"--jobs={jobs}"]) == 0
    steps = np.loadtxt("log")
    assert len(steps) == 10 and np.sign(steps).cumsum().max() <= jobs
    assert jobs > 1 or list(steps[::2]) == [1, 2, 3, 4, 5]


@needs_signals
def test_a_lost_launcher_costs_no_set():
    write_notebook(Path("own.ipynb"), "x = 0", "import os\nif x == 1: os.kill(os.getppid(), 9)")
    Path("sets.csv").write_text("x\n1\n2\n3\n4\n")
    assert main(["batch", "own.ipynb", "sets.csv", "--jobs=1"]) == 0


def test_starting_a_kernel_is_not_counted_in_its_time(monkeypatch):
    """A slow import is noted in the same log as the limits are, so no clock is needed."""
    Path("site").mkdir()
    note = "print('imported', file=open('log', 'a'), flush=True)"
    Path("site/contourpy.py").write_text(note)
    monkeypatch.setenv("PYTHONPATH", os.path.abspath("site"))

    def allow(kernel, seconds, lateness):
        with open("log", "a") as log:
            print(seconds, file=log)

    monkeypatch.setattr(one_job.kernels.Kernel, "allow", allow)
    write_notebook(Path("own.ipynb"), "x = 0")
    main(["run", "own.ipynb", "--timeout=2"])
    *before, last = Path("log").read_text().split()
    assert sorted(before) == ["60", "imported"] and last == "2.0"


@pytest.mark.parametrize("name", NAMES)
def test_without_figures_the_numbers_are_the_same(name, capsys):
    Path("sets.csv").write_text("name,t_end\na,50\n")
    batch, notebook = ["batch", name, "sets.csv", "--out=out"], Path("out/a", f"{name}.ipynb")
    assert main([*batch, "--no-figures"]) == 0
    bare, rows = results("out/a"), summary()
    assert not [file for file in bare if file.endswith(("png", "pdf"))]
    assert b"image/png" not in notebook.read_bytes()

    assert main(batch) == 0 and summary() == rows
    drawn = results("out/a")
    assert main([*batch, "--no-figures"]) == 0 and results("out/a") == drawn  # done already
    one, other = (json.loads(files.pop("results.json")) | {"outputs": 0} for files in (bare, drawn))
    del bare["README.md"]
    assert one == other and bare.items() < drawn.items()
