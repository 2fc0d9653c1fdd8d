"""A value that a reader has saved in an essay's first cell is used, and never in silence."""

from pathlib import Path

import pytest
from harness import EXAMPLE, NAMES, execute, path_of, published
from test_own_notebook import batch, copy
from toy import summary

from helpers.cli import main, papers
from helpers.cli.answers import print_runs
from helpers.cli.summary import departures
from helpers.cli.workers.jobs import Job, Outcome
from helpers.store import folders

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


@pytest.mark.slow
def test_a_batch_names_each_fixed_value_that_is_not_the_papers(capsys):
    copy(DIVYA, H, ("epsilon: float = 1.47", "epsilon: float = 1"))
    picture = batch("epsilon: [0.9, 1.47]\nm: 0.2\nr: 1.5\nt_end: 1\naudit: false")
    said = capsys.readouterr().out
    assert main(["batch", "mine.ipynb", "sweep.yaml", "--dry-run"]) == 0
    words = "In every set m = 0.2, where the paper has 0.1; h = 0.7, where the paper has 0.5."
    assert words in said and words in picture and words in capsys.readouterr().out
    assert summary()[0]["h"] == "0.7"


def test_a_value_is_not_in_every_set_if_only_the_last_differs():
    sets = [{"h": 0.7}, {"h": 0.7}, {"h": 0.9}]
    assert list(departures(papers.load(DIVYA), sets[:2]))
    assert not list(departures(papers.load(DIVYA), sets))


@pytest.mark.parametrize(
    "line", ["h = m = 2", "h, m = 2, 2", "h *= 2", "initial[2] = 5", "if True: h = 2"]
)
def test_a_line_that_the_command_would_misread_is_refused_by_name(line, capsys):
    copy(DIVYA, ("audit: bool", f"{line}\\naudit: bool"))
    Path("sets.csv").write_text("r\n1\n")
    assert main(["batch", "mine.ipynb", "sets.csv"]) == 2
    assert line[:7] in capsys.readouterr().err


def test_such_a_line_stops_no_other_notebook_and_a_line_that_only_reads_stops_none(monkeypatch):
    copy(DIVYA, ("audit: bool", "print([h for h in initial])\\naudit: bool"))
    Path("mine.ipynb").rename("other.ipynb")
    copy(DIVYA, ("audit: bool", "h *= 2\\naudit: bool"))
    monkeypatch.setattr(papers, "NOTEBOOKS", Path())
    assert [main(["list", *name]) for name in ([], ["other"], ["mine"])] == [0, 0, 2]
    assert main(["run"]) == 2


@pytest.mark.parametrize("line", ["assert all({})", "if not all({}): raise ValueError"])
def test_the_variable_of_a_comprehension_sets_no_value(line):
    cell = "h = 1\ninitial = [1, 2]\n" + line.format("h > 0 for h in initial")
    assert not list(papers.unreadable_lines(cell))


@pytest.mark.one_quick
@pytest.mark.parametrize("cell", ["h = 0.7", "exec('h = 0.7')"])
def test_the_summary_has_the_values_that_a_later_cell_gave_the_run(cell, capsys):
    copy(DIVYA, ('"import numpy as np', f'"{cell}\\nimport numpy as np'))
    batch("t_end: [1]")
    assert summary()[0]["h"] == "0.7" and "h = 0.7, where the paper" in capsys.readouterr().out


def test_a_run_names_the_value_that_its_kernel_used_and_not_the_first_cells(capsys):
    paper = papers.load(DIVYA)
    results = {"parameters": paper.defaults | {"h": 0.7}}
    folders.publish(Path("out"), {folders.RESULTS: folders.to_json(results)})
    print_runs({Path("out"): Job(paper, {}, 1)}, {Path("out"): Outcome("ok")})
    assert "used in this run: h = 0.7, where the paper has 0.5." in capsys.readouterr().out


def test_a_default_that_is_no_number_is_named(capsys):
    copy(DIVYA, ("h: float = 0.5", "h = None"))
    assert main(["run", "mine.ipynb"]) == 1
    assert "h = None is not a number" in capsys.readouterr().out


@pytest.mark.parametrize("usual", ["null", "[null]", "{}", "1" + "0" * 400])
def test_metadata_that_is_no_number_is_ignored(usual):
    copy(DIVYA, ('"t_end": 100', f'"t_end": {usual}'))
    paper = papers.load(Path("mine.ipynb"))
    assert paper.departures(paper.defaults | {"h": 2}).startswith("h = 2, where the paper has 0.5")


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
