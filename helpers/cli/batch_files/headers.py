"""Which row of a table is its header, and which mark parts its cells."""

from collections.abc import Collection, Iterable
from contextlib import suppress

from helpers.cli.batch_files.rows import Row, text_rows
from helpers.inputs.names import known
from helpers.inputs.values import InputError, is_number

DELIMITERS = ";,\t| "  # the first wins a tie, so that a lone column may have decimal commas
TITLE_ROWS = 20  # how far down the header may be, not counting comments
HEAD = 200_000  # characters in which it is looked for


def merit(row: Row, names: Collection[str], delimiter: str) -> tuple[int, ...]:
    """A header has many parameter names and no numbers. A sentence may hold names by chance."""
    words = [cell for cell in row.cells[:50] if cell]
    count = known(words, names)
    has_numbers = any(map(is_number, words))
    is_sentence = delimiter == " " and count < len(words)
    sure_count = 0 if has_numbers or is_sentence else count
    return sure_count, not has_numbers, count, 0 if is_sentence else len(words), -row.number


def best(rows: Iterable[Row], names: Collection[str], delimiter: str) -> Row | None:
    """NumPy writes its header as a comment, so one just above a first row of numbers may be it."""
    candidates: list[Row] = []
    comment = None
    with suppress(InputError):  # this may be the wrong delimiter; the right one will tell
        for row in rows:
            if row.is_comment:
                comment = row
            elif any(row.cells):
                if comment and not candidates and any(map(is_number, row.cells)):
                    candidates.append(comment)
                candidates.append(row)
            if len(candidates) >= TITLE_ROWS:
                break
    return max(candidates, key=lambda row: merit(row, names, delimiter), default=None)


def find(source: str | Iterable[Row], names: Collection[str]) -> tuple[Row, str]:
    """The best header that any delimiter gives, and that delimiter. A sheet has none."""
    if not isinstance(source, str):
        if header := best(source, names, ""):
            return header, ""
        raise InputError("holds no parameter sets in its first visible sheet")
    tried = ((best(text_rows(source[:HEAD], mark), names, mark), mark) for mark in DELIMITERS)
    if found := [(row, mark) for row, mark in tried if row]:
        return max(found, key=lambda pair: merit(pair[0], names, pair[1]))
    list(text_rows(source[:HEAD], ","))  # which complains, if a stray quotation mark is the reason
    raise InputError("holds no parameter sets")
