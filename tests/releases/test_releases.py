"""What was written for a release, or stored by it, still works.

Each folder here is named for a release's commit, and is never edited. It holds the examples of that
release's manual, a run and a batch that it wrote, and `pins.yaml`. Its essays come from git.
"""

import io
import json
import runpy
import shutil
import subprocess
import tomllib
import zipfile
from importlib import import_module
from pathlib import Path

import pytest
from harness import NAMES, RELEASES, ROOT, contents, execute, released_verdicts, stored_results
from packaging.version import Version
from toy import summary

from helpers.cli import main

slow = pytest.mark.slow
WITH_EXAMPLE = [
    "c48ba27",
    "2b6ae1d",
    "2d9d9f0",
    "f3dd4c1",
    "6da35d2",
]  # whose manuals also have a fourth claim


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


def test_the_names_that_were_imported(release):
    for module, names in RELEASES[release]["imports"].items():
        assert not [name for name in names.split() if not hasattr(import_module(module), name)]


@pytest.mark.parametrize("name", NAMES)
def test_todays_essays_keep_their_parameters_and_files(release, name):
    pinned = RELEASES[release]["papers"][name]
    assert stored_results(name)["parameters"] == pinned["parameters"]
    assert all((ROOT / "figures" / name / file).is_file() for file in pinned["files"].split())


@slow
@pytest.mark.parametrize("name", NAMES)
def test_a_released_essay_gives_its_verdicts_and_files(release, name):
    line = ["git", "archive", "--format=zip", f"{release}:notebooks"]
    if not shutil.which("git") or (git := subprocess.run(line, cwd=ROOT, stdout=-1)).returncode:
        pytest.skip("this copy of the project lacks its history")
    zipfile.ZipFile(io.BytesIO(git.stdout)).extractall()
    run = execute(Path(f"{name}.ipynb"))
    verdicts = {claim["id"]: claim["verdict"] for claim in run.results["claims"]}
    assert verdicts == released_verdicts(release, name)
    assert run.files.keys() >= set(RELEASES[release]["papers"][name]["files"].split())


@slow
def test_the_manuals_sixth_paper(release):
    assert main(["run", "sixth.ipynb", "-p", "k", "2", "--out", "out"]) == 0
    results = results_in("out/sixth")
    verdicts = [claim["verdict"] for claim in results["claims"]]
    assert verdicts[:3] == ["misprint", "confirmed", "confirmed"]
    assert verdicts[3:] == (["refuted"] if release in WITH_EXAMPLE else [])
    assert results["equilibria"][-1]["state"] == {"x": 1, "y": 1}


@slow
@pytest.mark.parametrize("release", ["7d8e55b"], indirect=True)
def test_the_manuals_scripts_and_batch_which_later_releases_kept(release):
    assert runpy.run_path("library_example.py")["found"].count.any()
    assert main(["batch", "yaacob", "harvests.csv", "--out", "runs/harvests", "--no-figures"]) == 0
    assert runpy.run_path("summary_example.py")["rows"]
    assert Path("runs/harvests/predators.png").exists()


@slow
@pytest.mark.parametrize("release", WITH_EXAMPLE, indirect=True)
def test_a_copy_of_the_released_example(release):
    assert main(["run", "own_model.ipynb", "-p", "K=2", "--out", "out"]) == 0
    assert results_in("out/own_model")["long_run"]["mean"] == {"x": 1, "y": 1}


@slow
def test_the_notebook_of_a_stored_run_gives_what_it_gave(release):
    name = stored_name()
    assert main(["run", f"{name}.ipynb", "--out", "now"]) == 0
    before, now = results_in(f"run/{name}"), results_in(f"now/{name}")
    assert now.keys() >= before.keys() and contents("now").keys() >= contents("run").keys()
    assert now["equilibria"] == before["equilibria"] and now["parameters"] == before["parameters"]
    assert now["final_state"] == pytest.approx(before["final_state"], rel=1e-6)
    for old, new in zip(before["claims"], now["claims"], strict=True):
        assert new.keys() >= old.keys()
        assert all(new[key] == old[key] for key in ["id", "verdict", "printed", "computed"])


@slow
def test_a_stored_run_opens_whole(release, capsys):
    stored, before = results_in(folder := Path("run", stored_name())), contents(folder)
    assert main(["claims", "--run", "run", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)
    assert listed == [{"paper": folder.name, **claim} for claim in stored["claims"]]
    assert main(["claims", "--run", "run"]) == 0
    shown = capsys.readouterr().out
    assert all(claim["statement"] in shown for claim in stored["claims"])

    shutil.copy("sixth.ipynb", "seventh.ipynb")
    assert main(["run", "seventh.ipynb", "-p", "audit=no", "--out", "run"]) == 0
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
    assert main(["batch", f"{stored_name()}.ipynb", sets, "--no-figures", "--out", "batch"]) == 0
    [after] = summary("batch")
    assert list(after)[: len(before)] == list(before) and after["long_run"] in ("rest", "cycle")
    for column, cell in before.items():
        assert after[column] == cell or float(after[column]) == pytest.approx(float(cell))
    assert (notes.read_text(encoding="utf-8") == "my notes") == is_free
