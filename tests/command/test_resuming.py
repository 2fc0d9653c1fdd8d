"""What a stopped, failed or outdated batch leaves for the next one."""

import sys
from pathlib import Path

import pytest
from harness import write_notebook
from toy import alive, make_toy, started, summary, until

from helpers.cli import main
from helpers.cli.workers import pool

PATIENT = """
import os, pathlib, time
pathlib.Path("log", f"{os.getppid()}-{os.getpid()}").touch()
time.sleep(90)
pathlib.Path("outlived").touch()
"""


def test_a_set_that_failed_is_run_again():
    arguments = make_toy(["a,1,raise"])
    assert [main(arguments), main(arguments)] == [1, 1]
    assert len(started()) == 2 and summary()[0]["status"] == "failed"


def test_a_set_is_to_run_again_once_its_audit_has_changed(capsys):
    Path("audits").mkdir()
    Path("audits/toy.py").write_text("SYSTEM = {'u': '-u'}")
    assert main(arguments := make_toy(["a,1,"])) == 0
    assert main([*arguments, "--dry-run"]) == 0 and "0 of 1 runs are" in capsys.readouterr().out
    Path("audits/toy.py").write_text("SYSTEM = {'u': '-2 u'}")
    assert main([*arguments, "--dry-run"]) == 0 and "1 of 1 runs are" in capsys.readouterr().out


def test_the_old_summary_is_gone_before_a_changed_set_begins():
    """The notebook copies what a kill at that moment would leave."""
    source = "import os, shutil\nif os.path.exists('out/a'): shutil.copytree('out', 'killed')"
    write_notebook(Path("own.ipynb"), "x = 0", source)
    for x in 1, 2:
        Path("sets.csv").write_text(f"name,x\na,{x}\n")
        assert main(["batch", "own.ipynb", "sets.csv", "--out=out"]) == 0
    assert [(row["x"], row["status"]) for row in summary("killed")] == [("2", "pending")]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="a kernel's parent is not the launcher there")
def test_a_stopped_commands_kernel_ends_though_the_launcher_serves_another(monkeypatch):
    """The other command is that of `one_launcher`."""

    def interrupted(*running, **options):
        until(started)
        raise KeyboardInterrupt

    monkeypatch.setattr(pool, "wait", interrupted)
    Path("log").mkdir()
    write_notebook(Path("own.ipynb"), "x = 0", PATIENT)
    assert main(["run", "own.ipynb"]) == 130
    [(launcher, kernel)] = started()
    until(lambda: not alive(kernel))
    assert alive(launcher) and not Path("outlived").exists()
