"""The sliders at the end of each essay."""

from pathlib import Path

import pytest
from harness import NAMES, cells_of, published

from helpers import run as run_module
from helpers.files import cells


def sliders_of(name, monkeypatch):
    paper, shown = published(name), []
    monkeypatch.setattr(cells, "has_reader", lambda: True)
    monkeypatch.setattr(run_module, "display", shown.append)
    paper.run.explore(paper.model)
    controls, words, picture = shown[0].children
    return dict(zip(paper.p, controls.children)), picture, words


def test_a_slider_redraws_and_names_what_is_stable(monkeypatch):
    sliders, picture, words = sliders_of("yaacob_mustapha", monkeypatch)
    before = picture.value
    assert words.value.startswith("Stable: E₂ with X₁ = 2.75, X₂ = 2.75, Y = 0.75.")
    sliders["qE"].value = 8
    assert words.value.startswith("Stable: E₁ with X₁ = 5,") and picture.value != before
    assert published("yaacob_mustapha").p["qE"] == 1 and not list(Path().iterdir())


@pytest.mark.parametrize("name", NAMES)
def test_every_slider_starts_at_its_value_and_works_at_both_ends(name, monkeypatch):
    sliders, picture, words = sliders_of(name, monkeypatch)
    assert {n: s.value for n, s in sliders.items()} == pytest.approx(published(name).p)
    for end in 1e-99, 1e99:  # which a slider cuts to its own
        for slider in list(sliders.values())[::2]:
            slider.value = end
            assert "stable" in words.value.lower() and picture.layout.visibility == "visible"


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_notebook_ends_with_a_sentence_in_their_place(name):
    last = cells_of(name)[-1]
    [output] = last["outputs"]
    assert last["source"] == ["run.explore(model)"]
    assert set(output["data"]) == {"text/markdown", "text/plain"}
