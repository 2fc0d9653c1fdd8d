"""Does .venv run this folder's code, and may we install into it? The Makefile asks.

A virtual environment holds absolute paths. So the scripts of a copied one, pip among them, run the
original's Python, and that imports the original's helpers. And after a plain `pip install .`, it
imports a copy that no edit reaches.

Nothing is ever deleted. A probe answers by its exit status, as a Python may print on starting.
"""

import itertools
import os
import re
import subprocess
import sys
from pathlib import Path

VENV = Path(".venv")
OWNER = VENV / ".made-for"  # holds the path of the folder for which it was made, or found empty
SCRIPTS = ["pip", "predprey", "jupyter", "pytest"]
INTERPRETER = re.compile(r"""^(?:#!|'''exec' ["']?)(/.*)/bin/python""", re.MULTILINE)

# Without its pyvenv.cfg, an environment's Python is the one that made it. After an upgrade, that
# looks for its packages in a folder that is not there. And `activate` is the last file to be made.
IS_WHOLE = """
import os, sys, sysconfig
parts = sysconfig.get_path("purelib"), ".venv/bin/activate"
is_whole = os.path.samefile(sys.prefix, ".venv") and all(map(os.path.exists, parts))
sys.exit(sys.version_info < (3, 11) or not is_whole)
"""
IS_EMPTY = """
import os, re, sys, sysconfig
names = {re.split("[-.]", name)[0] for name in os.listdir(sysconfig.get_path("purelib"))}
seeds = "pip setuptools wheel packaging pkg_resources distutils _distutils_hack _virtualenv"
sys.exit(not names <= {*seeds.split(), "sitecustomize", "__pycache__", "README"})
"""
RUNS_OURS = """
import importlib.util, os, sys
found = getattr(importlib.util.find_spec("helpers"), "origin", None) or "nowhere"
if os.path.realpath(found) != os.path.realpath("helpers/__init__.py"):
    sys.exit(
        f"predprey: .venv takes helpers from {found}, and not from this folder. "
        "Unset PYTHONPATH if it leads there, or else move .venv away."
    )
"""
UNFIT = ".venv was made for another folder, or is not whole, or its Python is changed or too old"
IN_USE = "holds packages, was not made for this folder, and does not run its code"


def passes(probe: str, flag: str = "-I", stderr: "int | None" = subprocess.DEVNULL) -> bool:
    """By default in isolation, as PYTHONPATH says nothing of whose the environment is."""
    line = [str(VENV / "bin" / "python"), flag, "-B", "-c", probe]
    try:
        return not subprocess.run(line, stdout=subprocess.DEVNULL, stderr=stderr).returncode
    except OSError:
        return False


def works_here() -> bool:
    """Whether it is whole, and its scripts start its own Python."""
    scripts = (VENV / "bin" / name for name in SCRIPTS)
    texts = (script.read_text(errors="surrogateescape") for script in scripts if script.exists())
    homes = {Path(home).resolve() for text in texts for home in INTERPRETER.findall(text)}
    return homes <= {VENV.resolve()} and passes(IS_WHOLE)


def was_made_for_us() -> bool:
    return OWNER.exists() and OWNER.read_bytes() == bytes(Path.cwd())


def holds_anything() -> bool:
    return bool({*os.listdir(VENV)} - {OWNER.name}) if VENV.is_dir() else os.path.lexists(VENV)


def set_aside(why: str) -> None:
    names = (f"{VENV}-old-{number}" for number in itertools.count(1))
    aside = next(name for name in names if not os.path.lexists(name))
    VENV.rename(aside)
    print(f"{why}. It is now {aside}, with all that it holds, and a new .venv is made.")


def prepare() -> None:
    """Leave an environment that we may install into, or a folder in which to make one; or stop."""
    if holds_anything() and not works_here():
        set_aside(UNFIT)
    if holds_anything() and (was_made_for_us() or passes(RUNS_OURS)):
        return
    if holds_anything() and not passes(IS_EMPTY):
        if not VENV.is_symlink():  # under another name its scripts would no longer work
            sys.exit(
                f"predprey: .venv {IN_USE}, so it is left as it is, and nothing is installed.\n"
                "For a new one, rename it. To let make upgrade its packages, first run: "
                ".venv/bin/python -m pip install --editable ."
            )
        set_aside(f".venv is a link to an environment that {IN_USE}")
    VENV.mkdir(exist_ok=True)
    OWNER.write_bytes(bytes(Path.cwd()))


if __name__ == "__main__":
    if sys.argv[1:] == ["prepare"]:
        prepare()
    elif sys.argv[1:] == ["whole"]:
        sys.exit(None if works_here() else f"predprey: {UNFIT}, so nothing is installed")
    else:
        sys.exit(not (works_here() and passes(RUNS_OURS, "-P", None) and passes(RUNS_OURS)))
