"""The evidence pages through GitHub's own parser, which reads Markdown before mathematics."""

import html
import re
import shlex
import shutil
from pathlib import Path
from urllib.parse import unquote

import pytest
import sympy as sp
from harness import NAMES, ROOT, command, stored_results

from helpers.store.page import side_by_side
from helpers.text.markdown import aligned, for_github, inline, literal, markdown_table, target
from helpers.text.notation import tex

FORMULA = re.compile(r"\$\$.+?\$\$|\$.+?\$", re.DOTALL)


def is_left_alone(markdown):
    github = pytest.importorskip("cmarkgfm", reason="no cmarkgfm here")
    rendered = html.unescape(github.github_flavored_markdown_to_html(markdown))
    assert FORMULA.findall(markdown)
    return FORMULA.findall(rendered) == FORMULA.findall(markdown)


@pytest.mark.parametrize(("is_same", "words"), [(True, "are equal"), (False, "**differ**")])
def test_two_long_formulas_are_said_to_be_equal_only_if_they_are(is_same, words):
    entry = {"place": "", "printed": "x" * 99, "derived": "x" * 99, "same": is_same}
    assert f"The two formulas {words}:" in side_by_side({"typeset": [entry]})


@pytest.mark.parametrize("name", NAMES)
def test_github_leaves_every_formula_as_it_is(name):
    page = (ROOT / "figures" / name / "README.md").read_text(encoding="utf-8")
    assert is_left_alone(page)
    assert "&numsp;" not in page and "### `" not in page and not re.search(r"\bentry \d", page)


@pytest.mark.parametrize("name", NAMES)
def test_the_report_links_each_fault_to_its_evidence(name):
    report, page = ((ROOT / "figures" / f / "README.md").read_text("utf-8") for f in ("", name))
    for fault in stored_results(name)["faults"]:
        [item] = (line for line in report.splitlines() if literal(fault["explanation"]) in line)
        anchor = re.search(rf"\]\({name}/README.md#(.+?)\)", item)[1]
        assert f"{target(anchor)}\n\n### {literal(fault['title'])}\n" in page
    assert page.count("language model") == report.count("language model") == 1


def test_github_leaves_a_readers_own_formulas_too():
    x, y = sp.symbols("x2bar y1bar")
    forms = [x * y, abs(x) * abs(y), sp.Matrix([[x], [y]]), sp.Piecewise((x, y < 1), (0, True))]
    latex = [*map(tex, forms), r"\left\{a^* b^*\,\right\}"]
    for raw in aligned(*latex), markdown_table(["all"], [[inline(one)] for one in latex]):
        assert is_left_alone(for_github(raw)) and not is_left_alone(raw)


def test_tildes_strike_nothing_through():
    assert literal("9~11 years, or 3~4") == r"9\~11 years, or 3\~4"


def test_text_is_not_taken_for_a_formula():
    text = f"{literal('from $5 | to $6 *')} and `$a * b$`"
    assert for_github(text) == text


@pytest.mark.slow
def test_the_links_of_the_exported_articles_lead_somewhere():
    for folder in "notebooks", "docs", "examples", "figures":
        shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("*.html"))
    manual = (ROOT / "docs" / "running.md").read_text(encoding="utf-8")
    *options, pattern = shlex.split(re.search(r"jupyter (nbconvert .*)", manual)[1])
    command(*options, *Path().glob(pattern), cwd=".", check=True)
    articles = list(Path().rglob("*.html"))
    assert len(articles) == len(NAMES)
    for article in articles:
        text = article.read_text(encoding="utf-8")
        assert not re.search("this cell|first cell|sliders appear|these sliders", text, re.I)
        assert not re.search("completes the run|files are in the folder", text)
        alternatives = re.findall(r'<img alt="([^"]*)"', text)
        assert alternatives and all(" against " in words for words in alternatives)
        links = re.findall(r'<a href="(?!https:)([^"#]+)', text)
        assert links and all((article.parent / unquote(link)).exists() for link in links)
