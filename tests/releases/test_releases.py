"""What a release stored still opens whole.

Each folder here is named for a release's commit, and is never edited. It holds a run and a batch
that it wrote, and `pins.yaml`.
"""

import json
import shutil
import tomllib
from pathlib import Path

import pytest
from harness import NAMES, RELEASES, ROOT, contents, stored_results
from packaging.version import Version
from toy import make_toy, summary

from helpers.cli import main

slow = pytest.mark.slow


@pytest.fixture(params=RELEASES)
def release(request, away_from_the_checkout):
    shutil.copytree(ROOT / "tests" / "releases" / request.param, ".", dirs_exist_ok=True)
    return request.param


def results_in(folder):
    return json.loads(Path(folder, "results.json").read_text(encoding="utf-8"))


def stored_name():
    [file] = Path("run").glob("*/results.json")
    return file.parent.name


def test_the_version_is_above_that_of_every_release(release):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert Version(project["version"]) > Version(RELEASES[release]["version"])


@pytest.mark.parametrize("name", NAMES)
def test_todays_essays_keep_their_parameters_and_files(release, name):
    pinned = RELEASES[release]["papers"][name]
    assert stored_results(name)["parameters"] == pinned["parameters"]
    assert all((ROOT / "figures" / name / file).is_file() for file in pinned["files"].split())


@pytest.mark.parametrize("release", ["7d8e55b"], indirect=True)
def test_the_first_batch_file_is_still_read(release, capsys):
    assert main(["batch", "yaacob", "harvests.csv", "--dry-run"]) == 0
    assert "7 of 7 runs" in capsys.readouterr().out


@slow
def test_a_stored_run_opens_whole(release, capsys):
    stored, before = results_in(folder := Path("run", stored_name())), contents(folder)
    assert main(["claims", "--run", "run", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)
    assert listed == [{"paper": folder.name, **claim} for claim in stored["claims"]]
    assert main(["claims", "--run", "run"]) == 0
    shown = capsys.readouterr().out
    assert all(claim["statement"] in shown for claim in stored["claims"])

    make_toy([])
    assert main(["run", "toy.ipynb", "--out", "run"]) == 0
    del before[".predprey.json"]  # which names the page that a run without one is given
    assert contents(folder).items() > before.items()
    page, report = (Path(f, "README.md").read_text(encoding="utf-8") for f in (folder, "run"))
    assert all(claim["statement"] in page for claim in stored["claims"])
    assert all(item["file"] in page for item in stored["outputs"])
    assert all(fault["explanation"] in report for fault in stored.get("faults", []))


@slow
@pytest.mark.parametrize("sets", ["sets.csv", "batch/summary.csv"])
def test_a_stored_batch_is_taken_up_again_with_its_columns_in_place(release, sets):
    [before] = summary("batch")
    if is_free := not (notes := Path("batch", before["folder"], "README.md")).exists():
        notes.write_text("my notes")
    notebook = f"run/{stored_name()}/{stored_name()}.ipynb"
    assert main(["batch", notebook, sets, "--no-figures", "--out", "batch"]) == 0
    [after] = summary("batch")
    assert list(after)[: len(before)] == list(before) and after["long_run"] in ("rest", "cycle")
    for column, cell in before.items():
        assert after[column] == cell or float(after[column]) == pytest.approx(float(cell))
    assert (notes.read_text(encoding="utf-8") == "my notes") == is_free
