"""Run many jobs side by side, with a progress bar, writing each folder as its job ends."""

import itertools
import os
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

from helpers import kernel, outputs
from helpers.kernel import Job, Outcome
from helpers.papers import Paper
from helpers.parameters import InputError

TIMEOUT = 600.0


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def job_for(paper: Paper, parameters: dict[str, Any], timeout: float = TIMEOUT) -> Job:
    return Job(paper.name, paper.text, parameters, "output_dir" in paper.parameters, timeout)


@contextmanager
def local(width: int) -> Iterator[Any]:
    """A way to start jobs here. Threads are enough, as the work is done in the kernels."""
    with ThreadPoolExecutor(width) as pool:
        try:
            yield lambda job: pool.submit(kernel.execute, job)
        except BaseException:
            kernel.stop_all()
            raise


def run_jobs(jobs: Mapping[Path, Job], width: int) -> dict[Path, tuple[str, str]]:
    """The status and cause for each folder. At most `width` jobs are in hand at any time."""
    waiting = iter(jobs)
    statuses: dict[Path, tuple[str, str]] = {}
    running: dict[Future[Outcome], Path] = {}
    with local(width) as submit, tqdm(total=len(jobs), unit="run", disable=not jobs) as bar:
        while True:
            for folder in itertools.islice(waiting, width - len(running)):
                running[submit(jobs[folder])] = folder
            if not running:
                return statuses
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                folder = running.pop(future)
                status, error = statuses[folder] = store(folder, future)
                if status != "ok":
                    bar.write(f"{folder}: {error}", file=sys.stderr)
                bar.set_postfix_str(folder.name, refresh=False)
                bar.update()


def store(folder: Path, future: Future[Outcome]) -> tuple[str, str]:
    try:
        outcome = future.result()
        outputs.publish(folder, outcome.files)
    except (InputError, OSError) as error:
        return "failed", str(error)
    return outcome.status, outcome.error
