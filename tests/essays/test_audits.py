"""The audits: their verdicts hang on the evidence, and they run wherever their notebooks do."""

import ast
import json
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from harness import (
    NAMES,
    RELEASES,
    ROOT,
    command,
    default_run,
    execute,
    path_of,
    published,
    released_verdicts,
    stored_results,
)

from helpers import Claims, Model
from helpers.claims import ClaimError
from helpers.cli import main, papers
from helpers.store.page import rerun
from helpers.text.verdicts import MARKS

AUDITS = ROOT / "notebooks" / "audits"
DROPPED = {  # these ids are released, and may not be used again
    "pokhrel_lamsal": {"equations-1-to-4:1", "critical-values:3", "eigenvalues:6", "conclusion:5"},
    "lyimo_et_al": {"lemma-1:2", "conclusion:3"},
    "divya_kavitha": {"section-7:1", "introduction:2", "theorem-5-5:2", "conclusion:1"},
}


def source_of(name):
    return (AUDITS / f"{name}.py").read_text(encoding="utf-8")


def claims_of(name):
    return {claim["id"]: claim for claim in default_run(name).results["claims"]}


def audit(name, source, model=None):
    Path("audit.py").write_text(source, encoding="utf-8")
    paper = published(name)
    runpy.run_path("audit.py")["audit"](Claims(name), model or paper.model, paper.published)


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("yaacob_mustapha", "279.13", "279.15", "expected confirmed, found close"),
        ("yaacob_mustapha", "-9, 0.74", "-9, 0.84", "expected confirmed, found refuted"),
        ("yaacob_mustapha", "(a - b)/c,  0", "(a + b)/c,  0", "point E₁: expected confirmed"),
        ("yaacob_mustapha", "mu y/r^2", "mu y/r2", "expected misprint, found confirmed"),
        ("yaacob_mustapha", "determinant, b - a", "determinant, a - b", "step 3 of the proof"),
        ("yaacob_mustapha", "harvest in (0, 1, 8)", "harvest in (0, 1, 2)", "Figure 4"),
        ("pokhrel_lamsal", "26, 37, 40", "26, 38, 40", "expected misprint, found refuted"),
        ("pokhrel_lamsal", "(105, 85)", "(105, 86)", "Figure 1.3: .* follow from the printed"),
        ("lyimo_et_al", '{"c": 1.1}', '{"c": 0.5}', "is no counterexample"),
        ("lyimo_et_al", "(hungry, 10)", "(hungry, 1000)", "Case V: .* is no counterexample"),
        ("divya_kavitha", '"r": 1})', '"r": 2})', "is no counterexample"),
        ("nasra_et_al", '"1.2005",', '"1.1823",', "expected refuted, found confirmed"),
    ],
)
def test_a_changed_digit_sign_or_witness_stops_the_audit(name, old, new, message):
    assert old in source_of(name)
    with pytest.raises(ClaimError, match=message):
        audit(name, source_of(name).replace(old, new))


READINGS = {  # whether each holds
    "pokhrel_lamsal": {
        "eigenvalues:9": [True, False],
        "conclusion:1": [True, True],
        "conclusion:6": [True, False],
    },
    "yaacob_mustapha": {},
    "lyimo_et_al": {
        "assumption-iii:1": [True, False],
        "equation-1:1": [True, False],
        "figure-2b:1": [True, False],
        "figure-2c:1": [False, False],
        "conclusion:8": [False, False, False],
        "conclusion:2": [True, False],
    },
    "divya_kavitha": {"theorem-5-2:1": [True, False], "section-7:3": [True, False]},
    "nasra_et_al": {
        "abstract:1": [True, False],
        "figure-1:3": [True, False],
        "section-3-2:2": [True, False, True],
        "figure-3:2": [True, True, False],
    },
}


@pytest.mark.parametrize("name", NAMES)
def test_which_readings_hold(name):
    found = {key: c["readings"] for key, c in claims_of(name).items() if "readings" in c}
    assert {key: list(held.values()) for key, held in found.items()} == READINGS[name]


@pytest.mark.parametrize(
    ("key", "arithmetic", "unrounded"),
    [
        ("figure-1-3:3", "own step from (104, 90) to (105, 85)", "0.68 % and -4.75 %"),
        ("figure-1-4:3", "own step from (105, 85) to (107, 78)", "2.06 % and -8.97 %"),
    ],
)
def test_pokhrels_percentages_are_not_passed_off_as_the_models(key, arithmetic, unrounded):
    claim = claims_of("pokhrel_lamsal")[key]
    note = claim["note"]
    assert arithmetic in note and unrounded in note and "the model gives" not in note
    assert unrounded in claim["statement"]
    assert all("by arithmetic on the printed" in number["place"] for number in claim["numbers"])


AS_PRINTED = {  # runs of neighbouring rows, where the audit makes them in another order
    "pokhrel_lamsal": [
        "critical-values:4 equation-15:1 critical-values:2 eigenvalues:1 eigenvalues:3 "
        "eigenvalues:2 eigenvalues:9 eigenvalues:4 eigenvalues:5 eigenvalues:8 eigenvalues:7",
        "conclusion:4 conclusion:3 conclusion:1 conclusion:2 conclusion:6",
    ],
    "yaacob_mustapha": [
        "scaling:3 equation-2:1 scaling:2 equation-3:1 equilibria:4 equilibria:1",
        "stability-iii:4 figure-1:1 table-1:1",
    ],
    "nasra_et_al": ["matrix-6:1 table-2:2 table-2:3 table-2:4 table-2:1 case-1:3"],
}


@pytest.mark.parametrize("name", AS_PRINTED)
def test_rows_follow_the_paper(name):
    for run in AS_PRINTED[name]:
        assert run in " ".join(claims_of(name))


def test_yaacobs_eigenvalues_are_listed_as_printed():
    for row in 1, 2, 4, 5, 7, 8:
        numbers = claims_of("yaacob_mustapha")[f"table-1:{row}"]["numbers"][3:]
        assert [number["place"][-2:] for number in numbers] == ["λ₁", "λ₂", "λ₃"]


@pytest.mark.parametrize(
    ("name", "key", "words"),
    [
        ("lyimo_et_al", "equations-8-9:1", "equation (12)"),
        ("lyimo_et_al", "theorem-6:1", "standard sense"),
        ("divya_kavitha", "theorem-5-3:1", "never passes"),
        ("nasra_et_al", "conclusion:3", "the paper's other values"),
        ("divya_kavitha", "theorem-5-2:1", "stable only if"),
        ("divya_kavitha", "section-4:5", "only if"),
        ("lyimo_et_al", "interior-stability:5", "stable only if"),
    ],
)
def test_a_row_carries_what_qualifies_its_verdict(name, key, words):
    assert words in claims_of(name)[key]["statement"]


@pytest.mark.parametrize("name", NAMES)
def test_an_audit_does_not_pass_another_model(name):
    rates = published(name).model.rates
    last = list(rates)[-1]
    with pytest.raises(AssertionError):
        audit(name, source_of(name), Model(rates | {last: rates[last] - last / 100}))


@pytest.mark.parametrize("name", NAMES)
def test_an_audit_is_made_of_short_functions(name):
    functions = [n for n in ast.walk(ast.parse(source_of(name))) if isinstance(n, ast.FunctionDef)]
    assert max(function.end_lineno - function.lineno for function in functions) < 55


@pytest.mark.parametrize("name", NAMES)
def test_records_are_complete(name):
    results = stored_results(name)
    claims, page = results["claims"], (ROOT / "figures" / name / "README.md").read_text("utf-8")
    assert len({claim["id"] for claim in claims}) == len(claims)
    assert {c["fault"] for c in claims if "fault" in c} == {f["name"] for f in results["faults"]}
    for claim in claims:
        assert all(claim[key] for key in ["where", "statement", "printed", "computed"])
        assert claim["verdict"] in MARKS and f"<sub>{claim['id']}</sub>" in page
        assert (claim["verdict"] == "confirmed") != bool(claim.get("fault") and claim["note"])
        assert ("rerun" in claim) == ("look" in claim)
        assert ("typeset" in claim) == (claim["basis"] == "subtraction")
        if claim["where"].startswith(("Theorem", "Lemma")) and "proof" not in claim["where"]:
            proved = claim["verdict"] == "confirmed"
            is_ambiguous = claim["verdict"] == "unverifiable" and "readings" in claim
            assert is_ambiguous or claim["basis"] == ("proof" if proved else "counterexample")


@pytest.mark.parametrize("name", NAMES)
def test_no_released_claim_is_lost_by_accident(name):
    ids = {claim["id"] for claim in stored_results(name)["claims"]}
    released = {claim for release in RELEASES for claim in released_verdicts(release, name)}
    assert released - ids == DROPPED.get(name, set())


def stable(results):
    return [
        e["state"] for e in results["equilibria"] if e["stability"] == "stable" and e["feasible"]
    ]


def interior(results):
    return [e["stability"] for e in results["equilibria"] if min(e["state"].values()) > 0]


def end(results, state):
    return results["final_state"][state]


WHAT_A_RERUN_SHOWS = {
    "pokhrel_lamsal": {
        "critical-values:2": lambda r: end(r, "x") > 500,
        "eigenvalues:8": lambda r: interior(r) == ["non-hyperbolic"],
    },
    "lyimo_et_al": {
        "equation-1:1": lambda r: end(r, "x1") < 0,
        "theorems-3-4:1": lambda r: interior(r) == [],
        "theorem-3:1": lambda r: len(interior(r)) == 1,
        "theorem-5:1": lambda r: len(interior(r)) == 1,
        "lemma-2:1": lambda r: len(interior(r)) == 1,
        "theorem-9:2": lambda r: end(r, "x2") < 1e-6,
        "interior-stability:5": lambda r: interior(r) == ["stable"],
        "theorem-10:1": lambda r: interior(r) == ["unstable"],
        "theorem-10:2": lambda r: interior(r) == ["stable"],
        "conclusion:1": lambda r: r["peaks"][2] > 150,
        "conclusion:7": lambda r: end(r, "y") < 0.001 and end(r, "x2") > 200,
    },
    "divya_kavitha": {
        "abstract:1": lambda r: sum(e["feasible"] for e in r["equilibria"]) == 3,
        "section-4:3": lambda r: end(r, "y") > 0.6,
        "section-4:5": lambda r: any(
            e["state"]["z"] < 0 == e["state"]["x"] for e in r["equilibria"]
        ),
        "theorem-5-1:1": lambda r: max(r["final_state"].values()) < 1e-6,
        "section-6:1": lambda r: r["peaks"][2] > 90 > 4 * stable(r)[0]["z"],  # the cycle's top
        "section-7:4": lambda r: max(r["final_state"].values()) < 1e-6,
    },
    "nasra_et_al": {
        "conclusion:1": lambda r: end(r, "x2") > 1.3,
        "conclusion:2": lambda r: stable(r)[0]["y2"] == 0,
    },
}


@pytest.mark.one_quick
@pytest.mark.parametrize("name", WHAT_A_RERUN_SHOWS)
def test_every_rerun_shows_its_fault(name):
    claims = {claim["id"]: claim for claim in stored_results(name)["claims"] if "rerun" in claim}
    assert claims.keys() == WHAT_A_RERUN_SHOWS[name].keys()
    for key, shows in WHAT_A_RERUN_SHOWS[name].items():
        run = execute(name, claims[key]["counterexample"] | {"audit": False}, until="model")
        peaks = [max(line.get_ydata(), default=0) for line in run.figures["this_run"].axes[0].lines]
        assert shows(run.results | {"peaks": peaks}), key


@pytest.mark.slow
def test_a_rerun_line_works_as_printed_and_changes_no_verdict():
    claims = stored_results("pokhrel_lamsal")["claims"]
    [claim] = (claim for claim in claims if claim["id"] == "critical-values:2")
    assert main(shlex.split(rerun("pokhrel_lamsal", claim))[1:]) == 0
    [file] = Path("runs").glob("*/pokhrel_lamsal/results.json")
    results = json.loads(file.read_text(encoding="utf-8"))
    assert results["parameters"]["t_end"] == 5 and results["claims"] == claims


@pytest.mark.slow
def test_a_renamed_copy_in_another_folder_finds_the_audit():
    shutil.copy(path_of("yaacob_mustapha"), "my copy.ipynb")
    assert papers.find("my copy.ipynb").audit == source_of("yaacob_mustapha")
    done = command("papermill", "my copy.ipynb", "out.ipynb", "-p", "output_dir", "out", cwd=".")
    assert done.returncode == 0, done.stderr[-2000:]
    claims = json.loads(Path("out/results.json").read_text(encoding="utf-8"))["claims"]
    assert claims == stored_results("yaacob_mustapha")["claims"]


@pytest.mark.slow
def test_an_audit_beside_the_notebook_travels_with_it_and_counts_in_its_fingerprint():
    Path("mine/audits").mkdir(parents=True)
    shutil.copy(path_of("yaacob_mustapha"), "mine/copy.ipynb")
    before = papers.find("mine/copy.ipynb").digest
    edited = source_of("yaacob_mustapha").replace("The new time τ", "My own words")
    Path("mine/audits/yaacob_mustapha.py").write_text(edited, encoding="utf-8")
    assert papers.find("mine/copy.ipynb").digest != before
    assert main(["run", "mine/copy.ipynb", "--out", "out"]) == 0
    assert "My own words" in Path("out/copy/README.md").read_text(encoding="utf-8")
