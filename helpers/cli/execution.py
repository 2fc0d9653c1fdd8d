"""Execute one notebook through papermill in a scratch folder, and hand back its files."""

import json
import logging
import os
import re
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from helpers.files import audits
from helpers.files.folders import LOCK, MANIFEST, RESULTS
from helpers.files.markdown import literal

# A headless kernel needs no debugger or completer, and few garbage collections while it imports.
# The working folder goes last on the path, so that a user's own helpers.py cannot hide ours.
LAUNCH = """
import gc, sys
gc.set_threshold(100_000)
sys.modules.update(debugpy=None, jedi=None)
import ipykernel.debugger, ipykernel.kernelapp
del sys.modules["debugpy"], sys.modules["jedi"]
sys.path.append("")
ipykernel.kernelapp.launch_new_instance()
"""
OPTIONS = ["--InteractiveShellApp.ignore_cwd=True", "--HistoryManager.hist_file=:memory:"]

_alarms: dict[threading.Event, str] = {}  # setting one kills its kernel; each has an owner
_stopped: set[str] = set()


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


@dataclass(frozen=True)
class Outcome:
    status: str  # "ok", "failed", "timeout" or "died"
    error: str
    files: dict[str, bytes]


def stop(owner: str) -> None:
    """Kill the kernels that one command has running here, or is about to start."""
    _stopped.add(owner)
    for alarm, whose in list(_alarms.items()):
        if whose == owner:
            alarm.set()


def start_kernel(scratch: Path, audit: str) -> Any:
    """A kernel on this very interpreter, whatever kernels the user has installed."""
    from jupyter_client.kernelspec import KernelSpec
    from jupyter_client.manager import KernelManager

    argv = [sys.executable, "-P", "-c", LAUNCH, "-f", "{connection_file}", *OPTIONS]

    class Manager(KernelManager):
        kernel_spec = KernelSpec(argv=argv, language="python")

    manager = Manager(client_class="jupyter_client.asynchronous.AsyncKernelClient")
    manager.connection_file = str(scratch / "kernel.json")
    if os.name == "posix" and len(bytes(scratch)) < 90:  # parallel kernels can race for TCP ports
        manager.transport, manager.ip = "ipc", str(scratch / "ipc")
    one_thread = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    environment = one_thread | {k: v for k, v in os.environ.items() if k != "MPLBACKEND"}
    environment[audits.SENT] = str(scratch / "audit.py")
    if audit:
        Path(environment[audits.SENT]).write_text(audit, encoding="utf-8")
    manager.start_kernel(env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return manager


def describe(error: Exception) -> tuple[str, str]:
    """The status and one-line cause for what papermill raised."""
    if type(error).__name__ == "DeadKernelError" or "Kernel died" in str(error):
        return "died", "the kernel died (out of memory, a crash, or killed)"
    cause = f"{getattr(error, 'ename', type(error).__name__)}: {getattr(error, 'evalue', error)}"
    return "failed", " ".join(re.sub(r"\x1b\[[\d;]*m", "", cause).split())[:1000]


def execute(job: Job, owner: str) -> Outcome:
    """Run a job to its end, or to its failure; either way the executed notebook comes back."""
    with tempfile.TemporaryDirectory(prefix="predprey-") as name:
        scratch, folder = Path(name), Path(name, "out")
        folder.mkdir()
        manager = start_kernel(scratch, job.audit)
        process, alarm, late = manager.provisioner.process, threading.Event(), threading.Event()

        def watch() -> None:
            if owner not in _stopped and not alarm.wait(job.timeout):
                late.set()
            process.kill()

        _alarms[alarm] = owner
        threading.Thread(target=watch, daemon=True).start()
        try:
            status, error, notebook = drive(job, manager, folder)
        finally:
            with suppress(RuntimeError, OSError):
                manager.shutdown_kernel(now=True)
            alarm.set()
            del _alarms[alarm]
        written = (p for p in folder.rglob("*") if p.is_file() and p.name not in (LOCK, MANIFEST))
        files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in written}
    if status != "ok" and late.is_set():
        status, error = "timeout", f"timed out after {job.timeout:g} s (see --timeout)"
    if status == "ok" and job.takes_folder and RESULTS not in files:
        status, error = "failed", f"the notebook ended without writing {RESULTS} in output_dir"
    if status != "ok":
        files.pop(RESULTS, None)
    return Outcome(status, error, files | {f"{job.name}.ipynb": notebook.encode()})


def drive(job: Job, manager: Any, folder: Path) -> tuple[str, str, str]:
    """Status, cause and executed notebook. papermill is imported while the kernel starts up."""
    # jsonschema spends seconds building this optional parser, which notebooks have no use for.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    import nbformat
    import papermill

    for name in "papermill", "papermill.translators", "traitlets":
        logging.getLogger(name).setLevel(logging.CRITICAL)
    client, path = manager.client(), folder.with_name("notebook.ipynb")
    manager.client = lambda: client  # papermill leaves the client of a borrowed kernel open
    path.write_text(job.notebook, encoding="utf-8")
    seen: list[Any] = []
    status, error = "ok", ""
    try:
        papermill.execute_notebook(
            str(path),
            None,
            job.parameters | ({"output_dir": folder.as_posix()} if job.takes_folder else {}),
            kernel_name="python3",
            language="python",
            km=manager,
            progress_bar=False,
            request_save_on_cell_execute=False,
            on_notebook_start=lambda notebook: seen.append(notebook),
        )
    except Exception as raised:
        status, error = describe(raised)
    finally:
        client.stop_channels()
    if not seen:
        return status, error, job.notebook
    code = [cell for cell in seen[0].cells if cell.cell_type == "code" and cell.source.strip()]
    if status == "ok" and any(cell.execution_count is None for cell in code):
        status, error = "failed", "the notebook exited before its last cell"
    # The scratch folder will be gone. Run again by hand, the notebook gets its default folder,
    # as writing into its own would replace it.
    text, scratch = nbformat.writes(seen[0]), folder.as_posix()
    for old, new in (json.dumps(scratch), '""'), (scratch, "."), (literal(scratch), "."):
        text = text.replace(*(json.dumps(s, ensure_ascii=False)[1:-1] for s in (old, new)))
    return status, error, text
