"""Strict nbval, on copies, so that what the notebooks write lands outside the checkout."""

import os
import shutil
from pathlib import Path

import pytest
from harness import NAMES, cells_of, command, path_of


def nbval(notebook, *options):
    """In a locale, hash order and thread count other than those the outputs were stored with."""
    other = {"LC_ALL": "C", "PYTHONHASHSEED": "7", "OPENBLAS_NUM_THREADS": "2"}
    arguments = ["pytest", "--nbval", "--nbval-current-env", notebook, *options]
    return command(*arguments, cwd=".", env=os.environ | other)


@pytest.mark.parametrize("name", NAMES)
def test_stored_outputs_are_reproduced(name):
    done = nbval(shutil.copy(path_of(name), "."))
    code = [cell for cell in cells_of(name) if cell["cell_type"] == "code"]
    assert done.returncode == 0 and f"{len(code)} passed" in done.stdout, done.stdout[-4000:]


def test_nbval_fails_when_a_stored_number_is_wrong():
    text = path_of("yaacob_mustapha").read_text(encoding="utf-8")
    assert text.count("(3, -0.4751,") == 1
    Path("wrong.ipynb").write_text(text.replace("(3, -0.4751,", "(3, -0.4752,"), encoding="utf-8")
    done = nbval("wrong.ipynb", "--exitfirst")
    assert done.returncode == 1 and "1 failed" in done.stdout and "text/markdown" in done.stdout


@pytest.mark.parametrize("name", NAMES)
def test_stored_executed_clean_and_small(name):
    """nbval would pass a cleared notebook."""
    code = [cell for cell in cells_of(name) if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert {output["output_type"] for cell in code for output in cell["outputs"]} == {
        "display_data"
    }
    assert all(set(cell["metadata"]) <= {"tags"} for cell in cells_of(name))
    assert path_of(name).stat().st_size < 1_000_000
