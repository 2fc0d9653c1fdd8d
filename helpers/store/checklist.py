"""A paper's claims in its own order, and a row for each number, to tick off against its pages."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from urllib.parse import quote

from helpers.text.markdown import literal, markdown_table, target
from helpers.text.verdicts import MARKS, Claim

HEADER = ["place", "claim", "verdict", "printed", "computed", "difference"]
TICKS = {"exact": "✔ exact", "rounded": "✔ rounded", "cut off": "✔ cut off"}
CROSSES = {"close": "≈ nearly", "wrong": "≠ differs"}
WRONG_SIGN = "≠ wrong sign"
LEGEND = "Each verdict links to its evidence, and a refuted claim is in **bold**."
OF_NUMBERS = (
    "So is a number that is off by 1 % or more. One that is only rounded or cut off is right."
)


def anchor(kind: str, claim: Claim) -> str:
    """Of its "row", or of its "evidence"."""
    return quote(f"{kind}-{claim['id'].replace(':', '-')}")


def bold_if(is_grave: bool, cells: list[str]) -> list[str]:
    return [f"**{cell}**" if is_grave else cell for cell in cells]


def unbroken(text: str) -> str:
    """A narrow column would break 3.8e-05 after its hyphen, and a share before its sign."""
    plain = re.sub(r"[\d.]+e-0\d", lambda small: f"{Decimal(small[0]):f}", text)
    return plain.replace(" %", "&nbsp;%")


def row_of(number: Mapping[str, str]) -> list[str]:
    """Each number says what it is, as the header is often out of sight."""
    is_wrong = number["agreement"] == "wrong"
    tick = (TICKS | CROSSES)[number["agreement"]]
    printed, computed = number["printed"], number["computed"]
    is_opposite = printed.startswith("-") != computed.startswith("-")
    if is_wrong and is_opposite and float(printed) and computed != "0":
        tick = WRONG_SIGN
    words = [f"↳ {literal(number['place'] or 'the number')}", tick.replace(" ", "&nbsp;")]
    values = bold_if(is_wrong, [printed, unbroken(computed), unbroken(number["difference"])])
    labelled = (f"*{key}* {value}" for key, value in zip(HEADER[3:], values))
    return ["", *bold_if(is_wrong, words), *labelled]


def rows_of(claim: Claim) -> Iterator[list[str]]:
    verdict, numbers = claim["verdict"], claim.get("numbers", [])
    link = f"[{MARKS[verdict]}&nbsp;{verdict}](#{anchor('evidence', claim)})"
    place = literal(claim["where"]) + (target(anchor("row", claim)) if numbers else "")
    yield [place, *bold_if(verdict == "refuted", [literal(claim["statement"]), link]), "", "", ""]
    yield from map(row_of, numbers)


def checklist(claims: Sequence[Claim]) -> list[str]:
    rows = [row for claim in claims for row in rows_of(claim)]
    if len(rows) > len(claims):
        return [f"{LEGEND} {OF_NUMBERS}", markdown_table(HEADER, rows)]
    return [LEGEND, markdown_table(HEADER[:3], (row[:3] for row in rows))]


def link_to_numbers(claim: Claim) -> str:
    """A sentence for a claim's evidence, in place of its numbers."""
    numbers = claim["numbers"]
    wrong = sum(number["agreement"] not in TICKS for number in numbers)
    return f"[Numbers that differ: {wrong or 'none'} of {len(numbers)}](#{anchor('row', claim)})."
