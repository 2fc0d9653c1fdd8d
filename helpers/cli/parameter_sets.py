"""From a batch file to checked parameter sets, with every fault reported at once."""

import itertools
import math
import re
import reprlib
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from helpers.cli import batch_formats
from helpers.cli.papers import Paper
from helpers.files.folders import digest
from helpers.files.values import GROUPED, InputError, next_name, refuse

MOST_SETS = 10_000
LONGEST_NAME = 200
DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # no folder on Windows

Raw = tuple[str, dict[str, Any]]  # where a set is in its file, and its values by typed name


@dataclass(frozen=True)
class ParameterSet:
    name: str
    values: dict[str, Any]

    @property
    def folder(self) -> str:
        """The name if that is safe on any system, and otherwise a plain form of it with a hash.

        A set without a name is known by its values, so inserting a row disturbs no other.
        """
        if not self.name:
            return f"set-{digest(self.values)}"
        letters = unicodedata.normalize("NFKD", self.name).encode("ascii", "ignore").decode()
        plain = re.sub(r"[^\w-]+", "_", letters).strip("_-")[:60]
        safe = plain == self.name and not DEVICES.fullmatch(plain)
        return plain if safe else f"{plain or 'set'}-{digest(self.name)}"


def check_count(count: int) -> None:
    if not count:
        raise InputError("holds no parameter sets")
    if count > MOST_SETS:
        raise InputError(f"holds more than the limit of {MOST_SETS} sets; split it up")


def decimal_mark(rows: list[batch_formats.Row], delimiter: str) -> str:
    """The mark that the file's unambiguous numbers use, which decides what "1,500" means."""
    clear = [cell for _, cells in rows for cell in cells if not GROUPED.fullmatch(cell)]
    marks = {
        m[1] for cell in clear if (m := re.fullmatch(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?", cell))
    }
    return "both" if len(marks) > 1 else marks.pop() if marks else "," if delimiter == ";" else "."


def from_table(text: str, names: list[str], problems: list[str]) -> tuple[list[Raw], str]:
    ((line, header), *rows), delimiter = batch_formats.read_table(text, names, MOST_SETS + 1)
    if not rows and not batch_formats.known(header, names):
        raise InputError("has no header row of parameter names")
    check_count(len(rows))
    columns = checked_names([name for name in header if name], names, f"row {line}", problems)
    found = []
    for line, cells in rows:
        pairs = list(itertools.zip_longest(header, cells, fillvalue=""))
        for i, (name, cell) in enumerate(pairs, 1):
            if cell and not name:
                problems.append(
                    f"row {line}, column {i}: {reprlib.repr(cell)} has no name above it"
                )
        found.append((f"row {line}", {name: cell for name, cell in pairs if name in columns}))
    return found, decimal_mark(rows, delimiter) if len(header) > 1 else "."


def from_document(document: Any, paper: Paper, names: list[str], problems: list[str]) -> list[Raw]:
    """A list of sets, or a grid: a mapping whose lists are combined in every way."""
    if isinstance(document, dict) and list(document) in (["sets"], ["grid"]):
        [document] = document.values()
    if isinstance(document, list):
        check_count(len(document))
        places = {f"set {i}": item for i, item in enumerate(document, 1)}
        problems += [
            f"{place} is not a mapping of names to values"
            for place, item in places.items()
            if not isinstance(item, dict)
        ]
        return [(place, item) for place, item in places.items() if isinstance(item, dict)]
    if not isinstance(document, dict) or not document:
        raise InputError("must hold a list of sets, or a grid of names and lists of values")
    axes = {}
    for typed, name in checked_names(list(document), names, "grid", problems).items():
        values = document[typed]
        takes_list = name in paper.parameters and isinstance(paper.parameters[name].default, list)
        several = isinstance(values, list) and (
            not takes_list or any(isinstance(v, list) for v in values)
        )
        axes[typed] = values if several else [values]
        problems += [f"grid: {typed} has an empty list of values"] * (values == [])
    check_count(math.prod(len(values) or 1 for values in axes.values()))
    return [("grid", dict(zip(axes, values))) for values in itertools.product(*axes.values())]


def checked_names(
    typed: list[str], names: list[str], place: str, problems: list[str]
) -> dict[str, str]:
    """The parameter that each usable typed name means."""
    found: dict[str, str] = {}
    for word in typed:
        try:
            hint = len(problems) < 1000
            found[word] = next_name(word, names, found.values(), any_case=True, hint=hint)
        except InputError as error:
            problems.append(f"{place}: {error}")
    return found


def read_sets(path: Path, paper: Paper, encoding: str | None = None) -> list[ParameterSet]:
    names = [name for name in dict.fromkeys([*paper.parameters, "name"]) if name != "output_dir"]
    problems: list[str] = []
    try:
        text, decimal = batch_formats.read_text(path, names, encoding), "."
        parse = {
            ".json": batch_formats.read_json,
            ".yaml": batch_formats.read_yaml,
            ".yml": batch_formats.read_yaml,
        }.get(path.suffix.lower())
        if parse:
            raw = from_document(parse(text), paper, names, problems)
        else:
            raw, decimal = from_table(text, names, problems)
    except InputError as error:
        raise InputError(f"{path} {error}") from None
    sets: list[ParameterSet] = []
    quick = {"audit": False} if "audit" in paper.parameters else {}  # unless a set asks for it
    taken: dict[str, str] = {}
    for place, cells in raw:
        label, values = "", dict(quick)
        for typed, name in checked_names(list(cells), names, place, problems).items():
            if (value := cells[typed]) in (None, ""):
                continue
            try:
                if name in paper.parameters:
                    values[name] = paper.parameters[name].convert(value, decimal)
                elif not isinstance(value, str) or len(label := value.strip()) > LONGEST_NAME:
                    raise InputError(
                        f"name = {reprlib.repr(value)} must be text, up to {LONGEST_NAME} letters"
                    )
            except InputError as error:
                problems.append(f"{place}{'' if parse else f', column {typed}'}: {error}")
        sets.append(ParameterSet(label, values))
        if label and (folder := sets[-1].folder.casefold()) in taken:
            problems.append(
                f"{place}: the name {reprlib.repr(label)} is already used in {taken[folder]}"
            )
        taken.setdefault(sets[-1].folder.casefold(), place)
    refuse(f"{path}, {problem}" for problem in dict.fromkeys(problems))
    return sets
