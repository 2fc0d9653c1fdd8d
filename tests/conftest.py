import os

import pytest

os.environ.pop("MPLBACKEND", None)  # nbval's kernels must keep their own backend


@pytest.fixture(autouse=True)
def away_from_the_checkout(tmp_path, monkeypatch):
    """No test can touch a committed file by a relative path."""
    monkeypatch.chdir(tmp_path)
