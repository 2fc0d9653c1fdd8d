"""A pool on a Dask cluster. The notebook goes out with each job, and its files come back."""

import asyncio
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from helpers.cli import papers
from helpers.cli.terminal import notice
from helpers.cli.workers import kernels, one_job
from helpers.cli.workers.jobs import Job, Outcome
from helpers.cli.workers.pool import Workers
from helpers.inputs.values import InputError

CONNECT = 10  # seconds to wait for the scheduler
PATIENCE = 60  # seconds to wait for a worker when there is none
MOST_LOSSES = 3  # times that one job may lose all the workers that it was offered to
EMPTY = {"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}


async def flaw(helpers_digest: str, owner: str) -> str:
    """Runs on a worker, and says why it cannot do our jobs, if it cannot."""
    if papers.helpers_digest() != helpers_digest:
        return "it has another version of predprey"
    trial = Job(papers.Paper("trial", EMPTY, Path()), {}, one_job.START_SECONDS)
    return (await asyncio.to_thread(one_job.execute, trial, owner)).error


class Crew:
    """The workers of a cluster that have our code, and have shown that they can run a notebook."""

    def __init__(self, client: Any, address: str) -> None:
        self.client = client
        self.address = address
        self.owner = uuid.uuid4().hex
        self.flaws: dict[str, Any] = {}  # of every worker seen so far; "" for a good one
        self.threads: dict[str, int] = {}  # of the good workers that are there now
        self.last_seen = time.monotonic()

    def muster(self, width: int | None) -> int:
        """Try out any new worker, and say how many jobs may be under way."""
        try:
            present = self.client.nthreads()
            if new := [worker for worker in present if worker not in self.flaws]:
                self.try_out(new)
        except Exception as error:
            lost = f"lost the scheduler at {self.address}; run this again to go on"
            raise InputError(lost) from error
        self.threads = {worker: n for worker, n in present.items() if not self.flaws[worker]}
        if self.threads:
            self.last_seen = time.monotonic()
        elif present and all(self.flaws.values()):
            raise InputError("no worker can do these runs; install the same predprey on all")
        elif time.monotonic() - self.last_seen > PATIENCE:
            raise InputError(f"the scheduler at {self.address} has had no workers for {PATIENCE} s")
        return width or sum(self.threads.values()) or 1

    def try_out(self, workers: list[str]) -> None:
        digest = papers.helpers_digest()
        self.flaws |= self.client.run(flaw, digest, self.owner, workers=workers, on_error="return")
        for worker in filter(self.flaws.get, workers):
            notice(f"the worker {worker} is left out: {self.flaws[worker]}")

    def execute(self, job: Job) -> Outcome:
        """Dask moves a job between the workers that it was given, but not to their successors."""
        for _ in range(MOST_LOSSES):
            chosen = list(self.threads)
            while not chosen and self.client.status == "running":
                time.sleep(0.2)
                chosen = list(self.threads)
            task = self.client.submit(one_job.execute, job, self.owner, workers=chosen, pure=False)
            while self.threads.keys() & chosen:
                with suppress(TimeoutError):
                    return task.result(timeout=1)
            task.cancel()
        raise InputError(f"its workers were lost {MOST_LOSSES} times")


@contextmanager
def remote(address: str, width: int | None = None) -> Iterator[Workers]:
    """By default, as many jobs at once as the workers have threads."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install distributed") from None
    try:
        client = Client(address, timeout=CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot use the scheduler at {address}: {error}") from None
    crew = Crew(client, address)
    with client:
        try:
            yield Workers(crew.execute, lambda: crew.muster(width))
        finally:
            crew.threads = {}
            with suppress(Exception):  # the cluster may be gone already
                client.run(kernels.stop, crew.owner, on_error="ignore")
