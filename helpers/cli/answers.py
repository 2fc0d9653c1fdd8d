"""What `run` and `batch` print: the findings themselves, and not just where they are."""

from collections.abc import Mapping
from pathlib import Path

from helpers.cli import summary
from helpers.cli.batch import Batch
from helpers.cli.papers import Paper
from helpers.cli.terminal import print_table
from helpers.cli.workers.jobs import Job, Outcomes
from helpers.store import folders
from helpers.text import verdicts
from helpers.text.markdown import digits

FIRST_ROWS = 10


def print_runs(jobs: Mapping[Path, Job], outcomes: Outcomes) -> None:
    for folder, (status, cause, *_) in outcomes.items():
        print(folder.name)
        paper, given = jobs[folder].paper, jobs[folder].parameters
        has_results = status == "ok" and (folder / folders.RESULTS).is_file()
        results = folders.read_results(folder) if has_results else {}
        used = summary.Findings(results).used(paper.defaults)
        if saved := paper.departures({n: v for n, v in used.items() if n not in given}):
            print(f"  Saved in the notebook, and used in this run: {saved}.")
        if status != "ok":
            print(f"  {status}: {cause}")
        elif has_results:
            print_table([f"  {label}", text] for label, text in findings(results))
        print()


def findings(results: verdicts.Results) -> list[tuple[str, str]]:
    found = summary.Findings(results)
    stable = ["unknown"] if found.stable is None else list(map(digits, found.stable))
    continua = [", ".join(part) or "every state" for part in results.get("continua", [])]
    none = "none that is isolated" if continua else "none"
    lines = [("stable equilibrium", state) for state in stable or [none]]
    lines += [("continuum of equilibria", equations) for equations in continua]
    lines += [("final state", digits(found.final) or "none")]
    if found.kind == "cycle":
        lines += [("long run", f"a cycle of period {digits(found.period)}")]
        lines += [
            (f"  lowest, mean, highest {s}", digits(v)[1:-1]) for s, v in found.levels.items()
        ]
    else:
        rest = digits({state: mean for state, (_, mean, _) in found.levels.items()})
        lines += [("long run", f"rest at {rest}" if rest else "unknown")]
    lines += [(name, digits(found.number(name)) or "unknown") for name in found.numbers]
    if found.remark:
        lines += [("note", found.remark)]
    made = results.get("claims")
    judged = verdicts.totals(made) if made else f"none, as {verdicts.why_none(results)}"
    return [*lines, ("verdicts", judged)]


def print_plan(batch: Batch) -> None:
    """Every set as it was read, with a column for each parameter that the file sets."""
    given = [name for name in batch.paper.defaults if any(name in s.values for s in batch.sets)]
    notes = summary.note_columns(batch.sets)
    rows = [["name", *given, *notes, "folder", "status"]]
    for one in batch.sets:
        values = batch.paper.defaults | one.values
        outcome = batch.outcomes[batch.out / one.folder]
        cells = [*(summary.cell(values[n]) for n in given), *(one.notes.get(n, "") for n in notes)]
        rows.append([one.name, *cells, one.folder, "done" if outcome.is_ok else "to run"])
    print_table(rows)
    for sentence in summary.departures(batch.paper, [one.values for one in batch.sets]):
        print(sentence)
    print(f"\n{len(batch.todo)} of {len(batch.jobs)} runs are still to do in {batch.out}.")
    print("Nothing was written.")


def print_summary(paper: Paper, rows: list[summary.Row]) -> None:
    """The first rows, without the parameters that are the same in every set."""
    finals, means = ([f"{kind}_{s}" for s in summary.states(rows)] for kind in ("final", "mean"))
    ours = ["status", "stable_count", *finals, "long_run", "cycle_period", *means]
    ours += [f"below_zero_{state}" for state in summary.negative_states(rows)]
    ours += summary.numbers(rows)
    header = summary.varied(rows) + [summary.column(name, rows[0]) for name in ours]
    if any(row.name for row in rows):
        header.insert(0, "name")
    lines = summary.table(rows)[:FIRST_ROWS]
    print_table([header, *([digits(line[name]) for name in header] for line in lines)])
    print(f"... and {len(rows) - FIRST_ROWS} more\n" if len(rows) > FIRST_ROWS else "")
    for warning in summary.warnings(paper, rows, FIRST_ROWS):
        print(warning)
