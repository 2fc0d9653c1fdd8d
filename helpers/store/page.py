"""A run folder's README: every claim with its evidence, and a gallery of figures and tables."""

import csv
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import compress
from typing import Any
from urllib.parse import quote

from helpers.inputs.environment import MODEL_MADE, NOTEBOOKS
from helpers.store.checklist import anchor, checklist, link_to_numbers
from helpers.text import verdicts
from helpers.text.markdown import (
    aligned,
    below_zero,
    for_github,
    inline,
    literal,
    markdown_table,
    settings,
    target,
    width,
)
from helpers.text.verdicts import JUDGEMENT, Claim, Results, command, headline, sections, totals

CAVEAT = (
    "The copies of the papers used are text conversions without images. So a misprint may be the "
    "copy's, and each figure is rebuilt from equations, captions and prose, never compared with "
    "the original."
)
CONTENTS = (
    "Below are [every claim and number in the paper's order](#checklist), the evidence on [the "
    "faults](#faults) and on [what holds](#holds), and [the figures and tables](#gallery)."
)
OTHER_VALUES = "**This run has other values:** {}. The essay's prose describes the paper's values."
UNFITTING = "The figures are of the edited model, and their captions were written for the paper's."
WIDEST_CELL = 45  # visible signs; longer formulas stand one above the other
WIDEST_LINE = 60


def over_lines(latex: str) -> str:
    """A long sum, broken between its terms."""
    terms = [""]
    depth = 0
    for token in re.split(r"(\\left|\\right|[{}]| [+-] )", latex):
        if token in ("{", r"\left"):
            depth += 1
        elif token in ("}", r"\right"):
            depth -= 1
        elif token in (" + ", " - ") and not depth:
            terms.append("")
        terms[-1] += token
    lines = terms[:1]
    for term in terms[1:]:
        if width(lines[-1] + term) <= WIDEST_LINE:
            lines[-1] += term
        else:
            lines.append(term)
    return " \\\\\n& \\quad".join(lines)


def side_by_side(claim: Claim) -> Iterator[str]:
    """The printed and the derived formulas, entry by entry."""
    entries = claim["typeset"]
    entries = [e for e in entries if (e["printed"], e["derived"]) != ("0", "0")] or entries
    if len(entries) < len(claim["typeset"]):
        yield "Entries that are zero on both sides are left out."
    is_wide = [max(width(e["printed"]), width(e["derived"])) > WIDEST_CELL for e in entries]
    rows = [
        [
            literal(e["place"]),
            inline(e["printed"]),
            "=" if e["same"] else "**≠**",
            inline(e["derived"]),
        ]
        for e, wide in zip(entries, is_wide)
        if not wide
    ]
    if rows:
        yield markdown_table(["", "printed", "", "derived"], rows)
    for entry in compress(entries, is_wide):
        printed, derived = over_lines(entry["printed"]), over_lines(entry["derived"])
        place = f" for {literal(entry['place'])}" if entry["place"] else ""
        yield f"The two formulas{place} {'are equal' if entry['same'] else '**differ**'}:"
        if "difference" in entry and width(entry["difference"]) <= WIDEST_CELL:
            sign = "" if entry["difference"].startswith("-") else "+"
            derived = rf"\text{{the same}} {sign} {entry['difference']}"
        yield aligned(
            rf"\text{{printed}} \quad & {printed}", rf"\text{{derived}} \quad & {derived}"
        )


def model_made(found: Mapping[str, Results]) -> list[str]:
    """Which of some results are of our own papers: read in text copies, and worded by a model."""
    return [name for name, results in found.items() if results.get("paper") in MODEL_MADE]


def rerun(paper: str, claim: Claim, program: str = "predprey") -> str:
    """The command for a claim that has one. That for a paper of ours works in any folder."""
    if (NOTEBOOKS / f"{paper}.ipynb").is_file() and "counterexample" in claim:
        return command(f"{program} run {paper}", claim["counterexample"])
    return str(claim["rerun"])


def evidence(paper: str, claim: Claim) -> Iterator[str]:
    yield f"{target(anchor('evidence', claim))}{headline(claim)} <sub>{literal(claim['id'])}</sub>"
    if "typeset" in claim:
        yield from side_by_side(claim)
    elif claim["basis"] == "subtraction":
        yield f"Printed `{claim['printed']}`; derived `{claim['computed']}`."
    if "numbers" in claim:
        yield f"> {link_to_numbers(claim)} {literal(claim['remark'])}".strip()
    elif claim["note"]:
        note = literal(claim["note"])
        for part, latex in claim.get("corrections", {}).items():
            note = note.replace(f"“{literal(part)}”", f"${latex.strip()}$")
        yield f"> {note}"
    if "rerun" in claim:
        yield f"> To see it, run `{rerun(paper, claim)}`. {literal(claim.get('look', ''))}".strip()
    if "workings" in claim:
        yield claim["workings"]


def all_claims(results: Results) -> Iterator[str]:
    paper = results.get("paper", "")
    yield f"**In all, {totals(results['claims'])}.**"
    if grave := verdicts.by_fault(results, changes_conclusion=True):
        yield from ["These faults change a conclusion:", verdicts.fault_list(grave, page="")]
    elif verdicts.by_fault(results, changes_conclusion=False):
        yield "No fault is judged to change a conclusion."
    yield CONTENTS
    if paper in MODEL_MADE:
        yield f"{CAVEAT} {JUDGEMENT}"
    yield from [target("checklist"), "## In the paper's order", *checklist(results["claims"])]
    yield target("faults")
    for heading, groups in sections(results).items():
        yield f"## {heading}"
        for fault, claims in groups:
            title = fault.get("title") or fault["name"].replace("-", " ").capitalize()
            yield target(verdicts.anchor(fault))
            yield from [f"### {literal(title)}", literal(fault["explanation"])]
            yield from (part for claim in claims for part in evidence(paper, claim))
    yield target("holds")
    if confirmed := [claim for claim in results["claims"] if claim["verdict"] == "confirmed"]:
        yield "## What holds"
        yield from (part for claim in confirmed for part in evidence(paper, claim))


def variants(item: Mapping[str, Any]) -> list[Any]:
    """The models in a figure or table that are not the run's."""
    return [*item.get("more_variants", []), item["variant"]] if "variant" in item else []


def gallery(results: Results, read: Callable[[str], bytes]) -> Iterator[str]:
    values = {name: v for name, v in results.get("parameters", {}).items() if name != "audit"}
    yield from [target("gallery"), "## Gallery"]
    yield f"Unless a caption says otherwise, the values are {literal(settings(values, 12))}."
    if numbers := results.get("numbers"):
        labels = map(literal, results["number_labels"].values())
        rows = zip(
            map(literal, numbers), labels, ("" if v is None else v for v in numbers.values())
        )
        yield markdown_table(["number", "what it is", "value"], rows)
    for item in results.get("outputs", []):
        label = literal(item["label"])
        link = quote(item["file"])
        caption = f"**[{label}]({link}).** {item['caption']}"
        if "typeset" in item:
            yield from [caption, item["typeset"]]
        elif link.endswith(".csv"):
            header, *lines = csv.reader(read(item["file"]).decode().splitlines())
            cells = [[literal(cell.removeprefix("'")) for cell in line] for line in lines]
            yield from [caption, markdown_table(header, cells)]
        else:
            yield from [f"![{label}]({link})", caption]
        for variant in variants(item):
            rates = variant["rates"].items()
            yield "\n".join(f"- `d{state}/dt = {rate}`" for state, rate in rates)


def page(results: Results, read: Callable[[str], bytes], essay: str = "") -> bytes:
    """`read` gives the contents of one of the run's files. `essay` is the notebook's address."""
    parts = [f"# {literal(results.get('title', 'Results'))}"]
    if "citation" in results:
        parts += [results["citation"]]
    if essay:
        parts += [f"[Our essay]({essay}) derives the paper's results, and explains them."]
    if others := results.get("departures"):
        parts += [OTHER_VALUES.format(literal(others))]
    if results.get("edited"):
        parts += [f"**No verdicts, as {literal(verdicts.why_none(results))}.** {UNFITTING}"]
    if times := results.get("below_zero"):
        parts += [f"**{literal(below_zero(times))}**"]
    if results.get("claims"):
        parts += all_claims(results)
    return for_github("\n\n".join([*parts, *gallery(results, read)])).encode() + b"\n"
