"""Where the notebooks and their audits are, and what the command tells a kernel on the side."""

import json
import os
import runpy
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from helpers.inputs.values import InputError

AUDIT = "PREDPREY_AUDIT"  # the variable that names the audit which was sent with a notebook
NO_FIGURES = "PREDPREY_NO_FIGURES"  # and the one that is not empty if nothing is to be drawn
IN_BATCH = "PREDPREY_IN_BATCH"  # and the one that is not empty for a set of a batch
PACKAGE = Path(__file__).parent.parent
INSTALLED = (PACKAGE / "notebooks").is_dir()  # a wheel carries the notebooks inside the package
NOTEBOOKS = (PACKAGE if INSTALLED else PACKAGE.parent) / "notebooks"
OUR_PAPERS = NOTEBOOKS / "audits" / "model_made.txt"  # read in text copies, and worded by a model
MODEL_MADE = OUR_PAPERS.read_text(encoding="utf-8").split() if OUR_PAPERS.is_file() else []


def audit_beside(folder: Path, paper: str) -> Path | None:
    """The audit for a notebook in this folder: its own, or else one that we ship."""
    places = (home / "audits" / f"{paper}.py" for home in (folder, NOTEBOOKS))
    return next((place for place in places if place.is_file()), None)


def our_essay(paper: str) -> Any:
    """The one in our folder, if any. A kernel cannot see its own notebook."""
    with suppress(OSError, ValueError):
        return json.loads((NOTEBOOKS / f"{paper}.ipynb").read_bytes())


def load_audit(paper: str) -> dict[str, Any]:
    """The names in this kernel's. JupyterLab and nbval start a kernel in the notebook's folder."""
    path = Path(os.environ[AUDIT]) if AUDIT in os.environ else audit_beside(Path(), paper)
    if not (path and path.is_file()):
        remedy = "write one, or set audit = False in the first cell"
        raise InputError(f"there is no audits/{paper}.py beside the notebook: {remedy}")
    return run_once(str(path), path.read_bytes())


@lru_cache(maxsize=1)
def run_once(path: str, source: bytes) -> dict[str, Any]:
    """And again only when its source has changed."""
    return runpy.run_path(path)
