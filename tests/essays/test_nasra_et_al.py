"""A remark that is unverifiable for its several readings still hangs on the evidence for each."""

import runpy

import pytest
from harness import ROOT, published

from helpers import Claims
from helpers.claims import ClaimError

NAME = "nasra_et_al"


@pytest.fixture
def audit():
    return runpy.run_path(str(ROOT / "notebooks" / "audits" / f"{NAME}.py"))


def test_the_abstract_holds_on_both_readings_if_all_three_cases_coexist(audit):
    paper = published(NAME)
    cases = {case: paper.published | audit["CASES"][min(case, 2)] for case in (1, 2, 3)}
    with pytest.raises(ClaimError, match=r"Abstract: .* a confirmed claim"):
        audit["abstract"](Claims(NAME), paper.model, cases)


@pytest.mark.parametrize(
    ("second", "verdict"), [((0.1, 0.05), "refuted"), ((0.6, 0.7), "confirmed")]
)
def test_the_remark_on_enlarging_hangs_on_the_cases(audit, second, verdict):
    audit["CASES"][2].update(zip(["alpha", "beta"], second))
    audit["CASES"][3]["alpha"] = 0.15
    with pytest.raises(ClaimError, match=rf"Section 3\.2: .* (found|a) {verdict}"):
        audit["changes_between_cases"](Claims(NAME))


def test_the_remark_on_growing_predators_hangs_on_the_start(audit):
    paper, start = published(NAME), audit["START"]
    start[3] = 3
    path = paper.model.simulate(paper.published, start, 1000)
    with pytest.raises(ClaimError, match=r"Figure 1: .* a confirmed claim"):
        audit["remarks_on_predators"](Claims(NAME), {1: path, 2: path})


def test_the_remark_on_instability_hangs_on_the_run_coming_to_rest(audit):
    paper = published(NAME)
    values = paper.published | audit["CASES"][3]
    without_prey = paper.model.simulate(values, [0, 0, 2, 4], 5000)
    with pytest.raises(ClaimError, match=r"Figure 3: .* a confirmed claim"):
        audit["figure_3"](Claims(NAME), paper.model, values, without_prey)
