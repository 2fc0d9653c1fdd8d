"""Batch files as R, pandas, NumPy and Excel write them."""

import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from helpers.cli import papers
from helpers.cli.batch_files.sets import read_sets
from helpers.inputs.values import InputError

PAPER = papers.find("yaacob")
TWO = [("a", {"qE": 1}), ("c", {"qE": 3, "d": 0.5})]
UNNAMED = [("", values) for _, values in TWO]


def read(path, text=None):
    if text is not None:
        Path(path).write_bytes(text.encode())
    sets = read_sets(Path(path), PAPER)
    return [(one.name, {k: v for k, v in one.values.items() if k != "audit"}) for one in sets]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ('"","name","qE","d"\n"1","a",1,NA\n"2","c",3,0.5\n', TWO),  # write.csv
        ('"";"name";"qE";"d"\n"1";"a";1;NA\n"2";"c";3;0,5\n', TWO),  # write.csv2
        ('"name" "qE" "d"\n"1" "a" 1 NA\n"2" "c" 3 0.5\n', TWO),  # write.table
        ("name\tqE\td\n1\ta\t1\tNA\n2\tc\t3\t0.5\n", TWO),  # the same without quotes
        ('"","qE","d"\n"a",1,NA\n"c",3,0.5\n', TWO),  # with row names
        ('"name","qE","d"\nNA,1,NA\nNA,3,0.5\n', UNNAMED),
        ('"name","qE"\n"NA",1\n', [("NA", {"qE": 1})]),
        ("name,qE\nNA,1\n", [("NA", {"qE": 1})]),
        (",name,qE,d\n0,a,1.0,\n7,c,3.0,0.5\n", TWO),  # to_csv
        (",Unnamed: 0,name,qE,d\n0,0,a,1.0,\n1,7,c,3.0,0.5\n", TWO),  # read, and written again
        ("  name   qE     d\n0    a  1.0  <NA>\n1    c  3.0   0.5\n", TWO),  # printed
        ("# qE d\n1.0e+00 3.0e+00\n", [("", {"qE": 1, "d": 3})]),  # savetxt
        ("# a sweep of d\n# qE,d\n1,NA\n3,.5\n", UNNAMED),
        ("# qE,d,a\nqE,d\n1,\n3,.5\n", UNNAMED),
        ("Sweep of a and d\nqE\n1\n", [("", {"qE": 1})]),
        ("name qE initial \na 1 [5. 5. 1.] \n", [("a", {"qE": 1, "initial": [5, 5, 1]})]),
        ('name,qE,d\na,1,\n# heavy ones, 5" long\n# b,2\n##\nc,3,.5\n#the end\n', TWO),
        ("qE,d\n1,\n#2,2\n3,.5\n", UNNAMED),
        ('name,qE\n#1,1\n"# 2",2\n', [("#1", {"qE": 1}), ("# 2", {"qE": 2})]),
        ('name,qE\n"(1 fish",2\n(2,3\n', [("(1 fish", {"qE": 2}), ("(2", {"qE": 3})]),
        ('name,qE\n"one,\n# ""two""",2\n', [('one,\n# "two"', {"qE": 2})]),
    ],
)
def test_they_read_as_their_authors_meant(text, meant):
    assert read("sets.csv", text) == meant


@pytest.mark.parametrize(
    "start", ["[5. 5. 1.]", "c(5, 5, 1)", "array([5., 5., 1.])", '"[np.float64(5.0), 5, 1]"']
)
def test_a_start_as_other_languages_print_it(start):
    assert read("sets.csv", f"initial,qE\n{start},2\n") == [("", {"initial": [5, 5, 1], "qE": 2})]


def test_numpy_itself():
    np.savetxt("sets.txt", [[1, 1 / 3], [2, 1e-9]], header="qE d")
    assert read("sets.txt") == [("", {"qE": 1, "d": 1 / 3}), ("", {"qE": 2, "d": 1e-9})]


def test_no_row_is_skipped_or_guessed_at_in_silence(capsys):
    read("sets.csv", "Harvests\nname,qE\na,1\n# heavy ones\n# b,2\n,\n#1,3\nshort\nTotal,4\n")
    assert capsys.readouterr().err.replace("predprey: sets.csv, ", "").splitlines() == [
        "row 1: skipped as a title above the header",
        "rows 4, 5: skipped as a comment",
        "row 6: skipped as empty",
        "row 7: read as a name, since no space follows its #",
        "row 8: shorter than the header, so the rest are defaults",
        "row 9: run like any other, though it looks like a total",
    ]


def workbook(*rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.create_sheet().append(["a"])
    book.worksheets[1].append([9])
    book.active = 1
    change(book.worksheets[0])
    book.save("sets.xlsx")
    return "sets.xlsx"


def rewrite_sheet(old, new):
    with zipfile.ZipFile("sets.xlsx") as book:
        parts = {name: book.read(name) for name in book.namelist()}
    assert old in parts["xl/worksheets/sheet1.xml"]
    with zipfile.ZipFile("sets.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        for name, data in parts.items():
            book.writestr(name, data.replace(old, new) if "sheet1" in name else data)


def test_a_workbook_gives_its_first_sheet():
    header = [None, "name", "qE", "d", "audit"]
    rows = ["Harvests"], [], header, [0, "a", 1, None, False], ["# not b"], [1, "c", 3.0, 0.5]
    assert read(workbook(*rows)) == TWO


def test_a_formula_counts_as_its_saved_value():
    with pytest.raises(InputError, match="without a saved value in cell A2"):
        read(workbook(["qE"], ["=9/8"]))
    rewrite_sheet(b"</f><v", b"</f><v>1.125</v><unused")
    assert read("sets.xlsx") == [("", {"qE": 1.125})]


def test_a_workbook_is_held_to_the_limit_once_unpacked():
    workbook(["qE"], [1])
    rewrite_sheet(b"<sheetData>", b"<sheetData>" + b" " * 6_000_000)
    with pytest.raises(InputError, match="5 MB once it is unpacked"):
        read("sets.xlsx")


@pytest.mark.parametrize(
    ("block", "meant"),
    [
        ("C2:C4", [("a", 1, 7), ("b", 2, 7), ("c", 3, 7)]),
        ("B3:C3", [("a", 1, 7), ("b", 2, 2), ("c", 3, None)]),
        ("A2:A4", [("a", 1, 7), ("", 2, None), ("", 3, None)]),
        ("A4:A9", [("a", 1, 7), ("b", 2, None), ("c", 3, None)]),
        ("C1:F1", [("a", 1, 7), ("b", 2, None), ("c", 3, None)]),
    ],
)
@pytest.mark.parametrize("title", ["name", "Name"])
def test_a_merged_cell_counts_wherever_it_shows(block, meant, title):
    rows = [title, "qE", "d"], ["a", 1, 7], ["b", 2], ["c", 3]
    sets = read(workbook(*rows, change=lambda sheet: sheet.merge_cells(block)))
    assert [(name, values["qE"], values.get("d")) for name, values in sets] == meant


def test_a_zero_that_was_never_calculated_is_refused_and_a_real_one_is_not(capsys):
    workbook(["qE"], ["=9/8"])
    rewrite_sheet(b"</f><v", b"</f><v>0</v><unused")
    with pytest.raises(InputError, match="without a saved value in cell A2.*recalculate"):
        read("sets.xlsx")
    workbook(
        ["qE"], ["=1-1"], change=lambda s: setattr(s.parent.calculation, "fullCalcOnLoad", None)
    )
    rewrite_sheet(b"</f><v", b"</f><v>0</v><unused")
    assert read("sets.xlsx") == [("", {"qE": 0})]
    assert "row 2: a formula is saved as 0" in capsys.readouterr().err


def test_nor_is_a_sheet_taken_on_trust_whose_formulas_are_all_saved_as_zero():
    rows = ["qE"], ["=9/8"], ["=7/8"]
    workbook(*rows, change=lambda s: setattr(s.parent.calculation, "fullCalcOnLoad", None))
    rewrite_sheet(b"</f><v", b"</f><v>0</v><unused")
    with pytest.raises(InputError, match="only formulas that are saved as 0.*recalculate"):
        read("sets.xlsx")


def test_what_is_hidden_is_named(capsys):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["A"].hidden = True

    assert len(read(workbook(["qE"], [1], [2], change=hide))) == 2
    notices = capsys.readouterr().err
    assert "row 3: hidden, but read" in notices and "hidden columns" in notices
    hidden = workbook(["qE"], [1], change=lambda sheet: setattr(sheet, "sheet_state", "hidden"))
    assert read(hidden) == [("", {"a": 9})] and "sheet is hidden" in capsys.readouterr().err


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#NAME?", "#WERT!", "Err:502"])
@pytest.mark.parametrize("header", [["qE"], ["qE", "d"], ["name", "d"]])
def test_an_error_value_is_no_comment(error, header):
    rows = header, [1, 2][: len(header)], [error, 3][: len(header)]
    Path("sets.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    for path in "sets.csv", workbook(*rows):
        with pytest.raises(InputError, match=f"row 3, column {header[0]}: .* is an error value"):
            read(path)


@pytest.mark.parametrize("header", ["site,replicate,qE", "X1,X2,Y"])
def test_an_unknown_column_is_told_where_to_go(header):
    with pytest.raises(InputError, match=r'unknown param.* notes.* initial, as "\[1, 1, 1\]"'):
        read("sets.csv", f"{header}\n1,2,3\n")


@pytest.mark.parametrize("value", [b"", b"<v></v>"])
def test_a_formula_marked_as_text_needs_a_value_too(value):
    workbook(["qE", "d"], ["=9/8", 1])
    rewrite_sheet(b'"A2"><f>9/8</f><v', b'"A2" t="str"><f>9/8</f>' + value + b"<unused")
    with pytest.raises(InputError, match="without a saved value in cell A2"):
        read("sets.xlsx")


def test_text_in_a_workbook_is_as_ambiguous_as_in_one_column_and_a_number_is_not():
    Path("sets.csv").write_text("qE\n1,5\n1.200\n")
    for path in "sets.csv", workbook(["qE"], ["1,5"], ["1.200"]):
        with pytest.raises(InputError, match="'1.200' is ambiguous"):
            read(path)
    assert read(workbook(["qE", "d"], ["1,5", 1.125])) == [("", {"qE": 1.5, "d": 1.125})]


def test_an_empty_styled_cell_is_no_column_and_a_wrong_sheet_is_named():
    def style(sheet):
        sheet.cell(1, 1024).font = sheet.cell(2, 1024).font = openpyxl.styles.Font(bold=True)

    assert read(workbook(["qE"], [1], change=style)) == [("", {"qE": 1})]
    for rows in [["About"], ["Some words"]], [["About"]]:
        with pytest.raises(InputError, match="sheet 'Read me'"):
            read(workbook(*rows, change=lambda sheet: setattr(sheet, "title", "Read me")))
