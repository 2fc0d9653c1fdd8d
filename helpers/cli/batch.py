"""Run a notebook once for each parameter set that is not already done, and sum the runs up."""

from pathlib import Path

from helpers.cli import pool, summary
from helpers.cli.batch_files.sets import ParameterSet
from helpers.cli.papers import Paper
from helpers.files import folders
from helpers.files.values import InputError

SUMMARY = "summary.csv"


class Batch:
    def __init__(
        self, paper: Paper, sets: list[ParameterSet], out: Path, timeout: float, draws: bool
    ) -> None:
        self.paper, self.sets, self.out = paper, sets, out
        self.jobs = {
            self.folder(one): pool.job_for(paper, one.values, timeout, draws) for one in sets
        }
        self.statuses: pool.Statuses = {}
        self._findings: dict[Path, summary.Findings] = {}

    def folder(self, one: ParameterSet) -> Path:
        return self.out / one.folder

    def take_stock(self) -> None:
        """Refuse to replace what is not this batch's, and see which sets are done."""
        folders.check_free(self.out, [SUMMARY])
        pool.check_folders(self.jobs)
        if (self.out / SUMMARY).exists():
            self._check_summary()
        self.statuses = {f: ("ok" if self._is_done(f) else "pending", "") for f in self.jobs}

    def run(self, workers: pool.Pool) -> int:
        """Gives the number of runs that were done already."""
        folders.check_free(self.out, [SUMMARY])
        with folders.exclusive(self.out):
            self.take_stock()
            todo = {f: job for f, job in self.jobs.items() if self.statuses[f][0] != "ok"}
            self._write_summary()  # so that not even kill -9 leaves an old one beside new runs
            try:
                pool.run_jobs(todo, workers, self.statuses)
            finally:
                self._write_summary()
                self._draw_summary()
        return len(self.jobs) - len(todo)

    def rows(self) -> list[summary.Row]:
        """One for each set, in the order given."""
        rows = []
        for one in self.sets:
            found, (status, error) = self._found(self.folder(one)), self.statuses[self.folder(one)]
            values = self.paper.defaults | one.values
            rows.append(summary.Row(one.name, values, one.notes, one.folder, status, error, found))
        return rows

    def _is_done(self, folder: Path) -> bool:
        """A set that has its figures also serves a batch that wants none."""
        record, job = folders.manifest(folder), self.jobs[folder]
        is_same = record.get("fingerprint") == job.fingerprint
        lacks_figures = job.draws and not record.get("figures")
        is_whole = all((folder / name).is_file() for name in record["files"])
        return is_same and is_whole and not lacks_figures and record.get("status") == "ok"

    def _check_summary(self) -> None:
        """One that an early release wrote does not name its paper, but the folders beside it do."""
        if not (earlier := folders.manifest(self.out).get("paper")):
            for folder in self.out.iterdir():
                if folder.name.encode() in (self.out / SUMMARY).read_bytes():
                    pool.check_paper(folder, self.paper.name)
        elif earlier != self.paper.name:
            raise InputError(
                f"{self.out} holds a batch of {earlier}, which one of {self.paper.name} will not "
                "replace; choose another --out"
            )

    def _found(self, folder: Path) -> summary.Findings:
        if self.statuses[folder][0] == "ok" and folder not in self._findings:
            try:
                has_results = (folder / folders.RESULTS).exists()
                results = folders.read_results(folder) if has_results else {}
                self._findings[folder] = summary.Findings.of(results)
            except InputError as error:
                self.statuses[folder] = "failed", str(error)
        return self._findings.get(folder, summary.Findings())

    def _write_summary(self) -> None:
        files = {SUMMARY: summary.to_csv(self.rows())}
        folders.publish(self.out, files, keep=True, notes={"paper": self.paper.name})

    def _draw_summary(self) -> None:
        from helpers.cli.summary_figure import draw  # the other commands start without matplotlib

        folders.publish(self.out, {folders.PICTURE: draw(self.paper.name, self.rows())}, keep=True)
