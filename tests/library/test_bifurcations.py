import math

import pytest
import sympy as sp
from harness import published
from sympy.abc import a, d, k, x, y, z

from helpers import Model
from helpers.equilibria import ContinuumWarning

R2 = x**2 + y**2
TEXTBOOK = {
    "saddle-node": ({x: a - x**2}, [("fold", 0)]),
    "transcritical": ({x: a * x - x**2}, [("branch", 0)]),
    "pitchfork": ({x: a * x - x**3}, [("branch", 0)]),
    "no turning": ({x: a - x**3}, []),
    "cusp": ({x: a + x - x**3}, [("fold", -2 / 27**0.5), ("fold", 2 / 27**0.5)]),
    "isola": ({x: (1 - (x - 5) ** 2 - (a - 2) ** 2) * (x + 1)}, [("fold", 1), ("fold", 3)]),
    "to infinity": ({x: 1 - a * x}, []),
    "line of equilibria": ({x: a * x}, [("branch", 0)]),
    "hopf": ({x: a * x - y - x * R2, y: x + a * y - y * R2}, [("hopf", 0)]),
    "touching": ({x: -(a**2) * x - y, y: x}, []),
    "neutral saddle": ({x: (1 + a / 100) * x, y: -y}, []),
    "two close": ({x: (a - 1) * (a - 1.001) * x - y, y: x}, [("hopf", 1), ("hopf", 1.001)]),
    "brusselator": ({x: 2 - (a + 1) * x + x**2 * y, y: a * x - x**2 * y}, [("hopf", 5)]),
    "lorenz": (
        {x: 10 * (y - x), y: x * (a - z) - y, z: x * y - 8 * z / 3},
        [("branch", 1), ("hopf", 470 / 19), ("hopf", 470 / 19)],
    ),
    "goodwin": ({x: a / (1 + z**16) - x, y: x - y, z: y - z}, [("hopf", -2), ("hopf", 2)]),
}


@pytest.mark.parametrize("name", TEXTBOOK)
def test_closed_forms(name):
    rates, expected = TEXTBOOK[name]
    found = Model(rates).bifurcations({}, a, (-30, 30))
    assert [b.kind for b in found] == [kind for kind, _ in expected]
    assert [b.value for b in found] == pytest.approx([v for _, v in expected], rel=1e-13)


def test_rosenzweig_macarthur_states_and_frequency():
    model = Model({x: x * (1 - x / k) - x * y / (1 + x), y: x * y / (1 + x) - d * y})
    branch, hopf = model.bifurcations({"d": 0.5}, "k", (0, math.inf))
    assert (branch.kind, branch.value, branch.state) == ("branch", 1, {"x": 1, "y": 0})
    assert (hopf.kind, hopf.value, hopf.feasible) == ("hopf", 3, True)
    assert (hopf.state["y"], hopf.frequency) == pytest.approx((4 / 3, 6**-0.5))
    assert [b.value for b in model.bifurcations({"d": 0.5, "k": 9}, "k", (3, 4))] == [3]


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("name", "changes", "parameter", "kind", "value"),
    [
        ("yaacob_mustapha", {}, "qE", "branch", 4),
        ("lyimo_et_al", {}, "h", "hopf", 1.7620809),
        ("lyimo_et_al", {}, "h", "branch", 1.7687147),
        ("divya_kavitha", {}, "h", "branch", 0.5975397),
        ("divya_kavitha", {"epsilon": 0.47}, "k", "hopf", 10.657111),
        ("nasra_et_al", {}, "gamma", "hopf", 0.3847516),
        ("nasra_et_al", {}, "beta", "branch", 7 / 120 / 0.2),
    ],
)
def test_independent_values(name, changes, parameter, kind, value):
    paper = published(name)
    found = paper.model.bifurcations(paper.p | changes, parameter, (0.01, 20))
    assert next(b.value for b in found if b.kind == kind and b.feasible) == pytest.approx(
        value, rel=1e-7
    )


def test_folds_are_where_the_number_of_equilibria_changes():
    paper = published("lyimo_et_al")
    folds = [b for b in paper.model.bifurcations(paper.p, "a", (0, 1)) if b.kind == "fold"]
    counts = [
        len(paper.model.equilibria(paper.p | {"a": fold.value * (1 + side * 1e-12)}))
        for fold in folds
        for side in (-1, 1)
    ]
    assert counts == [4, 6, 6, 4]


def test_a_family_of_centres_is_reported_as_that():
    paper = published("pokhrel_lamsal")
    with pytest.warns(ContinuumWarning, match="family of centres"):
        found = paper.model.bifurcations(paper.p, "E", (0, 1))
    assert found.centres == [(0, 0.56)] and "centres" in repr(found)
    assert {(b.kind, b.value) for b in found} == {("branch", 0.56)}


def test_a_conservation_law_is_reported():
    with pytest.warns(ContinuumWarning, match="continuum"):
        assert Model({x: y - a * x, y: a * x - y}).bifurcations({}, "a", (1, 2)).continua == [
            (1, 2)
        ]


@pytest.mark.parametrize(
    ("rate", "name", "span", "message"),
    [
        (a - x, "b", (0, 1), "unknown parameter b"),
        (a - x, "a", (1, 0), "low, high"),
        (sp.exp(x) - a, "a", (0, 1), "not a rational"),
    ],
)
def test_bad_arguments_are_named(rate, name, span, message):
    with pytest.raises(ValueError, match=message):
        Model({x: rate}).bifurcations({"a": 1}, name, span)
