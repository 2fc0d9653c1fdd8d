"""What the rows of a table mean: its header, its index, its comments, and the sets."""

import re
import reprlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice, takewhile, zip_longest

from helpers.cli.batch_files.rows import Row, checked_width, text_rows
from helpers.cli.summary import OUTCOME
from helpers.files.folders import FORMULA
from helpers.files.values import GROUPED, InputError, is_number, known

DELIMITERS = ";,\t| "
TITLE_ROWS = 20  # how far down the header may be, not counting comments
INDEX = re.compile(r"|Unnamed: \d+(\.\d+)?|\.\.\.1|X(\.\d+)?|index")  # as pandas and R head one
TOTALS = {"total", "totals", "sum", "mean", "average"}
MISSING = {"NA", "<NA>"}
FRACTION = re.compile(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?")


def heading_merit(row: Row, names: Collection[str], delimiter: str) -> tuple[int, ...]:
    """How well a row would do as the header. Words in a sentence may be names by chance."""
    words = [cell for cell in row.cells[:50] if cell]
    count, has_numbers = known(words, names), any(map(is_number, words))
    is_prose = delimiter == " " and count < len(words)
    width = 0 if is_prose else len(words)
    return 0 if has_numbers or is_prose else count, not has_numbers, count, width, -row.number


def best_heading(rows: Iterable[Row], names: Collection[str], delimiter: str) -> Row | None:
    """NumPy writes its header as a comment, so the one above a first row of numbers counts."""
    candidates: list[Row] = []
    above = None
    with suppress(InputError):  # this may be the wrong delimiter; the right one will tell
        for row in rows:
            if not row.is_comment:
                if above and not candidates and any(map(is_number, row.cells)):
                    candidates.append(above)
                candidates += [row] * any(row.cells)
            above = row if row.is_comment else None
            if len(candidates) >= TITLE_ROWS:
                break
    return max(candidates, key=lambda row: heading_merit(row, names, delimiter), default=None)


@dataclass
class Table:
    """A header and the rows below it. `notices` says what is skipped or read in a special way."""

    header: Row
    delimiter: str
    names: Collection[str]
    rows: list[Row] = field(default_factory=list)
    notices: dict[str, list[int]] = field(default_factory=dict)  # the rows that each is about

    @classmethod
    def of_text(cls, text: str, names: Collection[str], most: int) -> "Table":
        """Split by whichever delimiter gives the best header."""
        found = {d: best_heading(text_rows(text[:200_000], d), names, d) for d in DELIMITERS}
        headers = {delimiter: row for delimiter, row in found.items() if row}
        if not headers:
            for _ in islice(text_rows(text, ","), most):  # it may be a stray quotation mark
                pass
            raise InputError("holds no parameter sets")
        delimiter = max(headers, key=lambda d: heading_merit(headers[d], names, d))
        table = cls(headers[delimiter], delimiter, names)
        return table.filled(text_rows(text, delimiter, not table.is_summary), most)

    @classmethod
    def of_sheet(cls, rows: list[Row], names: Collection[str], most: int) -> "Table":
        if not (header := best_heading(rows, names, "")):
            raise InputError("holds no parameter sets in its first sheet")
        return cls(header, "", names).filled(rows, most)

    @property
    def is_summary(self) -> bool:
        return {*OUTCOME, "folder"} <= set(self.header.cells)

    @property
    def decimal(self) -> str:
        """The mark that the file's unambiguous numbers use, which decides what "1,500" means."""
        if len(self.header.cells) == 1 or not self.delimiter:
            return "."
        clear = (cell for row in self.rows for cell in row.cells if not GROUPED.fullmatch(cell))
        marks = {number[1] for number in map(FRACTION.fullmatch, clear) if number}
        if len(marks) > 1:
            return "both"
        return marks.pop() if marks else "," if self.delimiter == ";" else "."

    def note(self, remark: str, row: Row) -> None:
        self.notices.setdefault(remark, []).append(row.number)

    def filled(self, rows: Iterable[Row], most: int) -> "Table":
        self.rows = list(islice(self.below_header(rows), most))
        self.drop_index()
        return self

    def below_header(self, rows: Iterable[Row]) -> Iterator[Row]:
        is_named = self.header.cells[0].casefold() == "name"
        top = checked_width(self.header).number
        for row in (row for row in rows if row.number != top):
            has_hash = row.text.lstrip().startswith("#") and not self.is_summary
            is_name = is_named and (len(row.cells) > 1 or len(self.header.cells) == 1)
            if row.is_comment or (has_hash and (not is_name or row.number < top)):
                self.note("skipped as a comment", row)
            elif not any(row.cells):
                self.note("skipped as empty", row)
            elif row.number > top:
                if has_hash:
                    self.note("read as a name, since no space follows its #", row)
                if row.cells[0].casefold() in TOTALS:
                    self.note("run like any other, though it looks like a total", row)
                yield checked_width(row)
            elif all(map(is_number, filter(None, row.cells))):
                raise InputError(
                    f"row {row.number} holds numbers, but the header is only in row {top}"
                )
            else:
                self.note("skipped as a title above the header", row)

    def has_unheaded_index(self) -> bool:
        """R's write.table, and a data frame as printed, put no cell above their row names."""
        if any(len(row.cells) != len(self.header.cells) + 1 for row in self.rows):
            return False
        counts = [[str(i + first) for i in range(len(self.rows))] for first in (0, 1)]
        is_counted = self.delimiter in (" ", "\t") and [r.cells[0] for r in self.rows] in counts
        return is_counted or all(row.is_quoted for row in [self.header, *self.rows])

    def drop_index(self) -> None:
        """Row numbers are left out. Row labels name the sets, if nothing else does."""
        titles = [""] * (bool(self.rows) and self.has_unheaded_index()) + self.header.cells
        dropped = 0
        for title in takewhile(lambda t: INDEX.fullmatch(t) and t not in self.names, titles[:-1]):
            labels = [row.cells[dropped] for row in self.rows if any(row.cells[dropped:][:1])]
            if not all(label.isdigit() for label in labels):
                if not title and not any(map(is_number, labels)) and not known(titles, ["name"]):
                    titles[dropped] = "name"
                if titles[dropped] or any(map(is_number, labels)):
                    break
            if labels:
                self.note(f"column {dropped + 1} is left out as an index", self.header)
            dropped += 1
        self.header = replace(self.header, cells=[""] * dropped + titles[dropped:])
        self.rows = [replace(r, cells=[""] * dropped + r.cells[dropped:]) for r in self.rows]

    def columns(self) -> list[str]:
        """The titles, less those of a summary's outcomes."""
        outcome = re.compile("|".join([*OUTCOME, "folder", "final_.+"]))
        titles = filter(None, self.header.cells)
        return [
            t for t in titles if t in self.names or not (self.is_summary and outcome.fullmatch(t))
        ]

    def values(self, row: Row, problems: list[str]) -> dict[str, str]:
        """A row's cells by title, with "" for those that are missing."""
        titles = self.header.cells
        if len(row.cells) < len(titles) and any(titles[len(row.cells) :]) and self.delimiter:
            if self.delimiter == " ":
                problems.append(f"row {row.number}: a value is missing; write NA for a default")
            self.note("shorter than the header, so the rest are defaults", row)
        found = {}
        for i, (title, cell) in enumerate(zip_longest(titles, row.cells, fillvalue=""), 1):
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
