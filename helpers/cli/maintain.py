"""The last step of `make`: from the folder of a run to figures/."""

import sys
from pathlib import Path

from helpers.cli import papers, report
from helpers.files import folders
from helpers.files.values import InputError


def copy_figures(run: Path, target: Path) -> None:
    """Copy a complete run without its notebooks. All is read and checked before any is written."""
    copies = {}
    for name in (paper.name for paper in papers.bundled()):
        folders.read_results(run / name)
        names = [n for n in folders.manifest(run / name)["files"] if not n.endswith(".ipynb")]
        copies[target / name] = {n: (run / name / n).read_bytes() for n in names}
        folders.check_free(target / name, names)
    folders.check_free(target, [folders.README])
    for folder, files in copies.items():
        folders.publish(folder, files)
    report.write_report(target)


if __name__ == "__main__":
    try:
        with folders.exclusive(run := Path(sys.argv[1])):
            copy_figures(run, Path(sys.argv[2]))
    except (InputError, OSError) as error:
        sys.exit(f"predprey: {error}")
