"""The essays stay short, and what they invite a reader to try comes out as they say."""

import statistics

import pytest
from harness import NAMES, cells_of, published


def lines_of(cell):
    return sum(bool(line.strip()) for line in cell["source"])


@pytest.mark.parametrize("name", NAMES)
def test_an_essay_is_mostly_prose_in_small_steps(name):
    code = [cell for cell in cells_of(name) if cell["cell_type"] == "code"]
    prose = [cell for cell in cells_of(name) if cell["cell_type"] == "markdown"]
    drawn = [any("image/png" in output["data"] for output in cell["outputs"]) for cell in code]
    sizes = list(map(lines_of, code))
    assert sum(sizes) <= 300 and sum(sizes[: drawn.index(True)]) <= 60
    assert statistics.median(sizes) <= 7
    assert sum(len("".join(c["source"])) for c in prose) >= sum(
        len("".join(c["source"])) for c in code
    )


@pytest.mark.parametrize(
    ("name", "change", "state", "settles_at"),
    [
        ("pokhrel_lamsal", "E = 0.6", "x", 0),
        ("yaacob_mustapha", "qE = 3.9", "Y", 0.025),
        ("yaacob_mustapha", "d = 30", "Y", 0.097),
        ("yaacob_mustapha", "a = 4", "X1", 0),
        ("lyimo_et_al", "a = 0.2", "x2", 182),
        ("lyimo_et_al", "r3 = 0.02", "y", 27.5),
        ("lyimo_et_al", "h = 1.8", "y", 0),
        ("divya_kavitha", "h = 0.7", "z", 0),
        ("divya_kavitha", "k = 14", "z", 0.431),
        ("divya_kavitha", "beta = 0.8", "z", 0.267),
        ("nasra_et_al", "beta = 0.3", "y2", 0.516),
    ],
)
def test_things_to_try_that_settle(name, change, state, settles_at):
    assert any(f"`{change}`" in line for cell in cells_of(name) for line in cell["source"])
    paper, (parameter, number) = published(name), change.split(" = ")
    path = paper.model.simulate(paper.p | {parameter: float(number)}, paper.initial, 20_000)
    assert path.final[state] == pytest.approx(settles_at, rel=0.005, abs=1e-6)


def test_things_to_try_that_do_not():
    deer = published("pokhrel_lamsal")
    small = deer.model.limit_cycle(deer.p, [55, 45])
    assert 0 < small.maximum["x"] - small.minimum["x"] < 1
    slow = deer.model.limit_cycle(deer.p | {"beta": 0.32}, deer.initial)
    assert slow.mean == pytest.approx({"x": 28.5, "y": 44.8}, abs=0.05)
    stages = published("nasra_et_al")
    assert stages.model.limit_cycle(stages.p | {"gamma": 0.3}, stages.initial).stability == "stable"
    end = stages.model.simulate(stages.p | {"r2": 0.7}, stages.initial, stages.t_end).final
    assert end["x2"] < 1e-100 and end["y2"] > 1e10
