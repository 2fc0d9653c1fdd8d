"""Run a notebook once for each parameter set that is not already done, and sum the runs up."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from helpers.cli import pool
from helpers.cli.papers import Paper
from helpers.cli.parameter_sets import ParameterSet
from helpers.files import folders
from helpers.files.values import InputError

SUMMARY = "summary.csv"


def is_done(folder: Path, fingerprint: str) -> bool:
    record = folders.manifest(folder)
    same = (record.get("status"), record.get("fingerprint")) == ("ok", fingerprint)
    return same and all((folder / name).is_file() for name in record["files"])


def outcome_of(folder: Path) -> tuple[list[Any] | None, dict[str, Any], str]:
    """The stable feasible equilibria, the final state, and why the run lacks either."""
    results = folders.read_results(folder) if (folder / folders.RESULTS).exists() else {}
    try:
        found, missing = results.get("equilibria", []), results.get("unavailable", {})
        stable = [e["state"] for e in found if e["stability"] == "stable" and e["feasible"]]
        final = dict(results.get("final_state", {}))
        return None if "equilibria" in missing else stable, final, " ".join(missing.values())
    except (KeyError, TypeError, ValueError, AttributeError):
        raise InputError(f"{folder / folders.RESULTS} is not in the documented format") from None


def summary(
    paper: Paper, sets: list[ParameterSet], out: Path, statuses: pool.Statuses
) -> Iterator[list[Any]]:
    """The header, then a row for each set in the order given."""
    outcomes = {}
    for folder in [folder for folder, (status, _) in statuses.items() if status == "ok"]:
        try:
            outcomes[folder] = outcome_of(folder)
        except InputError as error:
            statuses[folder] = "failed", str(error)
    states = list(dict.fromkeys(state for _, final, _ in outcomes.values() for state in final))
    defaults = {p.name: p.default for p in paper.parameters.values() if p.name != "output_dir"}
    yield [
        "name",
        *defaults,
        "status",
        "error",
        "stable_count",
        "stable_equilibria",
        *(f"final_{s}" for s in states),
        "folder",
    ]
    for one in sets:
        folder, values = out / one.folder, (defaults | one.values).values()
        cells = [json.dumps(v) if isinstance(v, list | dict | bool) else v for v in values]
        (stable, final, note), (status, cause) = (
            outcomes.get(folder, (None, {}, "")),
            statuses[folder],
        )
        found = ["", ""] if stable is None else [len(stable), json.dumps(stable)]
        yield [one.name, *cells, status, cause or note, *found, *map(final.get, states), one.folder]


def run_batch(
    paper: Paper, sets: list[ParameterSet], out: Path, workers: pool.Pool, timeout: float
) -> tuple[pool.Statuses, int]:
    """The status of each folder, and how many were already done."""
    jobs = {out / one.folder: pool.job_for(paper, one.values, timeout) for one in sets}
    folders.check_free(out, [SUMMARY])
    with folders.exclusive(out):
        pool.check_folders(jobs)
        todo = {folder: job for folder, job in jobs.items() if not is_done(folder, job.fingerprint)}
        statuses = {folder: ("pending" if folder in todo else "ok", "") for folder in jobs}

        def write_summary() -> None:
            folders.publish(
                out, {SUMMARY: folders.to_csv(summary(paper, sets, out, statuses))}, keep=True
            )

        write_summary()  # so that not even kill -9 leaves an old summary beside new runs
        try:
            pool.run_jobs(todo, workers, statuses)
        finally:
            write_summary()
    return statuses, len(jobs) - len(todo)
