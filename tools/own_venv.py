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


def was_made_here() -> bool:
    """Whether its Python is still there, and its scripts start that one."""
    scripts = (VENV / "bin" / name for name in SCRIPTS)
    texts = (script.read_text(errors="surrogateescape") for script in scripts if script.exists())
    homes = {Path(home).resolve() for text in texts for home in INTERPRETER.findall(text)}
    return (VENV / "bin" / "python").exists() and homes <= {VENV.resolve()}


def fault() -> str:
    """Why it would not run this folder's code, if there is a reason."""
    if not was_made_here():
        return ".venv was made for another folder, or its Python is gone"
    ask = [str(VENV / "bin" / "python"), "-P", "-c", "import helpers; print(helpers.__file__)"]
    found = subprocess.run(ask, capture_output=True, text=True).stdout.strip()
    if Path(found).resolve() != Path("helpers", "__init__.py").resolve():
        return f".venv takes helpers from {found or 'nowhere'}, and not from this folder"
    return ""


def clear() -> None:
    """Remove one that an install would not mend, or through which it would reach another's."""
    if VENV.is_symlink() and fault():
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
