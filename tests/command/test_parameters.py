from pathlib import Path

import pytest
from harness import write_notebook

from helpers.cli import papers
from helpers.inputs.names import resolve
from helpers.inputs.values import InputError, Parameter

RATE = Parameter("a", 1, domain="non-negative")
START = Parameter("initial", [1, 1, 1], domain="non-negative")
AUDIT = Parameter("audit", True)


@pytest.mark.parametrize(
    ("parameter", "typed", "meant"),
    [
        (RATE, "1e-3", 0.001),
        (RATE, "1e-07", 1e-7),
        (RATE, " 1 / 3 ", 1 / 3),
        (RATE, "0,5", 0.5),
        (RATE, "0,125", 0.125),
        (RATE, "010", 10),
        (RATE, ".5", 0.5),
        (Parameter("t_end", 1), "1000000", 1e6),
        (Parameter("shift", 0), "\u22122", -2),
        (START, "[1,2,3]", [1, 2, 3]),
        (START, "(1, 1e-3, 1/4)", [1, 0.001, 0.25]),
        (START, "1 2 3", [1, 2, 3]),
        (START, "0,5; 2; 3", [0.5, 2, 3]),
        (START, ["1e-3", 2, "1/2"], [0.001, 2, 0.5]),
        (AUDIT, "false", False),
        (AUDIT, "TRUE", True),
        (AUDIT, 0, False),
    ],
)
def test_values_as_people_type_them(parameter, typed, meant):
    assert parameter.convert(typed) == meant


@pytest.mark.parametrize(
    ("parameter", "typed", "cause"),
    [
        (RATE, "nan", "not a number"),
        (RATE, float("nan"), "not a number"),
        (RATE, float("inf"), "out of range"),
        (RATE, "1e-999", "out of range"),
        (RATE, "1/0", "divides by zero"),
        (RATE, "1,000", "ambiguous"),
        (RATE, "10²", "not a number"),
        (RATE, "2**3", "not a number"),
        (RATE, True, "not a number"),
        (RATE, None, "not a number"),
        (RATE, -1, "not be negative"),
        (Parameter("k", 1, domain="positive"), 0, "above 0"),
        (Parameter("t_end", 1), 1e9, "limit"),
        (START, [1, 2], "list of 3"),
        (START, 5, "list of 3"),
        (START, "[1, x, 3]", "item that is not a number"),
        (START, [1, -2, 3], "item that must not be negative"),
        (AUDIT, "maybe", "neither true nor false"),
    ],
)
def test_bad_values_are_named_with_their_cause(parameter, typed, cause):
    with pytest.raises(InputError, match=f"^{parameter.name} = .*{cause}"):
        parameter.convert(typed)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("α", "alpha"),
        ("μ₁", "mu1"),
        ("\u00b5_1", "mu1"),
        ("ALPHA", "alpha"),
        ("T end", "t_end"),
        ("e", "e"),
    ],
)
def test_names_as_people_type_them(typed, meant):
    assert resolve(typed, ["alpha", "mu1", "t_end", "e", "E"], any_case=True) == meant


def test_names_that_do_not_fit():
    with pytest.raises(InputError, match="did you mean alpha"):
        resolve("alhpa", ["alpha", "beta"])
    with pytest.raises(InputError, match="could be qE or Qe"):
        resolve("qe", ["qE", "Qe"], any_case=True)


def test_a_parameters_cell_may_hold_ipythons_own_lines():
    first = "%matplotlib inline\n!echo hello\nk = 2  # the capacity"
    second = "%config X.y = 1\nrun = Run('mine', globals(), positive='k')"
    paper = papers.load(write_notebook(Path("mine.ipynb"), first, second))
    assert paper.parameters == {"k": Parameter("k", 2, "the capacity", "positive")}


@pytest.mark.parametrize(
    "start",
    [
        "ok = (1\n!= 2)",
        "! echo hi",
        "files = !ls",
        "x = (7\n%2)",
        "Run?",
        "\n%%time",
        "%%time\n!ls",
    ],
)
def test_a_cell_is_read_as_ipython_reads_it(start):
    first = "\n\n%env A=1\nimport os\nos.environ['A'] = '2'\nk = 2  # the capacity\nprint(k)"
    second = f"{start}\nrun = Run('mine', globals(), published={{'k': 2}}, positive='k')"
    paper = papers.load(write_notebook(Path("mine.ipynb"), first, second))
    assert paper.parameters == {"k": Parameter("k", 2, "the capacity", "positive")}
    assert paper.is_replication


def test_a_slip_in_a_parameters_cell_is_placed():
    with pytest.raises(InputError, match="its parameters cell, line 2"):
        papers.load(write_notebook(Path("mine.ipynb"), "k = 2\nr = = 1"))
