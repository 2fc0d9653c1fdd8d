"""The examples in the docs run, and their links lead somewhere."""

import json
import re
from pathlib import Path

from harness import ROOT, write_notebook

from helpers.cli import main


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
    assert [c["verdict"] for c in results["claims"]] == ["misprint", "confirmed", "confirmed"]
    assert results["equilibria"][-1]["state"] == {"x": 1, "y": 1}
    assert "An imaginary paper" in Path("out/README.md").read_text(encoding="utf-8")


def test_links():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("figures/**/*.md")]:
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_summary_plot():
    Path("runs/harvests").mkdir(parents=True)
    Path("runs/harvests/summary.csv").write_text(
        "qE,d,status,mean_Y\n0,3,ok,1\n1,3,died,\n2,3,ok,0.5\n"
    )
    [example] = blocks("running.md")
    exec(example, variables := {})
    assert variables["plt"].gca().lines[0].get_xydata().tolist() == [[0, 1], [2, 0.5]]
    assert Path("runs/harvests/predators.png").exists()
