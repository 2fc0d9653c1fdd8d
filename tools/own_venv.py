"""Does .venv run this folder's code? The Makefile asks, and needs nothing installed to do so.

A virtual environment holds absolute paths. So the scripts of a copied one, pip among them, run the
original's Python, and that imports the original's helpers. And after a plain `pip install .`, it
imports a copy that no edit reaches.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

VENV = Path(".venv")
SCRIPTS = ["pip", "predprey", "jupyter", "pytest"]
INTERPRETER = re.compile(r"""^(?:#!|'''exec' ["']?)(/.*)/bin/python""", re.MULTILINE)
IS_FIT = (  # after an upgrade, a Python looks for its packages in a folder that is not there
    "import os, sys, sysconfig; "
    "print(sys.version_info >= (3, 11) and os.path.isdir(sysconfig.get_path('purelib')))"
)


def answer(*arguments: str) -> str:
    """What its Python prints."""
    try:
        done = subprocess.run([VENV / "bin" / "python", *arguments], capture_output=True, text=True)
    except OSError:
        return ""
    return done.stdout.strip()


def was_made_here() -> bool:
    """Whether its Python is still the same and recent enough, and its scripts start that one."""
    scripts = (VENV / "bin" / name for name in SCRIPTS)
    texts = (script.read_text(errors="surrogateescape") for script in scripts if script.exists())
    homes = {Path(home).resolve() for text in texts for home in INTERPRETER.findall(text)}
    return answer("-c", IS_FIT) == "True" and homes <= {VENV.resolve()}


def helpers_found() -> str:
    return answer("-P", "-c", "import helpers; print(helpers.__file__)")


def fault() -> str:
    """Why it would not run this folder's code, if there is a reason."""
    if not was_made_here():
        return ".venv was made for another folder, or its Python is gone, changed or too old"
    found = helpers_found()
    if Path(found).resolve() != Path("helpers", "__init__.py").resolve():
        return f".venv takes helpers from {found or 'nowhere'}, and not from this folder"
    return ""


def clear() -> None:
    """Remove one that an install would not mend, or through which it would reach another's."""
    if VENV.is_symlink() and fault() and (helpers_found() or not was_made_here()):
        print(f"{fault()}. Only the link is removed.")
        VENV.unlink()
    elif (VENV / "pyvenv.cfg").exists() and not was_made_here():
        print(f"{fault()}. It is made anew, without any packages that you added to it.")
        shutil.rmtree(VENV)


if __name__ == "__main__":
    if sys.argv[1:] == ["clear"]:
        clear()
    elif why := fault():
        sys.exit(f"predprey: {why}. Unset PYTHONPATH if it leads there, or else remove .venv.")
