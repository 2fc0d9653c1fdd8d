"""From a place in a paper to our verdict: the table in its own order, and the command's numbers."""

import json
import random
import re
from pathlib import Path

import pytest
from harness import NAMES, RELEASES, ROOT, cells_of, stored_results

from helpers import Claims, Fault
from helpers.claims import ClaimError
from helpers.cli import main
from helpers.store.page import page
from helpers.text.markdown import literal

NUMBER = re.compile(r"[^,;\s]+")
LANDMARKS = {  # some claims, in the order in which the papers print them
    "pokhrel_lamsal": "equation-7:1 figure-1-2:1 figure-1-2:4 figure-1-3:1 figure-1-4:2",
    "yaacob_mustapha": "equation-1:1 scaling:2 equation-3:1 table-1:1 table-1:9 conclusion:1",
    "lyimo_et_al": "lemma-1:1 lemma-1-proof:1 equation-13:1 theorem-2:1 theorem-3:1 case-iii:1 "
    "case-iv:1 theorem-6:1 case-v:1 theorem-7:1 local-stability:3",
    "divya_kavitha": "theorem-3-2:1 theorem-3-2-proof:1 theorem-5-1:1 figure-4:1 figures-5-6:1",
    "nasra_et_al": "matrix-2:1 section-3-1:2 case-1:1 matrix-6:1 table-2:4 figure-1:2 case-2:1",
}


def stored_page(name):
    return (ROOT / "figures" / name / "README.md").read_text(encoding="utf-8")


def rows_of(text):
    """The table's cells, as GitHub's parser gives them."""
    github = pytest.importorskip("cmarkgfm", reason="no cmarkgfm here")
    table = text.split("## In the paper's order")[1].split("\n## ")[0]
    rows = github.github_flavored_markdown_to_html(table).split("<tr>")[2:]
    return [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in rows]


def assert_whole(text, claims):
    """Each claim has its row, in order, and each of its numbers has one below that."""
    rows = iter(rows_of(text))
    for claim in claims:
        place, statement, verdict, *_ = next(rows)
        is_refuted = claim["verdict"] == "refuted"
        assert statement.startswith("<strong>") == verdict.startswith("<strong>") == is_refuted
        assert place.startswith(claim["where"]) and claim["verdict"] in verdict
        anchor = re.search('#(.*?)"', verdict)[1]
        evidence = text.split(f'id="{anchor}"></a>')[1]
        assert literal(claim["id"]) in evidence.splitlines()[0]
        if claim["basis"] != "digits":
            continue
        is_off = []
        for pair in zip(*(NUMBER.findall(claim[key]) for key in ("printed", "computed"))):
            cells = next(rows)
            words = [re.sub("<.*?>", " ", cell).split(None, 1) for cell in cells[3:]]
            labels, (printed, computed, apart) = zip(*((a, b.strip()) for a, b in words))
            assert labels == ("printed", "computed", "difference")
            assert printed == pair[0] and float(computed) == pytest.approx(float(pair[1]))
            gap = abs(float(printed) - float(computed))
            rounding = 1e-6 * abs(float(computed))
            assert float(apart.split()[0]) == pytest.approx(gap, rel=0.05, abs=rounding)
            is_off.append("<strong>" in cells[3])
        assert any(is_off) == (claim["verdict"] in ("refuted", "misprint"))
    assert not list(rows) and "The paper prints" not in text
    for link in re.findall(r"\]\(#(.*?)\)", text):
        assert text.count(f'<a name="{link}" id="{link}">') == 1


@pytest.mark.parametrize("name", NAMES)
def test_every_claim_and_number_has_its_row_in_the_papers_order(name):
    claims = stored_results(name)["claims"]
    assert_whole(stored_page(name), claims)
    landmarks = LANDMARKS[name].split()
    assert [claim["id"] for claim in claims if claim["id"] in landmarks] == landmarks


@pytest.mark.parametrize("seed", range(10))
def test_so_it_is_for_any_audit(seed):
    rng, claims = random.Random(seed), Claims("sixth")
    fault = Fault("slip", "A slip.")
    kinds = {1: {}, 1.004: {"cause": "Rounding.", "fault": fault}}
    kinds[-2] = {"instead": "Another.", "fault": fault}
    for n in range(8):
        true = [rng.choice([-1, 1]) * 10 ** rng.uniform(-2, 3) for _ in range(rng.randint(1, 4))]
        factor = rng.choice(list(kinds))
        printed = ", ".join(f"{factor * number:.6f}" for number in true)
        named = {f"a | {i} * <b>": number for i, number in enumerate(true)}
        computed = rng.choice([true, named])
        claims.number(f"Table {n % 3}", f"$5 | _or_ {n}", printed, computed, **kinds[factor])
        claims.behaviour(f"Figure {n}", "It rises", True, "It does.")
    results = json.loads(json.dumps(claims.results()))
    assert_whole(page(results, bytes).decode(), results["claims"])


def test_the_one_wrong_sign_of_matrix_6_is_named_by_its_row_and_column():
    [row] = (row for row in rows_of(stored_page("nasra_et_al")) if "-0.22614" in row[3])
    assert "row 4, column 2" in row[1] and row[5].endswith("<strong>0.45 (200\xa0%)</strong>")
    assert row[2] == "<strong>≠\xa0wrong\xa0sign</strong>"


@pytest.mark.parametrize(
    ("printed", "computed", "words"),
    [("-0.5", 0, "differs"), ("0.00", -0.7, "differs"), ("-0.0", 7, "differs"), ("-1", 1, "sign")],
)
def test_zero_has_no_sign_to_be_wrong(printed, computed, words):
    claims = Claims("sixth")
    claims.number(
        "p. 1", "It is", printed, computed, instead="Not so.", fault=Fault("a", "A slip.")
    )
    *_, row = rows_of(page(claims.results(), bytes).decode())
    assert row[2].endswith(f"{words}</strong>")


@pytest.mark.parametrize("name", NAMES)
def test_a_page_opens_with_the_essays_citation_and_a_link_to_it(name):
    _, citation, essay, *_ = stored_page(name).split("\n\n")
    assert citation in " ".join("".join(cells_of(name)[0]["source"]).split())
    assert ("](https://" in citation) == (name != "divya_kavitha")
    assert f"](../../notebooks/{name}.ipynb)" in essay


@pytest.mark.parametrize("name", NAMES)
def test_then_come_the_counts_the_grave_faults_the_table_and_the_evidence(name):
    head, rest = stored_page(name).split("## In the paper's order")
    grave = [fault for fault in stored_results(name)["faults"] if fault["changes_conclusion"]]
    assert "**In all, " in head and 'id="evidence-' not in head and 'id="evidence-' in rest
    assert len(re.findall(r"\n- .*\(#fault-", head)) == len(grave)


def test_a_long_misprint_is_shown_by_what_it_lacks():
    assert r"\text{the same} - \frac{c qE}{c + d}" in stored_page("yaacob_mustapha")


def test_claims_are_put_in_order_and_keep_their_ids():
    claims = Claims("sixth")
    for where, statement in ("A", "first"), ("B", "between"), ("A", "second"):
        claims.behaviour(where, statement, True, "It does.")
    claims.in_order("a:2 a:1")
    listed = [(claim["id"], claim["statement"]) for claim in claims.records()]
    assert listed == [("a:2", "second"), ("b:1", "between"), ("a:1", "first")]
    for ids in "a:3 a:1", "a:1 a:1":
        with pytest.raises(ClaimError, match="listed twice, or is the id of no claim"):
            claims.in_order(ids)


@pytest.mark.parametrize("name", NAMES)
def test_the_command_shows_every_number(name, capsys):
    assert main(["claims", name]) == 0
    shown = capsys.readouterr().out
    for claim in stored_results(name)["claims"]:
        after = shown.split(f"{claim['where']}: {claim['statement']}\n")[1].splitlines()
        for number, line in zip(claim.get("numbers", []), after):
            assert "printed {printed}, computed {computed}".format(**number) in line
            assert line.endswith("differs") == (number["agreement"] in ("close", "wrong"))


@pytest.mark.parametrize("release", RELEASES)
def test_and_those_that_any_release_stored(release, capsys):
    run = Path(ROOT, "tests", "releases", release, "run")
    assert main(["claims", "--run", str(run), "--verdict", "confirmed"]) == 0
    assert re.search(r"(rints|rinted) [14]\.0+\b.* [14]\b", capsys.readouterr().out)
