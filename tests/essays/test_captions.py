"""A caption names only values that hold for its whole figure, and speaks only of what is drawn."""

import re
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from harness import EXAMPLE, NAMES, command, default_run, execute, path_of, published
from sympy.abc import E, x, y, z

from helpers import Model, atlas, canvas, run, settings, value
from helpers.drawing.plots import Plots

HERE = re.compile(r"Here (.*?)\.(?: |$)")
NOTICE = "This run has other values:"


def captions_of(essay):
    outputs = essay.results["outputs"]
    return {re.sub(r"^\w+?_|\.png", "", o["file"]): o["caption"] for o in outputs}


def by_name(words):
    return dict(re.findall(r"(\S+) = (\(.*?\)|[^,]+)", words.replace("the start is", "initial =")))


def runs_in(figure, runs):
    """Known by their samples, so that it does not matter how the essay has drawn them."""
    lines = (line for ax in figure.axes for line in ax.lines)
    curves = [np.asarray(getattr(line, "get_data_3d", line.get_data)()[1]) for line in lines]
    for values, path in runs:
        rows = [*path.y, *path.log10]
        if any(np.array_equal(curve[5:], row[5:]) for curve in curves for row in rows):
            yield values


@pytest.mark.one_quick
@pytest.mark.parametrize("name", NAMES)
def test_each_value_that_is_named_holds_for_every_curve(name, monkeypatch):
    runs, solved = [], run.solved

    def noted(model, own, change):
        runs.append(({**own, **change}, path := solved(model, own, change)))
        return path

    paper = published(name)
    overrides = {key: round(1.02 * value, 6) for key, value in paper.p.items()}
    overrides |= {"initial": [1.5 * level for level in paper.initial], "t_end": paper.t_end / 2}
    monkeypatch.setattr(run, "solved", noted)
    essay, checked = execute(name, overrides), 0
    for label, figure in essay.figures.items():
        here = HERE.search(captions_of(essay)[label.replace(".", "_")])
        for values in runs_in(figure, runs) if here else []:
            used, named = by_name(settings(values)), by_name(here[1])
            assert named.items() <= (named | used).items(), label
            checked += 1
    assert checked >= 3

    notice = essay.shown[0]
    assert NOTICE in notice and notice[2:] in essay.files["README.md"].split("\n\n")[:3]
    assert notice.count("where the paper has") == len(paper.p)
    assert notice.count("where the essay has") == 2


@pytest.mark.parametrize("name", [*NAMES, EXAMPLE])
def test_at_the_papers_values_and_in_ones_own_model_nothing_is_said(name):
    essay = default_run(name) if name in NAMES else execute(name, {"K": 2}, until="model")
    assert NOTICE not in "".join([*essay.shown, essay.files["README.md"]])


@pytest.mark.slow
def test_plain_papermill_names_a_saved_value_however_the_papers_were_written():
    text = path_of("yaacob_mustapha").read_text(encoding="utf-8")
    text = text.replace("published={", "published=dict() | {").replace("d: float = 3 ", "d = 4 ")
    Path("mine.ipynb").write_text(text, encoding="utf-8")
    values = "-p", "audit", "no", "-p", "output_dir", "out"
    assert not command("papermill", "mine.ipynb", "out.ipynb", *values, cwd=".").returncode
    for file in "out.ipynb", "out/README.md":
        said = f"{NOTICE}** d = 4, where the paper has 3. The essay's prose describes"
        assert said in Path(file).read_text(encoding="utf-8")


def example_captions(old, new, **values):
    return captions_of(execute(EXAMPLE, values, (old, new)))


def test_the_example_says_why_no_equilibria_are_marked():
    caption = example_captions("a * x * y / (1 + a * h * x)", "y * (1 - sp.exp(-a * x))")
    assert re.search("No equilibria are marked: .* not a rational", caption["phase_portrait"])


def test_a_diagram_speaks_of_a_band_only_if_it_has_one():
    caption = example_captions("- E * y,", "- E,")["bifurcation_diagram"]
    assert "band" not in caption and "We found no stable cycle" in caption


def test_a_diagram_says_if_no_rate_holds_its_parameter():
    caption = example_captions(" - E * y,", ",")["bifurcation_diagram"]
    assert "No rate holds E" in caption and "A band shows" in caption


@pytest.mark.filterwarnings("ignore::helpers.equilibria.ContinuumWarning")
def test_a_diagram_does_not_assert_a_continuum_that_it_only_suspects():
    hunt = z / (x + y)
    rates = {
        x: x * (1 - x) - x**2 * hunt,
        y: y * (1 - y / 2) - y**2 * hunt - E * y,
        z: (x**2 + y**2) * hunt - sp.S.Half * z,
    }
    figure = atlas.diagram(Plots({}), Model(rates), {}, "E", np.linspace(0.1, 0.2, 3), "E", "x")
    assert [remark[:9] for remark in canvas.notes(figure).remarks] == ["There may"]


@pytest.mark.slow
def test_a_dip_below_zero_that_recovers_is_drawn_whole():
    values = {"a": 0.01, "initial": [1, 900, 1], "t_end": 1, "audit": False}
    essay = execute("lyimo_et_al", values, until="papers")
    assert "only until" not in "".join(captions_of(essay).values())


@pytest.mark.parametrize("change", [{"initial": [55, 45]}, {"beta": 0.32}])
def test_pokhrels_dotted_lines_are_in_view(change):
    figures = execute("pokhrel_lamsal", change | {"audit": False}, until="early").figures
    assert all(figures[number].axes[0].get_ylim()[1] > 107 for number in ("1.2", "1.3", "1.4"))


def test_runs_of_far_different_sizes_do_not_share_a_scale():
    x = sp.Symbol("x")
    paths = {str(rate): Model({x: rate * x}).simulate({}, [1], 25) for rate in (0, 1)}
    figure = Plots({"x": "prey"}).side_by_side(paths)
    assert figure.axes[0].get_ylim()[1] < 2 and "its own scale" in canvas.notes(figure).remarks[0]


def test_yaacobs_equilibrium_is_shown_as_an_edited_model_has_it():
    run = execute("yaacob_mustapha", edit=("X2: X1 - X2", "X2: 2 * X1 - X2"), until="A1")
    assert any("X_2 &= 2 X_{1}" in text for text in run.shown)
    values = run.p | {"X": 5.25, "Y": 3.25}
    [point] = run.model.equilibria(run.p).positive
    assert value(run.A3, values) == pytest.approx(-np.prod(point.eigenvalues).real)
