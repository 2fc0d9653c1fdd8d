"""`make` runs the code of the folder that it is in. A stand-in for pip keeps this off the net."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from harness import ROOT, contents, slow

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="no make here")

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


def environment(place, *packages):
    line = [sys.executable, "-m", "venv", "--without-pip", "--prompt=theirs", place]
    subprocess.run(line, check=True)
    for package in packages:
        (site_of(place) / package).mkdir()
    return Path(place).resolve()


def site_of(place):
    return next(Path(place, "lib").glob("python3*/site-packages"))


def link_to(place):
    shutil.rmtree("my clone/.venv")
    Path("my clone/.venv").symlink_to(place)


@pytest.fixture(autouse=True)
def a_clone_that_is_set_up(away_from_the_checkout, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("MAKEFLAGS", "")
    monkeypatch.setenv("CDPATH", ".")  # with which cd prints where it has gone
    shutil.copytree(ROOT / "tools", "my clone/tools")
    shutil.copy(ROOT / "Makefile", "my clone")
    Path("my clone/helpers").mkdir()
    files = {"helpers/__init__.py": "WORD = 'original'", "pip.py": PIP, "venv.py": VENV}
    files |= dict.fromkeys(["requirements.txt", "pyproject.toml", "ensurepip.py"], "")
    for name, text in files.items():
        Path("my clone", name).write_text(text)
    assert make("my clone").endswith("original\n")
    Path("my clone/.venv/added").touch()


@pytest.mark.slow
def test_with_nothing_to_set_up_nothing_is_installed():
    assert "pip" not in make("my clone")


@pytest.mark.parametrize("is_linked", [False, True])
@pytest.mark.slow
def test_a_copy_runs_its_own_code_and_leaves_the_original_alone(is_linked):
    before = contents("my clone")
    shutil.copytree("my clone", "copy", symlinks=True)
    if is_linked:
        shutil.rmtree("copy/.venv")
        Path("copy/.venv").symlink_to(Path("my clone/.venv").resolve())
    edit("copy")
    assert make("copy").endswith("the edited one\n") and "pip" not in make("copy")
    assert contents("my clone").items() >= before.items()


@pytest.mark.slow
def test_a_renamed_clone_sets_itself_up_again_and_says_so():
    Path("my clone").rename("renamed")
    said = make("renamed")
    assert "made for another folder" in said and said.endswith("original\n")
    assert ".venv-old-1" in said and Path("renamed/.venv-old-1/added").exists()


def test_an_installed_copy_gives_way_and_other_packages_stay():
    subprocess.run([".venv/bin/python", "-m", "pip", "install", "."], cwd="my clone", check=True)
    edit("my clone")
    assert make("my clone").endswith("the edited one\n") and Path("my clone/.venv/added").exists()


@pytest.mark.slow
def test_helpers_from_a_pythonpath_are_refused_by_name(monkeypatch):
    other = shutil.copytree("my clone/helpers", Path("other/helpers").resolve())
    monkeypatch.setenv("PYTHONPATH", str(other.parent))
    said = make("my clone")
    assert f"takes helpers from {other}" in said and "original" not in said


@pytest.mark.slow
def test_a_link_to_an_empty_environment_is_installed_into():
    link_to(environment("elsewhere"))
    settings = Path("elsewhere/pyvenv.cfg").read_text()
    assert make("my clone").endswith("original\n")
    assert Path("elsewhere/pyvenv.cfg").read_text() == settings
    assert Path("my clone/.venv").is_symlink() and Path("elsewhere/bin/jupyter").exists()


@pytest.mark.parametrize("is_too_old", [False, True])
@pytest.mark.slow
def test_an_environment_of_another_python_is_made_anew(is_too_old):
    site = site_of("my clone/.venv")
    if is_too_old:
        (site / "old.pth").write_text("import sys; sys.version_info = (3, 10, 0)")
        (site / "project.pth").unlink()
    else:
        site.parent.rename("my clone/.venv/lib/python3.0")
    said = make("my clone")
    assert "a new .venv is made" in said and said.endswith("original\n")
    assert Path("my clone/.venv-old-1/added").exists()


@pytest.mark.parametrize("kind", ["another folder's", *slow("plain", "stamped", "with PYTHONPATH")])
def test_a_link_to_another_projects_environment_changes_nothing_there(kind, monkeypatch):
    link_to(theirs := environment("theirs", "numpy"))
    if kind != "plain":
        (theirs / ".ready").touch()
    if kind == "another folder's":
        (theirs / ".made-for").write_text("/another/folder")
    if kind == "with PYTHONPATH":
        monkeypatch.setenv("PYTHONPATH", os.path.abspath("my clone"))
        Path("my clone/venv.py").unlink()  # which would now find itself
    before = contents(theirs)
    said = make("my clone")
    assert "a link to an environment" in said and said.endswith("original\n")
    assert contents(theirs) == before and Path("my clone/.venv-old-1").resolve() == theirs


@pytest.mark.slow
def test_a_readers_own_environment_is_left_until_it_runs_this_code():
    shutil.rmtree("my clone/.venv")
    before = contents(theirs := environment("my clone/.venv", "numpy"))
    said = make("my clone")
    assert "left as it is" in said and "original" not in said and contents(theirs) == before
    subprocess.run(said.split("first run: ")[1].splitlines()[0].split(), cwd="my clone", check=True)
    assert make("my clone").endswith("original\n") and (site_of(theirs) / "numpy").exists()


@pytest.mark.parametrize("noise", ["a greeting", "a byte-order mark"])
@pytest.mark.slow
def test_what_a_healthy_environment_prints_does_not_matter(noise, monkeypatch):
    if noise == "a greeting":
        (site_of("my clone/.venv") / "greet.pth").write_text("import sys; print('Hello!')")
    else:
        monkeypatch.setenv("PYTHONIOENCODING", "utf-8-sig")
    assert "pip" not in make("my clone")
    Path("my clone/.venv/.ready").unlink()
    assert make("my clone").endswith("original\n") and Path("my clone/.venv/added").exists()


@pytest.mark.slow
def test_an_install_that_was_cut_short_goes_on():
    Path("my clone/.venv/.ready").unlink()
    (site_of("my clone/.venv") / "project.pth").rename(site_of("my clone/.venv") / "numpy")
    assert make("my clone").endswith("original\n") and Path("my clone/.venv/added").exists()


@pytest.mark.parametrize("part", ["pyvenv.cfg", *slow("bin/activate")])
def test_one_that_is_not_whole_is_made_anew_and_no_other_python_is_changed(part):
    Path("my clone/.venv", part).unlink()
    guard = "import os, sys\nassert os.path.samefile(sys.prefix, '.venv')\n"
    Path("my clone/pip.py").write_text(guard + PIP)
    said = make("my clone")
    assert "a new .venv is made" in said and said.endswith("original\n")
    assert Path("my clone/.venv", part).exists() and Path("my clone/.venv-old-1/added").exists()


@pytest.mark.slow
def test_a_terminal_of_the_lab_starts_in_the_project(monkeypatch):
    terminal = """import shlex, subprocess, sys
[line] = (word.split("=", 2)[2] for word in sys.argv if "shell_command" in word)
WORD = subprocess.check_output(shlex.split(line), cwd="helpers", text=True).strip()"""
    Path("my clone/helpers/__init__.py").write_text(terminal)
    monkeypatch.setenv("SHELL", shutil.which("pwd"))
    assert make("my clone").endswith(f"{Path('my clone').resolve()}\n")


@pytest.mark.slow
def test_the_terminals_of_the_lab_find_its_commands():
    Path("my clone/helpers/__init__.py").write_text("import shutil; WORD = shutil.which('pip')")
    assert make("my clone").endswith(f"{Path('my clone/.venv/bin/pip').resolve()}\n")
