"""Execute one notebook through papermill in a scratch folder, and hand back its files."""

import json
import logging
import re
import signal
import sys
import tempfile
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from helpers.cli import kernels
from helpers.files import environment
from helpers.files.folders import LOCK, MANIFEST, RESULTS
from helpers.files.markdown import literal

STDERR = "kernel-stderr.txt"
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


def execute(job: Job, owner: str) -> Outcome:
    """Run a job to its end, or to its failure; either way the executed notebook comes back."""
    with (
        tempfile.TemporaryDirectory(prefix="predprey-", ignore_cleanup_errors=True) as scratch,
        kernels.borrowed(owner, job.timeout) as launcher,
    ):
        (folder := Path(scratch, "out")).mkdir()
        notebook, raised = drive(job, launcher, folder)
        is_dead = not launcher.has_kernel()
        code, stderr = launcher.end_kernel()
        written = (p for p in folder.rglob("*") if p.is_file() and p.name not in (LOCK, MANIFEST))
        files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in written}
    files[f"{job.name}.ipynb"] = portable(notebook, folder).encode()

    if not raised and (RESULTS in files or not job.takes_folder):
        return Outcome("ok", "", files)
    if launcher.is_late:
        status, cause = "timeout", f"timed out after {job.timeout:g} s (see --timeout)"
    elif is_dead:
        status, cause = "died", f"the kernel died ({ending(code)}){last_words(stderr)}"
    elif raised.endswith(": "):  # an error without a message
        status, cause = "failed", raised.removesuffix(": ") + last_words(stderr)
    elif raised:
        status, cause = "failed", raised
    else:
        status, cause = "failed", f"the notebook ended without writing {RESULTS} in output_dir"
    files.pop(RESULTS, None)
    return Outcome(status, one_line(cause), files | ({STDERR: stderr.encode()} if stderr else {}))


def drive(job: Job, launcher: kernels.Launcher, folder: Path) -> tuple[Any, str]:
    """The notebook as far as it ran, and what stopped it. papermill loads as the launcher does."""
    # jsonschema spends seconds building this optional parser, which notebooks have no use for.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    import nbformat
    import papermill

    from helpers.cli.connection import Connection

    for name in "papermill", "papermill.translators", "traitlets":
        logging.getLogger(name).setLevel(logging.CRITICAL)
    audit, file = folder.with_name("audit.py"), folder.with_name("kernel.json")
    if job.audit:
        audit.write_text(job.audit, encoding="utf-8")
    connection = Connection(launcher, file)
    bare = "" if job.draws else "1"
    launcher.start_kernel(file, {environment.AUDIT: str(audit), environment.NO_FIGURES: bare})
    versions, errors = [nbformat.reads(job.notebook, 4)], []
    try:
        papermill.execute_notebook(
            versions[0],
            None,
            job.parameters | ({"output_dir": folder.as_posix()} if job.takes_folder else {}),
            kernel_name="python3",
            language="python",
            km=connection,
            progress_bar=False,
            request_save_on_cell_execute=False,
            on_notebook_start=lambda notebook: versions.append(notebook),
            on_cell_error=lambda execute_reply, **_: errors.append(execute_reply["content"]),
        )
    except papermill.PapermillExecutionError:  # which can be blank, where the kernel's reply is not
        return versions[-1], "{ename}: {evalue}".format_map(defaultdict(str, errors[-1]))
    except Exception as error:
        return versions[-1], f"{type(error).__name__}: {error}"
    finally:
        connection.stop_channels()
    is_cut_short = any(cell.metadata.papermill.exception for cell in versions[-1].cells)
    return versions[-1], "the notebook exited before its last cell" if is_cut_short else ""


def portable(notebook: Any, scratch: Path) -> str:
    """The notebook's text without the scratch folder, which will be gone.

    Run again by hand, it gets its default folder, as writing into its own would replace it.
    """
    import nbformat

    notebook.metadata.get("papermill", {}).pop("input_path", None)
    text, path = nbformat.writes(notebook) + "\n", scratch.as_posix()
    for old, new in (json.dumps(path), '""'), (path, "."), (literal(path), "."):
        text = text.replace(*(json.dumps(s, ensure_ascii=False)[1:-1] for s in (old, new)))
    return text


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
