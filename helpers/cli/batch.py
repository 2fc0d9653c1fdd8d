"""Run a notebook once for each parameter set that is not already done, and sum the runs up."""

import re
from pathlib import Path

from helpers.cli import summary
from helpers.cli.batch_files.sets import ParameterSet
from helpers.cli.papers import Paper
from helpers.cli.workers import pool
from helpers.cli.workers.jobs import Outcome, Outcomes, check_folders, check_paper, is_done, job_for
from helpers.files import folders
from helpers.files.values import InputError

SUMMARY = "summary.csv"


class Batch:
    def __init__(
        self, paper: Paper, sets: list[ParameterSet], out: Path, timeout: float, draws: bool
    ) -> None:
        self.paper, self.sets, self.out = paper, sets, out
        self.jobs = {out / one.folder: job_for(paper, one.values, timeout, draws) for one in sets}
        self.outcomes: Outcomes = {}
        self._findings: dict[Path, summary.Findings] = {}

    @property
    def todo(self) -> list[Path]:
        return [folder for folder, outcome in self.outcomes.items() if not outcome.is_ok]

    def take_stock(self) -> None:
        """Refuse to replace what is not this batch's, and see which sets are done."""
        folders.check_free(self.out, [SUMMARY])
        check_folders(self.jobs)
        if (self.out / SUMMARY).exists():
            self._check_summary()
        for folder, job in self.jobs.items():
            self.outcomes[folder] = Outcome("ok" if is_done(folder, job) else "pending")

    def run(self, workers: pool.Pool) -> int:
        """Gives the number of runs that were done already."""
        folders.check_free(self.out, [SUMMARY])
        with folders.exclusive(self.out):
            self.take_stock()
            todo = {folder: self.jobs[folder] for folder in self.todo}
            self._write_summary()  # so that not even kill -9 leaves an old one beside new runs
            try:
                pool.run_jobs(todo, workers, self.outcomes)
            finally:
                self._write_summary()
                self._draw_summary()
        return len(self.jobs) - len(todo)

    def rows(self) -> list[summary.Row]:
        """One for each set, in the order given."""
        rows = []
        for one in self.sets:
            found = self._found(self.out / one.folder)
            status, error, _ = self.outcomes[self.out / one.folder]
            values = self.paper.defaults | one.values
            rows.append(summary.Row(one.name, values, one.notes, one.folder, status, error, found))
        return rows

    def _check_summary(self) -> None:
        """One that an early release wrote does not name its paper, but the folders beside it do."""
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

    def _found(self, folder: Path) -> summary.Findings:
        if self.outcomes[folder].is_ok and folder not in self._findings:
            try:
                has_results = (folder / folders.RESULTS).exists()
                results = folders.read_results(folder) if has_results else {}
                self._findings[folder] = summary.Findings.of(results)
            except InputError as error:
                self.outcomes[folder] = Outcome("failed", str(error))
        return self._findings.get(folder, summary.Findings())

    def _write_summary(self) -> None:
        files = {SUMMARY: summary.to_csv(self.rows())}
        folders.publish(self.out, files, keep=True, notes={"paper": self.paper.name})

    def _draw_summary(self) -> None:
        from helpers.cli.summary_figure import draw  # the other commands start without matplotlib

        picture = draw(self.paper.name, self.rows())
        folders.publish(self.out, {folders.PICTURE: picture}, keep=True)
