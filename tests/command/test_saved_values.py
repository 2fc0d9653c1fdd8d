"""A value that a reader has saved in an essay's first cell is used, and never in silence."""

from pathlib import Path

import pytest
from harness import EXAMPLE, NAMES, execute, path_of, published
from test_own_notebook import batch, copy
from toy import summary

from helpers.cli import main, papers
from helpers.files import folders

DIVYA = path_of("divya_kavitha")
H, END = ("h: float = 0.5", "h: float = 0.7"), ("t_end: float = 100", "t_end: float = 5")
START = "[1.1, 0.6, 0.6]  #", "[1, 1, 1]  #"


@pytest.mark.parametrize("name", NAMES)
def test_an_essay_as_it_comes_has_nothing_to_say(name):
    paper = papers.load(path_of(name))
    assert paper.published == published(name).run.published
    assert list(paper.usual) == ["initial", "t_end"] and not paper.departures(paper.defaults)


@pytest.mark.parametrize("arguments", ["", "published=None, "])
def test_nor_has_a_model_of_ones_own(arguments):
    copy(EXAMPLE, ("K: float = 4", "K: float = 2"), END, ("positive=", f"{arguments}positive="))
    paper = papers.load(Path("mine.ipynb"))
    assert not paper.departures(paper.defaults)


@pytest.mark.slow
def test_a_run_names_the_saved_values_that_it_uses_and_no_others(capsys):
    copy(DIVYA, H, END, START, ("m: float = 0.1", "m: float = 0.2"))
    assert main(["run", "mine.ipynb", "-p", "m=0.3", "-p", "audit=no", "--out=out"]) == 0
    [line] = (line for line in capsys.readouterr().out.splitlines() if "Saved" in line)
    assert line.endswith(
        ": h = 0.7, where the paper has 0.5; initial = (1, 1, 1), where the essay has "
        "(1.1, 0.6, 0.6); t_end = 5, where the essay has 100."
    )
    assert folders.read_results(Path("out/mine"))["parameters"]["h"] == 0.7


def test_a_batch_names_each_fixed_value_that_is_not_the_papers(capsys):
    copy(DIVYA, H, ("epsilon: float = 1.47", "epsilon: float = 1"))
    picture = batch("epsilon: [0.9, 1.47]\nm: 0.2\nr: 1.5\nt_end: 1\naudit: false")
    said = capsys.readouterr().out
    assert main(["batch", "mine.ipynb", "sweep.yaml", "--dry-run"]) == 0
    words = "In every set m = 0.2, where the paper has 0.1; h = 0.7, where the paper has 0.5."
    assert words in said and words in picture and words in capsys.readouterr().out
    assert summary()[0]["h"] == "0.7"


def test_the_manuals_line_gives_an_essay_a_pdf_of_every_figure():
    line = "p, published, draw = "
    plain, asked = (
        execute("yaacob_mustapha", {"audit": False}, (line, start + line), until="model").files
        for start in ("", "run.pdf = True\n")
    )
    assert asked.keys() - plain.keys() == {"extra_this_run.pdf"}


def test_a_pdf_that_a_reader_made_keeps_its_name():
    Path("out").mkdir()
    Path("out/extra_orbit.pdf").write_text("mine")
    for _ in range(2):
        folders.publish(Path("out"), {"extra_orbit.pdf": b"ours"})
    assert Path("out/extra_orbit.pdf").read_text() == "mine"
    assert Path("out/extra_orbit-predprey.pdf").read_text() == "ours"
