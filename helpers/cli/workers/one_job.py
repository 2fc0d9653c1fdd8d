"""Execute one notebook through papermill in a scratch folder, and hand back its files."""

import re
import signal
import tempfile
from contextlib import suppress
from pathlib import Path

from helpers.cli.workers import kernels, reads
from helpers.cli.workers.jobs import Job, Outcome
from helpers.cli.workers.kernel_launcher import STDERR
from helpers.inputs.environment import AUDIT, IN_BATCH, NO_FIGURES, NOTEBOOKS
from helpers.store.folders import LOCK, MANIFEST, RESULTS

START_SECONDS = 60  # that starting a kernel may take, however short the timeout
NO_RESULTS = f"the notebook ended without writing {RESULTS} in output_dir"
LAST_WORDS = 3  # lines of stderr that a failure's cause quotes
LONGEST_CAUSE = 1000


def execute(job: Job, owner: str) -> Outcome:
    """Whatever happens, the executed notebook comes back."""
    paper = job.paper
    takes_folder = "output_dir" in job.paper.parameters
    with tempfile.TemporaryDirectory(prefix="predprey-", ignore_cleanup_errors=True) as scratch:
        kernel = kernels.Kernel(Path(scratch), owner)
        from helpers.cli.workers import papermill_client  # slow, so while the launcher loads

        out = Path(scratch, "out")
        audit = Path(scratch, "audit.py")
        out.mkdir()
        if paper.audit:
            audit.write_text(paper.audit, encoding="utf-8")
        values = job.parameters | ({"output_dir": out.as_posix()} if takes_folder else {})
        client = papermill_client.Client(kernel)
        patience = max(job.timeout, START_SECONDS)
        kernel.allow(patience, f"timed out after {patience:g} s, before its kernel had started")
        try:
            flags = {NO_FIGURES: "" if job.draws else "1", IN_BATCH: "1" if job.in_batch else ""}
            essay = NOTEBOOKS / f"{paper.subject}.ipynb"  # which `Run` reads
            kernel.start({AUDIT: str(audit), **flags}, paper.folder, [str(essay)])
            notebook, raised = papermill_client.execute(client, paper.text, values, job.timeout)
            is_dead = not kernel.is_alive()
        finally:
            code, stderr = kernel.end()
        written = (p for p in out.rglob("*") if p.is_file() and p.name not in (LOCK, MANIFEST))
        files = {path.relative_to(out).as_posix(): path.read_bytes() for path in written}
        read = {} if raised else reads.logged(Path(scratch))
    files[f"{paper.name}.ipynb"] = papermill_client.as_file(notebook, out.as_posix())
    if not raised and (RESULTS in files or not takes_folder):
        return Outcome("ok", "", files, read)

    if kernel.is_late:
        begun = [c for c in notebook.cells if c.metadata.get("papermill", {}).get("start_time")]
        place = f" in the cell “{begun[-1].source:.60}…”" if begun else ""
        status, cause = "timeout", kernel.lateness + place
    elif is_dead:
        status, cause = "died", f"the kernel died ({ending(code)}){last_words(stderr)}"
    elif raised.endswith(": "):  # an error without a message
        status, cause = "failed", raised.removesuffix(": ") + last_words(stderr)
    else:
        status, cause = "failed", raised or NO_RESULTS
    files.pop(RESULTS, None)
    if stderr:
        files[STDERR] = stderr.encode()
    return Outcome(status, one_line(cause), files)


def ending(code: int) -> str:
    with suppress(ValueError):
        name = signal.Signals(-code).name
        return f"{name}: killed, as when memory runs out" if name == "SIGKILL" else name
    return f"exit code {code}"


def last_words(stderr: str) -> str:
    """The end of what a kernel wrote, less the indented lines of a traceback."""
    lines = [line for line in stderr.splitlines() if re.match(r"(?!Traceback \()\S", line)]
    words = " | ".join(list(dict.fromkeys(lines))[-LAST_WORDS:])
    return f"; on stderr: {words[-LONGEST_CAUSE // 2 :]}" if words else ""


def one_line(cause: str) -> str:
    """Without colours, and without its middle if it is long: the reason often comes last."""
    text = " ".join(re.sub(r"\x1b\[[\d;]*m", "", cause).split())
    half = LONGEST_CAUSE // 2
    return text if len(text) <= LONGEST_CAUSE else f"{text[:half]} … {text[-half:]}"
