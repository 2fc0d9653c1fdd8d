"""Decode a batch file as people save it, and parse it into plain text values. Nothing is run."""

import codecs
import csv
import io
import json
import re
import sys
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from helpers.files.values import InputError, resolve, to_number

LARGEST_FILE = 5_000_000  # bytes
DEEPEST = 10  # levels of nesting
MOST_VALUES = 500_000  # in a YAML file, once its aliases are written out
MOST_COLUMNS = 1000
TITLE_ROWS = 20  # how far down a table's header may be
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]

Row = tuple[int, list[str]]  # the line on which it starts, and its cells


def known(words: Collection[str], names: Collection[str]) -> int:
    """How many of the words are parameter names."""
    count = 0
    for word in words:
        with suppress(InputError):
            count += bool(resolve(word, names, any_case=True, hint=False))
    return count


def read_text(path: Path, names: Collection[str], encoding: str | None) -> str:
    """By the encoding given, a byte-order mark, UTF-16's zeros, UTF-8, or a Windows code page."""
    with path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise InputError(f"is larger than the limit of {LARGEST_FILE // 10**6} MB")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("is a spreadsheet or an archive; save the sheet as CSV")
    encoding = encoding or next((name for mark, name in MARKS if data.startswith(mark)), None)
    if not encoding and 4 * data.count(0) > len(data):
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff").rstrip("\x1a")
    except (UnicodeError, LookupError) as error:
        pages = {page: data.decode(page, "replace") for page in ("cp1252", "cp1253")}
        page = max(pages, key=lambda p: known(set(re.findall(r"\w+", pages[p][:2000])), names))
        odd = re.findall(r"[^\0-\x7f]", data.decode("utf-8", "replace"))
        damaged_utf8 = data.startswith(codecs.BOM_UTF8) or 2 * odd.count("\ufffd") < len(odd)
        if encoding or damaged_utf8 or "\ufffd" in pages[page]:
            raise InputError(
                f"cannot be decoded ({error}); name its encoding with --encoding"
            ) from None
    print(
        f"predprey: {path} is not UTF-8, so it is read as {page}; --encoding changes that",
        file=sys.stderr,
    )
    return pages[page]


def split(text: str, delimiter: str, most: int) -> list[Row]:
    """The first rows that are not blank. A list in brackets is one cell even without quotes."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for pieces in reader:
            cells: list[str] = []
            for piece in pieces:
                if cells and re.fullmatch(r"[\[(]\s*[-+.\d][^\])]{0,1000}", cells[-1]):
                    cells[-1] += delimiter + piece.strip()
                else:
                    cells.append(piece.strip())
            while cells and not cells[-1]:
                cells.pop()
            if len(cells) > MOST_COLUMNS:
                raise InputError(f"has more than {MOST_COLUMNS} columns in row {line}")
            if cells and not cells[0].startswith("```"):  # the fence round a pasted table
                rows.append((line, cells))
            if len(rows) == most:
                break
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {line} cannot be read: {error}") from None
    return rows


def is_number(cell: str) -> bool:
    with suppress(InputError):
        return to_number(cell, ",") is not None
    return False


def read_table(text: str, names: Collection[str], most: int) -> tuple[list[Row], str]:
    """The header, up to `most` rows below it, and the delimiter: whichever shows most names."""
    head = text[:20_000]
    tops = {mark: split(head, mark, TITLE_ROWS) for mark in ";,\t|"}
    places = [(mark, i) for mark, rows in tops.items() for i in range(len(rows))]
    if not places:
        raise InputError("holds no parameter sets")

    def merit(place: tuple[str, int]) -> tuple[int, bool, int, int]:
        line, cells = tops[place[0]][place[1]]
        return known(cells, names), not any(map(is_number, cells)), len(cells), -line

    delimiter, index = max(places, key=merit)
    rows = split(text, delimiter, index + 1 + most)
    for line, cells in rows[:index]:
        if all(map(is_number, filter(None, cells))):
            raise InputError(
                f"row {line} holds numbers, but the header is only in row {rows[index][0]}"
            )
    for line, cells in rows[index:]:
        if any(re.search(r"[\r\n]", cell) and delimiter in cell for cell in cells):
            raise InputError(f"row {line} opens a quotation mark that is not closed in that row")
    return rows[index:], delimiter


def mapping(pairs: list[tuple[Any, Any]]) -> dict[str, Any]:
    """A mapping with YAML's merge key honoured, in which no key silently hides another."""
    own: dict[str, Any] = {}
    for key, value in pairs:
        if not isinstance(key, str) or key in own:
            raise InputError(
                f"has the key {key!r} twice"
                if isinstance(key, str)
                else "has a key that is not a name"
            )
        own[key] = value
    parents = own.pop("<<", [])
    for parent in parents if isinstance(parents, list) else [parents]:
        if not isinstance(parent, dict):
            raise InputError("merges (<<) something that is not a mapping")
        own = parent | own
    return own


def read_json(text: str) -> Any:
    try:
        return json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=mapping
        )
    except RecursionError:
        raise InputError(f"is nested more than {DEEPEST} levels deep") from None
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error}") from None


def read_yaml(text: str) -> Any:
    """Built from the parser's events, so that scalars stay text and limits apply as it is read."""
    stack: list[tuple[Any, list[Any], int]] = [(None, [], 0)]  # opening event, items, count so far
    anchors: dict[str, tuple[Any, int]] = {}
    count = 0
    try:
        for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            value: Any
            if isinstance(event, yaml.CollectionStartEvent):
                stack.append((event, [], count))
                if len(stack) > DEEPEST + 1:
                    raise InputError(f"is nested more than {DEEPEST} levels deep")
                continue
            if isinstance(event, yaml.CollectionEndEvent):
                event, value, before = stack.pop()
                if isinstance(event, yaml.MappingStartEvent):
                    value = mapping(list(zip(value[::2], value[1::2])))
                count += 1
            elif isinstance(event, yaml.ScalarEvent):
                blank = not event.style and event.value in ("~", "null", "Null", "NULL")
                value, before, count = None if blank else event.value, count, count + 1
            elif isinstance(event, yaml.AliasEvent):
                if event.anchor not in anchors:
                    raise InputError(f"uses the alias *{event.anchor} before it is complete")
                value, size = anchors[event.anchor]
                before, count = count, count + size
            else:
                continue
            if count > MOST_VALUES:
                raise InputError(
                    f"is over the limit of {MOST_VALUES} values, counting aliases in full"
                )
            if event.anchor:
                anchors[event.anchor] = value, count - before
            stack[-1][1].append(value)
    except yaml.YAMLError as error:
        raise InputError("is not valid YAML: " + " ".join(str(error).split())) from None
    if len(documents := [document for document in stack[0][1] if document]) > 1:
        raise InputError("holds several YAML documents; put all the sets in one list")
    return documents[0] if documents else []
