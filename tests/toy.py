"""A notebook that starts in a second and fails on request, for the tests of batches."""

import csv
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from harness import write_notebook

needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")

SOURCE = """
import json, os, pathlib, time
log = pathlib.Path(LOG)
(log / f"{x}-{os.getpid()}").touch()
if act == "hang":
    (log.parent / "clock" / "hangs").touch()
while act in ("wait", "hang") and not os.access(log.parent / "go", os.F_OK):  # a signal, no input
    time.sleep(0.05)
if act == "die":
    os._exit(1)
if act == "raise":
    raise ValueError("asked to")
stable = {"state": {"u": x}, "feasible": True, "stability": "stable"}
results = {"format": 1, "equilibria": [stable], "final_state": {"u": 2 * x}}
pathlib.Path(output_dir, "results.json").write_text(json.dumps(results))
"""


def make_toy(rows):
    """Write toy.ipynb and sets.csv here, and give the arguments that run them."""
    Path("log").mkdir(exist_ok=True)
    source = SOURCE.replace("LOG", repr(str(Path("log").resolve())))
    write_notebook(Path("toy.ipynb"), "x = 0\nact = ''\noutput_dir = ''", "print('begun')", source)
    Path("sets.csv").write_text("name,x,act\n" + "\n".join(rows), encoding="utf-8")
    return ["batch", "toy.ipynb", "sets.csv", "--out", "out"]


def started():
    """The x and the process of every kernel so far."""
    return sorted(tuple(map(int, path.name.split("-"))) for path in Path("log").iterdir())


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def summary(folder="out"):
    with Path(folder, "summary.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def launch(arguments):
    """The command in a process of its own, which heeds Ctrl-C even if this one does not."""
    code = (
        "import signal, sys; signal.signal(2, signal.default_int_handler); from helpers.cli "
        "import main; sys.exit(main())"
    )
    return subprocess.Popen(
        [sys.executable, "-c", code, *arguments], stderr=subprocess.PIPE, text=True
    )


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
