"""What was written for the second release, or stored by it, still works.

The files in release_2/ are that release's own: the notebook and audit of its manual, and folders
that it wrote from them. They are never edited.
"""

import json
import shutil
from importlib import import_module
from pathlib import Path

import pytest
from harness import ROOT, contents
from test_release import results_in
from toy import summary

from helpers.cli import main

IMPORTED = {
    "helpers": "Claims Fault Model Run Trajectory Values at by_terms characteristic digits factor "
    "positive same say settings show solve table tex value verify",
    "helpers.atlas": "KINDS diagram fate regions sweep",
    "helpers.display": "digits",
    "helpers.equilibria": "Equilibrium",
    "helpers.files.notation": "parse",
    "helpers.plots": "SERIES decades panels",
    "helpers.simulate": "Trajectory",
    "helpers.symbolic": "at by_terms characteristic factor positive routh_hurwitz same solve value",
}


@pytest.fixture(autouse=True)
def a_users_copy(away_from_the_checkout):
    shutil.copytree(ROOT / "tests" / "release_2", ".", dirs_exist_ok=True)


@pytest.mark.parametrize("module", IMPORTED)
def test_the_names_that_notebooks_and_audits_imported(module):
    assert not [n for n in IMPORTED[module].split() if not hasattr(import_module(module), n)]


def test_a_notebook_and_its_audit_give_what_they_gave():
    assert main(["run", "sixth.ipynb", "--out", "now"]) == 0
    before, now = results_in("run/sixth"), results_in("now/sixth")
    assert now.keys() >= before.keys() and contents("now").keys() == contents("run").keys()
    assert now["equilibria"] == before["equilibria"] and now["parameters"] == before["parameters"]
    assert now["final_state"] == pytest.approx(before["final_state"], rel=1e-6)
    for old, new in zip(before["claims"], now["claims"], strict=True):
        assert new.keys() >= old.keys()
        assert all(new[key] == old[key] for key in ["id", "verdict", "printed", "computed"])


def test_a_stored_run_opens_whole(capsys):
    stored = results_in("run/sixth")
    assert main(["claims", "--run", "run", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)
    assert listed == [{"paper": "sixth", **claim} for claim in stored["claims"]]

    before = contents("run/sixth")
    shutil.copy("sixth.ipynb", "seventh.ipynb")
    assert main(["run", "seventh.ipynb", "-p", "audit=no", "--out", "run"]) == 0
    assert contents("run/sixth") == before
    assert "wrong sign" in Path("run/README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("sets", ["sets.csv", "batch/summary.csv"])
def test_a_stored_batch_is_taken_up_again_with_its_columns_in_place(sets):
    [before] = summary("batch")
    assert main(["batch", "sixth.ipynb", sets, "--no-figures", "--out", "batch"]) == 0
    [after] = summary("batch")
    assert list(after)[: len(before)] == list(before) and after["long_run"] == "rest"
    for name in "final_x", "final_y":
        assert float(after.pop(name)) == pytest.approx(float(before.pop(name)))
    assert after.items() >= before.items()
