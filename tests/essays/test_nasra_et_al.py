"""A remark that is unverifiable for its two readings still hangs on the evidence for each."""

import runpy

import pytest
from harness import ROOT, published

from helpers import Claims
from helpers.claims import ClaimError

NAME = "nasra_et_al"


@pytest.fixture
def audit():
    return runpy.run_path(str(ROOT / "notebooks" / "audits" / f"{NAME}.py"))


@pytest.mark.parametrize("beta", [0.05, 0.7], ids=["neither holds", "both hold"])
def test_the_remark_on_enlarging_hangs_on_the_cases(audit, beta):
    audit["CASES"][2]["beta"] = beta
    with pytest.raises(ClaimError, match=r"Section 3\.2: .* readings"):
        audit["changes_between_cases"](Claims(NAME))


def test_the_remark_on_growing_predators_hangs_on_the_start(audit):
    paper, start = published(NAME), audit["START"]
    start[3] = 3
    path = paper.model.simulate(paper.published, start, 1000)
    with pytest.raises(ClaimError, match=r"Figure 1: .* readings"):
        audit["remarks_on_predators"](Claims(NAME), {1: path, 2: path})


def test_the_remark_on_instability_hangs_on_the_run_coming_to_rest(audit):
    paper = published(NAME)
    values = paper.published | audit["CASES"][3]
    without_prey = paper.model.simulate(values, [0, 0, 2, 4], 5000)
    with pytest.raises(ClaimError, match=r"Figure 3: .* readings"):
        audit["figure_3"](Claims(NAME), paper.model, values, without_prey)
