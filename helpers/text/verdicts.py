"""The claims in a `results.json`, grouped by the fault behind them and put into words."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import quote

from helpers.text.markdown import literal

Claim = Mapping[str, Any]
Results = Mapping[str, Any]
Group = tuple[Mapping[str, Any], list[Claim]]  # a fault, and the claims that it causes

MARKS = {"confirmed": "✔", "close": "≈", "misprint": "✎", "refuted": "✘", "unverifiable": "?"}
HEADINGS = {True: "Faults that change a conclusion", False: "Other faults"}
JUDGEMENT = (
    "The verdicts are computed. A language model chose and worded the claims, and judged which "
    "fault lies behind each and whether it changes a conclusion."
)


def with_faults(results: Results) -> dict[str, Any]:
    """The same results, in which each claim that is not confirmed names a fault.

    One that names none, as one that a notebook makes may, is its own.
    """
    faults = list(results.get("faults", []))
    claims = []
    for claim in results.get("claims", []):
        if claim["verdict"] != "confirmed" and "fault" not in claim:
            name = claim["id"].replace(":", "-")
            words = f"{claim['statement']}: {claim['verdict']}."
            faults.append({"name": name, "explanation": words, "changes_conclusion": False})
            claim = {**claim, "fault": name}
        claims.append(claim)
    return {**results, "faults": faults, "claims": claims}


def by_fault(results: Results, changes_conclusion: bool) -> list[Group]:
    """The faults that do, or do not, change a conclusion; those that refute something first."""
    results = with_faults(results)
    groups = [
        (fault, [claim for claim in results["claims"] if claim.get("fault") == fault["name"]])
        for fault in results["faults"]
        if fault["changes_conclusion"] == changes_conclusion
    ]
    groups.sort(key=lambda group: all(claim["verdict"] != "refuted" for claim in group[1]))
    return [(fault, claims) for fault, claims in groups if claims]


def sections(results: Results) -> dict[str, list[Group]]:
    """One paper's faults under their headings, the grave ones first."""
    found = {heading: by_fault(results, grave) for grave, heading in HEADINGS.items()}
    if not found[HEADINGS[True]]:
        found = {"Faults, none of them judged to change a conclusion": found[HEADINGS[False]]}
    return {heading: groups for heading, groups in found.items() if groups}


def why_none(results: Results) -> str:
    """The reason that a run has no verdicts."""
    if states := ", ".join(results.get("edited", [])):
        return f"this is not the paper's model: it differs in the equation for {states}"
    is_off = results.get("parameters", {}).get("audit") is False
    return "the audit is off" if is_off else "the notebook makes no claims"


def counts(claims: Iterable[Claim]) -> str:
    found = [claim["verdict"] for claim in claims]
    return ", ".join(f"{found.count(verdict)} {verdict}" for verdict in MARKS if verdict in found)


def totals(claims: Sequence[Claim]) -> str:
    """Such as "5 claims: 4 confirmed, 1 refuted"."""
    noun = "claim" if len(claims) == 1 else "claims"
    return f"{len(claims)} {noun}: {counts(claims)}".removesuffix(": ")


def command(program: str, values: Mapping[str, Any]) -> str:
    """A command line with these overrides, quoted so that sh, cmd and PowerShell all take it."""
    words = [program]
    for name, value in values.items():
        text = json.dumps(value, separators=(",", ":"))
        words.append(f'-p {name} "{text}"' if isinstance(value, list) else f"-p {name} {text}")
    return " ".join(words)


def headline(claim: Claim) -> str:
    verdict, where, statement = (literal(claim[key]) for key in ("verdict", "where", "statement"))
    return f"{MARKS.get(verdict, '')} **{verdict}** · *{where}* · {statement}."


def in_brief(claim: Claim) -> str:
    """Markdown for a claim, to stand where a notebook makes it."""
    remark = literal(claim["note"])
    if claim["basis"] == "subtraction" and len(claim["printed"]) < 120:
        remark = f"Printed: `{claim['printed']}`. {remark}"
    lines = [headline(claim)]
    if remark:
        lines.append(f"<small>{remark}</small>")
    if "rerun" in claim:
        lines.append(f"`{claim['rerun']}`")
    return "> " + "<br>".join(lines)


def anchor(fault: Mapping[str, Any]) -> str:
    """Of its evidence, on a run's page."""
    return quote(f"fault-{fault['name']}")


def fault_list(groups: list[Group], page: str | None = None) -> str:
    """Markdown with an item for each fault: its sentence, where it strikes, and any link."""
    lines = []
    for fault, claims in groups:
        places = "; ".join(dict.fromkeys(literal(claim["where"]) for claim in claims))
        tally = (
            f"[{counts(claims)}]({page}#{anchor(fault)})" if page is not None else counts(claims)
        )
        lines.append(f"- {literal(fault['explanation'])} *{places}: {tally}.*")
    return "\n".join(lines)


def summary(results: Results, is_model_made: bool) -> str:
    """Markdown for all the faults, the grave ones first, and then the totals."""
    parts = []
    for heading, groups in sections(results).items():
        parts += [f"**{heading}**", fault_list(groups)]
    if is_model_made:
        parts.append(JUDGEMENT)
    parts.append(f"**In all, {totals(results['claims'])}.**")
    return "\n\n".join(parts)
