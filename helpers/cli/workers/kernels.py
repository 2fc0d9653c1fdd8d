"""Kernels on this very interpreter, from one launcher that serves all the jobs of a process."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import PIPE, STDOUT

import psutil

from helpers.cli.workers import kernel_launcher
from helpers.cli.workers.kernel_launcher import ANSWER, STDERR, is_alive, kill_tree

# Windows cannot fork, and macOS's own libraries do not survive it.
MAY_FORK = sys.platform == "linux" and not os.environ.get("PREDPREY_NO_FORK")
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
INLINE = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
QUIET = {"PYDEVD_DISABLE_FILE_VALIDATION": "1"}  # or ipykernel's debugger prints a warning


class Launcher:
    """Our end of a `kernel_launcher`. `said` is all that it has printed besides its answers."""

    def __init__(self) -> None:
        self.lock, self.said = threading.Lock(), ""
        self.process = psutil.Popen(
            [sys.executable, "-P", kernel_launcher.__file__, "fork" if MAY_FORK else "spawn"],
            stdin=PIPE,
            stdout=PIPE,
            stderr=STDOUT,
            bufsize=0,
            env={**ONE_THREAD, **os.environ, **INLINE, **QUIET},
            start_new_session=True,  # Ctrl-C is for the command to deal with, also on Windows:
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def ask(self, request: object) -> int | None:
        """The launcher's answer, unless it has ended."""
        with self.lock:
            with suppress(OSError):
                self.process.stdin.write(f"{json.dumps(request)}\n".encode())
            for line in (raw.decode(errors="replace") for raw in self.process.stdout):
                if line.startswith(ANSWER):
                    return int(line.removeprefix(ANSWER))
                self.said += line if line.strip() else ""
            self.process.wait()
            return None


class Kernel:
    """The kernel of one job, with its files in a folder. Its owner is the command that wants it."""

    def __init__(self, source: Launcher, folder: Path, owner: str) -> None:
        self.launcher, self.folder, self.owner = source, folder, owner
        self.process: psutil.Process | None = None
        self.alarm: threading.Timer | None = None
        self.lateness = ""  # why it was killed, if for being late

    def start(self, environment: dict[str, str]) -> None:
        if pid := self.launcher.ask([str(self.folder), environment, os.getpid()]):
            self.process = psutil.Process(pid)

    def is_alive(self) -> bool:
        return bool(self.process and self.owner not in _stopped and is_alive(self.process))

    def allow(self, seconds: float, lateness: str) -> None:
        """Kill it so long from now, whatever was allowed before; or the launcher, if that hangs."""

        def time_out() -> None:
            self.lateness = lateness
            kill_tree(self.process or self.launcher.process)

        if self.alarm:
            self.alarm.cancel()
        self.alarm = threading.Timer(seconds, time_out)
        self.alarm.start()

    def end(self) -> tuple[int, str]:
        """Its exit code, and all that it wrote to stderr; or if it never began, the launcher's."""
        if self.alarm:
            self.alarm.cancel()
        process, self.process, log = self.process, None, self.folder / STDERR
        if not process:
            return self.launcher.process.poll() or 0, self.launcher.said
        kill_tree(process)
        code = self.launcher.ask(process.pid) or 0
        return code, log.read_text("utf-8", "replace") if log.exists() else ""


# One Dask worker may serve several commands at once.
_lock = threading.Lock()
_launcher: Launcher | None = None
_kernels: set[Kernel] = set()
_stopped: set[str] = set()


@contextmanager
def new_kernel(folder: Path, owner: str) -> Iterator[Kernel]:
    global _launcher
    with _lock:
        if owner in _stopped:
            raise InterruptedError("the command was stopped")
        if not _launcher or _launcher.process.poll() is not None:
            _launcher = Launcher()
        _kernels.add(kernel := Kernel(_launcher, folder, owner))
    try:
        yield kernel
    finally:
        kernel.end()
        with _lock:
            _kernels.remove(kernel)


def stop(owner: str) -> None:
    """Kill one command's kernels, and let it start no more. The launcher goes with the last."""
    with _lock:
        _stopped.add(owner)
        for kernel in _kernels:
            if kernel.owner == owner and (process := kernel.process):
                kill_tree(process)
        if _launcher and all(kernel.owner in _stopped for kernel in _kernels):
            kill_tree(_launcher.process)
            _launcher.process.wait()
