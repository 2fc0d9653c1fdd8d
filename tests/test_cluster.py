"""A real Dask scheduler and workers on loopback, each in a folder of its own."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest
from toy import launch, make_toy, started, summary, until

from helpers.cli import dask_pool, main
from helpers.files.values import InputError


@pytest.fixture
def address():
    def start(program, folder, *arguments):
        Path(folder).mkdir()
        line = [sys.executable, "-m", f"distributed.cli.dask_{program}", "--no-dashboard"]
        line += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", *arguments]
        process = stack.enter_context(subprocess.Popen(line, cwd=folder, stderr=subprocess.DEVNULL))
        stack.callback(process.kill)

    with ExitStack() as stack:
        start("scheduler", "scheduler", "--port", "0", "--scheduler-file", "address.json")
        file = Path("scheduler/address.json")
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        found = json.loads(file.read_text())["address"]
        for folder in "one", "two":
            start("worker", folder, found, "--nthreads", "1", "--no-nanny")
        yield found


def test_the_same_summary_as_here_despite_a_lost_worker(address):
    arguments = make_toy(["a,1,wait", "b,2,raise", "c,3,"])
    with launch([*arguments, "--scheduler", address]) as process:
        until(lambda: 1 in dict(started()))
        psutil.Process(dict(started())[1]).parent().kill()
        until(lambda: [x for x, _ in started()].count(1) == 2)
        Path("go").touch()
        assert process.wait(120) == 1
    assert main([*arguments[:-1], "local"]) == 1
    assert summary() == summary("local") and [r["status"] for r in summary()] == [
        "ok",
        "failed",
        "ok",
    ]
    assert Path("out/a/results.json").read_bytes() == Path("local/a/results.json").read_bytes()
    assert not [*Path("one").rglob("*.json"), *Path("two").rglob("*.json")]


def test_a_scheduler_that_is_not_there(monkeypatch, capsys):
    monkeypatch.setattr(dask_pool, "CONNECT", 0.5)
    with socket.socket() as closed:  # ours, and never listening
        closed.bind(("127.0.0.1", 0))
        assert (
            main([*make_toy(["a,1,"]), "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}"]) == 2
        )
    assert "cannot use the scheduler" in capsys.readouterr().err


def test_a_worker_with_other_code_is_refused():
    with pytest.raises(InputError, match="another version"):
        dask_pool.execute(None, "owner", "not our digest")
