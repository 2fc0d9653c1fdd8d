"""Run many jobs side by side, with a progress bar, writing each folder as its job ends."""

import itertools
import os
import sys
import uuid
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from tqdm import tqdm

from helpers.cli import execution, papers
from helpers.cli.execution import Job, Outcome
from helpers.files import folders

TIMEOUT = 600.0

# A pool gives a way to start a job, and a way to ask how many may run at once just now.
Workers = tuple[Callable[[Job], Future[Outcome]], Callable[[], int]]
Pool = AbstractContextManager[Workers]
Statuses = dict[Path, tuple[str, str]]  # the status and its cause, by folder


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def job_for(paper: papers.Paper, parameters: dict[str, object], timeout: float = TIMEOUT) -> Job:
    fingerprint = folders.digest([parameters, paper.digest, papers.helpers_digest()], 32)
    takes_folder = "output_dir" in paper.parameters
    return Job(paper.name, paper.text, paper.audit, parameters, takes_folder, timeout, fingerprint)


def check_folders(jobs: Mapping[Path, Job]) -> None:
    for folder, job in jobs.items():
        folders.check_free(folder, [folders.RESULTS, f"{job.name}.ipynb"])


@contextmanager
def local(width: int | None = None) -> Iterator[Workers]:
    """A pool on this machine. Threads are enough, as the work is done in the kernels."""
    owner, size = uuid.uuid4().hex, width or cores()
    with ThreadPoolExecutor(size) as threads:
        try:
            yield lambda job: threads.submit(execution.execute, job, owner), lambda: size
        finally:
            execution.stop(owner)


def run_jobs(jobs: Mapping[Path, Job], pool: Pool, statuses: Statuses) -> None:
    """Fill in `statuses` as jobs end. Only running jobs are held, so memory stays flat."""
    if not jobs:
        return
    waiting = iter(jobs)
    running: dict[Future[Outcome], Path] = {}
    with pool as (submit, width), tqdm(total=len(jobs), unit="run") as bar:
        while bar.n < len(jobs):
            for folder in itertools.islice(waiting, max(0, width() - len(running))):
                running[submit(jobs[folder])] = folder
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                folder = running.pop(future)
                status, error = statuses[folder] = store(folder, jobs[folder], future)
                if status != "ok":
                    bar.write(f"{folder}: {error}", file=sys.stderr)
                bar.set_postfix_str(folder.name, refresh=False)
                bar.n += 1
                bar.refresh()


def store(folder: Path, job: Job, future: Future[Outcome]) -> tuple[str, str]:
    """Whatever goes wrong with one job, a lost worker or a full disk, must not stop the others."""
    try:
        outcome = future.result()
        notes = {"status": outcome.status, "error": outcome.error, "fingerprint": job.fingerprint}
        folders.publish(folder, outcome.files, notes=notes)
    except Exception as error:
        return "failed", f"{type(error).__name__}: {error}"
    return outcome.status, outcome.error
