"""Where the notebooks and their audits are, and what the command tells a kernel on the side."""

import os
from pathlib import Path

AUDIT = "PREDPREY_AUDIT"  # the variable that names the audit which was sent with a notebook
NO_FIGURES = "PREDPREY_NO_FIGURES"  # and the one that is not empty if nothing is to be drawn
PACKAGE = Path(__file__).parent.parent
INSTALLED = (PACKAGE / "notebooks").is_dir()  # a wheel carries the notebooks inside the package
NOTEBOOKS = (PACKAGE if INSTALLED else PACKAGE.parent) / "notebooks"
OUR_PAPERS = NOTEBOOKS / "audits" / "model_made.txt"  # read in text copies, and worded by a model
MODEL_MADE = OUR_PAPERS.read_text(encoding="utf-8").split() if OUR_PAPERS.is_file() else []


def audit_beside(folder: Path, paper: str) -> Path | None:
    """The audit for a notebook in this folder: its own, or else one that we ship."""
    places = (home / "audits" / f"{paper}.py" for home in (folder, NOTEBOOKS))
    return next((place for place in places if place.is_file()), None)


def this_kernels_audit(paper: str) -> Path | None:
    """JupyterLab and nbval start a kernel in the notebook's folder."""
    if AUDIT not in os.environ:
        return audit_beside(Path(), paper)
    return sent if (sent := Path(os.environ[AUDIT])).is_file() else None
