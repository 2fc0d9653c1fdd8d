"""One run of one notebook: what goes out to a worker, what comes back, and where that is kept."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from helpers.cli import papers
from helpers.cli.workers import reads
from helpers.cli.workers.kernel_launcher import STDERR
from helpers.inputs.values import InputError
from helpers.store import folders

TIMEOUT = 600.0
FAILED = ".failed.ipynb"  # ends the name of a failed notebook that lies beside good results


@dataclass(frozen=True)
class Job:
    """All that a run needs, so that another machine can do it."""

    paper: papers.Paper
    overrides: dict[str, Any]
    timeout: float
    draws: bool = True
    in_batch: bool = False

    @property
    def parameters(self) -> dict[str, Any]:
        return self.paper.injected | self.overrides

    @property
    def fingerprint(self) -> str:
        """Changes with the parameters, the notebook, its audit, the helpers or a library."""
        values = self.paper.defaults | self.overrides
        code = [self.paper.digest, papers.helpers_digest(), reads.installed()]
        return folders.digest([values, *code], 32)

    @property
    def place(self) -> str:
        """From another, the same names would lead to other files."""
        return folders.digest([self.paper.folder, str(Path.cwd())])


class Outcome(NamedTuple):
    status: str  # "ok", "failed", "timeout" or "died"; or "pending"
    error: str = ""
    files: Mapping[str, bytes] = {}  # until they are stored
    reads: Mapping[str, str] = {}  # the user's files that the kernel read, and their digests

    @property
    def is_ok(self) -> bool:
        return self.status == "ok"


Outcomes = dict[Path, Outcome]  # by folder


def check_paper(folder: Path, name: str) -> None:
    """Refuse a folder that holds the run of another notebook."""
    notebooks = [file for file in folders.manifest(folder)["files"] if file.endswith(".ipynb")]
    if notebooks and not {f"{name}.ipynb", name + FAILED} & {*notebooks}:
        raise InputError(
            f"{folder} holds a run of {notebooks[0].removesuffix('.ipynb')}, which one of {name} "
            "will not replace; choose another --out"
        )


def holds_a_namesake(folder: Path, paper: papers.Paper) -> bool:
    """Whether what is there came from a notebook in another folder."""
    return bool(folders.manifest(folder).get("home", paper.home) != paper.home)


def check_folders(jobs: Mapping[Path, Job]) -> None:
    for folder, job in jobs.items():
        folders.check_free(folder, [folders.RESULTS, f"{job.paper.name}.ipynb"])
        check_paper(folder, job.paper.name)


def is_done(folder: Path, job: Job, contents: Callable[[str], str]) -> bool:
    """A run that has its figures also serves a job that wants none."""
    record = folders.manifest(folder)
    is_same = record.get("fingerprint") == job.fingerprint
    if read := record.get("reads"):
        is_same &= record.get("place") == job.place and all(contents(p) == read[p] for p in read)
    lacks_figures = job.draws and not record.get("figures")
    is_whole = all((folder / name).is_file() for name in record["files"])
    is_whole = is_whole and not folders.changed(folder, [folders.RESULTS])
    return is_same and is_whole and not lacks_figures and record.get("status") == "ok"


def store(folder: Path, job: Job, outcome: Outcome) -> Outcome:
    """A failure replaces no good results. Its notebook is put beside them."""
    status, error, files, read = outcome
    if not outcome.is_ok:
        folders.publish(folder, {}, keep=True)  # which puts back what a killed command moved aside
    if outcome.is_ok or not folders.is_complete(folder):
        made = {"fingerprint": job.fingerprint, "figures": job.draws, "home": job.paper.home}
        if read and job.in_batch:
            made |= {"reads": read, "place": job.place}
        folders.publish(folder, files, notes={"status": status, "error": error, **made})
    else:
        error += " (the folder keeps its earlier results)"
        evidence = {job.paper.name + FAILED: files[f"{job.paper.name}.ipynb"]}
        if STDERR in files:
            evidence[STDERR] = files[STDERR]
        folders.publish(folder, evidence, keep=True, notes={"error": error})
    return Outcome(status, error)
