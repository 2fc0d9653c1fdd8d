"""A batch's outcome, a row for each set, and summary.csv."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from helpers.files import folders
from helpers.files.values import InputError

OUTCOME = ["status", "error", "stable_count", "stable_equilibria"]


@dataclass(frozen=True)
class Findings:
    """The stable feasible equilibria, the final state, and why a run lacks either."""

    stable: list[dict[str, float]] | None = None
    final: dict[str, float] = field(default_factory=dict)
    remark: str = ""

    @classmethod
    def of(cls, results: Mapping[str, Any]) -> "Findings":
        try:
            found, missing = results.get("equilibria", []), results.get("unavailable", {})
            stable = [e["state"] for e in found if e["stability"] == "stable" and e["feasible"]]
            final = dict(results.get("final_state", {}))
            remark = " ".join(missing.values())
            return cls(None if "equilibria" in missing else stable, final, remark)
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError(f"its {folders.RESULTS} is not in the documented format") from None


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


def states(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(state for row in rows for state in row.found.final))


def note_columns(sets: Iterable[Any]) -> list[str]:
    return list(dict.fromkeys(column for one in sets for column in one.notes))


def cell(value: Any) -> Any:
    return json.dumps(value) if isinstance(value, list | dict | bool | None) else value


def to_csv(rows: list[Row]) -> bytes:
    finals, notes = states(rows), note_columns(rows)
    header = ["name", *rows[0].values, *OUTCOME, *(f"final_{s}" for s in finals), "folder", *notes]
    lines = []
    for row in rows:
        stable = row.found.stable
        line = [row.name, *("" if v is None else cell(v) for v in row.values.values())]
        line += [row.status, row.error or row.found.remark]
        line += ["", ""] if stable is None else [len(stable), json.dumps(stable)]
        line += [*map(row.found.final.get, finals), row.folder, *map(row.notes.get, notes)]
        lines.append(line)
    return folders.to_csv([header, *lines])
