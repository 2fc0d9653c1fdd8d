"""Exchange some files of a folder for others: all of them, or none.

The new files are first written in full, to one side. Then come only renames, which need no space,
and which a journal allows to be undone: at once if one fails, or later if the process is killed.
"""

import json
import os
import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from helpers.inputs.values import InputError

SIDE = ".predprey-exchange"
JOURNAL = f"{SIDE}/renames.json"


def is_inside(folder: Path, name: str) -> bool:
    return folder.resolve() in (folder / name).resolve().parents


def wherever(folder: Path, name: str) -> Path:
    """A file, even if an exchange was killed just after moving it aside."""
    return folder / name if (folder / name).exists() else folder / SIDE / "old" / name


def swap(
    folder: Path, leaving: Sequence[str], arriving: Mapping[str, bytes], kept: Mapping[str, str]
) -> None:
    """Files leave, and then arrive, in the order given. Those `kept` only get new names."""
    present = (name for name in leaving if os.path.lexists(folder / name))
    renames = [(name, kept.get(name, f"{SIDE}/old/{name}")) for name in present]
    renames += [(f"{SIDE}/new/{name}", name) for name in arriving]
    name = ""
    try:
        for name, content in arriving.items():
            with_parents(folder / SIDE / "new" / name).write_bytes(content)
        (folder / JOURNAL).write_text(json.dumps(renames))
        for source, target in renames:
            name = min(source, target, key=len)
            if (folder / source).is_dir():
                raise IsADirectoryError("it is a folder")
            os.replace(folder / source, with_parents(folder / target))
        (folder / JOURNAL).unlink()
    except OSError as error:
        raise InputError(
            f"{folder / name} cannot be replaced or written ({error.strerror or error}), so the "
            "folder is left as it was; is the file open elsewhere, or the disk full?"
        ) from error
    finally:
        undo(folder)


def undo(folder: Path) -> None:
    """Take back an exchange that did not finish, and clear away what any has left to one side."""
    renames = []
    with suppress(FileNotFoundError, ValueError):  # a journal cut short came before any rename
        renames = json.loads((folder / JOURNAL).read_bytes())
    for source, target in reversed(renames):
        is_done = os.path.lexists(folder / target) and not os.path.lexists(folder / source)
        if is_done and is_inside(folder, source) and is_inside(folder, target):
            os.replace(folder / target, folder / source)
    (folder / JOURNAL).unlink(missing_ok=True)
    shutil.rmtree(folder / SIDE, ignore_errors=True)


def with_parents(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path
