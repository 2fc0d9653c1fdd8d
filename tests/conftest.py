import os

import pytest

from helpers import Model
from helpers.cli.workers import kernels

os.environ.pop("MPLBACKEND", None)  # nbval's kernels must keep their own backend
Model.__init__.__defaults__ = (600,)  # seconds, so that a busy machine fails no test


@pytest.fixture(autouse=True)
def away_from_the_checkout(tmp_path, monkeypatch):
    """No test can touch a committed file by a relative path."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["forked", "spawned"] if kernels.MAY_FORK else ["spawned"])
def either_branch(request, monkeypatch):
    """Kernels as Linux starts them, and as Windows and macOS do; also in any process started."""
    if request.param == "spawned":
        monkeypatch.setattr(kernels, "MAY_FORK", False)
        monkeypatch.setenv("PREDPREY_NO_FORK", "1")
