import gc
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before NumPy, whose idle threads would spin
os.environ.pop("MPLBACKEND", None)  # nbval's kernels must keep their own backend

import pytest
from harness import NAMES

from helpers import Model
from helpers.cli.workers import kernels

Model.__init__.__defaults__ = (600,)  # seconds, so that a slow machine fails no test
gc.set_threshold(100_000)  # or the runs that are kept would be searched again and again
BRANCHES = [*["forked"] * kernels.MAY_FORK, pytest.param("spawned", marks=pytest.mark.slow)]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """All that reads one paper's run goes to one worker, which makes that run once.

    Of a family with the mark `one_quick`, all but the first case are slow.
    """
    families = set()
    for item in items:
        if item.get_closest_marker("one_quick") and not item.get_closest_marker("slow"):
            if item.function in families:
                item.add_marker(pytest.mark.slow)
            families.add(item.function)
        name = getattr(getattr(item, "callspec", None), "params", {}).get("name")
        papers = (paper for paper in NAMES if paper == name or paper.split("_")[0] in item.nodeid)
        if paper := next(papers, None):
            item.add_marker(pytest.mark.xdist_group(paper))


@pytest.fixture(autouse=True)
def away_from_the_checkout(tmp_path, monkeypatch):
    """No test can touch a committed file by a relative path."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True, scope="session")
def one_launcher():
    """As on a Dask worker, a command that is still being served keeps it for the next."""
    kernels._is_served["tests"] = True
    yield
    kernels.stop("tests")


@pytest.fixture
def own_launcher(monkeypatch):
    """A new one for each command, which sees this test's environment."""
    monkeypatch.setattr(kernels, "_launcher", None)
    monkeypatch.setattr(kernels, "_is_served", {})


@pytest.fixture(params=BRANCHES)
def either_branch(request, monkeypatch):
    """Kernels as Linux starts them, and as Windows and macOS do; also in any process started."""
    if request.param == "spawned":
        request.getfixturevalue("own_launcher")
        monkeypatch.setattr(kernels, "MAY_FORK", False)
        monkeypatch.setenv("PREDPREY_NO_FORK", "1")
    return request.param


@pytest.fixture
def clock(monkeypatch, tmp_path):
    """The kernels' clock stands still, but jumps by a year whenever a file appears in clock/."""
    (ticks := tmp_path / "clock").mkdir()
    monkeypatch.setattr(kernels, "monotonic", lambda: 3e7 * len(os.listdir(ticks)))
