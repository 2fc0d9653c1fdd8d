"""No claim gets a better verdict than its evidence earns."""

import pytest
import sympy as sp
from sympy.abc import a, b, x, y

from helpers import judge
from helpers.claims import ClaimError, Claims


@pytest.fixture
def claims():
    return Claims("paper", {})


def verdicts(claims):
    return [claim["verdict"] for claim in claims.records()]


@pytest.mark.parametrize("printed", ["99.0", "101.0"])
def test_a_number_that_is_off_by_exactly_one_per_cent_is_not_close(claims, printed):
    claims.number("Here", "It", printed, 100, instead="It is 100.")
    assert verdicts(claims) == ["refuted"]


def test_one_close_number_among_right_ones_makes_the_claim_close(claims):
    claims.number("Here", "It", "1, 2.01, 3", [1, 2, 3], cause="Early rounding.")
    assert verdicts(claims) == ["close"]


def test_three_slips_are_a_misprint_and_four_are_not(claims):
    fix = {"5": "1", "6": "2", "7": "3"}
    claims.number("Here", "Three", "5, 6, 7, 4", [1, 2, 3, 4], fix=fix)
    with pytest.raises(ValueError, match="too large"):
        claims.number("Here", "Four", "5, 6, 7, 8", [1, 2, 3, 4], fix=fix | {"8": "4"})
    assert verdicts(claims) == ["misprint"]


@pytest.mark.parametrize(("printed", "derived"), [("a, b", [a, b, x]), ("a, b, a", [a, b])])
def test_a_vector_of_another_length_is_not_confirmed_by_the_entries_in_common(
    claims, printed, derived
):
    with pytest.raises((ValueError, ClaimError)):
        claims.formula("Here", "It", printed, derived)


@pytest.mark.parametrize("step", [a - b, [False]])
def test_a_step_that_is_a_leftover_formula_or_list_proves_nothing(claims, step):
    with pytest.raises(ClaimError, match="step 2"):
        claims.theorem("Here", "It", True, step, proof="By algebra.")


def test_values_at_which_a_statement_holds_do_not_refute_it(claims):
    with pytest.raises(ClaimError, match="is no counterexample"):
        claims.counterexample("Here", "It", False, "It fails.", {"a": 1}, instead="Less holds.")


def test_a_corrected_theorem_is_a_misprint_only_if_every_step_holds(claims):
    evidence = "Here", "It", True, "It fails.", {"a": 1}
    with pytest.raises(ClaimError, match="expected misprint, found refuted"):
        claims.counterexample(*evidence, mended=[True, False], fix={"<": ">"})
    claims.counterexample(*evidence, mended=[True, True], fix={"<": ">"})
    assert verdicts(claims) == ["misprint"]


def test_a_model_that_lacks_one_of_the_papers_species_is_edited():
    assert judge.edited({x: a * x}, {"x": "a x", "y": "-y"}) == ["y"]


def test_a_rate_that_differs_only_far_out_is_edited():
    harvest = sp.Piecewise((5, y > 100), (0, True))
    assert judge.edited({y: a * y - harvest}, {"y": "a y"}) == ["y"]
