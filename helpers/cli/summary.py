"""A batch's outcome, a row for each set, and summary.csv."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from helpers.cli.papers import Paper
from helpers.inputs.values import InputError
from helpers.store import folders
from helpers.store.columns import NUMBERS, OUTCOME
from helpers.text.markdown import below_zero, settings

OWN_MODEL = "To batch a variant, or any equations of your own, copy examples/own_model.ipynb."
LEVELS = ["min", "mean", "max"]


class Findings:
    """The stable feasible equilibria, the final state, the long run, and why a run lacks any."""

    def __init__(self, results: Mapping[str, Any]) -> None:
        try:
            found = results.get("equilibria", [])
            missing = results.get("unavailable", {})
            stable = [e["state"] for e in found if e["stability"] == "stable" and e["feasible"]]
            self.stable = stable if results and "equilibria" not in missing else None
            self.values = dict(results.get("parameters", {}))
            self.final = dict(results.get("final_state", {}))
            fate = results.get("long_run", {})
            self.kind = fate.get("kind", "")
            self.period = fate.get("period", "")
            self.levels = {s: [fate[level][s] for level in LEVELS] for s in fate.get("mean", {})}
            self.labels = dict(results.get("labels", {}))
            self.below_zero = {s: float(t) for s, t in results.get("below_zero", {}).items()}
            self.remark = " ".join([below_zero(self.below_zero), *missing.values()]).strip()
            self.stop = str(results.get("stop", ""))
            self.is_seasonal = bool(results.get("depends_on_time"))
            self.numbers = dict(results.get("numbers", {}))
            self.number_labels = dict(results.get("number_labels", {}))
            self.title = str(results.get("title", ""))
            self.rates = str(results.get("rates", ""))
            self.edited = ", ".join(results.get("edited", []))
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError(f"its {folders.RESULTS} is not in the documented format") from None

    def number(self, name: str) -> Any:
        """Blank if the run lacks it."""
        return "" if self.numbers.get(name) is None else self.numbers[name]

    def used(self, expected: Mapping[str, Any]) -> dict[str, Any]:
        """The values that a run was to have; but its own, where a cell has changed them."""
        return {name: self.values.get(name, value) for name, value in expected.items()}


@dataclass(frozen=True)
class Row:
    name: str
    values: dict[str, Any]  # of every parameter
    notes: dict[str, str]
    folder: str
    status: str
    error: str
    found: Findings


def varied(rows: list[Row]) -> list[str]:
    first = rows[0].values
    return [name for name in first if any(row.values[name] != first[name] for row in rows)]


def stated(row: Row, names: list[str]) -> str:
    return settings({name: cell(row.values[name]) for name in names})


def departures(paper: Paper, sets: list[dict[str, Any]]) -> Iterator[str]:
    """A sentence, if a value that is the same in all sets is not the paper's."""
    if words := paper.departures(*(paper.defaults | values for values in sets)):
        yield f"In every set {words}."


def warnings(paper: Paper, rows: list[Row], most: int = 1) -> Iterator[str]:
    """Where the sets are not of the model that the reader may think, or not of real animals.

    And why they stop early, for at `most` so many.
    """
    yield from departures(paper, [row.values for row in rows])
    if lost := [row.found.below_zero for row in rows if row.found.below_zero]:
        time, state = min((time, state) for times in lost for state, time in times.items())
        yield (
            f"In {len(lost)} of {len(rows)} sets the model takes a population below zero. At the "
            f"soonest, {state} reaches zero at t = {time:.7g}."
        )
    stopped = [row for row in rows if row.found.stop and not row.found.below_zero]
    for row in stopped[:most]:
        yield f"For {row.name or stated(row, varied(rows)) or row.folder}, {row.found.stop}."
    if len(stopped) > most:
        yield f"{len(stopped)} sets stop early in all, and summary.csv says why."
    if any(row.found.is_seasonal for row in rows):
        yield "Where the rates depend on time, there is only the state at t_end, and no long run."
    if edited := max(row.found.edited for row in rows):
        yield f"The model is edited: it differs from the paper's in the equation for {edited}."
    rates = {row.found.rates for row in rows if row.found.rates}
    if len(rates) == 1:
        held = ["initial", "t_end", "audit", *re.findall(r"\w+", rates.pop())]
        if idle := ", ".join(name for name in varied(rows) if name not in held):
            yield f"No rate holds {idle}, so that has no effect on this summary. {OWN_MODEL}"


def states(rows: list[Row]) -> list[str]:
    return list(
        dict.fromkeys(state for row in rows for state in [*row.found.final, *row.found.levels])
    )


def numbers(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row.found.numbers))


def negative_states(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(state for row in rows for state in row.found.below_zero))


def note_columns(sets: Iterable[Any]) -> list[str]:
    return list(dict.fromkeys(column for one in sets for column in one.notes))


def cell(value: Any) -> Any:
    return json.dumps(value) if isinstance(value, list | dict | bool | None) else value


def table(rows: list[Row]) -> list[dict[str, Any]]:
    """Each set's cells, by column. One of ours gives way to a parameter of the same name."""
    finals = states(rows)
    notes = note_columns(rows)
    negatives = negative_states(rows)
    kept = numbers(rows)
    lines = []
    is_edited = any(row.found.edited for row in rows)
    for row in rows:
        found = row.found
        stable = row.found.stable
        counted = ["", ""] if stable is None else [len(stable), json.dumps(stable)]
        ours: dict[str, Any] = dict(zip(OUTCOME, [row.status, row.error or found.remark, *counted]))
        ours |= {f"final_{state}": found.final.get(state, "") for state in finals}
        ours |= {"folder": row.folder, **{column: row.notes.get(column, "") for column in notes}}
        ours |= {"long_run": found.kind, "cycle_period": found.period}
        for state in finals:
            ours |= zip([f"{kind}_{state}" for kind in LEVELS], found.levels.get(state, [""] * 3))
        ours |= {f"below_zero_{state}": found.below_zero.get(state, "") for state in negatives}
        if is_edited:
            ours["edited"] = found.edited
        if kept:
            ours |= {name: found.number(name) for name in kept} | {NUMBERS: " ".join(kept)}
        given = {name: "" if value is None else cell(value) for name, value in row.values.items()}
        lines.append({"name": row.name, **given, **{column(n, row): v for n, v in ours.items()}})
    return lines


def column(name: str, row: Row) -> str:
    return f"{name}-predprey" if name in row.values else name
