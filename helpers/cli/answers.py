"""What `run` and `batch` print: the findings themselves, and not just where they are."""

from helpers.cli import summary
from helpers.cli.batch import Batch
from helpers.cli.terminal import print_table
from helpers.cli.workers.jobs import Outcomes
from helpers.files import folders, verdicts
from helpers.files.markdown import digits

FIRST_ROWS = 10


def print_runs(outcomes: Outcomes) -> None:
    for folder, (status, cause, _) in outcomes.items():
        print(folder.name)
        if status != "ok":
            print(f"  {status}: {cause}")
        elif (folder / folders.RESULTS).is_file():
            results = folders.read_results(folder)
            print_table([f"  {label}", text] for label, text in findings(results))
        print()


def findings(results: verdicts.Results) -> list[tuple[str, str]]:
    found = summary.Findings.of(results)
    stable = ["unknown"] if found.stable is None else list(map(digits, found.stable))
    continua = [", ".join(part) or "every state" for part in results.get("continua", [])]
    none = "none that is isolated" if continua else "none"
    lines = [("stable equilibrium", state) for state in stable or [none]]
    lines += [("continuum of equilibria", equations) for equations in continua]
    lines += [("final state", digits(found.final) or "none")]
    lines += long_run(found)
    if found.remark:
        lines += [("note", found.remark)]
    made = results.get("claims")
    judged = verdicts.totals(made) if made else f"none, as {verdicts.why_none(results)}"
    return [*lines, ("verdicts", judged)]


def long_run(found: summary.Findings) -> list[tuple[str, str]]:
    if found.kind == "rest":
        return [("long run", f"rest at {digits({s: v[1] for s, v in found.levels.items()})}")]
    if found.kind == "cycle":
        levels = [
            (f"  lowest, mean, highest {s}", digits(v)[1:-1]) for s, v in found.levels.items()
        ]
        return [("long run", f"a cycle of period {digits(found.period)}"), *levels]
    return [("long run", "unknown")]


def print_plan(batch: Batch) -> None:
    """Every set as it was read, with a column for each parameter that the file sets."""
    given = [name for name in batch.paper.defaults if any(name in s.values for s in batch.sets)]
    notes = summary.note_columns(batch.sets)
    rows = [["name", *given, *notes, "folder", "status"]]
    for one in batch.sets:
        values, outcome = batch.paper.defaults | one.values, batch.outcomes[batch.out / one.folder]
        cells = [*(summary.cell(values[n]) for n in given), *(one.notes.get(n, "") for n in notes)]
        rows.append([one.name, *cells, one.folder, "done" if outcome.is_ok else "to run"])
    print_table(rows)
    print(f"\n{len(batch.todo)} of {len(batch.jobs)} runs are still to do in {batch.out}.")
    print("Nothing was written.")


def print_summary(batch: Batch) -> None:
    """The first rows, without the parameters that are the same in every set."""
    rows = batch.rows()
    header = ["name"] * any(row.name for row in rows) + summary.varied(rows)
    states = summary.states(rows)
    outcome = [
        "status",
        "stable_count",
        *(f"final_{s}" for s in states),
        "long_run",
        "cycle_period",
    ]
    lines = [[*header, *outcome, *(f"mean_{s}" for s in states)]]
    for row in rows[:FIRST_ROWS]:
        found, cells = row.found, summary.long_run_cells(row.found, states)
        given = [summary.cell(({"name": row.name} | row.values)[name]) for name in header]
        count = "" if found.stable is None else len(found.stable)
        final = [found.final.get(state, "") for state in states]
        fate = [found.kind, found.period or "", *(cells[f"mean_{s}"] for s in states)]
        lines.append([digits(cell) for cell in [*given, row.status, count, *final, *fate]])
    print_table(lines)
    print(f"... and {len(rows) - FIRST_ROWS} more\n" if len(rows) > FIRST_ROWS else "")
