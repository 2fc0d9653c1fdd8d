"""Kernels on this very interpreter, from launchers that are kept from one job to the next."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from helpers.cli import launcher

MAY_FORK = sys.platform == "linux"  # Windows cannot, and macOS's own libraries do not survive it
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
INLINE = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}


def kill_tree(process: psutil.Process) -> None:
    with suppress(psutil.Error):
        for one in [process, *process.children(recursive=True)]:
            with suppress(psutil.Error):
                one.kill()


class Launcher:
    """Our end of one `launcher` process, and of the kernel that it has running."""

    def __init__(self) -> None:
        self.log = tempfile.TemporaryFile("a+b")  # noqa: SIM115
        mode = "fork" if MAY_FORK else "once"
        self.process = psutil.Popen(
            [sys.executable, "-P", launcher.__file__, str(os.getpid()), mode],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.log,
            bufsize=0,
            env={**ONE_THREAD, **os.environ, **INLINE},
            start_new_session=True,  # Ctrl-C is for the command to deal with
        )
        self.kernel: psutil.Process | None = None
        self.is_late = False

    def start_kernel(self, connection: Path, environment: dict[str, str]) -> None:
        if pid := self.ask(json.dumps([str(connection), environment])):
            self.kernel = psutil.Process(pid)

    def has_kernel(self) -> bool:
        with suppress(psutil.Error):
            return self.kernel is not None and self.kernel.status() != psutil.STATUS_ZOMBIE
        return False

    def end_kernel(self) -> tuple[int, str]:
        """Its exit code, and all that it wrote to stderr."""
        if self.kernel:
            kill_tree(self.kernel)
        code, self.kernel = self.ask("") or self.process.poll() or 0, None
        self.log.seek(0)
        written = self.log.read().decode(errors="replace")
        self.log.truncate(0)
        return code, written

    def ask(self, line: str) -> int:
        """The launcher's answer; or if it has ended, 0."""
        with suppress(OSError):
            self.process.stdin.write(f"{line}\n".encode())
            for reply in self.process.stdout:
                if reply.startswith(launcher.ANSWER.encode()):
                    return int(reply.split(b":")[1])
        self.process.wait()
        return 0

    def time_out(self) -> None:
        self.is_late = True
        self.kill()

    def kill(self) -> None:
        for process in filter(None, [self.kernel, self.process]):
            kill_tree(process)

    def close(self) -> None:
        self.kill()
        self.process.communicate()
        self.log.close()


# One Dask worker may serve several commands, so a launcher at work has an owner.
_lock = threading.Lock()
_idle: list[Launcher] = []
_busy: dict[Launcher, str] = {}
_stopped: set[str] = set()


@contextmanager
def borrowed(owner: str, seconds: float) -> Iterator[Launcher]:
    """A launcher that is killed, with its kernel, after so long or when its owner stops."""
    with _lock:
        if owner in _stopped:
            raise InterruptedError("the command was stopped")
        while _idle and _idle[-1].process.poll() is not None:
            _idle.pop().close()
        one = _idle.pop() if _idle else Launcher()
        _busy[one] = owner
    alarm = threading.Timer(seconds, one.time_out)
    alarm.start()
    is_sound = False
    try:
        yield one
        is_sound = True
    finally:
        alarm.cancel()
        alarm.join()
        with _lock:
            del _busy[one]
            if is_sound and not one.is_late and owner not in _stopped:
                _idle.append(one)
            else:
                one.close()


def stop(owner: str) -> None:
    """Kill the kernels that one command has running here, and let it start no more."""
    with _lock:
        _stopped.add(owner)
        for one in (one for one, whose in _busy.items() if whose == owner):
            one.kill()
        while _idle:
            _idle.pop().close()
