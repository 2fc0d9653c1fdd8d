"""The two Makefile steps that change committed files: `figures RUN TARGET` and `refresh`."""

import sys
import tempfile
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

from helpers.cli import papers, report
from helpers.cli.workers import pool
from helpers.cli.workers.jobs import Outcomes, job_for
from helpers.files import exchange, folders
from helpers.files.environment import NOTEBOOKS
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


def refresh() -> None:
    """Execute the notebooks at their defaults, and store them without what varies between runs."""
    import nbformat

    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        jobs = {Path(p.name): replace(job_for(p, {}), takes_folder=False) for p in papers.bundled()}
        outcomes: Outcomes = {}
        pool.run_jobs(jobs, pool.local(), outcomes)
        if not all(outcome.is_ok for outcome in outcomes.values()):
            raise InputError("a notebook failed, so none was stored")
        for paper in papers.bundled():
            notebook = nbformat.read(Path(paper.name, f"{paper.name}.ipynb"), 4)
            notebook.metadata = nbformat.reads(paper.text, 4).metadata
            notebook.metadata.pop("papermill", None)
            for cell in notebook.cells:
                cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
            name = f"{paper.name}.ipynb"
            exchange.swap(NOTEBOOKS, [name], {name: nbformat.writes(notebook).encode() + b"\n"})


if __name__ == "__main__":
    try:
        match sys.argv[1:]:
            case ["figures", run, target]:
                with folders.exclusive(Path(run)):
                    copy_figures(Path(run), Path(target))
            case ["refresh"]:
                refresh()
            case _:
                sys.exit(__doc__)
    except (InputError, OSError) as error:
        sys.exit(f"predprey: {error}")
