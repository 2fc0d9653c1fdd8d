"""Which files of the user's a kernel reads, so that a batch knows when a set is out of date.

Python tells its audit hooks of each file that it opens, also for an import, and of each folder that
it lists. What another program reads cannot be seen, so a run that starts one, or opens a database,
is always out of date.
"""

import hashlib
import json
import os
import site
import sys
import sysconfig
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from importlib.util import source_from_cache
from pathlib import Path
from traceback import walk_stack
from typing import Any

from helpers.inputs.environment import PACKAGE
from helpers.store.folders import digest

LOG = "reads.jsonl"  # in a kernel's folder
LISTS = {"os.listdir", "os.scandir"}
STARTS = {"subprocess.Popen", "os.system", "os.posix_spawn", "os.forkpty", "sqlite3.connect"}
EVENTS = {"open", *LISTS, *STARTS}
QUESTIONS = {os.path: ["exists", "isfile", "isdir"], Path: ["exists", "is_file", "is_dir"]}
UNSEEN = {"": "what another program has read"}  # which no file's contents ever equal
LIBRARIES = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]


def contents(path: str) -> str:
    """A digest of a file, or of the names in a folder. It is empty if there is neither."""
    with suppress(OSError):
        if os.path.isdir(path):
            return digest(sorted(os.listdir(path)), 32)
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:32]
    return ""


class Watch:
    """Logs in a kernel's folder each file that is not `ours`, just before it is first read."""

    def __init__(self, folder: str, ours: Iterable[str], modules: Iterable[str]) -> None:
        homes = [folder, str(PACKAGE), *ours, *LIBRARIES, "/proc", "/sys", "/dev"]
        self.elsewhere = tuple(os.path.join(os.path.abspath(home), "") for home in homes)
        self.modules = list(modules)  # the folders from which the user's are imported
        self.known: set[str] = set()  # those that are logged, or that the kernel has written anew
        self.log = os.open(os.path.join(folder, LOG), os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def begin(self) -> None:
        sys.addaudithook(self.hear)
        sys.meta_path.append(self)
        for owner, names in QUESTIONS.items():
            for name in names:
                setattr(owner, name, self.overheard(getattr(owner, name)))

    def write(self, found: Mapping[str, str]) -> None:
        os.write(self.log, f"{json.dumps(found)}\n".encode())

    def note(self, file: Any, is_read: bool = True) -> None:
        path = os.path.abspath(os.fsdecode(file or "."))
        with suppress(ValueError):
            path = source_from_cache(path)
        if path not in self.known and not os.path.join(path, "").startswith(self.elsewhere):
            self.known.add(path)
            if is_read:
                self.write({path: contents(path)})

    def hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in EVENTS:
            return
        if event in STARTS:
            return self.write(UNSEEN)
        caller = sys._getframe(1).f_code
        is_search = event in LISTS and "importlib" in caller.co_filename
        if is_search or "rmtree" in caller.co_name or isinstance(arguments[0], int):
            return
        flags = arguments[2] if event == "open" else os.O_RDONLY
        is_new = flags & (os.O_TRUNC | os.O_EXCL)
        if is_new or not flags & os.O_WRONLY:
            self.note(arguments[0], is_read=not is_new)

    def is_users_call(self) -> bool:
        files = (frame.f_code.co_filename for frame, _ in walk_stack(sys._getframe(2)))
        caller = next(file for file in files if not file.startswith("<frozen"))
        return not caller.startswith(self.elsewhere)

    def overheard(self, question: Callable[..., bool]) -> Callable[..., bool]:
        """A file that the user's code looks for in vain may be there next time."""

        def ask(path: Any, **options: Any) -> bool:
            if not (answer := question(path, **options)) and self.is_users_call():
                with suppress(TypeError, ValueError):
                    self.note(path)
            return answer

        return ask

    def find_spec(self, name: str, *_: Any) -> None:
        """And so may a module. Python asks this finder last."""
        for folder in self.modules if self.is_users_call() else []:
            for ending in "", ".py":
                self.note(os.path.join(folder, *name.split(".")) + ending)


def logged(folder: Path) -> dict[str, str]:
    lines = (folder / LOG).read_bytes().splitlines()
    return {path: found for line in lines for path, found in json.loads(line).items()}


@cache
def installed() -> list[str]:
    """The names and versions of the libraries, whose files are not logged."""
    return sorted(path.name for home in LIBRARIES for path in Path(home).glob("*.*-info"))
