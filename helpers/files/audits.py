"""Where a paper's audit module is: beside its notebook, or else among those that we ship."""

import os
from pathlib import Path

from helpers.files import environment

PACKAGE = Path(__file__).parent.parent
INSTALLED = (PACKAGE / "notebooks").is_dir()  # a wheel carries the notebooks inside the package
NOTEBOOKS = (PACKAGE if INSTALLED else PACKAGE.parent) / "notebooks"


def beside(folder: Path, paper: str) -> Path | None:
    """The audit for a notebook in this folder."""
    places = (home / "audits" / f"{paper}.py" for home in (folder, NOTEBOOKS))
    return next((place for place in places if place.is_file()), None)


def for_this_kernel(paper: str) -> Path | None:
    """JupyterLab and nbval start a kernel in the notebook's folder."""
    if environment.AUDIT not in os.environ:
        return beside(Path(), paper)
    return sent if (sent := Path(os.environ[environment.AUDIT])).is_file() else None
