"""Which files of the user's a kernel reads, so that a batch knows when a set is out of date.

Python tells its audit hooks of each file that it opens, also for an import, and of each folder that
it lists. What another program reads cannot be seen, so a run that starts one is always out of date.
"""

import hashlib
import json
import os
import site
import sys
import sysconfig
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from helpers.files.environment import PACKAGE
from helpers.files.folders import digest

LOG = "reads.jsonl"  # in a kernel's folder
OPENS, LISTS = {"open", "sqlite3.connect"}, {"os.listdir", "os.scandir"}
STARTS = {"subprocess.Popen", "os.system", "os.posix_spawn", "os.forkpty"}
EVENTS = OPENS | LISTS | STARTS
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


def watch(folder: str, ours: Iterable[str]) -> None:
    """From now on, log in this folder what is not `ours`, just before it is first read."""
    homes = [folder, str(PACKAGE), *ours, *LIBRARIES, "/proc", "/sys", "/dev"]
    elsewhere = tuple(os.path.join(os.path.abspath(home), "") for home in homes)
    known: set[str] = set()  # those that are logged, or that the kernel has itself written anew
    log = os.open(os.path.join(folder, LOG), os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def note(found: Mapping[str, str]) -> None:
        os.write(log, f"{json.dumps(found)}\n".encode())

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event not in EVENTS:
            return
        if event in STARTS:
            return note(UNSEEN)
        caller = sys._getframe(1).f_code
        is_search = event in LISTS and "importlib" in caller.co_filename
        if is_search or "rmtree" in caller.co_name or isinstance(arguments[0], int):
            return
        path = os.path.abspath(os.fsdecode(arguments[0] or "."))
        with suppress(ValueError):
            path = source_from_cache(path)
        flags = arguments[2] if event == "open" else os.O_RDONLY
        is_only_added_to = flags & os.O_WRONLY and not flags & os.O_TRUNC
        if not (is_only_added_to or path in known or os.path.join(path, "").startswith(elsewhere)):
            known.add(path)
            if not flags & (os.O_TRUNC | os.O_EXCL):
                note({path: contents(path)})

    sys.addaudithook(hook)


def logged(folder: Path) -> dict[str, str]:
    lines = (folder / LOG).read_bytes().splitlines()
    return {path: found for line in lines for path, found in json.loads(line).items()}


@cache
def installed() -> list[str]:
    """The names and versions of the libraries, whose files are not logged."""
    return sorted(path.name for home in LIBRARIES for path in Path(home).glob("*.*-info"))
