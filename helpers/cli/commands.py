"""The `predprey` command."""

import argparse
import io
import json
import math
import os
import re
import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from helpers.cli import dask_pool, papers, pool, report
from helpers.cli.batch import SUMMARY, run_batch
from helpers.cli.claim_listing import listing
from helpers.cli.parameter_sets import read_sets
from helpers.files import folders
from helpers.files.audits import INSTALLED, NOTEBOOKS
from helpers.files.values import InputError, refuse
from helpers.files.verdicts import MARKS

PUBLISHED = Path("runs", "published")
PAPER = "a notebook's name, a unique prefix of it, or the path of your own .ipynb"


def list_papers(options: argparse.Namespace) -> int:
    rows = [(paper.name, paper.title, "") for paper in papers.bundled()]
    if options.paper:
        parameters = papers.find(options.paper).parameters.values()
        rows = [(p.name, repr(p.default), p.meaning) for p in parameters]
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    return 0


def run(options: argparse.Namespace) -> int:
    chosen = [papers.find(name) for name in options.papers] or papers.bundled()
    jobs: dict[str, Any] = {}
    problems = []
    for paper in chosen:
        try:
            job = pool.job_for(paper, paper.overrides(options.parameters), options.timeout)
            if jobs.setdefault(paper.name, job) != job:
                problems.append(f"two different notebooks are called {paper.name}; rename one")
        except InputError as error:
            problems.append(str(error))
    refuse(problems)
    overrides = {name: job.parameters for name, job in jobs.items() if job.parameters}
    out = options.out or (
        Path("runs", f"run-{folders.digest(overrides)}") if overrides else PUBLISHED
    )
    folders.check_free(out, [folders.README])
    targets = {out / name: job for name, job in jobs.items()}
    statuses: pool.Statuses = {}
    pool.check_folders(targets)
    with folders.exclusive(out):
        pool.run_jobs(targets, pool.local(options.jobs), statuses)
        report.write_report(out)
    failed = sum(status != "ok" for status, _ in statuses.values())
    print(
        f"{len(jobs) - failed} of {len(jobs)} notebooks ran. The report is {out / folders.README}"
    )
    print(f'Open the executed notebooks with: "{sys.executable}" -P -m jupyterlab "{out}"')
    return int(failed > 0)


def batch(options: argparse.Namespace) -> int:
    paper = papers.find(options.paper)
    sets = read_sets(options.sets, paper, options.encoding)
    source = folders.digest([paper.name, str(options.sets.resolve())], 6)
    out = options.out or Path("runs", f"{options.sets.stem[:60]}-{source}")
    workers = (
        dask_pool.remote(options.scheduler, options.jobs)
        if options.scheduler
        else pool.local(options.jobs)
    )
    statuses, earlier = run_batch(paper, sets, out, workers, options.timeout)
    good = sum(status == "ok" for status, _ in statuses.values())
    print(f"{good} of {len(statuses)} runs are complete ({earlier} were already).")
    print(f"The summary is {out / SUMMARY}")
    return int(good < len(statuses))


def claims(options: argparse.Namespace) -> int:
    folder = options.run or (PUBLISHED if INSTALLED else NOTEBOOKS.with_name("figures"))
    if (folder / folders.RESULTS).is_file():
        found = {folder.resolve().name: folders.read_results(folder)}
    elif not (found := report.collect(folder)):
        raise InputError(f"{folder} holds no results; make some with `predprey run`")
    typed = [Path(name).name.removesuffix(".ipynb") for name in options.papers]
    names = dict.fromkeys([papers.match(name, list(found)) for name in typed] or found)
    if not any(found[name].get("claims") for name in names):
        raise InputError(f"the results in {folder} have no claims; run again with audit true")
    chosen = {}
    for name in names:
        wanted = (
            c for c in found[name].get("claims", []) if options.verdict in (None, c["verdict"])
        )
        chosen[name] = found[name] | {"claims": list(wanted)}
    if options.json:
        records = [{"paper": name, **claim} for name in names for claim in chosen[name]["claims"]]
        print(json.dumps(records, indent=1))
    else:
        print("\n".join(listing(chosen)))
    return 0


def above_zero(kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not 0 < (value := kind(text)) < math.inf:
            raise argparse.ArgumentTypeError(f"must be above 0, not {text}")
        return min(value, 10**6)

    return number


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="predprey", description="Replicate five predator-prey papers."
    )
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, action: Any, summary: str, runs: bool = False) -> Any:
        sub = commands.add_parser(name, help=summary, description=summary)
        sub.set_defaults(action=action)
        sub._negative_number_matcher = re.compile(r"-\.?\d")  # -1e-3 is a value, not an option
        if runs:
            add = sub.add_argument
            add("--out", type=Path, metavar="DIR", help="where to write (default: under runs/)")
            add(
                "--jobs",
                type=above_zero(int),
                metavar="N",
                help="notebooks at a time (default: one per core)",
            )
            add(
                "--timeout",
                type=above_zero(float),
                default=pool.TIMEOUT,
                metavar="SECONDS",
                help="for each notebook (default: %(default)g)",
            )
        return sub.add_argument

    add = command("list", list_papers, "list the papers, or one paper's parameters")
    add("paper", nargs="?", metavar="PAPER", help=PAPER)
    add = command("run", run, "run notebooks through papermill", runs=True)
    add("papers", nargs="*", metavar="PAPER", help=f"{PAPER} (default: all)")
    add(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="override a parameter",
    )
    add = command("batch", batch, "run a notebook once for each set of parameters", runs=True)
    add("paper", metavar="PAPER", help=PAPER)
    add("sets", type=Path, metavar="SETS", help="a CSV, TSV, YAML or JSON file")
    add("--encoding", metavar="NAME", help="that of SETS, if it cannot be told from the file")
    add("--scheduler", metavar="ADDRESS", help="run on the workers of this Dask scheduler")
    add = command("claims", claims, "print the verdicts from a run")
    add("papers", nargs="*", metavar="PAPER", help="a paper in the run (default: all)")
    add("--verdict", type=str.lower, choices=list(MARKS), help="only claims with this verdict")
    add("--run", type=Path, metavar="DIR", help="a run's folder (default: the published results)")
    add("--json", action="store_true", help="print a JSON list, with every field")
    return top


def main(arguments: list[str] | None = None) -> int:
    """Exit with 0 on success, 1 if a notebook failed, 2 on bad input and 130 on Ctrl-C."""
    for stream in sys.stdout, sys.stderr:  # a console without Greek gets escapes, not a crash
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # as tidy as Ctrl-C
    options = parser().parse_args(arguments)
    try:
        return int(options.action(options))
    except InputError as error:
        print("\n".join(f"predprey: {line}" for line in str(error).splitlines()), file=sys.stderr)
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"predprey: {error.filename or ''}: {error.strerror or error}", file=sys.stderr)
    except KeyboardInterrupt:
        print("predprey: interrupted; finished runs are kept", file=sys.stderr)
        return 130
    return 2
