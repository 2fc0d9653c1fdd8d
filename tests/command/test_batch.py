"""Batches under faults: nothing is lost, and nothing is done twice."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from toy import alive, launch, make_toy, needs_signals, started, summary, until

from helpers.cli import main, papers

in_either_branch = pytest.mark.usefixtures("either_branch")


@pytest.mark.slow
def test_a_real_paper():
    Path("sets.yaml").write_text("qE: [1, 8]")
    assert main(["batch", "yaacob", "sets.yaml"]) == 0
    [out] = Path("runs").iterdir()
    light, heavy = summary(out)
    assert (light["qE"], light["a"], light["audit"], light["status"]) == ("1", "10", "false", "ok")
    assert json.loads(heavy["stable_equilibria"]) == [{"X1": 5, "X2": 5, "Y": 0}]
    assert float(light["final_Y"]) == pytest.approx(0.75)
    assert (out / heavy["folder"] / "figure_4.pdf").exists()


@pytest.mark.slow
def test_faults_are_recorded_and_the_rest_finish():
    arguments = make_toy(["a,1,raise", "b,2,die", "=SUM(1),3,", "../up,4,"])
    assert main(arguments) == 1
    rows = summary()
    assert [row["status"] for row in rows] == ["failed", "died", "ok", "ok"]
    assert "ValueError: asked to" in rows[0]["error"] and "kernel died" in rows[1]["error"]
    assert [(row["name"], row["final_u"]) for row in rows[2:]] == [
        ("'=SUM(1)", "6"),
        ("../up", "8"),
    ]
    for name in "ab":
        assert "begun\\n" in Path("out", name, "toy.ipynb").read_text()
        assert not Path("out", name, "results.json").exists()
    assert {path.name for path in Path().iterdir()} == {"log", "out", "sets.csv", "toy.ipynb"}


@pytest.mark.slow
@in_either_branch
def test_a_timeout_keeps_the_partial_notebook(clock):
    assert main([*make_toy(["slow,1,hang"]), "--timeout", "8"]) == 1
    assert summary()[0]["status"] == "timeout" and "after 8 s" in summary()[0]["error"]
    assert "in the cell “ import json, os" in summary()[0]["error"]
    assert Path("out/slow/toy.ipynb").exists() and not any(alive(pid) for _, pid in started())


@pytest.mark.slow
def test_only_what_changed_runs_again(monkeypatch):
    def runs(arguments):
        before = started()
        assert main(arguments) == 0
        return [x for x, pid in started() if (x, pid) not in before]

    assert runs(make_toy(["a,1,", ",2,"])) == [1, 2]
    Path("out/a/notes.txt").write_text("mine")
    assert runs(arguments := make_toy(["a,3,", ",2,", ",2,"])) == [3]
    assert runs(arguments) == [] and len(summary()) == 3
    Path("out/a/results.json").unlink()
    assert runs(arguments) == [3]
    Path("toy.ipynb").write_text(Path("toy.ipynb").read_text().replace("begun", "started"))
    assert runs(arguments) == [2, 3]
    monkeypatch.setattr(papers, "helpers_digest", lambda: "another")
    assert runs(arguments) == [2, 3]
    assert Path("out/a/notes.txt").read_text() == "mine"


@needs_signals
@pytest.mark.parametrize("how", ["SIGINT", pytest.param("SIGKILL", marks=pytest.mark.slow)])
def test_an_interrupted_batch_leaves_no_kernel_and_resumes(how, either_branch):
    arguments = [*make_toy(["a,1,", "b,2,wait", "c,3,"]), "--jobs", "1"]
    with launch(arguments) as process:
        until(lambda: len(started()) == 2)
        process.send_signal(getattr(signal, how))
        errors = process.communicate(timeout=60)[1]
    until(lambda: not any(alive(pid) for _, pid in started()))
    if how == "SIGINT":
        assert process.returncode == 130 and "Traceback" not in errors
        assert [row["status"] for row in summary()] == ["ok", "pending", "pending"]
    if either_branch == "forked" or sys.platform != "linux":  # one branch is enough for this
        Path("go").touch()
        assert main(arguments) == 0
        assert [x for x, _ in started()] == [1, 2, 2, 3]


@pytest.mark.slow
def test_two_batches_at_once_take_turns():
    arguments = make_toy(["a,1,wait", "b,2,"])
    with launch(arguments) as first:
        until(started)
        with launch(arguments) as second:
            waiting = second.stderr.readline()
            Path("go").touch()
            assert "waiting for another command" in waiting
            assert (first.wait(60), second.wait(60)) == (0, 0)
    assert [x for x, _ in started()] == [1, 2] and [row["final_u"] for row in summary()] == [
        "2",
        "4",
    ]


@pytest.mark.parametrize("mine", ["out/summary.csv", "out/a/results.json", "out/a"])
def test_a_users_file_is_never_replaced(mine, capsys):
    arguments = make_toy(["a,1,"])
    Path(mine).parent.mkdir(parents=True)
    Path(mine).write_text("mine")
    assert main(arguments) == 2 and Path(mine).name in capsys.readouterr().err
    assert Path(mine).read_text() == "mine" and not started()


def test_one_bad_row_stops_all():
    assert main(make_toy(["a,1,", "b,one,"])) == 2
    assert not started() and not Path("out").exists()


@needs_signals
@in_either_branch
@pytest.mark.slow
def test_a_kernel_ends_even_if_its_launcher_is_killed_with_the_command():
    with launch(make_toy(["a,1,wait"])) as process:
        until(started)
        [(_, kernel)] = started()
        launcher = psutil.Process(kernel).parent()
        launcher.suspend()
        process.kill()
        launcher.kill()
        until(lambda: not any(alive(pid) for _, pid in started()))


@needs_signals
@pytest.mark.slow
def test_many_jobs_keep_within_the_limit_on_open_files():
    arguments = [*make_toy([f"s{x},{x}," for x in range(8)]), "--jobs=8"]
    line = ["sh", "-c", 'ulimit -n 100; exec "$@"', "sh", sys.executable, "-m", "helpers.cli"]
    done = subprocess.run([*line, *arguments], capture_output=True, text=True)
    assert done.returncode == 0 and "allows 3 jobs at a time" in done.stderr, done.stderr
