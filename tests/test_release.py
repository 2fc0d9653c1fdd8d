"""What was written for the first release, or stored by it, still works.

The files in release/ are that release's own (its notebook without prose and outputs, the examples
in its docs, and folders that it wrote). They are never edited.
"""

import json
import runpy
import shutil
from importlib import import_module
from pathlib import Path

import pytest
import yaml
from harness import NAMES, ROOT, command, stored_results
from toy import summary

from helpers.cli import main

RELEASE = ROOT / "tests" / "release"
PAPERS = yaml.safe_load((RELEASE / "papers.yaml").read_text(encoding="utf-8"))
IMPORTED = {
    "helpers": "Model Run",
    "helpers.atlas": "diagram fate regions show_bifurcations",
    "helpers.cli": "main",
    "helpers.cycles": "NotPeriodicError",
    "helpers.display": "digits say show show_equilibria table tex",
    "helpers.equilibria": "ContinuumWarning Equilibrium",
    "helpers.judge": "parse",
    "helpers.plots": "SERIES decades panels",
    "helpers.simulate": "IntegrationError Trajectory",
    "helpers.symbolic": "at by_terms characteristic factor positive routh_hurwitz same solve value",
}


@pytest.fixture(autouse=True)
def a_users_copy(away_from_the_checkout):
    shutil.copytree(RELEASE, ".", dirs_exist_ok=True)


def results_in(folder):
    return json.loads(Path(folder, "results.json").read_text(encoding="utf-8"))


def released_verdicts(name):
    groups = PAPERS[name]["claims"]
    return {claim: verdict for verdict, ids in groups.items() for claim in ids.split()}


@pytest.mark.parametrize("module", IMPORTED)
def test_the_names_that_notebooks_and_docs_imported(module):
    assert not [
        name for name in IMPORTED[module].split() if not hasattr(import_module(module), name)
    ]


def test_a_released_notebook_gives_its_verdicts_and_files():
    done = command("papermill", "yaacob_mustapha.ipynb", "out.ipynb", "-p", "qE", "8", cwd=".")
    assert done.returncode == 0, done.stderr[-3000:]
    [folder] = Path("runs").iterdir()
    claims = results_in(folder)["claims"]
    assert {c["id"]: c["verdict"] for c in claims} == released_verdicts("yaacob_mustapha")
    assert all((folder / file).is_file() for file in PAPERS["yaacob_mustapha"]["files"].split())


@pytest.mark.parametrize("name", NAMES)
def test_todays_notebooks_keep_their_parameters_and_files(name):
    assert stored_results(name)["parameters"] == PAPERS[name]["parameters"]
    assert all((ROOT / "figures" / name / file).is_file() for file in PAPERS[name]["files"].split())


def test_the_documented_library_example():
    assert runpy.run_path("library_example.py")["found"].count.any()


def test_the_documented_sixth_paper():
    assert main(["run", "sixth.ipynb", "-p", "k", "2", "--out", "out"]) == 0
    results = results_in("out/sixth")
    assert [c["verdict"] for c in results["claims"]] == ["misprint", "confirmed", "confirmed"]
    assert results["equilibria"][-1]["state"] == {"x": 1, "y": 1}


def test_the_documented_batch_and_its_plot():
    assert main(["batch", "yaacob", "harvests.csv", "--out", "runs/harvests"]) == 0
    assert runpy.run_path("summary_example.py")["rows"]
    assert Path("runs/harvests/predators.png").exists()


def test_a_stored_run_opens_whole(capsys):
    stored = results_in("run/tiny")
    assert main(["claims", "--run", "run", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == [{"paper": "tiny", **c} for c in stored["claims"]]
    assert main(["claims", "--run", "run"]) == 0
    shown = capsys.readouterr().out
    assert all(claim["statement"] in shown for claim in stored["claims"])

    assert main(["run", "sixth.ipynb", "--out", "run"]) == 0
    pages = "".join(page.read_text(encoding="utf-8") for page in Path("run").rglob("README.md"))
    assert "Prey do not die out." in pages and results_in("run/tiny") == stored
    assert all(item["file"] in pages for item in stored["outputs"])


def test_a_stored_batch_is_taken_up_again():
    [before] = summary("batch")
    Path("batch/small/README.md").write_text("my notes")
    assert main(["batch", "tiny.ipynb", "sets.csv", "--out", "batch"]) == 0
    [after] = summary("batch")
    assert float(after.pop("final_x")) == pytest.approx(float(before.pop("final_x")))
    assert after.items() >= before.items()
    assert Path("batch/small/README.md").read_text() == "my notes"
