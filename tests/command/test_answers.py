"""The command answers the question that it was asked."""

import os
import re
import shlex
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from harness import contents
from toy import make_toy, started

from helpers.cli import arguments, commands, main, terminal


def printed_by(words, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(words)
    return capsys.readouterr().out


def test_version(capsys):
    assert printed_by(["--version"], capsys) == f"predprey {version('predprey')}\n"


@pytest.mark.parametrize("command", commands.COMMANDS)
def test_each_help_has_an_example_that_parses(command, capsys):
    example = printed_by([command, "--help"], capsys).splitlines()[-1]
    assert arguments.parse(shlex.split(example)[1:], "").command == command
    assert example in printed_by(["--help"], capsys)


def test_both_ways_to_give_a_value():
    words = ["run", "-p", "a=1", "yaa", "-p", "b", "-1e-3", "-p", "c", "x=y", "-p", "d="]
    options = arguments.parse(words, "")
    assert options.p == [["a", "1"], ["b", "-1e-3"], ["c", "x=y"], ["d", ""]]
    assert options.papers == ["yaa"]


@pytest.mark.parametrize(
    ("line", "form"),
    [
        ("run yaacob -p initial=[5, 5, 1]", '-p initial="[5, 5, 1]"'),
        ("run yaacob -p initial [5, 5, 1] --out=here", '-p initial="[5, 5, 1]"'),
        ("run -p initial=[5, 5, 1] yaacob", '-p initial="[5, 5, 1]"'),
        ("run yaacob -p qE=2 d=3", "-p qE=2 -p d=3"),
        ("run yaacob --qE 2", "-p qE=2"),
        ("run --t_end=7/2", "-p t_end=7/2"),
        ("run yaacob qE=2", "-p qE=2"),
        ("batch yaacob sets.csv -p qE=2", "a column qE."),
    ],
)
def test_a_slip_on_the_command_line_gets_the_form_that_works(line, form, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(line.split())
    assert capsys.readouterr().err.endswith(f" {form}\n")
    if form.startswith("-p"):
        assert arguments.parse(["run", "a=b.ipynb", *shlex.split(form)], "").p


@pytest.mark.slow
def test_run_prints_its_findings(capsys):
    assert main(["run", "yaacob", "-p", "qE=2"]) == 0
    shown = capsys.readouterr().out
    assert "stable equilibrium  X1 = 3.5, X2 = 3.5, Y = 0.5\n" in shown
    assert re.search(r"final state +X1 = 3.5, .*\n +long run +rest at X1 = 3.5, X2 = 3.5,", shown)
    assert re.search(r"verdicts +\d+ claims: \d+ confirmed", shown)


def test_a_dry_run_writes_nothing_and_a_batch_prints_its_first_rows(capsys):
    words = make_toy([f"s{x},{x}," for x in range(11)])
    assert main([*words, "--dry-run"]) == 0 and not Path("out").exists() and not started()
    assert capsys.readouterr().out.count("to run") == 11

    assert main(words) == 0
    shown, progress = capsys.readouterr()
    assert shown.split("\n")[3].split() == ["s2", "2", "ok", "1", "4"] and "and 1 more" in shown
    assert re.fullmatch(r"(\[\d+/11\] out.s\d+: ok\n){11}", progress)

    before = contents("out")
    assert main([*make_toy(["s1,1,", "s2,7,", "\x1b[2J,1,"]), "--dry-run"]) == 0
    _, same, changed, odd, *_ = capsys.readouterr().out.splitlines()
    assert same.endswith("done") and changed.endswith("to run") and odd.startswith(r"\x1b[2J")
    assert contents("out") == before


def test_claims_says_when_nothing_matches(capsys):
    assert main(["claims", "yaacob", "--verdict", "close"]) == 0
    assert capsys.readouterr().out.startswith("No claims match")


@pytest.mark.slow
def test_printed_commands_work_without_an_activated_environment(monkeypatch, capsys):
    monkeypatch.setenv("PATH", os.defpath)
    assert main(["claims", "pokhrel", "--verdict", "refuted"]) == 0
    assert f"{terminal.program()} run pokhrel_lamsal -p" in capsys.readouterr().out
    for line in f"{terminal.program()} --version", f"{terminal.jupyterlab(Path())} --version":
        assert subprocess.run(line, shell=True, capture_output=True).returncode == 0


@pytest.mark.skipif(sys.platform == "win32", reason="it needs sh")
def test_an_awkward_path_is_one_word_that_starts_with_no_quote():
    word = terminal.quoted(Path("/my files/it's $HOME"))
    assert word[0] == "/" and shlex.split(word) == ["/my files/it's $HOME"]
