"""Each kind of check can fail, and the verdicts reach every place where they are shown."""

import json
from pathlib import Path

import numpy as np
import pytest
from harness import NAMES, ROOT, stored_results
from sympy.abc import a, b

from helpers import display, judge
from helpers.claims import ClaimError, Claims, Fault
from helpers.cli import main, report
from helpers.text.markdown import literal
from helpers.text.notation import as_printed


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


def test_a_complex_number_counts_only_if_it_is_real():
    assert [judge.agreement("2", np.complex128(z)) for z in (2, 2 + 1j)] == ["exact", "wrong"]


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


def test_claims_made_in_a_notebook_need_name_no_fault():
    claims = Claims("paper", {})
    claims.counterexample("Theorem 1", "It holds", True, "No.", {"k": [1, 2]}, instead="Less does.")
    results = claims.results()
    assert results["claims"][0]["fault"] == results["faults"][0]["name"]
    assert results["claims"][0]["rerun"].endswith('paper.ipynb out.ipynb -p k "[1,2]"')


def test_an_audit_must_name_its_faults_and_keep_its_ids_apart():
    claims = Claims("paper")
    with pytest.raises(ClaimError, match="name the fault"):
        claims.unverifiable("Here", "It", "No values.")
    with pytest.raises(ClaimError, match="has no fault"):
        claims.number("Here", "It", "1", 1, fault=Fault("slip", "A slip."))
    claims.number("Here", "One", "1", 1, n=3)
    claims.number("Here", "Two", "2", 2)
    assert [claim["id"] for claim in claims.records()] == ["here:3", "here:4"]
    claims.number("Here", "Three", "3", 3, n=4)
    with pytest.raises(ClaimError, match="two claims have the id here:4"):
        claims.records()


@pytest.mark.parametrize(
    ("printed", "latex"),
    [
        ("b - (a - b) - -a", r"b - \left(a - b\right) - \left(-a\right)"),
        ("a b/(1 + b) (a + b)^2", r"\frac{a b}{1 + b} {\left(a + b\right)}^{2}"),
        ("-(mu1 + lambda) x2star", r"-\left(\mu_{1} + \lambda\right) x_{2}^{\ast}"),
        ("exp(epsilon x2bar)", r"e^{\varepsilon \bar{x}_{2}}"),
    ],
)
def test_a_printed_formula_is_typeset_as_it_stands(printed, latex):
    assert as_printed(printed) == [latex]


def test_the_table_of_printed_numbers_can_give_every_verdict(monkeypatch):
    monkeypatch.setattr(display, "say", (shown := []).append)
    rows = [
        ("", "1.0", 1),
        ("", "1.001", 1),
        ("", "7", 1),
        ("", "2", 1),
        ("", "stable", "unstable"),
    ]
    display.verify([*rows, ("", "a - b", a + b)], fix={"7": "1", "-": "+"})
    verdicts = [line.split(";")[-1].strip(" |") for line in shown[0].splitlines()[2:]]
    assert verdicts == ["confirmed", "close", "misprint", "refuted", "refuted", "misprint"]


def table_of_counts(home):
    found = report.collect(ROOT / "figures")
    links = {name: f"[{found[name]['title']}]({home}{name}/README.md)" for name in found}
    return report.verdict_table(found, links)


def test_the_readme_and_the_report_carry_the_current_table():
    for page, home in ("README.md", "figures/"), ("figures/README.md", ""):
        assert table_of_counts(home) in (ROOT / page).read_text(encoding="utf-8")


def test_the_gravest_faults_lead_and_the_totals_end(capsys):
    assert main(["claims"]) == 0
    report_page = (ROOT / "figures/README.md").read_text(encoding="utf-8")
    faults = [fault for name in NAMES for fault in stored_results(name)["faults"]]
    shown = " ".join(capsys.readouterr().out.split())
    for text, written in (shown, str), (report_page, literal):
        places = {grave: [] for grave in (True, False)}
        for fault in faults:
            places[fault["changes_conclusion"]].append(text.index(written(fault["explanation"])))
        assert max(places[True]) < min(places[False]) and "language model" in text
    assert report_page.endswith(table_of_counts("") + "\n")


def test_the_claims_command(capsys):
    assert main(["claims", "--json"]) == 0
    everything = json.loads(capsys.readouterr().out)
    assert len(everything) == sum(len(stored_results(name)["claims"]) for name in NAMES)
    assert main(["claims", "pok", "--verdict", "refuted", "--run", str(ROOT / "figures")]) == 0
    shown = capsys.readouterr().out
    assert shown.endswith("2 claims: 2 refuted\n")
    assert "asymptotically stable" in shown and "lyimo" not in shown and "confirmed" not in shown
    assert main(["claims", "--run", "."]) == 2
    assert "holds no results" in capsys.readouterr().err
    Path("results.json").write_text('{"format": 2}')
    assert main(["claims", "--run", "."]) == 2
    assert "format 2" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("outcomes", "verdict"),
    [([True, True], "confirmed"), ([False, True], "unverifiable"), ([False, False], "refuted")],
)
def test_the_verdict_on_several_readings_follows_from_each(outcomes, verdict):
    readings = {"it means adults": (outcomes[0], "they go to 3."), "all": (outcomes[1], "to 5.")}
    slip = {"fault": Fault("slip", "A slip.")}
    remarks = {"confirmed": {}, "unverifiable": slip, "refuted": slip | {"instead": "They fall."}}
    (claims := Claims("paper")).readings("Here", "They rise", readings, **remarks.pop(verdict))
    [claim] = claims.records()
    assert claim["verdict"] == verdict and list(claim["readings"].values()) == outcomes
    word = "holds" if outcomes[0] else "fails"
    assert claim["computed"].startswith(f"It {word} if it means adults: they go to 3. It ")
    for another in remarks.values():
        with pytest.raises(ClaimError):
            claims.readings("Here", "They rise", readings, **another)


def test_a_refuted_formula_names_a_stray_symbol_and_what_to_add(monkeypatch):
    claims = Claims("paper", {})
    with pytest.raises(ClaimError, match="add instead=.*printed side has ab"):
        claims.formula("Here", "It", "1/(1 - ab)", 1 / (1 - a * b))
    claims.behaviour("Here", "It", False, "It falls", instead="It rises later")
    assert claims.records()[0]["note"] == "It falls. It rises later."
    monkeypatch.setattr(display, "say", (shown := []).append)
    display.verify([("", "ab", a * b), ("", "a", a * b)])
    assert shown[0].count("printed side") == 1
