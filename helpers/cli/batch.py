"""Run a notebook once for each parameter set that is not already done, and sum the runs up."""

import re
from functools import cache
from pathlib import Path

from helpers.cli import summary
from helpers.cli.batch_files.sets import ParameterSet
from helpers.cli.papers import Paper
from helpers.cli.workers import pool, reads
from helpers.cli.workers.jobs import Job, Outcome, Outcomes, check_folders, check_paper, is_done
from helpers.inputs.values import InputError
from helpers.store import folders

SUMMARY = "summary.csv"


class Batch:
    def __init__(
        self, paper: Paper, sets: list[ParameterSet], out: Path, timeout: float, draws: bool
    ) -> None:
        self.paper, self.sets, self.out = paper, sets, out
        self.jobs = {
            out / one.folder: Job(paper, one.values, timeout, draws, in_batch=True) for one in sets
        }
        self.outcomes: Outcomes = {}

    @property
    def todo(self) -> list[Path]:
        return [folder for folder, outcome in self.outcomes.items() if not outcome.is_ok]

    def take_stock(self) -> None:
        """Refuse to replace what is not this batch's, and see which sets are done."""
        folders.check_free(self.out, [SUMMARY])
        check_folders(self.jobs)
        if (self.out / SUMMARY).exists():
            self._check_summary()
        contents = cache(reads.contents)
        for folder, job in self.jobs.items():
            self.outcomes[folder] = Outcome("ok" if is_done(folder, job, contents) else "pending")

    def run(self, workers: pool.Pool) -> tuple[list[summary.Row], int]:
        """Gives a row for each set, and the number of runs that were done already."""
        folders.check_free(self.out, [SUMMARY])
        with folders.exclusive(self.out):
            self.take_stock()
            todo = {folder: self.jobs[folder] for folder in self.todo}
            self._sum_up()  # so that not even kill -9 leaves an old summary beside new runs
            try:
                pool.run_jobs(todo, workers, self.outcomes)
            finally:
                rows = self._sum_up()
                from helpers.cli.summary_figure import draw  # only now, as matplotlib is slow

                folders.publish(self.out, draw(self.paper, rows), keep=True)
        return rows, len(self.jobs) - len(todo)

    def _check_summary(self) -> None:
        """If its record does not name its paper, the folders beside it do."""
        if not (earlier := folders.manifest(self.out).get("paper")):
            words = set(re.findall(r"[\w-]+", (self.out / SUMMARY).read_text("utf-8", "replace")))
            for folder in self.out.iterdir():
                if folder.name in words:
                    check_paper(folder, self.paper.name)
        elif earlier != self.paper.name:
            raise InputError(
                f"{self.out} holds a batch of {earlier}, which one of {self.paper.name} will not "
                "replace; choose another --out"
            )

    def _row(self, one: ParameterSet) -> summary.Row:
        folder = self.out / one.folder
        found = summary.Findings({})
        try:
            if self.outcomes[folder].is_ok and (folder / folders.RESULTS).exists():
                found = summary.Findings(folders.read_results(folder))
        except InputError as error:
            self.outcomes[folder] = Outcome("failed", str(error))
        values = found.used(self.paper.defaults | one.values)
        status, cause, *_ = self.outcomes[folder]
        return summary.Row(one.name, values, one.notes, one.folder, status, cause, found)

    def _sum_up(self) -> list[summary.Row]:
        rows = list(map(self._row, self.sets))
        lines = summary.table(rows)
        files = {SUMMARY: folders.to_csv([lines[0], *(line.values() for line in lines)])}
        notes = {"paper": self.paper.name, "home": self.paper.home}
        folders.publish(self.out, files, keep=True, notes=notes)
        return rows
