"""A reader in JupyterLab runs cells in any order, in one kernel."""

import json
from pathlib import Path

import pytest
from harness import cells_of
from jupyter_client.manager import start_new_kernel

CELLS = ["".join(c["source"]) for c in cells_of("yaacob_mustapha") if c["cell_type"] == "code"]
PARAMETERS, SET_UP, MODEL, THIS_RUN, *_, FINISH, _ = CELLS


@pytest.fixture
def errors():
    """Runs cells, and gives the message of each that fails."""
    manager, client = start_new_kernel(kernel_name="python3")

    def run(*cells):
        quiet = {"output_hook": lambda message: None, "timeout": 120}
        replies = [client.execute_interactive(cell, **quiet)["content"] for cell in cells]
        return [reply["evalue"] for reply in replies if reply["status"] != "ok"]

    yield run
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def stored():
    return {path: path.read_bytes() for path in Path("runs").glob("*/results.json")}


def test_stale_or_half_run_state_is_refused_and_harms_no_folder(errors):
    [message] = errors(PARAMETERS, SET_UP, MODEL, THIS_RUN, FINISH)
    assert "lacks its verdicts: run all cells" in message and not stored()
    assert errors(*CELLS, "import sys; assert 'helpers.explore' in sys.modules") == []
    full = stored()

    [_, message] = errors("p['qE'] = 3", THIS_RUN, FINISH)
    assert "qE changed after the run began" in message

    edited = PARAMETERS.replace("qE: float = 1", "qE: float = 3")
    assert (
        errors(edited, THIS_RUN, CELLS[7], "1 + 1")
        == ["The parameters changed: run all cells."] * 2
    )

    [message] = errors(PARAMETERS, SET_UP, MODEL, THIS_RUN, FINISH)
    assert "lacks Figure 1, Table 1" in message

    [message] = errors(*CELLS[:-2], MODEL.replace("X1 - X2,", "X1 - 2 * X2,"), THIS_RUN, FINISH)
    assert "run all cells" in message and stored() == full

    assert errors(edited, *CELLS[1:]) == []
    assert sorted(json.loads(text)["parameters"]["qE"] for text in stored().values()) == [1, 3]
