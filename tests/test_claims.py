"""Each kind of check can fail, and the verdicts reach every place where they are shown."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from harness import NAMES, ROOT, execute, stored_results
from sympy.abc import a, b

from helpers import judge
from helpers.claims import ClaimError, Claims
from helpers.cli import main, report
from helpers.files.markdown import MARKS


@pytest.mark.parametrize(
    ("printed", "computed", "expected"),
    [
        ("279.13", 279.125, "rounded"),
        ("279.13", 279.12499999999997, "rounded"),
        ("-279.13", -279.125, "rounded"),
        ("85", 85.63, "cut off"),
        ("-5.5", -5.556, "cut off"),
        ("2.750", 2.75, "exact"),
        ("0.04570", 0.04573, "close"),
        ("0.0457", 0.04573, "rounded"),
        ("100.9", 100, "close"),
        ("101.1", 100, "wrong"),
        ("-0.74", 0.74, "wrong"),
        ("0.1", 0, "wrong"),
    ],
)
def test_numbers_are_judged_by_their_printed_digits(printed, computed, expected):
    assert judge.agreement(printed, computed) == expected


def test_a_misprint_needs_a_small_correction_that_holds():
    claims = Claims("paper", {"a": a, "b": b})
    claims.formula(
        "Here", "It", "[a, b], [a - b, a b^2]", [[a, b], [a + b, a * b**2]], fix={"-": "+"}
    )
    [claim] = claims.records()
    assert claim["verdict"] == "misprint" and "differs in row 2, column 1." in claim["note"]
    with pytest.raises(ClaimError, match="expected misprint, found refuted"):
        claims.formula("Here", "It", "a - b", a + 2 * b, fix={"-": "+"})
    with pytest.raises(ValueError, match="too large"):
        claims.formula("Here", "It", "a", (a + b) ** 2 / b, fix={"a": "(a + b)^2/b"})
    with pytest.raises(ClaimError, match="step 1"):
        claims.theorem("Here", "It", proof="No steps prove nothing.")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("yaacob_mustapha", "279.13", "279.15", "expected confirmed, found close"),
        ("yaacob_mustapha", "0.74, -2,", "0.84, -2,", "expected confirmed, found refuted"),
        ("yaacob_mustapha", "(a - b)/c, 0", "(a + b)/c, 0", "E₁ is as printed: expected confirmed"),
        ("yaacob_mustapha", "mu y/r^2", "mu y/r2", "expected misprint, found confirmed"),
        (
            "yaacob_mustapha",
            "same(at_E0[1], b - a)",
            "same(at_E0[1], a - b)",
            "step 3 of the proof",
        ),
        ("yaacob_mustapha", "harvests = [0, 1, 8]", "harvests = [0, 1, 2]", "Figure 4"),
        ("pokhrel_lamsal", "26, 37, 40", "26, 38, 40", "expected misprint, found refuted"),
        ("lyimo_et_al", 'efficient = {"c": 2}', 'efficient = {"c": 0.5}', "is no counterexample"),
        ("divya_kavitha", 'barren = {"r": 1}', 'barren = {"r": 2}', "is no counterexample"),
        ("nasra_et_al", '"1.2005",', '"1.1823",', "expected refuted, found confirmed"),
    ],
)
def test_a_changed_digit_sign_or_counterexample_stops_the_notebook(name, old, new, message):
    with pytest.raises(ClaimError, match=message):
        execute(name, edit=(old, new))


@pytest.mark.parametrize("name", NAMES)
def test_records_are_complete(name):
    claims = stored_results(name)["claims"]
    assert len({claim["id"] for claim in claims}) == len(claims) > 20
    for claim in claims:
        assert all(claim[key] for key in ["where", "statement", "printed", "computed"])
        assert claim["verdict"] in MARKS and (claim["note"] or claim["verdict"] == "confirmed")
        if claim["where"].startswith(("Theorem", "Lemma")) and "proof" not in claim["where"]:
            assert claim["basis"] == (
                "proof" if claim["verdict"] == "confirmed" else "counterexample"
            )


@pytest.mark.parametrize("name", NAMES)
def test_every_counterexample_runs(name):
    claims = stored_results(name)["claims"]
    for values in {c["rerun"]: c["counterexample"] for c in claims if "rerun" in c}.values():
        assert (
            values.items() <= execute(name, values | {"audit": False}).results["parameters"].items()
        )


def test_a_counterexample_line_works_as_printed():
    [claim] = (c for c in stored_results("lyimo_et_al")["claims"] if "900,1" in c.get("rerun", ""))
    Path("notebooks").symlink_to(ROOT / "notebooks")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(claim["rerun"], shell=True, check=True, env=os.environ | {"PATH": path})
    [file] = Path("runs").glob("*/results.json")
    results = json.loads(file.read_text(encoding="utf-8"))
    assert results["final_state"]["x1"] < 0
    assert results["claims"] == stored_results("lyimo_et_al")["claims"]


def test_the_readme_and_the_report_carry_the_current_table():
    table = report.verdict_table(report.collect(ROOT / "figures"))
    for page in "README.md", "figures/README.md":
        assert table in (ROOT / page).read_text(encoding="utf-8")


def test_the_claims_command(capsys):
    assert main(["claims", "--json"]) == 0
    everything = json.loads(capsys.readouterr().out)
    assert len(everything) == sum(len(stored_results(name)["claims"]) for name in NAMES)
    assert main(["claims", "pok", "--verdict", "refuted", "--run", str(ROOT / "figures")]) == 0
    shown = capsys.readouterr().out
    assert "asymptotically stable" in shown and "lyimo" not in shown and "confirmed" not in shown
    assert main(["claims", "--run", "."]) == 2
    assert "holds no results" in capsys.readouterr().err
    Path("results.json").write_text('{"format": 2}')
    assert main(["claims", "--run", "."]) == 2
    assert "format 2" in capsys.readouterr().err
