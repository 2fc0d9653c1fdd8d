"""A paper's claims in its own order, and a row for each number, to tick off against its pages."""

from collections.abc import Iterator, Sequence
from urllib.parse import quote

from helpers.files.markdown import literal, markdown_table, target
from helpers.files.verdicts import MARKS, Claim

HEADER = ["place", "claim", "verdict", "printed", "computed", "difference"]
TICKS = {"exact": "✔ exact", "rounded": "✔ rounded", "cut off": "✔ cut off"}
CROSSES = {"close": "≈ nearly", "wrong": "≠ differs"}
LEGEND = "Each verdict links to its evidence."
OF_NUMBERS = "A number is right if it is exact, rounded or cut off. Any other is in **bold**."


def anchor(kind: str, claim: Claim) -> str:
    """Of its "row", or of its "evidence"."""
    return quote(f"{kind}-{claim['id'].replace(':', '-')}")


def rows_of(claim: Claim) -> Iterator[list[str]]:
    verdict, numbers = claim["verdict"], claim.get("numbers", [])
    link = f"[{MARKS[verdict]}&nbsp;{verdict}](#{anchor('evidence', claim)})"
    place = literal(claim["where"]) + (target(anchor("row", claim)) if numbers else "")
    yield [place, literal(claim["statement"]), link, "", "", ""]
    for number in numbers:
        tick = (TICKS | CROSSES)[number["agreement"]].replace(" ", "&nbsp;")
        cells = [f"↳ {literal(number['place'] or 'the number')}", tick]
        cells += [number[column].replace(" %", "&nbsp;%") for column in HEADER[3:]]
        yield ["", *(cell if number["agreement"] in TICKS else f"**{cell}**" for cell in cells)]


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
