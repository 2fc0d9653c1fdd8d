"""Whatever order runs come in, none changes a folder that it was not sent to, and is another's."""

import json
import random
from pathlib import Path
from types import SimpleNamespace

import pytest
from harness import contents

from helpers.store import folders
from helpers.store.record import Record

NAMES = ["trial", "trial-2", "trial-3", "trial-2-2"]
NO_VERDICTS = {"claims": [], "faults": []}


def random_run(rng):
    return SimpleNamespace(
        identity=(
            rng.choice(["Own", "Own", "Copy"]),
            rng.choice([2, 2.5]),
            rng.choice(["x", "-x"]),
        ),
        figures={name for name in ("a.png", "b.png") if rng.random() < 0.7},
        first=Path(rng.choice(["trial", *NAMES])),
        is_sent=rng.random() < 0.6,
        is_by_hand=rng.random() < 0.5,
    )


def finish(run):
    title, capacity, rate = run.identity
    record = Record("own", title, {"K": capacity})
    record.results["rates"] = {"x": rate}
    for file in run.figures:
        record.files[file] = repr(run.identity).encode()
        record.outputs[file] = {"file": file, "label": file, "caption": ""}
    folder, passed = record.choose_folder(
        run.first, NO_VERDICTS, is_sent=run.is_sent, is_by_hand=run.is_by_hand
    )
    record.write(folder, NO_VERDICTS)
    return folder, passed


@pytest.mark.one_quick
@pytest.mark.parametrize("seed", range(20))
def test_runs_in_any_order_lose_nothing_that_they_were_not_sent_to_replace(seed):
    rng = random.Random(seed)
    holders = {}
    for run in (random_run(rng) for _ in range(30)):
        before = {folder: contents(folder) for folder in holders}
        folder, passed = finish(run)
        assert all(contents(other) == files for other, files in before.items() if other != folder)
        assert (folder == run.first) == (not passed) and all(passed.values())
        if old := holders.get(folder):
            is_own = old.identity == run.identity and old.figures <= run.figures
            may_be_a_slip = run.is_by_hand and old.identity[1] == run.identity[1]
            assert is_own or (run.is_sent and folder == run.first and not may_be_a_slip)
        if run.is_sent and not run.is_by_hand:
            assert folder == run.first
        holders[folder] = run
        assert finish(run)[0] == folder


def test_a_run_that_is_sent_aside_passes_whatever_else_is_there():
    run = random_run(random.Random(0))
    run.first, run.is_sent = Path("trial"), False
    finish(run)
    Path("trial-2").write_text("a file")
    folders.publish(Path("trial-3"), {"summary.csv": b"a batch"})
    folders.publish(Path("trial-4"), {"results.json": b"{"})
    folders.publish(Path("trial-5"), {"results.json": json.dumps({"format": 2}).encode()})
    Path("trial-6").symlink_to("nowhere")
    run.identity = ("Own", 9, "x")
    folder, passed = finish(run)
    assert folder == Path("trial-7") and len(passed) == 6


def test_a_notebook_may_put_files_of_its_own_in_its_folder_first():
    run = random_run(random.Random(0))
    run.is_sent = False
    run.first.mkdir()
    (run.first / "mine.csv").write_text("1")
    assert finish(run) == (run.first, {}) and (run.first / "mine.csv").exists()
