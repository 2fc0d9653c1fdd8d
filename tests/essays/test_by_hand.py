"""A reader in JupyterLab runs cells in any order, in one kernel."""

import json
from pathlib import Path

import pytest
from harness import cells_of
from jupyter_client.manager import start_new_kernel

CELLS = ["".join(c["source"]) for c in cells_of("yaacob_mustapha") if c["cell_type"] == "code"]
PARAMETERS, SET_UP, MODEL, *_, FINISH, _, _ = CELLS
THRESHOLD = next(cell for cell in CELLS if cell.startswith("threshold ="))
STALE = "The parameters changed: run all cells."


@pytest.fixture
def errors():
    """Runs cells, and gives the message of each that fails."""
    manager, client = start_new_kernel(kernel_name="python3")

    def run(*cells):
        quiet = {"output_hook": lambda message: None, "timeout": 120, "stop_on_error": False}
        replies = [client.execute_interactive(cell, **quiet)["content"] for cell in cells]
        return [reply["evalue"] for reply in replies if reply["status"] != "ok"]

    yield run
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def stored():
    return {path: path.read_bytes() for path in Path("runs").glob("*/results.json")}


@pytest.mark.slow
def test_stale_or_half_run_state_harms_no_folder(errors):
    assert errors(*CELLS, "import sys; assert 'helpers.drawing.sliders' in sys.modules") == []
    [(path, full)] = stored().items()

    [_, message] = errors("p['qE'] = 3", MODEL, FINISH)
    assert "qE changed after the run began" in message

    changed = PARAMETERS.replace("qE: float = 1", "qE: float = 3")
    assert errors(changed, MODEL, THRESHOLD, "print(J)", FINISH) == [STALE] * 2

    assert errors(PARAMETERS, SET_UP, MODEL, FINISH) == []
    assert errors(*CELLS[:-3], MODEL.replace("X1 - X2,", "X1 - 2 * X2,"), FINISH) == []
    half, beside = (Path(f"{path.parent}-{n}", path.name) for n in (2, 3))
    assert stored().keys() == {path, half, beside} and stored()[path] == full
    assert json.loads(stored()[beside])["edited"] == ["X2"]

    assert errors(changed, *CELLS[1:]) == []
    assert sorted(json.loads(text)["parameters"]["qE"] for text in stored().values()) == [
        1,
        1,
        1,
        3,
    ]


@pytest.mark.slow
def test_run_all_works_twice_with_a_readers_cells_and_once_they_are_gone(errors):
    above = "import math\nK = 2"
    below = [
        "print(0.693 / a, K * math.e)",
        "from math import e as Y\nfor p in (1, 2):\n    print(p * Y * b)",
        "def half(model):\n    return model / 2\nrows = [half(J) for J in initial]",
        "print(rows, p)",
    ]
    mine = "run.figure(draw.history(run.simulate(model)), 'mine', 'My own.')"
    everything = [above, PARAMETERS, *below, *CELLS[1:-3], mine, *CELLS[-3:]]
    assert errors(*everything, *everything, PARAMETERS, "print(np.log(2) / a)", *CELLS) == []
    assert len(stored()) == 2 and len(list(Path("runs").glob("*/extra_mine.png"))) == 1


@pytest.mark.slow
def test_a_new_parameter_is_told_how_to_join_and_can_be_taken_back(errors):
    [message] = errors(f"{PARAMETERS}\nK: float = 200", "1", "2", "3", SET_UP)
    assert "unknown parameter 'K'" in message and "`published`" in message
    assert errors(f"{PARAMETERS}\nK: float = 200", SET_UP, PARAMETERS, SET_UP) == [message]
    joined = SET_UP.replace('"qE": 1}', '"qE": 1, "K": 200}')
    assert errors(f"{PARAMETERS}\nK: float = 200", joined, MODEL) == []
