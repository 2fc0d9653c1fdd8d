"""What each `predprey` command does."""

import io
import json
import os
import signal
import sys
import threading
from argparse import Namespace
from pathlib import Path

from helpers.cli import answers, papers, report, terminal
from helpers.cli.arguments import parse
from helpers.cli.batch import SUMMARY, Batch
from helpers.cli.batch_files.sets import read_sets
from helpers.cli.claim_listing import listing
from helpers.cli.workers import dask_pool, pool
from helpers.cli.workers.jobs import Job, Outcome, check_folders, holds_a_namesake
from helpers.inputs.environment import INSTALLED, NOTEBOOKS
from helpers.inputs.names import NO_TAG
from helpers.inputs.values import InputError, refuse
from helpers.store import folders
from helpers.text import verdicts

PUBLISHED = Path("runs", "published")


def list_papers(options: Namespace) -> int:
    if options.paper:
        paper = papers.find(options.paper)
        values = paper.injected
        terminal.print_table(
            [name, repr(values.get(name, parameter.default)), parameter.meaning]
            for name, parameter in paper.parameters.items()
        )
    else:
        terminal.print_table([paper.name, paper.title] for paper in papers.bundled(aloud=True))
    return 0


def jobs_by_name(options: Namespace) -> dict[str, Job]:
    jobs: dict[str, Job] = {}
    problems = []
    for paper in [papers.find(name) for name in options.papers] or papers.bundled(aloud=True):
        if not (paper.parameters or options.papers):
            problems.append(f"{paper.name}.ipynb cannot be told where to write, {NO_TAG}")
        try:
            job = Job(paper, paper.overrides(options.p), options.timeout)
            if jobs.setdefault(paper.name, job).paper.digest != paper.digest:
                problems.append(f"two different notebooks are called {paper.name}; rename one")
        except InputError as error:
            problems.append(str(error))
    refuse(problems)
    return jobs


def run(options: Namespace) -> int:
    jobs = jobs_by_name(options)
    overrides = {name: job.parameters for name, job in jobs.items() if job.parameters}
    default = Path("runs", f"run-{folders.digest(overrides)}") if overrides else PUBLISHED
    if any(holds_a_namesake(default / name, job.paper) for name, job in jobs.items()):
        homes = {name: job.paper.home for name, job in jobs.items()}
        default = Path("runs", f"run-{folders.digest([overrides, homes])}")
    out = options.out or default
    targets = {out / name: job for name, job in jobs.items()}
    folders.check_free(out, [folders.README])
    check_folders(targets)

    outcomes = dict.fromkeys(targets, Outcome("pending"))
    with folders.exclusive(out):
        pool.run_jobs(targets, pool.local(options.jobs), outcomes)
        answers.print_runs(targets, outcomes)
        page = report.report(out, {folder.name: one.error for folder, one in outcomes.items()})
        folders.publish(out, {folders.README: page}, keep=True)
    good = sum(outcome.is_ok for outcome in outcomes.values())
    print(f"{good} of {len(jobs)} notebooks ran. The report is {out / folders.README}")
    print(f"Open the executed notebooks with: {terminal.jupyterlab(out)}")
    return int(good < len(jobs))


def run_batch(options: Namespace) -> int:
    paper = papers.find(options.paper)
    sets = read_sets(options.sets, paper, options.encoding)
    source = folders.digest([paper.name, str(options.sets.resolve())], 6)
    default = Path("runs", f"{options.sets.stem[:60]}-{source}")
    if holds_a_namesake(default, paper):
        default = Path(f"{default}-{paper.home or 'ours'}")
    out = options.out or default
    batch = Batch(paper, sets, out, options.timeout, draws=not options.no_figures)
    if options.dry_run:
        batch.take_stock()
        answers.print_plan(batch)
        return 0

    address = options.scheduler
    width = options.jobs
    rows, earlier = batch.run(dask_pool.remote(address, width) if address else pool.local(width))
    answers.print_summary(paper, rows)
    good = len(batch.jobs) - len(batch.todo)
    print(f"{good} of {len(batch.jobs)} runs are complete ({earlier} were already).")
    print(f"The summary is {out / SUMMARY}, with a picture beside it.")
    return int(bool(batch.todo))


def stored_results(folder: Path, typed: list[str]) -> report.Found:
    """Those of the named papers, or of all, from a run's folder or from one paper's."""
    if (folder / folders.RESULTS).is_file():
        found = {folder.resolve().name: folders.read_results(folder)}
    elif not (found := report.collect(folder)):
        raise InputError(f"{folder} holds no results; make some with: {terminal.program()} run")
    try:
        names = [papers.match(Path(word).name.removesuffix(".ipynb"), [*found]) for word in typed]
    except InputError as error:
        raise InputError(f"{error}\nFor a run outside {folder}, add --run DIR.") from None
    return {name: found[name] for name in names or found}


def claims(options: Namespace) -> int:
    folder = options.run or (PUBLISHED if INSTALLED else NOTEBOOKS.with_name("figures"))
    found = stored_results(folder, options.papers)
    if not any(results.get("claims") for results in found.values()):
        reasons = "; ".join(dict.fromkeys(map(verdicts.why_none, found.values())))
        raise InputError(f"the results in {folder} have no claims, as {reasons}")
    for results in found.values():
        made = results.get("claims", [])
        results["claims"] = [c for c in made if options.verdict in (None, c["verdict"])]

    wanted = [{"paper": name, **claim} for name in found for claim in found[name]["claims"]]
    if options.json:
        print(json.dumps(wanted, indent=1))
    elif wanted:
        print("\n".join(listing(found, terminal.program())))
    else:
        print(f"No claims match: none in {', '.join(found)} has the verdict {options.verdict}.")
    return 0


COMMANDS = {"list": list_papers, "run": run, "batch": run_batch, "claims": claims}


def main(arguments: list[str] | None = None) -> int:
    """Exit with 0 on success, 1 if a notebook failed, 2 on bad input and 130 on Ctrl-C."""
    for stream in sys.stdout, sys.stderr:  # a console without Greek gets escapes, not a crash
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # as tidy as Ctrl-C
    example = min((path.stem for path in NOTEBOOKS.glob("*.ipynb")), default="PAPER")
    options = parse(sys.argv[1:] if arguments is None else arguments, example)
    try:
        return COMMANDS[options.command](options)
    except InputError as error:
        terminal.notice(str(error))
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        terminal.notice(f"{error.filename or ''}: {error.strerror or error}")
    except KeyboardInterrupt:
        terminal.notice("interrupted; finished runs are kept")
        return 130
    return 2
