"""All of a figure's text is on its page and under no legend, at any size and in any units."""

import io
import random
import re
from functools import cache
from itertools import combinations
from pathlib import Path

import matplotlib.style
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image
from pypdfium2 import PdfDocument
from sympy.abc import E, K, x, y, z

from helpers import Model, atlas, canvas, run
from helpers.cli import summary_figure
from helpers.cli.papers import Paper
from helpers.cli.summary import LEVELS, Findings, Row
from helpers.drawing import layout
from helpers.drawing.plots import Plots

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # such as a layout that collapses
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))]
WORDS = ["immature", "prey", "of", "the", "north", "Atlantic", "individuals", "per", "hectare"]
KINDS = ["history", "two scales", "side by side", "compare"]
KINDS += ["plane", "portrait", "regions", "diagram"]
EATEN = x * y / (K / 4 + x)
PAIR = Model({x: x * (1 - x / K) - EATEN, y: EATEN - y / 2 - E * y})
TRIO = Model(PAIR.rates | {z: y - z})


def phrase(rng, most):
    return " ".join(rng.choices(WORDS, k=rng.randint(1, most)))


@cache
def path_of(model, scale, effort=0):
    start = [scale / 4] * len(model.states)
    return run.solved(model, {"K": scale, "E": effort, "initial": start, "t_end": 60}, {})


def on_a_panel(draw):
    figure, ax = canvas.panels()
    draw(ax)
    return figure


def figure_of(kind, rng):
    scale = rng.choice([1e-4, 4, 400_000, 3e9])
    roles = {state: phrase(rng, 3) for state in "xyz"}
    plots = Plots(roles, phrase(rng, 6), phrase(rng, 4), {"": "E₀", "x": "E₁", "x y z": "E₂"})
    paths = {f"{n} {phrase(rng, 5)}": path_of(TRIO, scale, n / 10) for n in range(3)}
    values, efforts = {"K": scale, "E": 0}, np.linspace(0, 0.4, 20)

    def plane(ax):
        plots.phase(ax, path_of(PAIR, scale), ["x", "y"])
        plots.flow(ax, PAIR, values, ["x", "y"])

    def regions(ax):
        atlas.regions(plots, ax, PAIR, values, {"K": scale * (1 + efforts), "E": efforts})
        ax.set(xlabel=phrase(rng, 9), ylabel=phrase(rng, 7), title=phrase(rng, 9))

    return {
        "history": lambda: plots.history(path_of(TRIO, scale)),
        "two scales": lambda: plots.history(path_of(TRIO, scale, 1)),
        "side by side": lambda: plots.side_by_side(paths, log=rng.random() < 0.5),
        "compare": lambda: plots.compare(paths),
        "plane": lambda: on_a_panel(plane),
        "portrait": lambda: plots.portrait(path_of(TRIO, scale), ["x", "z"]),
        "regions": lambda: on_a_panel(regions),
        "diagram": lambda: atlas.diagram(plots, PAIR, values, "E", efforts, phrase(rng, 9), "xy"),
    }[kind]()


SAVED = {}  # the texts of each figure as it was last saved


@pytest.fixture(autouse=True)
def noting_texts(monkeypatch):
    draw, save, boxes = Text.draw, layout.saved, {}

    def noted(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text() and Text.get_window_extent(text, renderer).width:
            boxes[text] = Text.get_window_extent(text, renderer).frozen()

    def saved(figure, kind, about):
        boxes.clear()
        content = save(figure, kind, about)
        if kind == "png":
            SAVED.clear()
            SAVED[figure] = dict(boxes)
        return content

    monkeypatch.setattr(Text, "draw", noted)
    monkeypatch.setattr(layout, "saved", saved)


def drawn_texts(figure):
    """Each with its box, as its PNG has it."""
    return SAVED[figure]


def assert_whole(figure):
    boxes = drawn_texts(figure)
    for text, box in boxes.items():
        assert figure.bbox.padded(0.5).count_contains(box.corners()) == 4, text
    titles = [*figure.texts, *(ax.title for ax in figure.axes if ax.get_title())]
    for legend in figure.legends:
        frame = legend.get_window_extent()
        assert not any(frame.overlaps(box) for t, box in boxes.items() if t not in legend.texts)
        assert {text.get_fontsize() for text in legend.texts} == {9.5}
    assert not any(boxes[a].overlaps(boxes[b]) for a in titles for b in titles if a is not b)
    assert len(boxes) > 5


@pytest.mark.one_quick
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_any_figure_is_whole(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    figure = figure_of(kind, rng)
    narrowest = 3.5 if len(figure.axes) == 1 else 5
    width = rng.choice([narrowest, narrowest, 5.5, 8.4])
    height = rng.choice([3, 3.3, 4.5])
    figure.set_size_inches(width, height)
    png = canvas.render(figure, ["png"])["png"]
    assert Image.open(io.BytesIO(png)).size == (round(100 * width), round(100 * height))
    assert_whole(figure)


@pytest.mark.one_quick
@pytest.mark.parametrize("swept", ["a", "ab", "abc"])
@pytest.mark.parametrize("seed", SEEDS)
def test_so_is_a_batchs_picture(swept, seed):
    rng = random.Random(f"{swept} {seed}")
    scale, labels = rng.choice([1e-4, 4, 400_000, 3e9]), {s: phrase(rng, 9) for s in "uvw"}
    source = "\n".join(f"{name} = 1  # {phrase(rng, 14)}" for name in "abc")
    cell = {"cell_type": "code", "metadata": {"tags": ["parameters"]}, "source": source}
    paper = Paper(phrase(rng, 30).upper(), {"cells": [cell], "metadata": {}}, Path())
    rows = []
    for i, j in np.ndindex(3, 2):
        values = {n: scale * v if n in swept else 1 for n, v in zip("abc", [i + 1, j + 1, i + j])}
        levels = {level: dict.fromkeys("uvw", scale * (i + k)) for k, level in enumerate(LEVELS)}
        fate = {"kind": rng.choice(["rest", "cycle"]), **levels}
        found = Findings({"labels": labels, "long_run": fate})
        rows.append(Row(phrase(rng, 6), values, {}, "", "ok", "", found))
    summary_figure.draw(paper, rows)
    assert_whole(*SAVED)


def test_a_pdf_has_the_pages_size_and_truetype_fonts():
    figure = figure_of("history", random.Random(0))
    figure.set_size_inches(5.5, 3)
    pdf = canvas.render(figure, ["pdf"])["pdf"]
    assert PdfDocument(pdf)[0].get_size() == (396, 216)
    assert re.search(rb"/FontFile2", pdf) and b"/Type3" not in pdf


def test_a_figure_that_is_kept_at_two_sizes_is_whole_at_both():
    figure = figure_of("plane", random.Random(0))
    canvas.render(figure, ["png"])
    figure.set_size_inches(3.5, 3)
    canvas.render(figure, ["png"])
    assert_whole(figure)
    assert len(figure.legends) == 1


def test_what_a_closer_view_leaves_out_takes_no_room():
    figure = figure_of("plane", random.Random(0))
    [ax] = figure.axes
    ax.set_xlim(np.array(ax.get_xlim()) / 100)
    ax.text(1000 * ax.get_xlim()[1], 0, "far away", clip_on=True)
    canvas.render(figure, ["png"])
    assert ax.get_position().width > 0.8


@pytest.mark.parametrize("top", [4e-4, 0.04, 4000, 40_000, 400_000, 900_000])
def test_numbers_do_not_run_together_on_a_narrow_page(top):
    figure = on_a_panel(lambda ax: ax.plot([0, top], [0, top]))
    figure.set_size_inches(3.5, 3)
    canvas.render(figure, ["png"])
    boxes = drawn_texts(figure)
    numbers = [boxes[text] for text in figure.axes[0].get_xticklabels() if text in boxes]
    assert len(numbers) > 1 and not any(a.overlaps(b) for a, b in zip(numbers, numbers[1:]))


def titled_panels(figure, axes):
    for ax in axes:
        for n in range(8):
            ax.plot([0, n], label=f"the curve number {n}")
        ax.set(title="a title", xlabel="time", ylabel="prey density")
    return figure


@pytest.mark.one_quick
@pytest.mark.parametrize(
    "addition",
    [
        lambda figure, ax: figure.colorbar(ax.scatter([0, 1], [0, 1], c=[1e5, 2e5]), ax=ax),
        lambda figure, ax: figure.text(0.8, 0.5, "K = 4"),
        lambda figure, ax: figure.legend(ax.lines[:4], "abcd", loc="outside upper center", ncols=4),
        lambda figure, ax: figure.suptitle("Above all"),
    ],
    ids=["colour bar", "note", "legend", "title"],
)
def test_what_a_reader_adds_finds_its_room(addition):
    figure = titled_panels(*canvas.panels(2))
    addition(figure, figure.axes[0])
    canvas.render(figure, ["png"])
    assert_whole(figure)
    assert figure.axes[0].get_ylabel() == "prey density"


def test_a_readers_legend_in_a_panel_is_the_only_one():
    figure = titled_panels(*canvas.panels(2))
    figure.axes[0].legend()
    canvas.render(figure, ["png"])
    assert not figure.legends


def test_two_curves_under_one_label_keep_an_entry_each():
    figure = on_a_panel(lambda ax: ax.plot([[0, 1], [1, 2]], label=["same", "same"]))
    canvas.render(figure, ["png"])
    assert len({line.get_color() for line in figure.legends[0].get_lines()}) == 2


def test_a_title_at_the_left_keeps_clear_of_a_power_of_ten():
    figure = on_a_panel(lambda ax: (ax.plot([0, 1e7]), ax.set_title("Here", loc="left")))
    canvas.render(figure, ["png"])
    boxes = {text.get_text(): box for text, box in drawn_texts(figure).items()}
    assert not boxes["Here"].overlaps(boxes["1e7"])


@pytest.mark.parametrize("method", ["supxlabel", "supylabel"])
def test_the_pages_own_labels_find_their_room(method):
    figure = titled_panels(*canvas.panels(2, 4.5))
    figure.suptitle("Above all")
    getattr(figure, method)("5 $ for " + "a long label that goes on and on " * 3)
    canvas.render(figure, ["png"])
    assert_whole(figure)


def test_a_title_that_was_broken_for_a_narrow_page_is_whole_on_a_wide_one():
    figure = on_a_panel(lambda ax: ax.set_title("a title of some length " * 3))
    heights = []
    for width in 3.5, 8.4:
        figure.set_figwidth(width)
        canvas.render(figure, ["png"])
        heights.append(drawn_texts(figure)[figure.axes[0].title].height)
    assert heights[0] > 1.5 * heights[1]


def test_a_page_grows_under_a_legend_that_would_cover_it():
    labels = [f"{n}: {'a very long label ' * 4}" for n in range(41)]
    figure = on_a_panel(lambda ax: ax.plot(np.ones((2, 41)), label=labels))
    canvas.render(figure, ["png"])
    assert_whole(figure)
    assert not layout.is_covered(figure)


def test_a_pdf_has_truetype_fonts_in_any_style_and_any_letter_of_the_font():
    with matplotlib.style.context("default"):
        assert (
            b"/Type3" not in canvas.render(figure_of("history", random.Random(0)), ["pdf"])["pdf"]
        )
    figure = on_a_panel(lambda ax: ax.set_title("щука ≈ x₁") and ax.set_xlabel("b", weight="bold"))
    pdf = canvas.render(figure, ["pdf"])["pdf"]
    assert "щука" in PdfDocument(pdf)[0].get_textpage().get_text_range() and b"Sans-Bold" in pdf


def test_a_figure_of_ones_own_keeps_its_margins_unless_the_legend_needs_them():
    plain, crowded = Figure(), Figure()
    plain.add_subplot().plot([0, 1], label="one")
    titled_panels(crowded, [crowded.add_subplot()])
    for figure in plain, crowded:
        canvas.render(figure, ["png"])
    assert plain.axes[0].get_position().x0 == 0.125
    assert_whole(crowded)


def cubes_at(*places):
    figure = layout.page(8.4, 4)
    for place in 1, 2:
        figure.add_subplot(1, 2, place, projection="3d" if place in places else None)
    return figure


def cube_with(addition):
    figure, (flat, cube) = canvas.panels(2, 4, space=True)
    addition(figure, flat, cube)
    return figure


@pytest.mark.one_quick
@pytest.mark.parametrize(
    "make",
    [
        lambda: cubes_at(1),
        lambda: cubes_at(1, 2),
        lambda: cube_with(lambda f, _, cube: f.colorbar(cube.scatter(0, 0, 0, c=[1]), ax=cube)),
        lambda: cube_with(lambda f, flat, _: flat.set_visible(False)),
    ],
    ids=["on the left", "two", "colour bar", "hidden neighbour"],
)
def test_a_panel_in_space_is_whole_and_covers_no_other_wherever_it_stands(make):
    figure = make()
    for _ in range(2):
        canvas.render(figure, ["png"])
        boxes = [ax.get_position() for ax in figure.axes if ax.get_visible()]
        assert all(box.min.min() >= 0 and box.max.max() <= 1 and box.height > 0.5 for box in boxes)
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_a_panel_in_space_stands_between_a_title_and_the_legend():
    figure = figure_of("portrait", random.Random(0))
    title, cube = figure.suptitle("Above all"), figure.axes[-1]
    cube.set_title("In space")
    canvas.render(figure, ["png"])
    assert_whole(figure)
    assert cube.get_position().height > 0.4
    assert cube.title.get_window_extent().y1 < title.get_window_extent().y0


def test_an_inset_in_space_stays_where_it_was_put():
    figure, _ = canvas.panels()
    inset = figure.add_axes((0.6, 0.5, 0.3, 0.3), projection="3d")
    canvas.render(figure, ["png"])
    assert inset.get_position(original=True).bounds == pytest.approx((0.6, 0.5, 0.3, 0.3))


@pytest.mark.parametrize("start, states", [(0, "xyz"), (1, "xy")], ids=["from zero", "no role"])
def test_a_debt_cuts_no_run_short(start, states):
    model = Model(PAIR.rates | {z: y / 10 - 1})
    path = run.solved(model, {"K": 4, "E": 0, "initial": [1, 1, start], "t_end": 60}, {})
    plots = Plots(dict.fromkeys(states, "prey"))
    orbit = on_a_panel(lambda ax: plots.phase(ax, path, ["x", "y"]))
    for figure in orbit, plots.side_by_side({"one": path}), plots.compare({"one": path}, "x"):
        assert len(figure.axes[0].lines[0].get_xdata()) == len(path.t)
