"""A paper's claims, each given its verdict by evidence and shown where the notebook makes it.

The explanation that a claim comes with says which verdict its prose expects: `cause` close,
`fix` misprint, `instead` refuted, and none of them confirmed. Evidence for any other verdict stops
the notebook. All text here is plain, not Markdown, as it also goes to terminals and JSON.
"""

import json
import re
from collections.abc import Mapping
from typing import Any

from helpers import judge
from helpers.display import say, table
from helpers.files.markdown import MARKS, digits, literal
from helpers.symbolic import at, same


class ClaimError(AssertionError):
    """The evidence no longer supports what the notebook says of a claim."""


class Claims:
    """Every method takes the claim's place in the paper and a paraphrase of it, then evidence.

    A `finding` puts a claim among those that matter most, in the plain words given.
    """

    def __init__(self, paper: str, variables: Mapping[str, Any]) -> None:
        self._paper, self._variables = paper, variables
        self._found: dict[tuple[str, str], dict[str, Any]] = {}  # a cell run twice adds nothing

    def number(self, where: str, statement: str, printed: str, computed: Any, **why: Any) -> None:
        """Comma-separated numbers (rows end with ";"), each judged by its printed digits."""
        shown, true = re.split(r"\s*[,;]\s*", printed.strip()), judge.entries(computed)

        def ratings(texts: list[str]) -> list[str]:
            return [judge.agreement(*pair) for pair in zip(texts, true.values(), strict=True)]

        rated = ratings(shown)
        verdict = "refuted" if "wrong" in rated else "close" if "close" in rated else "confirmed"
        fix = why.get("fix", {})
        if verdict == "refuted" and "wrong" not in ratings([fix.get(t, t) for t in shown]):
            verdict = "misprint"
        odd = [
            (place, kind) for place, kind in zip(true, rated) if kind not in ("exact", "rounded")
        ]
        detail = "; ".join(f"{place} is {kind}" for place, kind in odd) or max(rated)
        if len(set(rated)) == 1:
            detail = rated[0]
        printed, values = " ".join(printed.split()), digits(true.values(), 7)[1:-1]
        evidence = f"Printed {printed}; computed {values} ({detail})."
        self._record(where, statement, verdict, "digits", printed, values, evidence, **why)

    def formula(
        self, where: str, statement: str, printed: str, derived: Any, given: Any = None, **why: Any
    ) -> None:
        """A formula, vector or matrix as printed, judged by subtraction at `given`."""
        printed, true = " ".join(printed.split()), judge.entries(derived)

        symbols = {s.name: s for item in at(list(true.values())) for s in item.free_symbols}

        def differing(text: str) -> list[str]:
            shown = judge.entries(judge.parse(text, symbols | dict(self._variables))).values()
            pairs = zip(true.items(), shown, strict=True)
            return [place for (place, a), b in pairs if not same(*at([a, b], given or {}))]

        corrected, wrong = printed, differing(printed)
        for old, new in why.get("fix", {}).items():
            corrected = corrected.replace(old, new)
        verdict = "confirmed" if not wrong else "refuted" if differing(corrected) else "misprint"
        evidence = f"It differs in {'; '.join(wrong)}." if any(wrong) else ""
        computed = ", ".join(map(str, true.values())).replace("**", "^")
        self._record(where, statement, verdict, "subtraction", printed, computed, evidence, **why)

    def theorem(self, where: str, statement: str, *steps: bool, proof: str, **why: Any) -> None:
        """A statement proved for all parameters. `steps` are the algebra on which `proof` rests."""
        if failed := [i for i, step in enumerate(steps or [False], 1) if step is not True]:
            raise ClaimError(f"{where}: {statement}: step {failed[0]} of the proof does not hold")
        self._record(where, statement, "confirmed", "proof", "", proof, proof, **why)

    def counterexample(
        self,
        where: str,
        statement: str,
        found: Any,
        evidence: str,
        values: Mapping[str, Any],
        **why: Any,
    ) -> None:
        """A general statement that fails at the published values changed by `values`.

        It is a misprint if `fix` names a small correction and the steps `mended` prove it.
        """
        mended = why.pop("mended", [False])
        verdict = "misprint" if all(step is True for step in mended) else "refuted"
        if not found:
            raise ClaimError(f"{where}: {statement}: {dict(values)} is no counterexample")
        words = [f"papermill notebooks/{self._paper}.ipynb out.ipynb"]
        for name, value in values.items():
            text = json.dumps(value, separators=(",", ":"))
            words.append(f'-p {name} "{text}"' if isinstance(value, list) else f"-p {name} {text}")
        why |= {"counterexample": dict(values), "rerun": " ".join(words)}
        self._record(where, statement, verdict, "counterexample", "", evidence, evidence, **why)

    def behaviour(self, where: str, statement: str, holds: Any, evidence: str, **why: Any) -> None:
        """Something said of particular runs, and measured on them. It proves nothing of others."""
        verdict = "confirmed" if holds else "refuted"
        self._record(where, statement, verdict, "measurement", "", evidence, evidence, **why)

    def unverifiable(self, where: str, statement: str, missing: str) -> None:
        self._record(where, statement, "unverifiable", "none", "", "nothing", missing)

    def _record(
        self,
        where: str,
        statement: str,
        verdict: str,
        basis: str,
        printed: str,
        computed: str,
        evidence: str,
        *,
        cause: str = "",
        fix: Mapping[str, str] | None = None,
        instead: str = "",
        note: str = "",
        finding: str = "",
        **rerun: Any,
    ) -> None:
        expected = (
            "misprint" if fix else "refuted" if instead else "close" if cause else "confirmed"
        )
        if verdict not in (expected, "unverifiable"):
            raise ClaimError(
                f"{where}: {statement}: expected {expected}, found {verdict}. "
                f"{evidence} Computed: {computed}"
            )
        if strange := rerun.keys() - {"counterexample", "rerun"}:
            raise TypeError(f"unknown argument {', '.join(strange)}")
        judge.check_small(fix or {})
        edits = " and ".join(f"“{new}” for “{old}”" for old, new in (fix or {}).items())
        mended = f"The text copy used needs {edits}." if fix else ""
        note = " ".join(filter(None, [evidence, cause, mended, instead, note]))
        self._found[where, statement] = {
            "where": where,
            "statement": statement,
            "printed": printed or "in words",
            "computed": computed,
            "verdict": verdict,
            "basis": basis,
            "note": note,
            **rerun,
            **({"finding": finding} if finding else {}),
        }
        line = f"{MARKS[verdict]} **{verdict}** · *{literal(where)}* · {literal(statement)}."
        brief = f"Printed: `{printed}`. " if basis == "subtraction" and len(printed) < 120 else ""
        remark = f"<br><small>{brief}{literal(note)}</small>" if brief or note else ""
        say(f"> {line}{remark}" + (f"<br>`{rerun['rerun']}`" if rerun else ""))

    def records(self) -> list[dict[str, Any]]:
        """For results.json. An id is the claim's place and its number among the claims there."""
        counts: dict[str, int] = {}
        records = []
        for claim in self._found.values():
            place = "-".join(re.findall(r"\w+", claim["where"].lower()))
            counts[place] = counts.get(place, 0) + 1
            records.append({"id": f"{place}:{counts[place]}", **claim})
        return records

    def summary(self) -> None:
        """The closing table: faults first, then what holds."""
        claims = sorted(self._found.values(), key=lambda c: c["verdict"] == "confirmed")
        verdicts = [claim["verdict"] for claim in claims]
        counts = ", ".join(f"{verdicts.count(v)} {v}" for v in MARKS if v in verdicts)
        say(f"Of **{len(claims)} claims**: {counts}. All are judged at the published values.")
        table(
            ["verdict", "where", "claim", "judged by"],
            (
                [
                    f"{MARKS[c['verdict']]}&nbsp;{c['verdict']}",
                    *(literal(c[key]) for key in ("where", "statement", "basis")),
                ]
                for c in claims
            ),
        )
