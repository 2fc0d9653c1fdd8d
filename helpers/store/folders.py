"""Writing a folder of results safely, and reading `results.json` back."""

import csv
import hashlib
import io
import json
import os
import re
import sys
from collections.abc import Container, Iterable, Mapping
from contextlib import AbstractContextManager
from fnmatch import fnmatchcase
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from helpers.inputs.values import DECIMAL, InputError
from helpers.store import exchange

FORMAT = 1
RESULTS = "results.json"
README = "README.md"
MODEL = "model.xml"
PICTURES = ["summary.png", "summary.pdf"]
# A user's own file may well have one of these names. Ours then takes another.
COMMON_NAMES = [README, MODEL, *PICTURES, "extra_*.pdf"]
MANIFEST = ".predprey.json"  # the files in a folder that we wrote, and their digests
LOCK = ".predprey.lock"
FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")  # how text starts that a spreadsheet would run


def digest(value: Any, length: int = 10) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:length]


def to_json(value: Any) -> bytes:
    return (json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()


def to_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    """UTF-8 CSV. Text that a spreadsheet would take for a formula gets a leading apostrophe."""

    def inert(cell: Any) -> Any:
        formula = isinstance(cell, str) and FORMULA.match(cell)
        return f"'{cell}" if formula and not DECIMAL.fullmatch(cell) else cell

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(inert, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def manifest(folder: Path) -> dict[str, Any]:
    """What we last wrote in a folder. Names that lead out of the folder are dropped."""
    try:
        record = json.loads(exchange.wherever(folder, MANIFEST).read_bytes())
        return {**record, "files": [n for n in record["files"] if exchange.is_inside(folder, n)]}
    except (OSError, ValueError, KeyError, TypeError):
        return {"files": []}


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def changed(folder: Path, names: Iterable[str]) -> list[str]:
    """Those of our files that are not known to be as we wrote them."""
    record = manifest(folder)
    present = (name for name in names if name in record["files"] and (folder / name).is_file())
    digests = record.get("digests", {})
    return [name for name in present if checksum((folder / name).read_bytes()) != digests.get(name)]


def names_to_keep(folder: Path, names: Iterable[str]) -> dict[str, str]:
    """A free one for each, such as summary-kept-1.csv."""
    paths = {name: Path(name) for name in names}
    for number in count(1):
        new = {n: p.with_stem(f"{p.stem}-kept-{number}").as_posix() for n, p in paths.items()}
        if not any(os.path.lexists(folder / name) for name in new.values()):
            break
    return new


def is_complete(folder: Path) -> bool:
    """Whether it holds the results of a run that ended well."""
    record = manifest(folder)
    has_results = RESULTS in record["files"] and (folder / RESULTS).exists()
    return has_results or record.get("status") == "ok"


def spare(name: str) -> str:
    stem, _, kind = name.rpartition(".")
    return f"{stem}-predprey.{kind}" if any(fnmatchcase(name, n) for n in COMMON_NAMES) else name


def our_readme(folder: Path) -> str | None:
    ours = (name for name in (README, spare(README)) if name in manifest(folder)["files"])
    return next((name for name in ours if (folder / name).is_file()), None)


def check_free(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder in which writing these files would replace somebody else's."""
    if blocking := [path for path in [folder, *folder.parents] if path.is_file()]:
        raise InputError(f"{blocking[0]} is a file, where a folder is needed")
    present = [name for name in names if os.path.lexists(folder / name)]
    if foreign := sorted(set(present) - set(manifest(folder)["files"])):
        raise InputError(
            f"{folder} holds {', '.join(foreign)}, which predprey did not write and will not "
            "replace; move that away or choose another folder"
        )


def publish(
    folder: Path, files: Mapping[str, bytes], keep: bool | Container[str] = False, notes: Any = None
) -> None:
    """Put `files` in a folder in place of those we wrote before. `keep` spares some, or all.

    Either all of that happens or none of it. `results.json` leaves first and arrives last, so a
    folder that has one is complete. A file that has changed since we wrote it is the user's, and
    is kept under another name.
    """
    check_free(folder, [])
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / LOCK):
        exchange.undo(folder)
        record = manifest(folder)
        ours = record["files"]
        taken = {name for name in files if name not in ours and os.path.lexists(folder / name)}
        files = {spare(name) if name in taken else name: data for name, data in files.items()}
        check_free(folder, files)

        staying = ours if keep is True else keep or []
        kept = [name for name in ours if name in staying and name not in files]
        leaving = sorted(set(ours) - set(kept), key=lambda name: (name != RESULTS, name))
        theirs = [n for n in changed(folder, leaving) if (folder / n).read_bytes() != files.get(n)]
        aside = names_to_keep(folder, theirs)
        known = record.get("digests", {})
        digests = {name: known[name] for name in kept if name in known}
        digests |= {name: checksum(content) for name, content in files.items()}
        record = (record if keep else {}) | (notes or {})
        record |= {"files": sorted([*kept, *files]), "digests": dict(sorted(digests.items()))}
        arriving = {name: files[name] for name in sorted(files, key=lambda name: name == RESULTS)}
        exchange.swap(folder, [*leaving, MANIFEST], {MANIFEST: to_json(record), **arriving}, aside)
    if aside:
        why = "you have changed" if known.keys() >= aside.keys() else "you may have changed"
        first, *others = (folder / name for name in aside.values())
        more = f", and likewise {len(others)} more" if others else ""
        print(f"predprey: a file that {why} is kept as {first}{more}", file=sys.stderr)


def exclusive(folder: Path) -> AbstractContextManager[Any]:
    """Let one command at a time work in a folder. The lock dies with its process."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".predprey-command.lock")
    try:
        return lock.acquire(timeout=0)
    except Timeout:
        print(f"predprey: waiting for another command to finish with {folder}", file=sys.stderr)
        return lock.acquire()


def read_results(folder: Path) -> dict[str, Any]:
    path = folder / RESULTS
    try:
        results = json.loads(path.read_bytes())
    except ValueError as error:
        raise InputError(f"{path} is not valid JSON: {error}") from None
    if not isinstance(results, dict):
        raise InputError(f"{path} does not hold a JSON object")
    found = results.get("format", FORMAT)
    if found != FORMAT:
        raise InputError(f"{path} has format {found!r}; this predprey reads format {FORMAT}")
    return results
