"""Strict nbval, on copies, so that what the notebooks write lands outside the checkout."""

import os
import shutil
from pathlib import Path

import pytest
from harness import EXAMPLE, NAMES, cells_of, command, path_of, readme_line


@pytest.mark.xdist_group("pokhrel_lamsal")  # the lightest of the groups, which start first
def test_stored_outputs_are_reproduced():
    """In a locale, hash order and thread count other than those the outputs were stored with."""
    Path("notebooks").mkdir()
    for name in [*NAMES, EXAMPLE]:
        shutil.copy(path_of(name), "notebooks")
    *program, pattern = readme_line("pytest")
    notebooks = sorted(Path().glob(pattern))
    assert "--nbval" in program and len(notebooks) == len(NAMES) + 1
    count = sum(cell["cell_type"] == "code" for path in notebooks for cell in cells_of(path))
    other = {"LC_ALL": "C", "PYTHONHASHSEED": "7", "OPENBLAS_NUM_THREADS": "2"}
    done = command(*program, *notebooks, cwd=".", env=os.environ | other)
    assert done.returncode == 0 and f"{count} passed" in done.stdout, done.stdout[-4000:]


@pytest.mark.slow
def test_a_wrong_number_is_not():
    text = path_of("yaacob_mustapha").read_text(encoding="utf-8")
    assert text.count("(3, -0.4751,") == 1
    Path("wrong.ipynb").write_text(text.replace("(3, -0.4751,", "(3, -0.4752,"), encoding="utf-8")
    shown = command(*readme_line("pytest")[:-1], "--exitfirst", "wrong.ipynb", cwd=".").stdout
    assert "1 failed, 4 passed" in shown, shown[-4000:]
    assert "FAILED wrong.ipynb" in shown and "text/markdown" in shown


@pytest.mark.parametrize("name", [*NAMES, EXAMPLE])
def test_stored_executed_clean_and_small(name):
    """nbval would pass a cleared notebook."""
    code = [cell for cell in cells_of(name) if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert {output["output_type"] for cell in code for output in cell["outputs"]} == {
        "display_data"
    }
    assert all(set(cell["metadata"]) <= {"tags"} for cell in cells_of(name))
    assert path_of(name).stat().st_size < 1_000_000
