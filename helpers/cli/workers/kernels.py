"""Kernels on this very interpreter, from one launcher that serves all the jobs of a process."""

import json
import math
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from subprocess import PIPE, STDOUT
from time import monotonic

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
        self.lock = threading.Lock()
        self.said = ""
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
                if line.strip():
                    self.said += line
            self.process.wait()
            return None


_lock = threading.Lock()
_launcher: Launcher | None = None
_is_served: dict[str, bool] = {}  # of each command so far; a Dask worker may serve several at once


def launcher_for(owner: str) -> Launcher:
    global _launcher
    with _lock:
        if not _is_served.setdefault(owner, True):
            raise InterruptedError("the command was stopped")
        if not _launcher or _launcher.process.poll() is not None:
            _launcher = Launcher()
        return _launcher


def stop(owner: str) -> None:
    """End one command's kernels, and let it start no more. The launcher goes with the last."""
    with _lock:
        _is_served[owner] = False
        if _launcher and not any(_is_served.values()):
            kill_tree(_launcher.process)
            _launcher.process.wait()


class Kernel:
    """The kernel of one job, with its files in a folder. Its owner is the command that wants it."""

    def __init__(self, folder: Path, owner: str) -> None:
        self.launcher = launcher_for(owner)
        self.folder = folder
        self.owner = owner
        self.process: psutil.Process | None = None
        self.deadline = math.inf
        self.lateness = ""
        self.is_late = False
        self.has_ended = threading.Event()

    def allow(self, seconds: float, lateness: str) -> None:
        """So long from now, whatever was allowed before. `lateness` is what to say after that."""
        self.deadline = monotonic() + seconds
        self.lateness = lateness

    def start(self, environment: dict[str, str], beside: str, ours: list[str]) -> None:
        threading.Thread(target=self.watch).start()
        request = [str(self.folder), os.getcwd(), os.getpid(), environment, beside, ours]
        if pid := self.launcher.ask(request):
            self.process = psutil.Process(pid)

    def watch(self) -> None:
        """Kill it once it is late or unwanted; or the launcher, if that is late in starting it."""
        while not self.has_ended.wait(0.1):
            self.is_late |= monotonic() > self.deadline
            if self.is_late or (self.process and not _is_served[self.owner]):
                kill_tree(self.process or self.launcher.process)

    def is_alive(self) -> bool:
        return bool(self.process and is_alive(self.process))

    def end(self) -> tuple[int, str]:
        """Its exit code, and all that it wrote to stderr; or if it never began, the launcher's."""
        self.has_ended.set()
        if not self.process:
            return self.launcher.process.poll() or 0, self.launcher.said
        kill_tree(self.process)
        code = self.launcher.ask(self.process.pid) or 0
        log = self.folder / STDERR
        return code, log.read_text("utf-8", "replace") if log.exists() else ""
