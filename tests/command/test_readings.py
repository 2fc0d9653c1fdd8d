"""Batch files that could be read in two ways are read in the right one, or refused."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
from harness import write_notebook

from helpers.cli import papers
from helpers.cli.batch_files.sets import read_sets
from helpers.inputs.values import InputError


def read(file, text=None):
    write_notebook(Path("own.ipynb"), "a = 0\nb = 0\nX = 0\nindex = 0\nlabel = ''\nfast = True")
    if text is not None:
        Path(file).write_text(text)
    return [one.values for one in read_sets(Path(file), papers.find("own.ipynb"))]


def test_a_workbook_that_understates_its_size_is_read_in_full():
    book = openpyxl.Workbook()
    for row in ["a", "b"], [1, 2], [3, 4]:
        book.active.append(row)
    book.save("right.xlsx")
    with zipfile.ZipFile("right.xlsx") as right, zipfile.ZipFile("sets.xlsx", "w") as wrong:
        assert b'ref="A1:B3"' in right.read("xl/worksheets/sheet1.xml")
        for name in right.namelist():
            wrong.writestr(name, right.read(name).replace(b'ref="A1:B3"', b'ref="A1:A2"'))
    assert read("sets.xlsx") == [{"a": 1, "b": 2}, {"a": 3, "b": 4}]


@pytest.mark.parametrize("name", ["X", "index"])
def test_a_parameter_with_the_name_of_an_index_column_keeps_its_values(name):
    assert read("sets.csv", f"{name},a\n1,5\n2,6\n") == [{name: 1, "a": 5}, {name: 2, "a": 6}]


@pytest.mark.parametrize("number", ["1.500", "1,500"])
def test_a_file_with_both_decimal_marks_cannot_say_what_a_grouped_number_means(number):
    with pytest.raises(InputError, match="ambiguous"):
        read("sets.csv", f"a;b\n0,5;0.5\n1;{number}\n")


def test_the_first_of_several_merged_mappings_wins_as_yaml_lays_down():
    text = "- &one {a: 1}\n- &two {a: 2, b: 2}\n- {<<: [*one, *two]}"
    assert read("sets.yaml", text)[-1] == {"a": 1, "b": 2}


def test_null_in_quotes_is_text():
    assert read("sets.yaml", "- label: 'null'\n- label: null") == [{"label": "null"}, {}]


def test_each_word_for_a_switch_means_what_it_says():
    sets = read("sets.yaml", "fast: [true, yes, on, 1, false, no, off, 0]")
    assert [values["fast"] for values in sets] == [True] * 4 + [False] * 4
