"""A run's status, its folder and its row in the summary tell what the notebook really did."""

import json
from contextlib import chdir
from pathlib import Path

import pytest
from harness import contents, write_notebook
from toy import make_toy, summary

from helpers.cli import main
from helpers.store import folders

SOURCE = """
import json, pathlib
out = pathlib.Path(output_dir)
kinds = {-1: "stable", 0: "unstable", 1: "non-hyperbolic", 2: "stable"}
found = [{"state": {"u": u}, "feasible": u >= 0, "stability": kind} for u, kind in kinds.items()]
results = {"format": 1, "equilibria": found}
if act == "unknown":
    results |= {"equilibria": [], "unavailable": {"equilibria": "It is too large."}}
if act != "silent":
    (out / "results.json").write_text("{" if act == "garbled" else json.dumps(results))
(out / "data").mkdir()
(out / "data" / "counts.txt").write_text("1 2 3")
assert act != "late"
"""


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    """The folder of a batch with a set for each act, and its rows by name."""
    with chdir(folder := tmp_path_factory.mktemp("outcomes")):
        write_notebook(Path("own.ipynb"), "act = ''\noutput_dir = ''", SOURCE)
        acts = ["plain", "unknown", "silent", "garbled", "late"]
        Path("sets.json").write_text(json.dumps([{"name": act, "act": act} for act in acts]))
        main(["batch", "own.ipynb", "sets.json", "--out=out"])
        return folder / "out", {row["name"]: row for row in summary()}


pytestmark = pytest.mark.xdist_group("outcomes")


def test_neither_an_infeasible_nor_a_neutral_equilibrium_counts_as_stable(batch):
    row = batch[1]["plain"]
    assert (row["stable_count"], json.loads(row["stable_equilibria"])) == ("1", [{"u": 2}])


def test_equilibria_that_are_unknown_are_not_counted_as_none(batch):
    row = batch[1]["unknown"]
    assert (row["status"], row["stable_count"], row["error"]) == ("ok", "", "It is too large.")


@pytest.mark.parametrize(
    ("act", "cause"), [("silent", "without writing results.json"), ("garbled", "not valid JSON")]
)
def test_a_set_without_readable_results_has_failed(batch, act, cause):
    row = batch[1][act]
    assert row["status"] == "failed" and cause in row["error"]


def test_a_notebook_that_fails_after_writing_its_results_leaves_none(batch):
    out, rows = batch
    assert rows["late"]["status"] == "failed" and not (out / "late/results.json").exists()


def test_a_file_that_a_notebook_writes_in_a_subfolder_is_kept(batch):
    assert (batch[0] / "plain/data/counts.txt").read_text() == "1 2 3"


def test_runs_at_different_values_get_different_folders():
    make_toy([])
    assert [main(["run", "toy.ipynb", "-p", f"x={x}"]) for x in (1, 2)] == [0, 0]
    kept = (json.loads(path.read_bytes()) for path in Path("runs").glob("*/toy/results.json"))
    assert sorted(results["final_state"]["u"] for results in kept) == [2, 4]


def test_batch_files_of_one_name_get_different_folders(capsys):
    make_toy([])
    places = set()
    for site in "north", "south":
        Path(site).mkdir()
        Path(site, "sets.csv").write_text("x\n1\n")
        assert main(["batch", "toy.ipynb", f"{site}/sets.csv", "--dry-run"]) == 0
        places.add(capsys.readouterr().out.split("still to do in ")[1])
    assert len(places) == 2


def test_two_notebooks_of_one_name_are_refused(capsys):
    for site in "north", "south":
        Path(site).mkdir()
        write_notebook(Path(site, "own.ipynb"), "x = 0", f"print({site!r})")
    assert main(["run", "north/own.ipynb", "south/own.ipynb"]) == 2
    assert "two different notebooks are called own" in capsys.readouterr().err


def test_a_failure_spares_a_good_notebook_that_has_no_results_and_stays_in_the_report():
    for name in "own", "other":
        write_notebook(Path(f"{name}.ipynb"), "x = 1", "1 / x")
    assert main(["run", "own.ipynb", "--out=out"]) == 0
    good = Path("out/own/own.ipynb").read_bytes()
    assert main(["run", "own.ipynb", "-p", "x=0", "--out=out"]) == 1
    assert Path("out/own/own.ipynb").read_bytes() == good
    assert main(["run", "other.ipynb", "--out=out"]) == 0
    assert "**own** failed: ZeroDivisionError" in Path("out/README.md").read_text("utf-8")


def test_a_subfolder_that_was_moved_away_and_linked_to_loses_no_file():
    folders.publish(out := Path("out"), {"data/counts.txt": b"1", "results.json": b"1"})
    (out / "data").rename("archive")
    try:
        (out / "data").symlink_to(Path("archive").resolve(), target_is_directory=True)
    except OSError:
        pytest.skip("no symbolic links here")
    folders.publish(out, {"results.json": b"2"})
    assert contents("archive") == {"counts.txt": b"1"}
