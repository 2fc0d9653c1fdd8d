"""Rows of cells, and how they are read from delimited text."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain

from helpers.inputs.values import InputError

MOST_COLUMNS = 1000
COMMENT = re.compile(r"\s*(#(\s|#|$)|```)")  # or a pasted table's fence; "#1" may be a name
OPEN_LIST = re.compile(r"(c|array)?(\(\[|\[|\()[-+.,;/\deE\s]{0,1000}")
END_OF_LIST = re.compile(r"[-+.,;/\deE\s]*[\])]+")


@dataclass(frozen=True)
class Row:
    number: int  # of the line on which it starts
    cells: list[str]  # stripped; those of a comment are without its mark
    text: str  # its first line, as written
    is_comment: bool = False
    stored: Collection[str] = ()  # the cells that a workbook holds as numbers, and not as text
    merged: dict[int, str] = field(default_factory=dict)  # what merged cells show, by column from 1

    @property
    def has_hash(self) -> bool:
        return self.text.lstrip().startswith("#")

    @property
    def is_quoted(self) -> bool:
        return self.text.lstrip().startswith('"')


def checked_width(row: Row) -> Row:
    if len(row.cells) > MOST_COLUMNS:
        raise InputError(f"has more than {MOST_COLUMNS} columns in row {row.number}")
    return row


def with_lists_whole(pieces: list[str], delimiter: str) -> list[str]:
    """A list of numbers in brackets is one cell, even without quotes."""
    cells: list[str] = []
    opening = None  # the cell in which a list has begun
    for piece in map(str.strip, pieces):
        cells.append(piece)
        if OPEN_LIST.fullmatch(piece):
            opening = len(cells) - 1
        elif opening is not None and END_OF_LIST.fullmatch(piece):
            if OPEN_LIST.fullmatch(delimiter.join(cells[opening:-1])):
                cells[opening:] = [delimiter.join(cells[opening:])]
            opening = None
    return cells


def record(first: str, later: Iterator[str], delimiter: str) -> tuple[list[str], int]:
    """The cells of the row that starts in a line, and how many lines it takes.

    One of several lines must be quoted just as RFC 4180 says, or a stray mark could swallow rows.
    """
    taken = []

    def lines() -> Iterator[str]:
        for line in chain([first], later, ["\n"]):
            taken.append(line)
            yield line

    try:
        cells = next(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True))
        if len(taken) > 1:
            next(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        stray = "opens a quotation mark that is not properly closed"
        raise InputError(stray if len(taken) > 1 else f"cannot be read: {error}") from None
    if delimiter == " " and cells[-1:] == [""]:
        cells.pop()
    return cells, len(taken)


def text_rows(text: str, delimiter: str, has_comments: bool = True) -> Iterator[Row]:
    """Those that are not blank. Any run of spaces and tabs is one delimiter " "."""
    lines = io.StringIO(text.replace("\t", " ") if delimiter == " " else text, newline="")
    number = 1
    for line in lines:
        is_comment = has_comments and bool(COMMENT.match(line))
        words = line.lstrip("# \t").replace('"', "") if is_comment else line
        try:
            pieces, height = record(words, lines, delimiter)
        except InputError as error:
            raise InputError(f"row {number} {error}") from None
        if line.strip():
            cells = with_lists_whole(pieces[: 10 * MOST_COLUMNS], delimiter)
            yield Row(number, cells, line, is_comment)
        number += height
