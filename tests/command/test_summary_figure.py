"""What summary.png shows, read from its axes."""

from pathlib import Path

import pytest
from toy import make_toy

from helpers.cli import main, summary_figure
from helpers.cli.papers import Paper
from helpers.cli.summary import LEVELS, Findings, Row

CELL = {"cell_type": "code", "metadata": {"tags": ["parameters"]}}
CELLS = [CELL | {"source": "a = 1  # appetite\nb = 1\ninitial = [1]"}]
TOY = Paper("$_$", {"cells": CELLS, "metadata": {}}, Path())


def row(u, name="", status="ok", **values):
    """`u` is a resting level, the three levels of a cycle, or None for an unknown long run."""
    kind, levels = ("cycle", u) if isinstance(u, list) else ("rest", [u] * 3)
    fate = {"kind": kind, **{level: {"u": v} for level, v in zip(LEVELS, levels)}}
    fate = {"kind": "unknown"} if u is None else fate
    found = Findings({"final_state": {"u": 99}, "labels": {"u": "voles u"}, "long_run": fate})
    values = {"a": 1, "b": 1, "initial": [1]} | values
    return Row(name, values, {}, "", status, "", found if status == "ok" else Findings({}))


def panel(*rows, place=0):
    ax = [ax for ax in summary_figure.figure_of(TOY, list(rows)).axes if ax.get_title()][place]
    return ax, {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def test_one_parameter_gives_means_within_their_ranges():
    odd = row(0, a=4), row(None, a=5), row(0, a=9, status="died")
    ax, marks = panel(row([0, 5, 8], a=3), row(4, a=1), *odd)
    assert [marks[kind] for kind in ("at rest", "cycling", "extinct", "failed")] == [
        [[1, 4]],
        [[3, 5]],
        [[4, 0]],
        [[9, 0]],
    ]
    assert marks[summary_figure.UNKNOWN] == [[5, 0]]
    assert ax.collections[0].get_segments()[1].tolist() == [[3, 0], [3, 8]]
    assert (ax.get_xlabel(), ax.get_title()) == ("a: appetite", "voles u") and ax.get_xlim()[1] > 9


def test_other_stable_states_a_quota_and_a_season_have_their_own_marks():
    rows = [row(u, a=a) for a, u in enumerate([4, 0, -1, None])]
    for one in rows[:2]:
        one.found.stable = [{"u": 0}, {"u": 4}]
    rows[2].found.below_zero = {"v": 9, "u": 7.5, "w": 8}
    rows[3].found.is_seasonal = True
    ax, marks = panel(*rows)
    assert marks[summary_figure.RIVAL] == [[0, 0], [1, 4]] and marks["at rest"] == [[0, 4]]
    assert marks[summary_figure.NEGATIVE] == [[2, 0]] and ax.texts[0].get_text() == "u: 7.5"
    assert marks[summary_figure.FINAL] == [[3, 99]] and ax.get_ylim()[0] == 0


def test_a_grid_of_two_gives_a_map():
    rows = [row(a * b, a=a, b=b) for a in (3, 1, 2) for b in (10, 20)]
    ax, marks = panel(*rows[:-1], row(0, a=2, b=20, status="timeout"))
    assert ax.images[0].get_array().tolist() == [[10, 20, 30], [20, None, 60]]
    assert marks == {"failed": [[1, 1]]} and (ax.get_xlabel(), ax.get_ylabel()) == (
        "a: appetite",
        "b",
    )


@pytest.mark.parametrize(("place", "level"), [(0, 0), (1, 2), (2, 9)])
def test_a_map_tells_cycling_from_extinct(place, level):
    rows = row([0, 2, 9], a=1, b=1), row(0, a=2, b=1), row(1, a=1, b=2), row(1, a=2, b=2)
    ax, marks = panel(*rows, place=place)
    assert ax.images[0].get_array().tolist() == [[level, None], [1, 1]]
    assert marks == {"cycling": [[0, 0]], "extinct": [[1, 0]]}


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("other", "said"),
    [({"a": 2, "b": 2}, "a = 2, b = 2"), ({"initial": [2]}, "initial = [2]"), ({}, "")],
)
def test_anything_else_gives_a_column_each_labelled_by_what_varies(other, said):
    rows = [row(1, r"$\nosuch{$ 魚"), row(2, **other)]
    ax, _ = panel(*rows)
    first, second = (label.get_text() for label in ax.get_xticklabels())
    assert first.split("\n") == [r"$\nosuch{$ 魚", *[said.replace("2", "1")] * bool(said)]
    assert second == said
    assert [top for _, (_, top) in ax.collections[0].get_segments()] == [1, 2]
    assert summary_figure.draw(TOY, rows)["summary.png"].startswith(b"\x89PNG")


def test_a_batch_draws_it_even_if_all_fails_and_spares_a_file_of_that_name():
    Path("out").mkdir()
    Path("out/summary.png").write_text("mine")
    assert main(make_toy(["a,1,raise"])) == 1
    assert Path("out/summary.png").read_text() == "mine"
    assert Path("out/summary-predprey.png").read_bytes().startswith(b"\x89PNG")


def test_a_tall_peak_hides_no_mean_and_no_scale_has_negative_densities():
    rows = row([0, 2, 9], a=1, b=1), row(0, a=2, b=1), row(1, a=1, b=2), row(1, a=2, b=2)
    assert [panel(*rows, place=n)[0].images[0].get_clim() for n in (1, 2)] == [(0, 2), (0, 9)]
    assert panel(row(0, a=1), row(0, a=2))[0].get_ylim()[0] == 0
    assert (
        panel(*(row(0, a=a, b=b) for a in (1, 2) for b in (1, 2)))[0].images[0].get_clim()[0] == 0
    )


def test_a_number_has_a_panel_in_which_zero_is_no_extinction():
    rows = [row(4, a=a) for a in (1, 2, 3)]
    for one, number in zip(rows, [0, 0.5, None]):
        one.found.numbers, one.found.number_labels = {"u": number}, {"u": "the catch"}
    ax, marks = panel(*rows, place=1)
    assert ax.get_title() == "the catch" and marks["at rest"] == [[1, 0], [2, 0.5]]
    assert marks[summary_figure.BLANK] == [[3, 0]]
