"""Run many jobs side by side, and write each one's folder as it ends."""

import os
import sys
import uuid
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from helpers.cli.terminal import notice
from helpers.cli.workers import kernels
from helpers.cli.workers.jobs import Job, Outcome, Outcomes, store
from helpers.cli.workers.one_job import execute
from helpers.inputs.values import InputError

FILES_A_JOB = 20  # it holds 16 open, in its sockets and their event loop


class Workers(NamedTuple):
    execute: Callable[[Job], Outcome]
    capacity: Callable[[], int]  # how many jobs may be under way just now


Pool = AbstractContextManager[Workers]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def affordable(width: int) -> int:
    """No more jobs at once than the limit on open files allows, as libzmq aborts beyond it."""
    limit = os.sysconf("SC_OPEN_MAX") if hasattr(os, "sysconf") else -1
    most = max(1, limit // FILES_A_JOB - 2)
    if limit < 0 or width <= most:
        return width
    notice(f"the limit of {limit} open files allows {most} jobs at a time; ulimit -n raises it")
    return most


@contextmanager
def local(width: int | None = None) -> Iterator[Workers]:
    """A pool on this machine."""
    owner = uuid.uuid4().hex
    size = affordable(width or cores())
    try:
        yield Workers(lambda job: execute(job, owner), lambda: size)
    finally:
        kernels.stop(owner)


def run_jobs(jobs: Mapping[Path, Job], pool: Pool, outcomes: Outcomes) -> None:
    """Fill in `outcomes` as jobs end. A terminal gets a progress bar, and a file a line a job.

    Threads are enough, as the work is done in the kernels. Only running jobs hold any memory.
    """
    if not jobs:
        return
    waiting = iter(jobs)
    running: dict[Future[Outcome], Path] = {}
    count = 0
    bar = tqdm(total=len(jobs), unit="run", disable=None)
    with bar, ThreadPoolExecutor(len(jobs)) as threads, pool as workers:
        while count < len(jobs):
            for folder in islice(waiting, max(0, workers.capacity() - len(running))):
                running[threads.submit(workers.execute, jobs[folder])] = folder
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                folder = running.pop(future)
                count += 1
                status, cause, *_ = outcomes[folder] = collect(folder, jobs[folder], future)
                if cause or bar.disable:
                    said = f"{status}: {cause}" if cause else status
                    bar.write(f"[{count}/{len(jobs)}] {folder}: {said}", file=sys.stderr)
                bar.set_postfix_str(folder.name, refresh=False)
                bar.update()


def collect(folder: Path, job: Job, future: Future[Outcome]) -> Outcome:
    """Whatever goes wrong with one job, a lost worker or a full disk, must not stop the others."""
    try:
        return store(folder, job, future.result())
    except InputError as error:
        return Outcome("failed", str(error))
    except Exception as error:
        return Outcome("failed", f"{type(error).__name__}: {error}")
