"""A user copies the example, or edits an essay, and batches it."""

import json
from pathlib import Path

import pytest
from harness import EXAMPLE, path_of, write_notebook
from pypdfium2 import PdfDocument
from toy import summary

from helpers.cli import main


def copy(source, *pairs):
    text = source.read_text(encoding="utf-8")
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    Path("mine.ipynb").write_text(text, encoding="utf-8")


def batch(grid):
    """The words in the summary's PDF."""
    Path("sweep.yaml").write_text(grid)
    assert main(["batch", "mine.ipynb", "sweep.yaml", "--no-figures", "--out=out"]) == 0
    return " ".join(PdfDocument("out/summary.pdf")[0].get_textpage().get_text_range().split())


@pytest.mark.slow
def test_the_example_does_what_it_says(capsys):
    copy(EXAMPLE)
    words = batch("K: {from: 0.9, to: 3.1, by: 1.1}\nr: 2")
    fates = [(row["long_run"], float(row["max_y"]) > 0) for row in summary()]
    assert fates == [("rest", False), ("rest", True), ("cycle", True)]
    assert "My own model: the long run with r = 2" in words and "K: carrying capacity" in words
    assert "no effect" not in words + capsys.readouterr().out and "edited" not in summary()[0]


@pytest.mark.slow
def test_the_example_takes_a_season_and_a_third_species():
    rates = "y: e * eaten - m * y * (1 + sp.cos(t)), sp.Symbol('z'): x - sp.Symbol('z'),"
    copy(
        EXAMPLE,
        ("y: e * eaten - m * y - E * y,", rates),
        ("[1, 1]", "[1, 1, 0]"),
        ("roles={", "roles={'z': '', "),
    )
    assert main(["run", "mine.ipynb", "--out=out"]) == 0
    assert json.loads(Path("out/mine/results.json").read_bytes())["final_state"]["z"] > 0


@pytest.mark.slow
def test_a_batch_says_that_it_is_edited_and_what_has_no_effect(capsys):
    added = (
        ("qE: float = 1 ", "w: float = 8\\nqE: float = 1 "),
        ("published={", "published={'w': 8, "),
    )
    copy(path_of("yaacob_mustapha"), ("- qE * Y,", "- 2 * qE * Y,"), *added)
    for said in batch("w: [1, 2]"), capsys.readouterr().out:
        assert "is edited" in said and "No rate holds w" in said and "own_model.ipynb" in said
    assert [row["edited"] for row in summary()] == ["Y", "Y"]
    assert main(["batch", "mine.ipynb", "out/summary.csv", "--dry-run"]) == 0


@pytest.mark.slow
def test_a_forgotten_tag_is_named(capsys):
    copy(EXAMPLE, ('"parameters"', '"other"'))
    assert main(["run", "mine.ipynb"]) == 0 and "the tag `parameters`" in capsys.readouterr().err
    assert main(["run", "mine.ipynb", "-p", "K=6"]) == 2
    assert "'K'; there are none, as no cell with the tag" in capsys.readouterr().err


def test_an_audit_that_fails_gives_its_file_and_line(capsys):
    copy(
        EXAMPLE,
        ("run.examine(model)", "run.judge(model)"),
        ("E: float = 0", "audit = False"),
        (" - E * y,", ","),
    )
    Path("audits").mkdir()
    system = '{"x": "r x (1 - x/K) - a x y/(1 + a h x)", "y": "e a x y/(1 + a h x) - m y"}'
    audit = f"SYSTEM = {system}\ndef audit(claims, model, published):\n    model.rates['P']"
    Path("audits/own_model.py").write_text(audit)
    assert main(["run", "mine.ipynb", "-p", "audit=yes"]) == 1
    assert "audits/own_model.py, line 3: KeyError: 'P'" in capsys.readouterr().out


def test_claims_says_how_to_reach_a_run_of_ones_own(capsys):
    assert main(["claims", "own.ipynb"]) == 2 and "add --run DIR" in capsys.readouterr().err


@pytest.mark.slow
def test_a_matplotlibrc_that_asks_for_latex_does_no_harm(own_launcher, monkeypatch):
    Path("matplotlibrc").write_text("text.usetex: True\n")
    monkeypatch.setenv("PATH", "")
    copy(EXAMPLE)
    assert "My own model" in batch("K: [2]")


@pytest.mark.slow
def test_a_figure_that_cannot_be_shown_keeps_its_cause_and_its_notebook(capsys):
    source = r"import matplotlib.pyplot as plt; plt.title(r'$\nosuch$'); display(plt.gcf())"
    write_notebook(Path("mine.ipynb"), "x = 0", source)
    assert main(["run", "mine.ipynb", "--out=out"]) == 1
    assert "ValueError" in (shown := capsys.readouterr().out) and "nosuch" in shown
    assert "nosuch" in Path("out/mine/mine.ipynb").read_text()
