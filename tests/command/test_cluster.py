"""A real Dask scheduler and workers on loopback, each in a folder of its own."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from distributed import Client
from harness import ROOT
from toy import alive, launch, make_toy, needs_signals, started, summary, until

from helpers.cli import main
from helpers.cli.workers import dask_pool

pytestmark = pytest.mark.slow


@pytest.fixture
def cluster():
    """A scheduler's address, and a way to add a worker that has some `files` first on its path."""

    def start(program, folder, *arguments):
        line = [sys.executable, "-m", f"distributed.cli.dask_{program}", "--no-dashboard"]
        line += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", *arguments]
        Path(folder).mkdir(exist_ok=True)
        options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": os.path.abspath(folder)}}
        process = stack.enter_context(subprocess.Popen(line, stderr=subprocess.DEVNULL, **options))
        stack.callback(process.kill)
        return process

    def add_worker(folder, files=None):
        for name, text in (files or {}).items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_text(text)
        return start("worker", folder, address, "--nthreads", "1", "--no-nanny")

    with ExitStack() as stack:
        start("scheduler", "scheduler", "--port", "0", "--scheduler-file", "address.json")
        file = Path("scheduler/address.json")
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        yield address, add_worker


def test_the_same_summary_as_here_despite_a_lost_worker(cluster):
    address, add_worker = cluster
    first = add_worker("one")
    arguments = make_toy(["a,1,wait", "b,2,raise", "c,3,"])
    with launch([*arguments, "--scheduler", address]) as process:
        until(lambda: 1 in dict(started()))
        first.kill()
        add_worker("two")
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


def test_bad_workers_are_named_and_cost_no_set(cluster, capsys):
    address, add_worker = cluster
    shutil.copytree(ROOT / "helpers", "edited/helpers")
    add_worker("edited", {"helpers/more.py": ""})
    add_worker("without", {"helpers/__init__.py": "raise ImportError('not installed')"})
    add_worker("broken", {"flint.py": "raise ImportError('no FLINT here')"})
    arguments = [*make_toy([f"s{x},{x}," for x in range(6)]), "--scheduler", address]
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(3)
        assert main(arguments) == 2 and not started()
        assert "no worker can do these runs" in capsys.readouterr().err
        add_worker("good")
        client.wait_for_workers(4)
        assert main(arguments) == 0 and len(started()) == 6
    errors = capsys.readouterr().err
    assert len(re.findall(r"the worker tcp://127.0.0.1:\d+ is left out", errors)) == 3
    assert all(cause in errors for cause in ["another version", "not installed", "no FLINT here"])


@needs_signals
def test_ctrl_c_stops_the_kernels_on_the_cluster_and_the_batch_resumes(either_branch, cluster):
    address, add_worker = cluster
    add_worker("one")
    arguments = [*make_toy(["a,1,", "b,2,wait", "c,3,"]), "--scheduler", address]
    with launch(arguments) as process:
        until(lambda: len(started()) == 2)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    until(lambda: not any(alive(pid) for _, pid in started()))
    Path("go").touch()
    assert main(arguments) == 0 and [x for x, _ in started()] == [1, 2, 2, 3]
