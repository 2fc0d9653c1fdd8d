"""What summary.png shows, read from its axes."""

from pathlib import Path

import numpy as np
import pytest
from toy import make_toy

from helpers.cli import main, summary_figure
from helpers.cli.summary import Findings, Row


def row(u, name="", status="ok", rests=True, **values):
    found = Findings([{"u": u}] * rests, {"u": u}) if status == "ok" else Findings()
    return Row(name, {"a": 1, "b": 1, "initial": [1]} | values, {}, "", status, "", found)


def panel(*rows):
    ax = summary_figure.figure_of("toy", list(rows)).axes[0]
    return ax, {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def test_one_parameter_gives_a_curve():
    ax, marks = panel(row(5, a=3, rests=False), row(4, a=1), row(0, a=9, status="died"))
    np.testing.assert_equal(ax.lines[0].get_xydata(), [[1, 4], [3, 5], [9, np.nan]])
    assert marks["no stable equilibrium"] == [[3, 5]] and marks["failed"] == [[9, 0]]
    assert ax.get_xlabel() == "a" and ax.get_xlim()[1] > 9


def test_a_grid_of_two_gives_a_map():
    rows = [row(a * b, a=a, b=b) for a in (3, 1, 2) for b in (10, 20)]
    ax, marks = panel(*rows[:-1], row(0, a=2, b=20, status="timeout"))
    assert ax.images[0].get_array().tolist() == [[10, 20, 30], [20, None, 60]]
    assert marks == {"failed": [[1, 1]]} and (ax.get_xlabel(), ax.get_ylabel()) == ("a", "b")


@pytest.mark.parametrize("other", [{"a": 2, "b": 2}, {"initial": [2]}, {}])
def test_anything_else_gives_a_column_each_under_plain_names(other):
    rows = [row(1, r"$\nosuch{$ 魚"), row(2, **other)]
    ax, _ = panel(*rows)
    assert [label.get_text() for label in ax.get_xticklabels()] == [r"$\nosuch{$ 魚", "set 2"]
    assert [top for _, (_, top) in ax.collections[0].get_segments()] == [1, 2]
    assert summary_figure.draw("$_$", rows).startswith(b"\x89PNG")


def test_a_batch_draws_it_even_if_all_fails_and_spares_a_file_of_that_name():
    Path("out").mkdir()
    Path("out/summary.png").write_text("mine")
    assert main(make_toy(["a,1,raise"])) == 1
    assert Path("out/summary.png").read_text() == "mine"
    assert Path("out/summary-predprey.png").read_bytes().startswith(b"\x89PNG")
