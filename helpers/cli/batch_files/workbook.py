"""The rows of a workbook's first visible sheet, as a spreadsheet shows them."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, product
from pathlib import Path
from typing import Any
from xml.etree import ElementTree as xml

from helpers.cli.batch_files.decoding import LARGEST_FILE, TOO_LARGE
from helpers.cli.batch_files.rows import COMMENT, MOST_COLUMNS, Row, checked_width
from helpers.cli.terminal import notice, rows_notice
from helpers.files.values import InputError

START, OLD_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # of an .xlsx file, and of an .xls
SHEET_ROWS = 2**20  # all that Excel has
RECALCULATE = (
    "open it in a spreadsheet, recalculate all (Ctrl+Shift+F9 in LibreOffice), and save it"
)


def read(path: Path, data: bytes) -> list[Row]:
    """The rows that are not blank."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST_FILE:
                raise InputError(f"{TOO_LARGE} once it is unpacked")
            with warnings.catch_warnings(action="ignore"):  # of the styles that openpyxl drops
                return first_sheet(path, data, archive)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part raises
        advice = "save the sheet as CSV or as .xlsx"
        raise InputError(f"is no workbook that can be read ({error}); {advice}") from None


def marked(part: xml.Element, tag: str, flag: str) -> list[xml.Element]:
    return [node for node in part.iterfind(f".//{{*}}{tag}") if node.get(flag) in ("1", "true")]


def first_sheet(path: Path, data: bytes, archive: zipfile.ZipFile) -> list[Row]:
    """Read-only, openpyxl tells nothing of what is merged or hidden, so the XML is asked."""
    from openpyxl import load_workbook

    books = (load_workbook(io.BytesIO(data), read_only=True, data_only=v) for v in (True, False))
    saved, typed = ([s for s in b.worksheets if s.sheet_state == "visible"][0] for b in books)
    if saved is not saved.parent.worksheets[0]:
        notice(f"{path}: its first sheet is hidden, so {saved.title!r} is read")
    parts = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    is_stale = any(marked(xml.fromstring(part), "calcPr", "fullCalcOnLoad") for part in parts)
    rows = {row.number: row for row in sheet_rows(path, saved, typed, is_stale)}

    layout = xml.fromstring(archive.read(saved._worksheet_path))
    for node in layout.iterfind(".//{*}mergeCell"):
        spread(rows, node.attrib["ref"])
    hidden = {int(node.get("r", 0)) for node in marked(layout, "row", "hidden")}
    rows_notice(path, sorted(hidden & rows.keys()), "hidden, but read like any other")
    if marked(layout, "col", "hidden"):
        notice(f"{path} has hidden columns, which are read like any other")
    return list(rows.values())


def sheet_rows(path: Path, saved: Any, typed: Any, is_stale: bool) -> Iterator[Row]:
    """A formula counts as the value saved with it.

    A program that cannot calculate saves none, or saves 0 and marks the workbook as stale.
    LibreOffice keeps that 0 and drops the mark, so any other 0 gets a notice.
    """
    zeros = set()
    for view in saved, typed:
        view.reset_dimensions()  # other programs often state them wrongly
    for number, values, formulas in zip(count(1), saved.iter_rows(), typed.iter_rows()):
        if number > SHEET_ROWS:
            raise InputError(f"has more than {SHEET_ROWS} rows")
        cells = ["" if cell.value is None else str(cell.value).strip() for cell in values]
        row = checked_width(Row(number, cells, ",".join(cells)))
        for cell, formula in zip(values, formulas):
            if formula.data_type == "f" and cell.data_type == "n" and not cell.value:
                if is_stale or cell.value is None:
                    place = f"in cell {formula.coordinate}"
                    raise InputError(f"has a formula without a saved value {place}; {RECALCULATE}")
                zeros.add(number)
        if any(cells):
            yield replace(row, is_comment=bool(COMMENT.match(cells[0])))
    rows_notice(path, sorted(zeros), f"a formula is saved as 0; if that is wrong, {RECALCULATE}")


def spread(rows: dict[int, Row], block: str) -> None:
    """Show a merged block's value in all of it. A row with nothing of its own stays blank."""
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(block)
    shown = "".join(rows[top].cells[left - 1 : left]) if top in rows else ""
    numbers = rows.keys() & range(top, bottom + 1)
    for number, column in product(numbers, range(left, min(right, MOST_COLUMNS) + 1)):
        rows[number].merged[column] = shown
