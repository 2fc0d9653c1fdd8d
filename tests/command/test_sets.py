"""Batch files as people save them."""

from pathlib import Path

import pytest
from harness import ROOT

from helpers.cli import papers
from helpers.cli.batch_files.sets import ParameterSet, read_sets
from helpers.inputs.values import InputError

PAPER = papers.find("nasra")
PLAIN = 'name,alpha,mu1,initial\ncafé,0.5,1.125,"[1, 2, 3, 4]"\nb,,1e-3,\n'
MEANT = [
    ParameterSet("café", {"audit": False, "alpha": 0.5, "mu1": 1.125, "initial": [1, 2, 3, 4]}),
    ParameterSet("b", {"audit": False, "mu1": 0.001}),
]


def read(content, suffix=".csv", **options):
    path = Path(f"sets{suffix}")
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_sets(path, PAPER, **options)


@pytest.mark.parametrize(
    ("content", "suffix"),
    [
        *(
            (PLAIN.encode(name), ".csv")
            for name in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
        ),
        (PLAIN.replace("\n", "\r\n"), ".csv"),
        (PLAIN.replace("\n", "\r"), ".txt"),
        (PLAIN.replace("mu1", "µ1").encode("cp1252"), ".csv"),
        (PLAIN.replace('"', ""), ".csv"),
        ("Sweep of 3 May, second try\n\n" + PLAIN.replace("\nb", "\n,,,\nb"), ".csv"),
        (f"```\n{PLAIN}```\n", ".csv"),
        ("sep=;\nName;α;μ₁;INITIAL;;\ncafé;0,5;1,125;1 2 3 4;;\nb;;1e-3;;;\n", ".csv"),
        (' name , alpha , mu_1 , initial\n café , 1/2 , 9/8 , "1,2,3,4"\nb, , 0.001\n', ".csv"),
        ("name\talpha\tmu1\tinitial\ncafé\t0,5\t1,125\t[1,2,3,4]\nb\t\t1e-3\t\n", ".tsv"),
        (
            "- {name: café, α: 1/2, mu1: 1.125, initial: [1, 2, 3, 4]}\n- "
            "{name: b, mu1: 1e-3, h: ~}",
            ".yaml",
        ),
        (
            "sets:\n- &a {name: café, alpha: .5, mu1: 1.125, initial: 1 2 3 4}\n- "
            "{<<: *a, name: b, mu1: 1e-3, alpha: , initial: }",
            ".yml",
        ),
        (
            '[{"name": "café", "alpha": 0.5, "mu1": 1.125, "initial": [1,2,3,4]},'
            ' {"name": "b", "mu1": 1e-03}]',
            ".JSON",
        ),
    ],
)
def test_every_form_means_the_same(content, suffix):
    assert read(content, suffix) == MEANT


def test_other_code_pages_need_their_name_and_the_message_says_so(capsys):
    greek = "α;β\n0,5;2\n".encode("cp1253")
    with pytest.raises(InputError, match="--encoding, such as cp1253 for Greek"):
        read(greek)
    assert "is not UTF-8, so it is read as" in capsys.readouterr().err
    assert read(greek, encoding="cp1253")[0].values == {"audit": False, "alpha": 0.5, "beta": 2}
    assert read("name,h\nщука,2\n".encode("cp1251"), encoding="cp1251")[0].name == "щука"


def test_one_column_with_decimal_commas():
    assert [one.values["h"] for one in read("h\n0,5\n2\n")] == [0.5, 2]


def test_a_grid_combines_its_lists_with_the_last_fastest():
    sets = read("alpha: [1, 010]\nh: 2\nt_end: [5, 6]\ninitial: [1, 2, 3, 4]\naudit: yes", ".yaml")
    assert [(s.values["alpha"], s.values["t_end"]) for s in sets] == [
        (1, 5),
        (1, 6),
        (10, 5),
        (10, 6),
    ]
    assert all(s.values["initial"] == [1, 2, 3, 4] and s.values["audit"] for s in sets)
    assert len(read('{"grid": {"initial": [[1,2,3,4], [4,3,2,1]]}}', ".json")) == 2


def test_every_bad_cell_is_reported_at_once():
    with pytest.raises(InputError) as raised:
        read("name,alpha,betta,h\na,-1,1,1\n\nb,1,1,0\nA,__import__('os'),1,1,7\n")
    lines = str(raised.value).splitlines()
    assert len(lines) == 6
    for expected in [
        "row 1: unknown parameter 'betta'; did you mean beta?",
        "row 2, column alpha: alpha = '-1' must not be negative",
        "row 4, column h: h = '0' must be above 0",
        "row 5, column alpha: alpha = \"__import__('os')\" is not a number",
        "row 5, column 5: '7' has no name above it",
        "row 5: the name 'A' is already used in row 2",
    ]:
        assert any(expected in line for line in lines)


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(60))
REFUSED = [
    ("", ".csv", "no parameter sets"),
    ("alpha,beta\n", ".csv", "no parameter sets"),
    ("alhpa\n1\n", ".csv", "did you mean alpha"),
    ("1,2\n3,4\n", ".csv", "unknown parameter '1'"),
    ("1,2\nalpha,beta\n3,4\n", ".csv", "row 1 holds numbers"),
    ("alpha,α\n1,2\n", ".csv", "alpha is given twice"),
    ("alpha;t_end\n0,5;12.000\n", ".csv", "ambiguous"),
    ('alpha,t_end\n0.5,"12,000"\n', ".csv", "ambiguous"),
    ('name,h\n"a,1\nb,2\n', ".csv", "row 2 opens a quotation"),
    ("output_dir,h\nx,1\n", ".csv", "use --out"),
    ("t_end\n1e7\n", ".csv", "limit"),
    (b"\xef\xbb\xbfname,h\n\xff,2\n", ".csv", "--encoding"),
    (b"PK\x03\x04", ".xlsx", "save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", ".xls", "old or locked workbook"),
    ('name,h\n"a,1\n"b,2\n', ".csv", "row 2 opens a quotation mark that is not properly"),
    ('name,h\na,"1', ".csv", "not properly closed"),
    ("label,harvest\nh,1\nb1,2\n", ".csv", "(?s)row 1: unknown parameter 'label'.*'harvest'"),
    (",h\n0.5,1\n", ".csv", "'0.5' has no name above it"),
    ("alpha,h\n1,5,3\n2,5,4\n", ".csv", "'3' has no name above it"),
    ("alpha h\n1 2\n3\n", ".txt", "row 3: a value is missing"),
    ("# alpha hh\n1 2\n", ".txt", "unknown parameter 'hh'"),
    ("name,h,notse\na,1,x\n", ".csv", "unknown parameter 'notse'"),
    ("name,h,status\na,1,ok\n", ".csv", "unknown parameter 'status'"),
    ("h\nnan\n", ".csv", "'nan' is not a number"),
    ("h\n" + "1\n" * 2_000_000, ".csv", "limit of 10000 sets"),
    (b" " * 5_000_001, ".csv", "limit of 5 MB"),
    ("h," * 2000 + "\n1", ".csv", "1000 columns"),
    (
        "".join(f"{name}: {list(range(1, 100))}\n" for name in ["h", "r1", "r2", "b1", "b2"]),
        ".yaml",
        "limit of 10000",
    ),
    (BOMB, ".yaml", "counting aliases"),
    ("&a [*a]", ".yaml", "before it is complete"),
    ("[" * 100_000, ".yaml", "nest"),
    ("[" * 100_000, ".json", "nested"),
    ("- {h: 1, h: 2}", ".yaml", "'h' twice"),
    ("- h: !!python/object/apply:os.getcwd []", ".yaml", "not a number"),
    ("- h: 1\n---\n- h: 2", ".yaml", "several YAML documents"),
    ("h: {from: 1, to: 2}", ".yaml", "bad range for h"),
    ("h: {from: 2, to: 1, by: 1}", ".yaml", "towards the end"),
    ("h: {from: 1, to: 2, by: 0}", ".yaml", "bad range"),
    ("h: {from: 1, to: x, by: 1}", ".yaml", "three numbers"),
    ("h: {from: 0, to: 1, by: 1}", ".yaml", "must be above 0"),
    ("h: {from: 1, to: 2, by: 1e-99}", ".yaml", "10000 sets"),
    ("h: {from: 0, to: 2, count: 3, log: true}", ".yaml", "both ends are above 0"),
    ("h: {from: 1, to: 2, by: 1, log: true}", ".yaml", "bad range"),
    ("h: {from: 1, to: 2, by: 1, count: 2}", ".yaml", "bad range"),
    ("h: {from: 1, to: 2, count: 2.5}", ".yaml", "bad range"),
    ("h: {from: 1, to: 2, count: 1}", ".yaml", "bad range"),
    ("h: {from: 1, to: 2, count: 1e99}", ".yaml", "10000 sets"),
    ("h: []", ".yaml", "empty list"),
    ("[1]", ".json", "set 1 is not a mapping"),
    ('{"h": [NaN]}', ".json", "not a number"),
    ('{"h": 1,}', ".json", "not valid JSON"),
]


@pytest.mark.parametrize(("content", "suffix", "message"), REFUSED, ids=[r[2] for r in REFUSED])
def test_what_is_wrong_or_too_large_is_named(content, suffix, message):
    with pytest.raises(InputError, match=message):
        read(content, suffix)


def test_no_name_leaves_the_folder_or_meets_another():
    names = [
        "../up",
        "/root",
        "..",
        "a/b",
        "a\\b",
        "a_b",
        "a b",
        "CON",
        "summary.csv",
        "щука",
        "-x",
        "x" * 200,
    ]
    folders = [ParameterSet(name, {}).folder for name in names]
    assert len(set(folders)) == len(names) and "a_b" in folders and "CON" not in folders
    assert all(f.replace("-", "_").isidentifier() and f.isascii() and len(f) < 80 for f in folders)


def test_the_example_file():
    assert len(read_sets(ROOT / "examples" / "harvests.csv", papers.find("yaacob"))) == 7


@pytest.mark.parametrize(
    ("ends", "values"),
    [
        ("from: 0, to: 0.3, by: 0.1", [0, 0.1, 0.2, 0.3]),
        ("from: 1, to: 0, by: -1/3", [1, 2 / 3, 1 / 3, 0]),
        ("from: 1, to: 2, by: 0.4", [1, 1.4, 1.8]),
        ("by: 1, from: 2, to: 2", [2]),
        ("from: 0.3, to: 0, count: 4", [0.3, 0.2, 0.1, 0]),
        ("from: 1, to: 100, count: 3, log: true", [1, 10, 100]),
        ("from: 1e-3, to: 1e3, count: 7, log: yes", [1e-3, 0.01, 0.1, 1, 10, 100, 1000]),
        ("from: 1, to: 100, count: 3, log: false", [1, 50.5, 100]),
        ("from: 2, to: 2, count: 1, log: true", [2]),
    ],
)
def test_a_range_is_in_exact_decimals(ends, values):
    assert [one.values["alpha"] for one in read(f"alpha: {{{ends}}}", ".yaml")] == values
