"""Verdicts for a terminal: the faults that change a conclusion first, and the totals last."""

import textwrap
from collections.abc import Iterator

from helpers.cli.report import Found
from helpers.store.checklist import TICKS
from helpers.store.page import model_made, rerun
from helpers.text import verdicts

WIDTH = 100
INDENT = " " * 13  # to stand under a claim's text, past its verdict


def wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )


def headline(name: str, claim: verdicts.Claim) -> str:
    return f"{claim['verdict']:<12} {name}, {claim['where']}: {claim['statement']}"


def evidence(claim: verdicts.Claim) -> Iterator[str]:
    """A line for each number, and what else is said. Older runs have the numbers in the note."""
    for number in claim.get("numbers", []):
        line = "{place}: printed {printed}, computed {computed}, difference {difference}"
        mark = "" if number["agreement"] in TICKS else "  <- differs"
        yield INDENT + line.format(**number).removeprefix(": ") + mark
    if words := claim.get("remark", claim["note"]):
        yield wrapped(words, INDENT)


def confirmed_lines(name: str, results: verdicts.Results) -> Iterator[str]:
    for claim in results["claims"]:
        if claim["verdict"] == "confirmed":
            yield headline(name, claim)
            if claim.get("basis") == "digits":
                yield from evidence(claim)


def fault_lines(name: str, results: verdicts.Results, grave: bool, program: str) -> Iterator[str]:
    for fault, claims in verdicts.by_fault(results, grave):
        yield from ["", wrapped(f"{name}, {fault['name']}: {fault['explanation']}")]
        for claim in claims:
            yield from [headline(name, claim), *evidence(claim)]
            if "rerun" in claim:
                yield INDENT + rerun(results.get("paper", name), claim, program)
            if "look" in claim:
                yield wrapped(claim["look"], INDENT)


def listing(found: Found, program: str) -> Iterator[str]:
    """`program` starts the commands that show a fault."""
    ours = model_made(found)
    which = f" for {', '.join(ours)}" if len(ours) < len(found) else ""
    whose = f" (as a language model judged{which})" if ours else ""
    for grave, heading in verdicts.HEADINGS.items():
        lines = [line for paper in found.items() for line in fault_lines(*paper, grave, program)]
        if lines:
            yield from [heading.upper() + whose, *lines, ""]
    if held := [line for paper in found.items() for line in confirmed_lines(*paper)]:
        yield from ["WHAT HOLDS", "", *held, ""]
    yield from (f"{name}: {verdicts.totals(results['claims'])}" for name, results in found.items())
    if len(found) > 1:
        everything = [claim for results in found.values() for claim in results["claims"]]
        yield f"In all, {verdicts.totals(everything)}"
