"""From a batch file to checked parameter sets, with every fault reported at once."""

import itertools
import math
import re
import reprlib
import unicodedata
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from helpers.cli.batch_files import decoding, nested, workbook
from helpers.cli.batch_files.tables import ERROR, Table
from helpers.cli.papers import Paper
from helpers.cli.terminal import rows_notice
from helpers.inputs.names import known, next_name
from helpers.inputs.values import InputError, refuse, to_exact, to_truth
from helpers.store.columns import NOTES
from helpers.store.folders import digest
from helpers.text.markdown import rounded

MOST_SETS = 10_000
LONGEST_NAME = 200
DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # no folder on Windows
RANGE = (
    "write three numbers, as in {from: 0, to: 4, by: 0.5}, with steps that lead towards the end; "
    "or {from: 1, to: 100, count: 3}, to which you may add log: true if both ends are above 0"
)
SPACES = "put a space after each colon, as in {from: 0, to: 4, by: 0.5}"
PARSERS = {".json": nested.read_json, ".yaml": nested.read_yaml, ".yml": nested.read_yaml}


@dataclass
class ParameterSet:
    name: str
    values: dict[str, Any]
    notes: dict[str, str] = field(default_factory=dict)  # free text, by its column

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


def by_steps(first: Any, last: Any, step: Any) -> list[float] | None:
    """In exact decimals, so that it meets its end if whole steps lead there."""
    if not step or (last - first) / step < 0:
        return None
    check_count(count := 1 + (last - first) // step)
    return [float(first + i * step) for i in range(count)]


def by_count(first: Any, last: Any, count: Any, is_log: bool) -> list[float] | None:
    """With both its ends. Equal factors are rounded, so that 10 is not 9.999999999999998."""
    if count % 1 or count < 1 + (first != last) or is_log and min(first, last) <= 0:
        return None
    check_count(count)
    shares = [Fraction(i, max(count - 1, 1)) for i in range(int(count))]
    if is_log:
        inner = (rounded(first ** (1 - share) * last**share) for share in shares[1:-1])
        return [float(first), *inner, float(last)][: int(count)]
    return [float(first + share * (last - first)) for share in shares]


def sequence(name: str, ends: dict[str, Any]) -> list[float]:
    if any(":" in key for key in ends):
        raise InputError(f"has a bad range for {name}; {SPACES}")
    spacing = "by" if "by" in ends else "count"
    try:
        first, last, size = (to_exact(ends[key], ".") for key in ("from", "to", spacing))
        is_log = to_truth(ends.get("log", "false"))
    except (KeyError, InputError):
        first, last, size, is_log = 0, 0, 0, False
    values = None
    if ends.keys() <= {"from", "to", spacing, "log"} and not (is_log and spacing == "by"):
        values = (
            by_steps(first, last, size) if "by" in ends else by_count(first, last, size, is_log)
        )
    if not values:
        raise InputError(f"has a bad range for {name}, {reprlib.repr(ends)}; {RANGE}")
    return values


class Reader:
    """Reads one file for one paper, and gathers its `problems` on the way."""

    def __init__(self, path: Path, paper: Paper) -> None:
        self.path = path
        self.paper = paper
        self.place = str(path)  # which may gain a sheet
        self.names = list(dict.fromkeys([*paper.defaults, "name"]))
        self.problems: list[str] = []

    def read(self, encoding: str | None) -> list[tuple[str, ParameterSet]]:
        """Each set, with its place in the file."""
        data = decoding.read_bytes(self.path)
        names = self.names + NOTES
        most = MOST_SETS + 1
        if data.startswith(workbook.OLD_START):
            raise InputError("is an old or locked workbook; save the sheet as CSV or as .xlsx")
        if data.startswith(workbook.START):
            self.place, rows = workbook.read(self.path, data)
            return self.from_table(Table(rows, names, most))
        text = decoding.decode(self.path, data, encoding)
        if parse := PARSERS.get(self.path.suffix.lower()):
            return self.from_document(parse(text))
        return self.from_table(Table(text, names, most))

    def from_table(self, table: Table) -> list[tuple[str, ParameterSet]]:
        if not table.rows and not known(table.header.cells, self.names):
            raise InputError("has no header row of parameter names")
        check_count(len(table.rows))
        meanings = self.meanings(table.columns(), f"row {table.header.number}")
        found = []
        decimal = table.decimal
        for row in table.rows:
            one = self.new_set()
            place = f"row {row.number}"
            cells = table.values(row, self.problems)
            for title, name in meanings.items():
                cell = cells[title]
                here = f"{place}, column {title}"
                takes_text = isinstance(self.paper.defaults.get(name, ""), str)
                if ERROR.fullmatch(cell) and name not in NOTES and not table.is_summary:
                    self.problems.append(f"{here}: {cell} is an error value")
                elif not table.is_missing(row, cell, takes_text):
                    self.assign(one, name, cell, here, "." if cell in row.stored else decimal)
            found.append((place, one))
        for remark, numbers in sorted(table.notices.items(), key=lambda item: item[1]):
            rows_notice(self.path, numbers, remark)
        return found

    def from_document(self, document: Any) -> list[tuple[str, ParameterSet]]:
        """A list of sets, or a grid: a mapping whose lists are combined in every way."""
        if isinstance(document, dict) and list(document) in (["sets"], ["grid"]):
            [document] = document.values()
        if isinstance(document, list):
            check_count(len(document))
            items = [(f"set {i}", item) for i, item in enumerate(document, 1)]
        elif isinstance(document, dict) and document:
            items = [("grid", item) for item in self.combinations(document)]
        else:
            raise InputError("must hold a list of sets, or a grid of names and lists of values")
        found = []
        for place, item in items:
            if not isinstance(item, dict):
                self.problems.append(f"{place} is not a mapping of names to values")
                continue
            one = self.new_set()
            found.append((place, one))
            for typed, name in self.meanings(list(item), place).items():
                self.assign(one, name, item[typed], place)
        return found

    def combinations(self, grid: dict[str, Any]) -> list[dict[str, Any]]:
        axes = {}
        for typed, name in self.meanings(list(grid), "grid").items():
            values = grid[typed] if isinstance(grid[typed], list) else [grid[typed]]
            default = self.paper.defaults.get(name)
            if isinstance(grid[typed], dict) and type(default) in (int, float):
                values = sequence(typed, grid[typed])
            takes_list = isinstance(default, list)
            is_one_list = takes_list and not any(isinstance(value, list) for value in values)
            axes[typed] = [grid[typed]] if is_one_list else values
            if not values:
                self.problems.append(f"grid: {typed} has an empty list of values")
        check_count(math.prod(len(values) or 1 for values in axes.values()))
        return [dict(zip(axes, values)) for values in itertools.product(*axes.values())]

    def meanings(self, typed: list[str], place: str) -> dict[str, str]:
        """The parameter, or the kind of note, that each usable typed name means."""
        found: dict[str, str] = {}
        for word in (word for word in typed if word not in self.paper.ignored):
            is_note = word.casefold() in NOTES and not known([word], self.names)
            names = NOTES if is_note else self.names
            hint = len(self.problems) < 1000
            try:
                found[word] = next_name(word, names, found.values(), any_case=True, hint=hint)
            except InputError as error:
                self.problems.append(f"{place}: {error}{self.advice(word)}")
        return found

    def advice(self, word: str) -> str:
        """Where to put what is no parameter."""
        if known([word], self.names + NOTES):
            return ""
        if ":" in word and self.path.suffix.lower() in PARSERS:
            return f" ({SPACES})"
        if not (word.isascii() and word.isprintable()):
            return f" (if its letters are not as you typed them, {decoding.ADVICE})"
        start = self.paper.defaults.get("initial")
        advice = f', and the whole start under initial, as "{start}"' if start else ""
        return f" (your own text goes under notes{advice})"

    def new_set(self) -> ParameterSet:
        """The audit is off, unless the set goes on to ask for it."""
        return ParameterSet("", {"audit": False} if "audit" in self.paper.parameters else {})

    def assign(
        self, one: ParameterSet, name: str, value: Any, place: str, decimal: str = "."
    ) -> None:
        if value in (None, ""):
            return
        try:
            if name in self.paper.parameters:
                one.values[name] = self.paper.parameters[name].convert(value, decimal)
            elif not isinstance(value, str):
                raise InputError(f"{name} = {reprlib.repr(value)} must be text")
            elif name in NOTES:
                one.notes[name] = value
            elif len(value.strip()) <= LONGEST_NAME:
                one.name = value.strip()
            else:
                raise InputError(f"name = {reprlib.repr(value)} has over {LONGEST_NAME} letters")
        except InputError as error:
            self.problems.append(f"{place}: {error}")


def read_sets(path: Path, paper: Paper, encoding: str | None = None) -> list[ParameterSet]:
    reader = Reader(path, paper)
    try:
        found = reader.read(encoding)
    except InputError as error:
        raise InputError(f"{reader.place} {error}") from None
    taken: dict[str, str] = {}
    for place, one in found:
        earlier = taken.get(one.folder.casefold())
        if one.name and earlier:
            name = reprlib.repr(one.name)
            reader.problems.append(f"{place}: the name {name} is already used in {earlier}")
        taken.setdefault(one.folder.casefold(), place)
    refuse(f"{reader.place}, {problem}" for problem in dict.fromkeys(reader.problems))
    return [one for _, one in found]
