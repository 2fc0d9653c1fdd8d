"""`make` runs the code of the folder that it is in. A stand-in for pip keeps this off the net."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from harness import ROOT, contents

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("make"), reason="no make here")]

# Like the real ones, these write absolute paths into a script and into site-packages.
PIP = """
import pathlib, shutil, sys, sysconfig
site = pathlib.Path(sysconfig.get_path("purelib"))
shutil.rmtree(site / "helpers", ignore_errors=True)
if "--editable" in sys.argv:
    (site / "project.pth").write_text(str(pathlib.Path.cwd()))
else:
    shutil.copytree("helpers", site / "helpers")
for name in "pip", "jupyter":
    script = pathlib.Path(sys.prefix, "bin", name)
    if not script.exists():
        start = f"#!/bin/sh\\n'''exec' \\"{sys.executable}\\" \\"$0\\" \\"$@\\"\\n' '''\\n"
        script.write_text(start + "import helpers; print(helpers.WORD)")
        script.chmod(0o755)
"""
VENV = """
import subprocess, sys
subprocess.run([sys.executable, "-P", "-m", "venv", "--without-pip", sys.argv[1]], check=True)
"""


def make(folder):
    """What `make lab` runs prints a word from the helpers that it finds."""
    line = ["make", "--no-print-directory", "-C", folder, "lab", f"PYTHON={sys.executable}"]
    done = subprocess.run(line, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    return done.stdout


def edit(folder):
    Path(folder, "helpers/__init__.py").write_text("WORD = 'the edited one'")


@pytest.fixture(autouse=True)
def a_clone_that_is_set_up(away_from_the_checkout, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("MAKEFLAGS", "")
    shutil.copytree(ROOT / "tools", "my clone/tools")
    shutil.copy(ROOT / "Makefile", "my clone")
    Path("my clone/helpers").mkdir()
    files = {"helpers/__init__.py": "WORD = 'original'", "pip.py": PIP, "venv.py": VENV}
    for name, text in (files | {"requirements.txt": "", "pyproject.toml": ""}).items():
        Path("my clone", name).write_text(text)
    assert make("my clone").endswith("original\n")
    Path("my clone/.venv/added").touch()


def test_with_nothing_to_set_up_nothing_is_installed():
    assert "pip" not in make("my clone")


@pytest.mark.parametrize("is_linked", [False, True])
def test_a_copy_runs_its_own_code_and_leaves_the_original_alone(is_linked):
    before = contents("my clone")
    shutil.copytree("my clone", "copy", symlinks=True)
    if is_linked:
        shutil.rmtree("copy/.venv")
        Path("copy/.venv").symlink_to(Path("my clone/.venv").resolve())
    edit("copy")
    assert make("copy").endswith("the edited one\n") and "pip" not in make("copy")
    assert contents("my clone").items() >= before.items()


def test_a_renamed_clone_sets_itself_up_again_and_says_so():
    Path("my clone").rename("renamed")
    said = make("renamed")
    assert "made for another folder" in said and said.endswith("original\n")


def test_an_installed_copy_gives_way_and_other_packages_stay():
    subprocess.run([".venv/bin/python", "-m", "pip", "install", "."], cwd="my clone", check=True)
    edit("my clone")
    assert make("my clone").endswith("the edited one\n") and Path("my clone/.venv/added").exists()


def test_helpers_from_a_pythonpath_are_refused_by_name(monkeypatch):
    other = shutil.copytree("my clone/helpers", Path("other/helpers").resolve())
    monkeypatch.setenv("PYTHONPATH", str(other.parent))
    said = make("my clone")
    assert f"takes helpers from {other}" in said and "original" not in said


def test_a_link_to_an_empty_environment_is_installed_into():
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", "elsewhere"], check=True)
    shutil.rmtree("my clone/.venv")
    Path("my clone/.venv").symlink_to(Path("elsewhere").resolve())
    assert make("my clone").endswith("original\n")
    assert Path("my clone/.venv").is_symlink() and Path("elsewhere/bin/jupyter").exists()


@pytest.mark.parametrize("is_too_old", [False, True])
def test_an_environment_of_another_python_is_made_anew(is_too_old):
    [site] = Path("my clone/.venv/lib").glob("python3*/site-packages")
    if is_too_old:
        (site / "old.pth").write_text("import sys; sys.version_info = (3, 10, 0)")
        (site / "project.pth").unlink()
    else:
        site.parent.rename("my clone/.venv/lib/python3.0")
    said = make("my clone")
    assert "It is made anew" in said and said.endswith("original\n")
