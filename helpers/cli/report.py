"""The README of a run: a page of findings from each `results.json`, with links to the evidence."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from helpers.cli import papers
from helpers.cli.workers.jobs import FAILED
from helpers.store import folders
from helpers.store.page import CAVEAT, model_made, page
from helpers.text import verdicts
from helpers.text.markdown import literal, markdown_table

Found = dict[str, dict[str, Any]]  # results, by the name of their folder
MEANINGS = (
    "*Close* is off by under 1 %, a *misprint* holds after a small correction, and *unverifiable* "
    "means that the text lacks what is needed, or holds on one natural reading and fails on "
    "another. One fault can sink several claims, so the counts do not rank the papers."
)


def is_ours(path: Path) -> bool:
    """Other programs write a results.json too. A copy of ours may have lost its manifest."""
    return path.name in folders.manifest(path.parent)["files"] or b'"paper"' in path.read_bytes()


def collect(run: Path) -> Found:
    """The complete results in the folders of a run, in reading order."""
    order = {paper.name: i for i, paper in enumerate(papers.bundled())}
    ours = [path.parent for path in run.glob(f"*/{folders.RESULTS}") if is_ours(path)]
    ours.sort(key=lambda folder: (order.get(folder.name, len(order)), folder.name))
    return {folder.name: folders.read_results(folder) for folder in ours}


def verdict_table(found: Found, links: Mapping[str, str]) -> str:
    rows = []
    for name, results in found.items():
        given = [claim["verdict"] for claim in results["claims"]]
        counts = map(given.count, verdicts.MARKS)
        rows.append([links[name], *counts, len(given)])
    return markdown_table(["paper", *verdicts.MARKS, "claims"], rows)


def page_address(folder: Path, results: dict[str, Any]) -> str:
    """A folder that was stored without a page gets one now."""
    if not folders.our_readme(folder):
        content = page(results, lambda name: (folder / name).read_bytes())
        folders.publish(folder, {folders.README: content}, keep=True)
    return quote(f"{folder.name}/{folders.our_readme(folder)}")


def findings(results: dict[str, Any]) -> str:
    chief = (claim for claim in results["claims"] if "finding" in claim)
    return "\n".join(f"- {literal(c['finding'])} *{literal(c['where'])}.*" for c in chief)


def overview(audited: Found, pages: dict[str, str], links: dict[str, str]) -> Iterator[str]:
    def faults(grave: bool) -> dict[str, str]:
        groups = {name: verdicts.by_fault(results, grave) for name, results in audited.items()}
        return {name: verdicts.fault_list(groups[name], pages[name]) for name in audited}

    sections = {
        verdicts.HEADINGS[True]: faults(True),
        "Findings": {name: findings(results) for name, results in audited.items()},
        verdicts.HEADINGS[False]: faults(False),
    }
    for heading, lists in sections.items():
        if any(lists.values()):
            yield f"## {heading}"
        yield from (f"**{links[name]}**\n\n{items}" for name, items in lists.items() if items)
    yield "## Totals"
    if ours := model_made(audited):
        which = f"For {', '.join(links[n] for n in ours)}: " if len(ours) < len(audited) else ""
        yield f"{which}{CAVEAT} {verdicts.JUDGEMENT}"
    yield from [MEANINGS, verdict_table(audited, links)]


def failures(run: Path, latest: Mapping[str, str]) -> Iterator[str]:
    """An item for each folder whose last run failed, or could not even be written."""
    for name in sorted({*latest, *(path.name for path in run.iterdir())}):
        record = folders.manifest(run / name)
        if cause := latest.get(name, record.get("error")):
            item = f"- **{literal(name)}** failed: {literal(cause.rstrip('.'))}."
            notebook = name + (FAILED if name + FAILED in record["files"] else ".ipynb")
            if cause == record.get("error") and notebook in record["files"]:
                item += f" [The notebook]({quote(f'{name}/{notebook}')})."
            yield item


def findings_page(run: Path, found: Found, failed: str = "") -> bytes:
    pages = {name: page_address(run / name, results) for name, results in found.items()}
    links = {name: f"[{literal(found[name].get('title', name))}]({pages[name]})" for name in found}
    parts = ["# Results"]
    if failed:
        parts += ["**Not every run finished.**", failed]
    if links:
        parts += [f"The figures, and the evidence for any claim: {' · '.join(links.values())}."]
    if audited := {name: results for name, results in found.items() if results.get("claims")}:
        parts += overview(audited, pages, links)
    return "\n\n".join(parts).encode() + b"\n"


def report(run: Path, causes: Mapping[str, str]) -> bytes:
    """Of all that is in a run. `causes` are those of the failures just now, by folder."""
    return findings_page(run, collect(run), "\n".join(failures(run, causes)))
