import numpy as np
import pytest
from harness import published
from sympy.abc import a, b, d, k, x, y

from helpers import Model

pytestmark = pytest.mark.filterwarnings("ignore::helpers.equilibria.ContinuumWarning")


def test_rosenzweig_macarthur_regions():
    model = Model({x: x * (1 - x / k) - x * y / (1 + x), y: x * y / (1 + x) - d * y})
    ks, ds = np.linspace(0.11, 9.1, 200), np.linspace(0.051, 0.9, 150)
    found = model.stability_map({}, {"k": ks, "d": ds})
    prey = ds / (1 - ds)
    assert np.array_equal(found.count, ks[:, None] < 1 + 2 * prey)
    assert np.array_equal(
        (found.stable & (found.points[..., 1] == 0)).any(axis=2), ks[:, None] < prey
    )


def test_a_cusp_is_bistable_inside():
    avalues, bvalues = np.linspace(-0.99, 1.01, 60), np.linspace(-1, 2, 60)
    found = Model({x: a + b * (x - 5) - (x - 5) ** 3}).stability_map({}, {a: avalues, b: bvalues})
    assert np.array_equal(found.count, 1 + (4 * bvalues**3 > 27 * avalues[:, None] ** 2))


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("name", "grid"),
    [
        ("pokhrel_lamsal", {"E": [0, 0.2, 0.56, 0.7], "alpha": [0, 0.2, 0.56, 1]}),
        ("yaacob_mustapha", {"qE": [0, 3.999999, 4, 4.000001, 8], "a": [0, 5, 6, 10]}),
        ("lyimo_et_al", {"a": [0, 0.005, 0.1, 0.3, 0.674], "r3": [0, 0.008, 0.009, 0.02, 0.1]}),
        ("lyimo_et_al", {"h": [0, 1.762, 1.765, 1.76875, 2], "sigma": [0, 0.1, 1.5]}),
        ("divya_kavitha", {"k": [0.5, 1.4, 10.657, 10.658], "epsilon": [0, 0.47, 1.47]}),
        ("nasra_et_al", {"alpha": [0, 1 / 18, 7 / 72, 0.2, 0.6], "gamma": [0, 0.3, 0.55, 3]}),
    ],
)
def test_it_agrees_with_equilibria_also_exactly_on_borders(name, grid):
    paper = published(name)
    found = paper.model.stability_map(paper.p, grid)
    for index in np.ndindex(found.count.shape):
        values = {key: axis[i] for (key, axis), i in zip(grid.items(), index)}
        exact = [e for e in paper.model.equilibria(paper.p | values) if e.feasible]
        expected = sorted(tuple(e.state.values()) for e in exact if e.stability == "stable")
        growth = found.growth[index][np.isfinite(found.sign[index])]
        assert sorted(growth) == pytest.approx(sorted(e.eigenvalues[0].real for e in exact)), values
        assert len(found.at(*index)) == len(expected), values
        assert np.allclose(
            sorted(tuple(s.values()) for s in found.at(*index)), expected, rtol=1e-7, atol=0
        )


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({}, "one or two"),
        ({"a": []}, "finite numbers"),
        ({"a": [np.nan]}, "finite numbers"),
        ({"q": [1]}, "unknown parameter q"),
        ({"a": range(3000), "b": range(3000)}, "more than"),
        ({"b": [0]}, "divides by zero"),
    ],
)
def test_bad_grids_are_named(grid, message):
    with pytest.raises(ValueError, match=message):
        Model({x: a - x / b}).stability_map({"a": 1, "b": 1}, grid)


def test_an_undefined_point_does_not_cost_the_map():
    found = Model({x: x * (1 - x / k)}).stability_map({}, {k: [0, 1, 2]})
    assert found.defined.tolist() == [False, True, True] and found.count.tolist() == [0, 1, 1]
    assert found.level(x) == pytest.approx([np.nan, 1, 2], nan_ok=True)
