"""What the rows of a table mean: its header, its index, its comments, and the sets."""

import re
import reprlib
from collections.abc import Collection, Iterable, Iterator
from itertools import islice, zip_longest

from helpers.cli.batch_files import headers
from helpers.cli.batch_files.rows import Row, checked_width, text_rows
from helpers.inputs.names import known
from helpers.inputs.values import GROUPED, InputError, is_number
from helpers.store.columns import NUMBERS, OURS, OUTCOME
from helpers.store.folders import FORMULA

INDEX = re.compile(r"|Unnamed: \d+(\.\d+)?|\.\.\.1|X(\.\d+)?|index")  # as pandas and R head one
TOTALS = {"total", "totals", "sum", "mean", "average"}
ERROR = re.compile(r"#(N/[AD]|NV|[¡¿]?[A-ZÀ-Þ/0]+[!?])|Err:\d{3}")  # a formula's, in many languages
MISSING = {"NA", "<NA>"}
FRACTION = re.compile(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?")


class Table:
    """A header and the rows below it. `notices` says what is skipped or read in a special way."""

    def __init__(self, source: str | Iterable[Row], names: Collection[str], most: int) -> None:
        """From delimited text, or from the rows of a sheet."""
        self.names = names
        self.header, self.delimiter = headers.find(source, names)
        self.is_summary = {*OUTCOME, "folder"} <= set(self.header.cells)
        self.notices: dict[str, list[int]] = {}  # the rows that each is about
        if isinstance(source, str):
            source = text_rows(source, self.delimiter, has_comments=not self.is_summary)
        self.rows = list(islice(self.below_header(source), most))
        self.drop_index()

    @property
    def decimal(self) -> str:
        """The mark that the file's unambiguous numbers use, which decides what "1,500" means."""
        clear = (cell for row in self.rows for cell in row.cells if not GROUPED.fullmatch(cell))
        marks = {number[1] for number in map(FRACTION.fullmatch, clear) if number}
        if not marks:
            return "," if self.delimiter == ";" and len(self.header.cells) > 1 else "."
        return marks.pop() if len(marks) == 1 else "both"

    def note(self, remark: str, row: Row) -> None:
        self.notices.setdefault(remark, []).append(row.number)

    def is_comment(self, row: Row) -> bool:
        """Without a space after it, # starts an error value, or a name where there can be one."""
        if row.is_comment or self.is_summary or not row.has_hash:
            return row.is_comment
        titles = self.header.cells
        is_full_row = len(row.cells) > 1 or len(titles) == 1
        is_value = titles[0].casefold() == "name" or ERROR.fullmatch(row.cells[0])
        return not (is_value and is_full_row)

    def below_header(self, rows: Iterable[Row]) -> Iterator[Row]:
        top = checked_width(self.header).number
        for row in (row for row in rows if row.number != top):
            if self.is_comment(row):
                self.note("skipped as a comment", row)
            elif not any(row.cells):
                self.note("skipped as empty", row)
            elif row.number < top:
                if all(map(is_number, filter(None, row.cells))):
                    raise InputError(f"row {row.number} holds numbers, but the header is row {top}")
                self.note("skipped as a title above the header", row)
            else:
                if row.has_hash and not self.is_summary and not ERROR.fullmatch(row.cells[0]):
                    self.note("read as a name, since no space follows its #", row)
                if row.cells[0].casefold() in TOTALS:
                    self.note("run like any other, though it looks like a total", row)
                yield checked_width(row)

    def has_unheaded_index(self) -> bool:
        """R's write.table, and a data frame as printed, put no cell above their row names."""
        if any(len(row.cells) != len(self.header.cells) + 1 for row in self.rows):
            return False
        counts = [[str(i + first) for i in range(len(self.rows))] for first in (0, 1)]
        is_counted = self.delimiter in (" ", "\t") and [r.cells[0] for r in self.rows] in counts
        return is_counted or all(row.is_quoted for row in [self.header, *self.rows])

    def drop_index(self) -> None:
        """Row numbers are blanked out. Row labels name the sets, if nothing else does."""
        titles = self.header.cells
        if self.rows and self.has_unheaded_index():
            titles.insert(0, "")
        for i, title in enumerate(titles[:-1]):
            rows = [row for row in self.rows if any(row.cells[i : i + 1])]
            if title in self.names or not INDEX.fullmatch(title):
                return
            if not all(row.cells[i].isdigit() for row in rows):
                if title or any(is_number(row.cells[i]) for row in rows):
                    return  # it may be values that lack their name
                if not known(titles, ["name"]):
                    titles[i] = "name"
                    return
            for row in [self.header, *rows]:
                row.cells[i] = ""
            if rows:
                self.note(f"column {i + 1} is left out as an index", self.header)

    def columns(self) -> list[str]:
        """The titles, less those of a summary's outcomes."""
        titles = [title for title in self.header.cells if title]
        if not self.is_summary:
            return titles
        cells = (dict(zip(self.header.cells, row.cells)) for row in self.rows)
        listing = f"{NUMBERS}-predprey" if NUMBERS in self.names else NUMBERS
        numbers = {name for row in cells for name in row.get(listing, "").split()}
        return [t for t in titles if t in self.names or not (OURS.fullmatch(t) or t in numbers)]

    def values(self, row: Row, problems: list[str]) -> dict[str, str]:
        """A row's cells by title, with "" for those that are missing."""
        titles = self.header.cells
        if len(row.cells) < len(titles) and any(titles[len(row.cells) :]) and self.delimiter:
            if self.delimiter == " ":
                problems.append(f"row {row.number}: a value is missing; write NA for a default")
            self.note("shorter than the header, so the rest are defaults", row)
        found = {}
        for i, (title, cell) in enumerate(zip_longest(titles, row.cells, fillvalue=""), 1):
            if title and title.casefold() != "name":  # which no two sets can share
                cell = row.merged.get(i, cell)
            if cell and not title:
                place = f"row {row.number}, column {i}"
                problems.append(f"{place}: {reprlib.repr(cell)} has no name above it")
            is_escaped = self.is_summary and cell.startswith("'") and FORMULA.match(cell[1:])
            found[title] = cell[1:].strip() if is_escaped else cell
        return found

    def is_missing(self, row: Row, cell: str, takes_text: bool) -> bool:
        """Where text is wanted NA may be meant, unless R wrote the file and left it unquoted."""
        is_bare_in_r = self.header.is_quoted and '"NA"' not in row.text
        return cell in MISSING and (is_bare_in_r or not takes_text)
