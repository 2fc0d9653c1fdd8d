"""The examples in the docs run, and their links lead somewhere."""

import ast
import json
import re
import shutil
from functools import cached_property
from itertools import compress
from pathlib import Path

import pytest
import sympy as sp
from harness import NAMES, ROOT, cells_of, write_notebook
from pypdfium2 import PdfDocument

import helpers
from helpers import Model, Run, Trajectory, atlas, plots
from helpers.bifurcations import Bifurcation
from helpers.cli import main
from helpers.cycles import Cycle
from helpers.drawing.plots import Plots
from helpers.equilibria import Equilibria, Equilibrium
from helpers.solver import flow
from helpers.stability_map import StabilityMap


def blocks(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(r"```python\n(.*?)```", text, re.DOTALL)


def test_the_library_example():
    [example] = blocks("library.md")
    exec(example, variables := {})
    assert variables["found"].count.any()


def test_a_sixth_paper_needs_only_a_notebook_and_an_audit():
    *cells, audit = blocks("new-paper.md")
    write_notebook(Path("sixth.ipynb"), *cells)
    Path("audits").mkdir()
    Path("audits/sixth.py").write_text(audit, encoding="utf-8")
    assert main(["run", "sixth.ipynb", "-p", "k", "0"]) == 2
    assert main(["run", "sixth.ipynb", "-p", "k", "2", "--out", "out"]) == 0
    results = json.loads(Path("out/sixth/results.json").read_text(encoding="utf-8"))
    assert [c["verdict"] for c in results["claims"]] == [
        "misprint",
        "confirmed",
        "confirmed",
        "refuted",
    ]
    assert results["equilibria"][-1]["state"] == {"x": 1, "y": 1}
    assert "An imaginary paper" in Path("out/README.md").read_text(encoding="utf-8")


def test_the_program_that_is_shown_is_the_one_that_is_generated():
    x, y = sp.symbols("x y")
    system = Model({x: x * (1 - y), y: y * (x - 2)})._system({})
    program = flow.Flow(system, (1, 1)).program.replace("try:", "").split("except")[0]
    assert flow.__doc__.split("computes:")[1].split() == program.split("sides=()):")[1].split()


def test_links():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("figures/**/*.md")]:
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_links_to_headings():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for file, anchor in re.findall(r"\]\(([\w./-]*)#([^)]+)", page.read_text(encoding="utf-8")):
            text = (page.parent / (file or page.name)).read_text(encoding="utf-8")
            headings = (re.sub(r"[^\w -]", "", line) for line in re.findall(r"#+ (.+)", text))
            assert anchor in [line.lower().replace(" ", "-") for line in headings], page.name


@pytest.mark.parametrize("name", NAMES)
def test_an_essay_links_to_its_papers_page(name):
    assert any(f"](../figures/{name}/README.md)" in "".join(c["source"]) for c in cells_of(name))


@pytest.mark.slow
def test_the_loop_over_papermill():
    shutil.copytree(ROOT / "notebooks", "notebooks")
    loop, _ = blocks("running.md")
    exec(loop, variables := {})
    assert [row["Y"] for row in variables["rows"]] == pytest.approx([1, 0.5, 0])
    assert [row["catch"] for row in variables["rows"]] == pytest.approx([0, 1, 0])


def test_the_lines_for_a_thesis_set_every_figures_width_and_font():
    [lines] = blocks("figures.md")
    *cells, _ = blocks("new-paper.md")
    write_notebook(Path("sixth.ipynb"), *cells[:2], lines, cells[2], "run.finish()")
    assert main(["run", "sixth.ipynb", "--out", "out"]) == 0
    pdf = Path("out/sixth/extra_this_run.pdf").read_bytes()
    assert PdfDocument(pdf)[0].get_width() == 5.5 * 72 and b"DejaVuSerif" in pdf


def test_the_summary_plot():
    Path("runs/harvests").mkdir(parents=True)
    Path("runs/harvests/summary.csv").write_text(
        "qE,d,status,catch\n0,3,ok,1\n1,3,died,\n2,3,ok,0.5\n"
    )
    _, example = blocks("running.md")
    exec(example, variables := {})
    assert variables["plt"].gca().lines[0].get_xydata().tolist() == [[0, 1], [2, 0.5]]
    assert Path("runs/harvests/catch.png").exists()


OWNERS = {"run": Run, "draw": Plots, "model": Model, "atlas": atlas, "plots": plots}
RESULTS = [Trajectory, Cycle, Equilibria, Equilibrium, StabilityMap, Bifurcation]


def names_used(name):
    """What an essay takes from helpers: how the manual must write each, and the thing itself."""
    code = "\n".join("".join(c["source"]) for c in cells_of(name) if c["cell_type"] == "code")
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom) and node.module == "helpers":
            yield from ((alias.name, getattr(helpers, alias.name)) for alias in node.names)
        elif isinstance(node, ast.Attribute) and (owner := OWNERS.get(ast.unparse(node.value))):
            yield ast.unparse(node), getattr(owner, node.attr, None)
        elif isinstance(node, ast.Attribute):
            for kind in RESULTS:
                if node.attr in {*vars(kind), *getattr(kind, "__annotations__", ())}:
                    yield f".{node.attr}", getattr(kind, node.attr, None)


@pytest.mark.parametrize("name", NAMES)
def test_every_name_that_an_essay_uses_is_in_the_manual_and_has_a_docstring(name):
    pages = (ROOT / "docs" / page for page in ["helpers.md", "library.md"])
    manual = "".join(page.read_text(encoding="utf-8") for page in pages)
    used = dict(names_used(name))
    assert {"solve_one", "run.examine", "atlas.diagram"} <= used.keys()
    assert not [word for word in used if not re.search(rf"`(path)?{re.escape(word)}\b", manual)]
    described = (callable(it) or isinstance(it, property | cached_property) for it in used.values())
    assert not [word for word in compress(used, described) if not used[word].__doc__]
    assert any("(../docs/helpers.md)" in line for c in cells_of(name) for line in c["source"])
