"""The sliders at the end of each essay."""

import re
from pathlib import Path

import pytest
import sympy as sp
from harness import NAMES, cells_of, default_run, published

from helpers import Model, display
from helpers import run as run_module
from helpers.drawing.plots import Plots
from helpers.drawing.sliders import panel
from helpers.inputs import cells


def panel_of(run, monkeypatch, *arguments, seconds=600):
    """By default with time to spare, however busy the machine is."""
    monkeypatch.setattr(run_module, "SLIDER_SECONDS", seconds)
    monkeypatch.setattr(cells, "has_reader", lambda: True)
    monkeypatch.setattr(run_module, "display", (shown := []).append)
    run.explore(*arguments)
    controls, words, picture = shown[0].children
    return controls.children, picture, words


def sliders_of(name, monkeypatch, **options):
    paper = published(name)
    controls, picture, words = panel_of(paper.run, monkeypatch, paper.model, **options)
    return dict(zip(paper.p, controls)), picture, words


def test_a_slider_redraws_and_names_what_is_stable(monkeypatch):
    sliders, picture, words = sliders_of("yaacob_mustapha", monkeypatch)
    before = picture.value
    assert words.value.startswith("Stable: E₂ with X₁ = 2.75, X₂ = 2.75, Y = 0.75.")
    sliders["qE"].value = 8
    assert words.value.startswith("Stable: E₁ with X₁ = 5,") and picture.value != before
    assert published("yaacob_mustapha").p["qE"] == 1 and not list(Path().iterdir())


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_every_slider_starts_at_its_value_and_works_at_both_ends(name, monkeypatch):
    sliders, picture, words = sliders_of(name, monkeypatch)
    assert {n: s.value for n, s in sliders.items()} == pytest.approx(published(name).p)
    for end in 1e-99, 1e99:  # which a slider cuts to its own
        for slider in list(sliders.values())[::2]:
            slider.value = end
            assert re.search("[Ss]table|centre", words.value)
            assert picture.layout.visibility == "visible"


def test_the_sliders_name_a_centre(monkeypatch):
    *_, words = sliders_of("pokhrel_lamsal", monkeypatch)
    assert words.value.startswith("A centre") and "x = 55.21, y = 44.79" in words.value


def test_the_sliders_say_when_time_runs_out(monkeypatch):
    *_, words = sliders_of("yaacob_mustapha", monkeypatch, seconds=-1)
    assert words.value.startswith("Time ran out") and "out of time" in words.value


def test_the_sliders_tell_of_a_negative_population(monkeypatch):
    sliders, _, words = sliders_of("lyimo_et_al", monkeypatch)
    assert "below zero" not in words.value
    sliders["r1"].value = 20
    assert "takes x₁ below zero" in words.value


@pytest.mark.one_quick
@pytest.mark.parametrize("name", NAMES)
def test_a_variant_has_a_slider_for_its_new_parameter(name, monkeypatch):
    v = default_run(name).v
    controls, picture, words = panel_of(v["run"], monkeypatch, v["variant"], v["ours"])
    new, level = next(iter(v["ours"].items()))
    [slider] = (control for control in controls if control.description == new)
    before = picture.value
    assert slider.value == pytest.approx(level) and words.value.startswith("Stable: ")
    slider.value = level / 2
    assert picture.value != before


@pytest.mark.slow
def test_sliders_come_with_the_equations_that_they_draw(monkeypatch):
    v = default_run("yaacob_mustapha").v
    monkeypatch.setattr(display, "say", (shown := []).append)
    panel_of(v["run"], monkeypatch, v["variant"], v["ours"])
    assert r"\frac{dY}{dt}" in shown[0] and "w Y + 1" in shown[0]


def test_sliders_take_any_rate(monkeypatch):
    paper = published("yaacob_mustapha")
    season = Model(paper.model.rates | {paper.Y: sp.sympify("-s * Y * (1 + cos(t))")})
    *_, picture, words = panel_of(paper.run, monkeypatch, season, {"s": 0.1})
    assert picture.value and "depend on the time" in words.value


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_notebook_has_a_sentence_in_their_place(name):
    *_, prose, first, _, last = cells_of(name)
    assert "run all cells again" in " ".join("".join(prose["source"]).split())
    for cell in first, last:
        [output] = cell["outputs"]
        assert cell["source"][0].startswith("run.explore(")
        assert set(output["data"]) == {"text/markdown", "text/plain"}


def test_every_slider_has_room_for_the_longest_name():
    def no_run(values):
        raise ValueError("none is needed")

    sliders, *_ = panel(Plots({}), {"growth_top": 1, "r": 0}, {}, no_run).children
    assert [slider.description for slider in sliders.children] == ["growth_top", "r"]
    assert all(int(one.style.description_width[:-2]) > 90 for one in sliders.children)
