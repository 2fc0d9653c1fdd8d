"""The rows of a workbook's first visible sheet, as a spreadsheet shows them."""

import io
import warnings
import zipfile
from itertools import product
from pathlib import Path
from string import ascii_uppercase
from xml.etree import ElementTree as xml

from helpers.cli.batch_files.decoding import LARGEST_FILE, TOO_LARGE
from helpers.cli.batch_files.rows import COMMENT, MOST_COLUMNS, Row
from helpers.cli.terminal import notice, rows_notice
from helpers.inputs.values import InputError

START, OLD_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # of an .xlsx file, and of an .xls
SHEET_ROWS = 2**20  # all that Excel has
RECALCULATE = (
    "open it in a spreadsheet, recalculate all (Ctrl+Shift+F9 in LibreOffice), and save it"
)


def read(path: Path, data: bytes) -> tuple[str, list[Row]]:
    """What to call the sheet, and its rows that are not blank."""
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


def first_sheet(path: Path, data: bytes, archive: zipfile.ZipFile) -> tuple[str, list[Row]]:
    """Read-only, openpyxl gives just the values. The XML has what is merged, hidden or computed."""
    from openpyxl import load_workbook

    sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    sheet = next(sheet for sheet in sheets if sheet.sheet_state == "visible")
    if sheet is not sheets[0]:
        notice(f"{path}: its first sheet is hidden, so {sheet.title!r} is read")
    sheet.reset_dimensions()  # other programs often state them wrongly
    rows = {}
    for number, values in enumerate(sheet.values, 1):
        if number > SHEET_ROWS:
            raise InputError(f"has more than {SHEET_ROWS} rows")
        cells = ["" if value is None else str(value).strip() for value in values]
        if any(cells):
            while not cells[-1]:  # a cell may hold only a style
                cells.pop()
            stored = [str(value) for value in values if isinstance(value, float)]
            is_comment = bool(COMMENT.match(cells[0]))
            rows[number] = Row(number, cells, ",".join(cells), is_comment, stored)

    layout = xml.fromstring(archive.read(sheet._worksheet_path))
    parts = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    is_stale = any(marked(xml.fromstring(part), "calcPr", "fullCalcOnLoad") for part in parts)
    check_formulas(path, layout, is_stale)
    for node in layout.iterfind(".//{*}mergeCell"):
        spread(rows, node.attrib["ref"])
    hidden = {int(node.get("r", 0)) for node in marked(layout, "row", "hidden")}
    rows_notice(path, sorted(hidden & rows.keys()), "hidden, but read like any other")
    if marked(layout, "col", "hidden"):
        notice(f"{path} has hidden columns, which are read like any other")
    return f"{path} (sheet {sheet.title!r})", list(rows.values())


def check_formulas(path: Path, layout: xml.Element, is_stale: bool) -> None:
    """A program that cannot calculate saves no value, or saves 0 and marks the workbook as stale.

    LibreOffice keeps that 0 and drops the mark, so a sheet whose formulas are all 0 is in doubt.
    """
    zeros = []
    formulas = layout.findall(".//{*}c[{*}f]")
    for cell in formulas:
        saved = cell.findtext("{*}v")
        place = cell.get("r", "0")
        is_zero = (cell.get("t", "n"), saved) in [("n", "0"), ("n", "0.0"), ("str", "")]
        if (is_zero and is_stale) or not (saved or is_zero):
            raise InputError(f"has a formula without a saved value in cell {place}; {RECALCULATE}")
        if is_zero:
            zeros.append(int(place.lstrip(ascii_uppercase)))
    if len(zeros) == len(formulas) > 1:
        raise InputError(
            f"has only formulas that are saved as 0 or blank, as if never calculated; {RECALCULATE}"
            ". If they are right, type their values"
        )
    remark = f"a formula is saved as 0 or blank; if wrongly, {RECALCULATE}"
    rows_notice(path, sorted({*zeros}), remark)


def spread(rows: dict[int, Row], block: str) -> None:
    """Show a merged block's value in all of it. A row with nothing of its own stays blank."""
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(block)
    shown = "".join(rows[top].cells[left - 1 : left]) if top in rows else ""
    numbers = rows.keys() & range(top, bottom + 1)
    for number, column in product(numbers, range(left, min(right, MOST_COLUMNS) + 1)):
        rows[number].merged[column] = shown
