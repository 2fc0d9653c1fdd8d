"""Run many jobs side by side, and write each one's folder as it ends."""

import itertools
import os
import sys
import threading
import uuid
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from tqdm import tqdm

from helpers.cli import execution, kernels, papers
from helpers.cli.execution import Job, Outcome
from helpers.files import folders
from helpers.files.values import InputError

TIMEOUT = 600.0
FAILED = ".failed.ipynb"  # ends the name of a failed notebook that lies beside good results

# A pool gives a way to start a job, and a way to ask how many may run at once just now.
Workers = tuple[Callable[[Job], Future[Outcome]], Callable[[], int]]
Pool = AbstractContextManager[Workers]
Statuses = dict[Path, tuple[str, str]]  # the status and its cause, by folder


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def job_for(
    paper: papers.Paper, overrides: dict[str, object], timeout: float = TIMEOUT, draws: bool = True
) -> Job:
    fingerprint = folders.digest(
        [paper.defaults | overrides, paper.digest, papers.helpers_digest()], 32
    )
    takes_folder, values = "output_dir" in paper.parameters, paper.injected | overrides
    return Job(
        paper.name, paper.text, paper.audit, values, takes_folder, timeout, fingerprint, draws
    )


def check_paper(folder: Path, name: str) -> None:
    """Refuse a folder that holds the run of another notebook."""
    notebooks = [file for file in folders.manifest(folder)["files"] if file.endswith(".ipynb")]
    if notebooks and not {f"{name}.ipynb", name + FAILED} & {*notebooks}:
        raise InputError(
            f"{folder} holds a run of {notebooks[0].removesuffix('.ipynb')}, which one of {name} "
            "will not replace; choose another --out"
        )


def check_folders(jobs: Mapping[Path, Job]) -> None:
    for folder, job in jobs.items():
        folders.check_free(folder, [folders.RESULTS, f"{job.name}.ipynb"])
        check_paper(folder, job.name)


@contextmanager
def local(width: int | None = None) -> Iterator[Workers]:
    """A pool on this machine. Threads are enough, as the work is done in the kernels.

    One job more than may run is under way, so that its kernel is ready when its turn comes.
    """
    owner, size = uuid.uuid4().hex, width or cores()
    turn = threading.Semaphore(size)
    with ThreadPoolExecutor(size + 1) as threads:
        try:
            yield lambda job: threads.submit(execution.execute, job, owner, turn), lambda: size + 1
        finally:
            kernels.stop(owner)


def run_jobs(jobs: Mapping[Path, Job], pool: Pool, statuses: Statuses) -> None:
    """Fill in `statuses` as jobs end. A terminal gets a progress bar, and a file a line a job."""
    if not jobs:
        return
    with pool as workers, tqdm(total=len(jobs), unit="run", disable=None) as bar:
        for count, (folder, future) in enumerate(as_they_end(jobs, workers), 1):
            status, cause = statuses[folder] = store(folder, jobs[folder], future)
            if cause or bar.disable:
                line = f"[{count}/{len(jobs)}] {folder}: {status}{cause and ': '}{cause}"
                bar.write(line, file=sys.stderr)
            bar.set_postfix_str(folder.name, refresh=False)
            bar.update()


def as_they_end(jobs: Mapping[Path, Job], workers: Workers) -> Iterator[tuple[Path, Future]]:
    """Only running jobs are held, so memory stays flat."""
    (submit, width), waiting, left = workers, iter(jobs), len(jobs)
    running: dict[Future, Path] = {}
    while left:
        for folder in itertools.islice(waiting, max(0, width() - len(running))):
            running[submit(jobs[folder])] = folder
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            left -= 1
            yield running.pop(future), future


def store(folder: Path, job: Job, future: Future[Outcome]) -> tuple[str, str]:
    """Whatever goes wrong with one job, a lost worker or a full disk, must not stop the others."""
    try:
        outcome = future.result()
        notes = {
            "status": outcome.status,
            "error": outcome.error,
            "fingerprint": job.fingerprint,
            "figures": job.draws,
        }
        if outcome.status == "ok" or not folders.is_complete(folder):
            folders.publish(folder, outcome.files, notes=notes)
            return outcome.status, outcome.error
        cause = f"{outcome.error} (the folder keeps its earlier results)"
        evidence = {job.name + FAILED: outcome.files[f"{job.name}.ipynb"]}
        evidence |= {name: data for name, data in outcome.files.items() if name == execution.STDERR}
        folders.publish(folder, evidence, keep=True, notes={"error": cause})
        return outcome.status, cause
    except InputError as error:
        return "failed", str(error)
    except Exception as error:
        return "failed", f"{type(error).__name__}: {error}"
