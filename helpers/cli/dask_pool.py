"""A pool on a Dask cluster. The notebook goes out with each job, and its files come back."""

import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from helpers.cli import execution, papers
from helpers.cli.pool import Workers
from helpers.files.values import InputError

CONNECT = 10  # seconds to wait for the scheduler
PATIENCE = 60  # seconds to wait for a worker when there is none


def execute(job: execution.Job, owner: str, helpers_digest: str) -> execution.Outcome:
    """Runs on a worker, whose results count only if its code is ours."""
    if papers.helpers_digest() != helpers_digest:
        raise InputError("a worker has another version of predprey; install the same on all")
    return execution.execute(job, owner)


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
    owner, last_seen = uuid.uuid4().hex, time.monotonic()

    def capacity() -> int:
        nonlocal last_seen
        try:
            threads = sum(client.nthreads().values())
        except Exception as error:
            raise InputError(f"lost the scheduler at {address}; run this again to go on") from error
        if threads:
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > PATIENCE:
            raise InputError(f"the scheduler at {address} has had no workers for {PATIENCE} s")
        return width or threads or 1

    with client:
        executor = client.get_executor(pure=False)
        try:
            yield (
                lambda job: executor.submit(execute, job, owner, papers.helpers_digest()),
                capacity,
            )
        finally:
            with suppress(Exception):  # the cluster may be gone already
                client.run(execution.stop, owner)
