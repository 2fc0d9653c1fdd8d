"""Execute one notebook through papermill in a scratch folder, and hand back its files."""

import json
import re
import signal
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

from helpers.cli import kernels
from helpers.cli.jobs import Job, Outcome
from helpers.cli.launcher import STDERR
from helpers.files.environment import AUDIT, NO_FIGURES
from helpers.files.folders import LOCK, MANIFEST, RESULTS
from helpers.files.markdown import literal

START_SECONDS = 60  # that starting a kernel may take, however short the timeout
NO_RESULTS = f"the notebook ended without writing {RESULTS} in output_dir"
LAST_WORDS = 3  # lines of stderr that a failure's cause quotes
LONGEST_CAUSE = 1000


class Execution:
    """A job whose kernel has been started. `run` executes it, and `finish` clears up."""

    def __init__(self, job: Job, owner: str) -> None:
        with ExitStack() as stack:
            scratch = tempfile.TemporaryDirectory(prefix="predprey-", ignore_cleanup_errors=True)
            self.job, self.out = job, Path(stack.enter_context(scratch), "out")
            self.kernel = stack.enter_context(kernels.new_kernel(self.out.parent, owner))
            self.raised = ""  # what stopped the notebook
            self._start()
            self.cleanup = stack.pop_all()

    def _start(self) -> None:
        # jsonschema spends seconds building this optional parser, which notebooks have no use for.
        sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
        from helpers.cli.driver import Driver  # papermill loads while the launcher does

        job, audit = self.job, self.out.with_name("audit.py")
        self.out.mkdir()
        if job.audit:
            audit.write_text(job.audit, encoding="utf-8")
        self.driver = Driver(self.kernel, job.notebook)
        with self.kernel.killed_after(max(job.timeout, START_SECONDS)):
            self.kernel.start({AUDIT: str(audit), NO_FIGURES: "" if job.draws else "1"})

    def run(self) -> "Execution":
        """To the notebook's end, or to its failure."""
        own = {"output_dir": self.out.as_posix()} if self.job.takes_folder else {}
        with self.kernel.killed_after(self.job.timeout):
            self.raised = self.driver.run(self.job.parameters | own)
        return self

    def finish(self) -> Outcome:
        """Whatever happened, the executed notebook comes back."""
        job, kernel, out, raised = self.job, self.kernel, self.out, self.raised
        with self.cleanup:
            is_dead = not kernel.is_alive()
            code, stderr = kernel.end()
            written = (p for p in out.rglob("*") if p.is_file() and p.name not in (LOCK, MANIFEST))
            files = {path.relative_to(out).as_posix(): path.read_bytes() for path in written}
        files[f"{job.name}.ipynb"] = portable(self.driver.text(), out.as_posix()).encode()
        if not raised and (RESULTS in files or not job.takes_folder):
            return Outcome("ok", "", files)

        if kernel.is_late:
            status, cause = "timeout", f"timed out after {job.timeout:g} s (see --timeout)"
        elif is_dead:
            status, cause = "died", f"the kernel died ({ending(code)}){last_words(stderr)}"
        elif raised.endswith(": "):  # an error without a message
            status, cause = "failed", raised.removesuffix(": ") + last_words(stderr)
        else:
            status, cause = "failed", raised or NO_RESULTS
        files.pop(RESULTS, None)
        files |= {STDERR: stderr.encode()} if stderr else {}
        return Outcome(status, one_line(cause), files)


def execute(job: Job, owner: str) -> Outcome:
    return Execution(job, owner).run().finish()


def portable(notebook: str, scratch: str) -> str:
    """A notebook without the scratch folder, which will be gone.

    Run again by hand, it gets its default folder, as writing into its own would replace it.
    """
    for pair in (json.dumps(scratch), '""'), (scratch, "."), (literal(scratch), "."):
        old, new = (json.dumps(text, ensure_ascii=False)[1:-1] for text in pair)
        notebook = notebook.replace(old, new)
    return notebook


def ending(code: int) -> str:
    with suppress(ValueError):
        name = signal.Signals(-code).name
        return f"{name}: killed, as when memory runs out" if name == "SIGKILL" else name
    return f"exit code {code}"


def last_words(stderr: str) -> str:
    """The end of what a kernel wrote, less the indented lines of a traceback."""
    lines = [line for line in stderr.splitlines() if re.match(r"(?!Traceback \()\S", line)]
    words = " | ".join(list(dict.fromkeys(lines))[-LAST_WORDS:])
    return words and f"; on stderr: {words[-LONGEST_CAUSE // 2 :]}"


def one_line(cause: str) -> str:
    """Without colours, and without its middle if it is long: the reason often comes last."""
    text, half = " ".join(re.sub(r"\x1b\[[\d;]*m", "", cause).split()), LONGEST_CAUSE // 2
    return text if len(text) <= LONGEST_CAUSE else f"{text[:half]} … {text[-half:]}"
