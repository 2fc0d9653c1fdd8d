"""Execute one notebook through papermill in a scratch folder, and hand back its files."""

import json
import re
import signal
import sys
import tempfile
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from helpers.cli import kernels
from helpers.cli.launcher import STDERR
from helpers.files import environment
from helpers.files.folders import LOCK, MANIFEST, RESULTS
from helpers.files.markdown import literal

Turn = AbstractContextManager[Any]  # which a job holds while its cells run
AT_ONCE = nullcontext()
PATIENCE = 60  # seconds that starting a kernel may take, however short the timeout
LAST_WORDS = 3  # lines of stderr that a failure's cause quotes
LONGEST_CAUSE = 1000


@dataclass(frozen=True)
class Job:
    """All that a run needs, so that another machine can do it."""

    name: str
    notebook: str
    audit: str  # the source of the notebook's audit module, if it has one
    parameters: dict[str, Any]
    takes_folder: bool  # whether the notebook has an output_dir, and so owes a results.json
    timeout: float
    fingerprint: str  # changes with the parameters, the notebook, its audit or the helpers
    draws: bool = True


@dataclass(frozen=True)
class Outcome:
    status: str  # "ok", "failed", "timeout" or "died"
    error: str
    files: dict[str, bytes]


def execute(job: Job, owner: str, turn: Turn = AT_ONCE) -> Outcome:
    """Run a job to its end, or to its failure; either way the executed notebook comes back."""
    with (
        tempfile.TemporaryDirectory(prefix="predprey-", ignore_cleanup_errors=True) as scratch,
        kernels.new_kernel(Path(scratch), owner) as kernel,
    ):
        (folder := Path(scratch, "out")).mkdir()
        notebook, raised = drive(job, kernel, folder, turn)
        is_dead = not kernel.is_alive()
        code, stderr = kernel.end()
        written = (p for p in folder.rglob("*") if p.is_file() and p.name not in (LOCK, MANIFEST))
        files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in written}
    files[f"{job.name}.ipynb"] = portable(notebook, folder.as_posix()).encode()

    if not raised and (RESULTS in files or not job.takes_folder):
        return Outcome("ok", "", files)
    if kernel.is_late:
        status, cause = "timeout", f"timed out after {job.timeout:g} s (see --timeout)"
    elif is_dead:
        status, cause = "died", f"the kernel died ({ending(code)}){last_words(stderr)}"
    elif raised.endswith(": "):  # an error without a message
        status, cause = "failed", raised.removesuffix(": ") + last_words(stderr)
    else:
        status, cause = (
            "failed",
            raised or f"the notebook ended without writing {RESULTS} in output_dir",
        )
    files.pop(RESULTS, None)
    return Outcome(status, one_line(cause), files | ({STDERR: stderr.encode()} if stderr else {}))


def drive(job: Job, kernel: kernels.Kernel, folder: Path, turn: Turn) -> tuple[str, str]:
    """The notebook as far as it ran, and what stopped it. Its kernel starts before its turn."""
    # jsonschema spends seconds building this optional parser, which notebooks have no use for.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from helpers.cli.driver import Driver  # papermill loads while the launcher does

    driver, audit = Driver(kernel, job.notebook), kernel.folder / "audit.py"
    if job.audit:
        audit.write_text(job.audit, encoding="utf-8")
    with kernel.killed_after(max(job.timeout, PATIENCE)):
        kernel.start(
            {environment.AUDIT: str(audit), environment.NO_FIGURES: "" if job.draws else "1"}
        )
    own = {"output_dir": folder.as_posix()} if job.takes_folder else {}
    with turn, kernel.killed_after(job.timeout):
        raised = driver.run(job.parameters | own)
    return driver.text(), raised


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
