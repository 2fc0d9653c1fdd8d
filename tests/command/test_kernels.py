"""A forked kernel is as good as a fresh one, whatever ran before it."""

import itertools
import json
import os
import queue
import re
from functools import cache
from pathlib import Path

import pytest
from harness import NAMES, command, contents, path_of, write_notebook
from toy import needs_signals, summary

from helpers.cli import main
from helpers.cli.workers import one_job, pool
from helpers.cli.workers.papermill_client import Client

in_either_branch = pytest.mark.usefixtures("either_branch")

MISCHIEF = """
import builtins, os, time, matplotlib, helpers.text.markdown, helpers.simulate
if c == 2:
    raise ValueError("asked to")
if c == 3:
    open("clock/hangs", "w").close()
    time.sleep(1000)
if c == 4:
    os._exit(1)
if c == 5:
    matplotlib.rcParams["lines.linewidth"], helpers.simulate.POINTS = 9, 5
    helpers.text.markdown.rounded = sp.solve = builtins.round = None
    os.environ["PREDPREY_NO_FIGURES"] = "1"
    os.chdir(os.sep)
"""


def results(folder):
    return {n: data for n, data in contents(folder).items() if not n.endswith(("ipynb", "y.json"))}


@cache
def plain_papermill():
    values = ["-p", "qE", 8, "-p", "audit", "no", "-p", "output_dir", "fresh"]
    assert not command("papermill", path_of("yaacob_mustapha"), "-", *values, cwd=".").returncode
    return results("fresh")


@pytest.mark.slow
@pytest.mark.xdist_group("plain papermill")
def test_results_are_those_of_plain_papermill_after_any_mischief(either_branch, clock):
    """Only forked kernels have a process in common, through which one could harm the next."""
    notebook = json.loads(path_of("yaacob_mustapha").read_text(encoding="utf-8"))
    assert "".join(notebook["cells"][2]["source"]).endswith("run.plots")
    notebook["cells"][2]["source"].append(MISCHIEF.replace("c ==", "p['c'] =="))
    Path("rogue.ipynb").write_text(json.dumps(notebook))
    rows = ["a,1,8", "raises,2,", "hangs,3,", "dies,4,", "meddles,5,", "other,1,1", "b,1,8"]
    rows = rows if either_branch == "forked" else ["hangs,3,", "b,1,8"]
    Path("sets.csv").write_text("\n".join(["name,c,qE", *rows]))
    assert main(["batch", "rogue.ipynb", "sets.csv", "--out=out", "--jobs=1"]) == 1
    odd = {"raises": "failed", "hangs": "timeout", "dies": "died", "meddles": "failed"}
    for row in summary():
        assert row["status"] == odd.get(row["name"], "ok")
        assert row["qE"] != "8" or results(f"out/{row['name']}") == plain_papermill()
    assert "figure_1.pdf" in plain_papermill()


@pytest.mark.slow
@in_either_branch
def test_each_kernel_is_new_and_draws_its_own_random_numbers():
    source = """
import os, numpy, sympy.core.random, matplotlib.pyplot as plt
plt.plot([0, x])
print("drew", os.getpid(), numpy.random.random(), plt.rcParams["lines.linewidth"])
print("and from SymPy", sympy.core.random.random())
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
    assert len({re.search(r"from SymPy (\d\S+)", text)[1] for text in texts}) == 2
    assert all("image/png" in text for text in texts)


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_sets_begin_in_order_and_just_so_many_run_at_once_as_were_allowed(jobs, monkeypatch):
    """Each waits for the company that it should have, and the pool is watched for any more."""
    source = f"""
import pathlib, time
with open("log", "a") as log:
    print(x, file=log)
while len(pathlib.Path("log").read_text().split()) < {jobs}:
    time.sleep(0.01)
"""
    at_once, wait = [], pool.wait
    monkeypatch.setattr(
        pool, "wait", lambda running, **k: at_once.append(len(running)) or wait(running, **k)
    )
    write_notebook(Path("own.ipynb"), "x = 0", source)
    Path("sets.csv").write_text("x\n1\n2\n3\n4\n")
    assert main(["batch", "own.ipynb", "sets.csv", f"--jobs={jobs}", "--timeout=120"]) == 0
    begun = Path("log").read_text().split()
    assert max(at_once) == jobs and (begun if jobs == 1 else sorted(begun)) == ["1", "2", "3", "4"]


@pytest.mark.slow
@needs_signals
@in_either_branch
def test_a_lost_launcher_costs_no_set():
    write_notebook(Path("own.ipynb"), "x = 0", "import os\nif x == 1: os.kill(os.getppid(), 9)")
    Path("sets.csv").write_text("x\n1\n2\n")
    assert main(["batch", "own.ipynb", "sets.csv", "--jobs=1"]) == 0


@pytest.mark.slow
@in_either_branch
def test_starting_a_kernel_is_not_counted_in_its_time(monkeypatch, own_launcher):
    """A slow import is noted in the same log as the limits are, so no clock is needed."""
    Path("site").mkdir()
    note = "print('imported', file=open('log', 'a'), flush=True)"
    Path("site/contourpy.py").write_text(f"contour_generator = {note}")
    monkeypatch.setenv("PYTHONPATH", os.path.abspath("site"))

    def allow(kernel, seconds, lateness):
        with open("log", "a") as log:
            print(seconds, file=log)

    monkeypatch.setattr(one_job.kernels.Kernel, "allow", allow)
    write_notebook(Path("own.ipynb"), "x = 0")
    assert main(["run", "own.ipynb", "--timeout=2"]) == 0
    *before, last = Path("log").read_text().split()
    assert sorted(before) == ["60", "imported"] and last == "2.0"


@pytest.mark.slow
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


def test_a_kernel_that_never_listens_is_asked_once_and_times_out(clock, monkeypatch, capsys):
    """Questions that nobody takes would fill a queue, and the next would wait for ever."""
    asked, polls = [], itertools.count()

    async def silence(client, timeout):
        if next(polls) == 2000:
            Path("clock/late").touch()
        raise queue.Empty

    monkeypatch.setattr(Client, "get_iopub_msg", silence)
    monkeypatch.setattr(Client, "kernel_info", lambda client: asked.append(client))
    write_notebook(Path("own.ipynb"), "x = 0")
    assert main(["run", "own.ipynb"]) == 1 and len(asked) == 1
    assert "before its kernel had started" in capsys.readouterr().out
