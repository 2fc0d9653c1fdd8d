"""A paper's claims, each given its verdict by evidence.

The explanation that a claim comes with says which verdict is expected: `cause` close, `fix`
misprint, `instead` refuted, and none of them confirmed. Evidence for any other verdict stops the
notebook. Text is plain, not Markdown, as it also goes to terminals and JSON.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from helpers import judge
from helpers.display import say
from helpers.inputs.environment import MODEL_MADE
from helpers.symbolic import factor
from helpers.text import verdicts
from helpers.text.markdown import digits, listed
from helpers.text.notation import as_printed, loosely, parse, tex

EXPLAINS = {"misprint": "fix", "refuted": "instead", "close": "cause"}


class ClaimError(AssertionError):
    """The evidence no longer supports what is said of a claim."""


@dataclass(frozen=True)
class Fault:
    """The root cause of some claims that are not confirmed, in one plain sentence.

    Its `title` is the same in a few words, for a heading.
    """

    name: str
    explanation: str
    changes_conclusion: bool = False
    title: str = ""


@dataclass(frozen=True)
class Remarks:
    """What any claim may come with, besides its evidence."""

    cause: str = ""  # why the digits are off
    fix: Mapping[str, str] = field(default_factory=dict)  # the small correction that holds
    instead: str = ""  # the statement that does hold
    note: str = ""
    finding: str = ""  # plain words for the report
    workings: str = ""  # Markdown for the evidence page, such as a proof in full
    fault: Fault | None = None
    n: int = 0  # its number among the claims at its place, if that is not the next one

    @property
    def expected(self) -> str:
        return next((v for v, remark in EXPLAINS.items() if getattr(self, remark)), "confirmed")

    def after(self, evidence: str, source: str) -> str:
        edits = [f"“{new}” for “{old}”" if old else f"“{new}”" for old, new in self.fix.items()]
        mended = f"{source} needs {listed(edits)}." if edits else ""
        parts = [part.strip() for part in (evidence, self.cause, mended, self.instead, self.note)]
        return " ".join(p if re.search(r"[.!?:]\W?$", p) else f"{p}." for p in parts if p)


Judged = tuple[dict[str, Any], Remarks]


class Claims:
    """Every method takes the claim's place in the paper, a paraphrase, evidence and `Remarks`.

    A notebook passes its `variables`, for printed formulas to use, and its claims are shown as
    they are made. An audit has none, and must name the fault behind all that it does not confirm.
    """

    def __init__(self, paper: str, variables: Mapping[str, Any] | None = None) -> None:
        self._paper = paper
        self._variables = variables
        self._in_notebook = variables is not None
        self._found: dict[tuple[str, str], Judged] = {}  # so a cell that is run twice adds nothing
        self.audited: Claims | None = None  # those of the notebook's audit, which come first
        self._order: list[str] = []

    def number(
        self,
        where: str,
        statement: str,
        printed: str,
        computed: Any,
        by: str = "the model",
        **why: Any,
    ) -> None:
        """Comma-separated numbers (rows end with ";"), each judged by its printed digits.

        If `computed` is a dict, its keys name the entries. `by` is what has given them.
        """
        printed = " ".join(printed.split())
        true = judge.entries(computed)
        verdict, detail = judge.numbers(printed, true, why.get("fix", {}))
        ours = (digits(number, 7) for number in true.values())
        values = re.sub(r"[^,;\s]+", lambda _: next(ours), printed)  # in the same rows
        evidence = f"The paper prints {printed}, and {by} gives {values}: {detail}."
        numbers = list(judge.side_by_side(printed, true))
        shown = {"printed": printed, "computed": values, "numbers": numbers}
        self._record(where, statement, verdict, "digits", evidence, why, shown)

    def formula(
        self, where: str, statement: str, printed: str, derived: Any, given: Any = None, **why: Any
    ) -> None:
        """A formula, vector or matrix as printed, judged by subtraction.

        `given` is a substitution, or a list of them, such as the meanings of abbreviations. If
        `derived` is a dict, its keys name the entries.
        """
        printed = " ".join(printed.split())
        true = judge.entries(derived)
        rules = given if isinstance(given, list) else [given or {}]
        fix = why.get("fix", {})
        names = self._variables or {}
        verdict, wrong, hint = judge.formulas(printed, true, fix, rules, names)
        own = judge.meanings(true.values())
        shown: dict[str, Any] = {
            "printed": printed,
            "computed": ", ".join(map(str, true.values())).replace("**", "^"),
            "typeset": [
                {"place": place, "printed": left, "derived": tex(right), "same": place not in wrong}
                for (place, right), left in zip(true.items(), as_printed(printed, own))
            ],
        }
        if verdict == "misprint" and len(true) == 1 and not given:
            lacking = factor(
                sum(true.values()) - sum(judge.entries(parse(printed, {**names, **own})).values())
            )
            shown["typeset"][0]["difference"] = tex(lacking)
        if fix:
            shown["corrections"] = {part: loosely(part) for part in [*fix, *fix.values()] if part}
        evidence = f"It differs in {listed(wrong)}. {hint}".strip() if any(wrong) else hint
        self._record(where, statement, verdict, "subtraction", evidence, why, shown)

    def theorem(self, where: str, statement: str, *steps: bool, proof: str, **why: Any) -> None:
        """A statement proved for all parameters. `steps` are the algebra on which `proof` rests."""
        if failed := [i for i, step in enumerate(steps or [False], 1) if step is not True]:
            raise ClaimError(f"{where}: {statement}: step {failed[0]} of the proof does not hold")
        self._record(where, statement, "confirmed", "proof", proof, why)

    def counterexample(
        self,
        where: str,
        statement: str,
        found: Any,
        evidence: str,
        values: Mapping[str, Any],
        *,
        mended: Sequence[bool] = (False,),
        look: str = "",
        **why: Any,
    ) -> None:
        """A general statement that fails at the published values changed by `values`.

        It is a misprint if `fix` names a small correction and the steps `mended` prove it. If a
        run with these values shows the fault, `look` says where.
        """
        if not found:
            raise ClaimError(f"{where}: {statement}: {dict(values)} is no counterexample")
        verdict = "misprint" if all(step is True for step in mended) else "refuted"
        shown = self._to_rerun(values, look)
        self._record(where, statement, verdict, "counterexample", evidence, why, shown)

    def behaviour(self, where: str, statement: str, holds: Any, evidence: str, **why: Any) -> None:
        """Something said of particular runs, and measured on them. It proves nothing of others."""
        verdict = "confirmed" if holds else "refuted"
        self._record(where, statement, verdict, "measurement", evidence, why)

    def readings(
        self,
        where: str,
        statement: str,
        found: Mapping[str, tuple[Any, str]],
        values: Mapping[str, Any] | None = None,
        look: str = "",
        **why: Any,
    ) -> None:
        """A sentence with several natural readings: for each, whether it holds, and the evidence.

        It is confirmed if all hold, refuted if none does, and otherwise unverifiable. `values` and
        `look` are those of a `counterexample` to one reading.
        """
        held = {reading: bool(holds) for reading, (holds, _) in found.items()}
        if not any(held.values()):
            verdict = "refuted"
        elif all(held.values()):
            verdict = "confirmed"
        else:
            verdict = "unverifiable"
        said = " ".join(f"It {'holds' if held[r] else 'fails'} if {r}: {found[r][1]}" for r in held)
        shown = {"readings": held} | (self._to_rerun(values, look) if values else {})
        self._record(where, statement, verdict, "measurement", said, why, shown)

    def unverifiable(self, where: str, statement: str, missing: str, **why: Any) -> None:
        """Something that the text gives too little of, or has damaged."""
        self._record(
            where, statement, "unverifiable", "none", missing, why, {"computed": "nothing"}
        )

    def in_order(self, ids: str) -> None:
        """Put these claims in this order, which is the paper's. All others keep their places."""
        made = [claim["id"] for claim in self.records()]
        order = ids.split()
        if odd := [one for one in order if one not in made or order.count(one) > 1]:
            raise ClaimError(f"{odd[0]} is listed twice, or is the id of no claim")
        self._order = order

    def results(self) -> dict[str, Any]:
        """The claims and their faults, for results.json."""
        faults = dict.fromkeys(remarks.fault for _, remarks in self._all() if remarks.fault)
        return verdicts.with_faults({"faults": [*map(asdict, faults)], "claims": self.records()})

    def records(self) -> list[dict[str, Any]]:
        """An id is the claim's place, and its number among the claims there."""
        taken: dict[str, list[int]] = {}
        records = {}
        for claim, remarks in self._all():
            place = "-".join(re.findall(r"\w+", claim["where"].lower()))
            numbers = taken.setdefault(place, [0])
            number = remarks.n or max(numbers) + 1
            if number in numbers:
                raise ClaimError(f"two claims have the id {place}:{number}")
            numbers.append(number)
            records[f"{place}:{number}"] = claim
        order = self._order or (self.audited or self)._order
        moved = iter(order)
        ids = (next(moved) if one in order else one for one in records)
        return [{"id": one, **records[one]} for one in ids]

    def summary(self) -> None:
        """Show the faults, those that change a conclusion first, and then the counts."""
        say(verdicts.summary(self.results(), self._paper in MODEL_MADE))

    def _to_rerun(self, values: Mapping[str, Any], look: str) -> dict[str, Any]:
        shown: dict[str, Any] = {"counterexample": dict(values)}
        if look or self._in_notebook:
            program = f"papermill notebooks/{self._paper}.ipynb out.ipynb"
            shown["rerun"] = verdicts.command(program, values)
        if look:
            shown["look"] = look
        return shown

    def _all(self) -> list[Judged]:
        return [*(self.audited._all() if self.audited else []), *self._found.values()]

    def _record(
        self,
        where: str,
        statement: str,
        verdict: str,
        basis: str,
        evidence: str,
        why: Mapping[str, Any],
        shown: Mapping[str, Any] | None = None,
    ) -> None:
        remarks = Remarks(**why)
        judge.check_small(remarks.fix)
        source = "The text copy used" if self._paper in MODEL_MADE else "The printed form"
        claim = {
            "where": where,
            "statement": statement,
            "printed": "in words",
            "computed": evidence,
            "verdict": verdict,
            "basis": basis,
            "note": remarks.after(evidence, source),
            **(shown or {}),
        }
        self._check(claim, remarks)
        if "numbers" in claim:
            claim["remark"] = remarks.after("", source)
        claim |= {key: why[key] for key in ("finding", "workings") if why.get(key)}
        if remarks.fault:
            claim["fault"] = remarks.fault.name
        self._found[where, statement] = claim, remarks
        if self._in_notebook:
            say(verdicts.in_brief(claim))

    def _check(self, claim: Mapping[str, Any], remarks: Remarks) -> None:
        heading = "{where}: {statement}".format(**claim)
        verdict = claim["verdict"]
        is_open = verdict == "unverifiable" and not ("readings" in claim and remarks.instead)
        if verdict != remarks.expected and not is_open:
            advice = f" If so, add {EXPLAINS[verdict]}=." if verdict in EXPLAINS else ""
            raise ClaimError(
                f"{heading}: expected {remarks.expected}, found {verdict}.{advice} "
                f"{claim['note']} Computed: {claim['computed']}"
            )
        if verdict == "confirmed" and remarks.fault:
            raise ClaimError(f"{heading}: a confirmed claim has no fault")
        if verdict != "confirmed" and not remarks.fault and not self._in_notebook:
            raise ClaimError(f"{heading}: name the fault behind this {verdict} claim")
