"""A batch's outcome, a row for each set, and summary.csv."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from helpers.files import folders
from helpers.files.values import InputError

OUTCOME = ["status", "error", "stable_count", "stable_equilibria"]
LEVELS = ["min", "mean", "max"]
OURS = re.compile(
    "|".join([*OUTCOME, "folder", "(long_run|cycle_period|final_|min_|mean_|max_).*"])
)


@dataclass(frozen=True)
class Findings:
    """The stable feasible equilibria, the final state, the long run, and why a run lacks any."""

    stable: list[dict[str, float]] | None = None
    final: dict[str, float] = field(default_factory=dict)
    remark: str = ""
    kind: str = ""  # of long run: "rest", "cycle" or "unknown"; empty if none was recorded
    period: float | None = None
    levels: dict[str, list[float]] = field(default_factory=dict)  # each state's LEVELS
    labels: dict[str, str] = field(default_factory=dict)  # each state's animals and unit

    @classmethod
    def of(cls, results: Mapping[str, Any]) -> "Findings":
        try:
            found, missing = results.get("equilibria", []), results.get("unavailable", {})
            stable = [e["state"] for e in found if e["stability"] == "stable" and e["feasible"]]
            fate = results.get("long_run", {})
            return cls(
                stable=None if "equilibria" in missing else stable,
                final=dict(results.get("final_state", {})),
                remark=" ".join(missing.values()),
                kind=fate.get("kind", ""),
                period=fate.get("period"),
                levels={s: [fate[level][s] for level in LEVELS] for s in fate.get("mean", {})},
                labels=dict(results.get("labels", {})),
            )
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
    return list(
        dict.fromkeys(state for row in rows for state in [*row.found.final, *row.found.levels])
    )


def note_columns(sets: Iterable[Any]) -> list[str]:
    return list(dict.fromkeys(column for one in sets for column in one.notes))


def cell(value: Any) -> Any:
    return json.dumps(value) if isinstance(value, list | dict | bool | None) else value


def long_run_cells(found: Findings, states: list[str]) -> dict[str, Any]:
    cells = {"long_run": found.kind, "cycle_period": found.period}
    for state in states:
        cells |= zip([f"{level}_{state}" for level in LEVELS], found.levels.get(state, [""] * 3))
    return cells


def to_csv(rows: list[Row]) -> bytes:
    """A column of the long run gives way to a parameter of the same name."""
    finals, notes, parameters = states(rows), note_columns(rows), rows[0].values
    header = ["name", *parameters, *OUTCOME, *(f"final_{s}" for s in finals), "folder", *notes]
    header += [name + "-predprey" * (name in header) for name in long_run_cells(Findings(), finals)]
    lines = []
    for row in rows:
        stable = row.found.stable
        line = [row.name, *("" if v is None else cell(v) for v in row.values.values())]
        line += [row.status, row.error or row.found.remark]
        line += ["", ""] if stable is None else [len(stable), json.dumps(stable)]
        line += [*map(row.found.final.get, finals), row.folder, *map(row.notes.get, notes)]
        lines.append([*line, *long_run_cells(row.found, finals).values()])
    return folders.to_csv([header, *lines])
