"""The example's maximum sustainable yield follows its equations, and claims only what it knows."""

import re
from pathlib import Path

import pytest
from harness import EXAMPLE, execute
from test_own_notebook import copy

HARVEST, GROWTH = "- m * y - E * y,", "r * x * (1 - x / K)"
ON_PREY = (HARVEST, "- m * y,"), (GROWTH, f"{GROWTH} - E * x")
NO_DIAGRAM = "figure = atlas.diagram(", "raise ValueError("
CAVEATS = {
    "edge": "at a bifurcation",
    "start": "depends on the start",
    "cycle": "no equilibrium is stable",
    "lost": "It costs a species",
}


def said(values, *edits):
    copy(EXAMPLE, NO_DIAGRAM, (", cycles=True", ""), *edits)
    return " ".join(execute(Path("mine.ipynb"), {"t_end": 1} | values).shown)


def prey_harvest(growth, catch):
    """The predators starve, so the catch at rest is the prey's growth."""
    return (GROWTH, f"{growth} - {catch}"), (HARVEST, "- 9 * y,")


@pytest.mark.one_quick
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("values", "edits", "catch", "effort", "caveats"),
    [
        ({}, [], 9 / 32, 3 / 14, "cycle"),
        ({"r": 3, "E": 0.3}, [], 27 / 32, 3 / 14, "cycle"),
        ({"r": 0.6}, prey_harvest(GROWTH, "E * x"), 0.6, 0.3, ""),
        ({}, prey_harvest(GROWTH, "E * x"), 1, 0.5, ""),
        ({"r": 0.3}, prey_harvest(GROWTH, "E"), 0.3, 0.3, "edge cycle"),
        ({"r": 0.1}, prey_harvest(f"{GROWTH} * x", "E * x"), 6.4 / 27, 0.8 / 9, "start"),
        ({"r": 0.1}, prey_harvest(GROWTH, "E * x / (E + x)"), 0.1, 2 / 19, "start"),
        ({}, [(HARVEST, "- m * y - E,")], 9 / 32, 9 / 32, "edge cycle"),
        ({}, [(HARVEST, "- m * y - 3 * E * y,")], 9 / 32, 1 / 14, "cycle"),
        ({}, [*ON_PREY, ("0, 0.4, 100", "0, 1.1, 100")], 0.75, 0.75, "cycle lost"),
    ],
)
def test_the_greatest_catch_and_what_must_be_said_of_it(values, edits, catch, effort, caveats):
    words = said(values, *edits)
    found = re.search(r"greatest catch is (\S+), at E = ([\d.]+\d)", words).groups()
    assert list(map(float, found)) == [float(f"{true:.3g}") for true in (catch, effort)]
    assert [name for name, phrase in CAVEATS.items() if phrase in words] == caveats.split()


@pytest.mark.parametrize(
    ("values", "edits", "reason"),
    [
        ({"K": 0.5}, [], "No stable equilibrium gives a catch"),
        ({}, [(GROWTH, "r * x * sp.log(K / x)")], "greatest catch: `log(4/x) is not a rational"),
        (
            {},
            [(HARVEST, "- m * y - E * y * sp.cos(t) ** 2,")],
            "greatest catch: `the rates depend on",
        ),
        ({}, [(HARVEST, "- m * y,")], "no population plainly loses"),
        ({}, [(HARVEST, "- m * y - 2 * E * y / (1 + 10 * E),")], "still rising"),
    ],
)
def test_where_there_is_none_to_give_it_says_why(values, edits, reason):
    words = said(values, *edits)
    assert reason in words and "greatest catch is" not in words


def test_a_state_that_receives_the_catch_takes_nothing_from_it_and_nor_does_a_loop():
    market = HARVEST, f"{HARVEST} sp.Symbol('z'): E * y / 2 - sp.Symbol('z'),"
    role, loop = (
        ("roles={", "roles={'z': '', "),
        ("efforts = np", "for E in 0, 1: pass\\nefforts = np"),
    )
    assert "greatest catch is 0.281" in said({"initial": [1, 1, 0]}, market, role, loop)


def test_it_is_sought_beyond_the_diagrams_range():
    assert "greatest catch is 0.851" in said({"m": 0.1})
    assert "greatest catch is 125." in said({"K": 1000})  # just where the cycles end


def test_a_batch_gives_it_too_and_says_what_it_leaves_out(monkeypatch):
    monkeypatch.setenv("PREDPREY_IN_BATCH", "1")
    words = said({})
    assert "greatest catch is 0.281" in words and "A batch leaves out this diagram" in words
