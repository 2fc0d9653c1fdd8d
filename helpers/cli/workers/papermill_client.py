"""Drive papermill through a notebook, on a kernel that it did not start."""

import json
import logging
import os
import uuid
from collections import defaultdict
from contextlib import suppress
from queue import Empty
from typing import Any

import nbformat
import papermill
from jupyter_client.asynchronous import AsyncKernelClient
from nbclient.exceptions import DeadKernelError
from papermill.translators import PythonTranslator

from helpers.cli.workers.kernel_launcher import CONNECTION
from helpers.cli.workers.kernels import Kernel
from helpers.files.markdown import literal

LONGEST_PATH = 90  # bytes, for the folder of a Unix socket

for name in "papermill", "papermill.translators", "traitlets":
    logging.getLogger(name).setLevel(logging.CRITICAL)


class Driver(AsyncKernelClient):
    """A client that also stands in for its kernel manager. It learns of a death from the system,
    as a heartbeat is slow to tell and a busy machine can miss one.
    """

    has_kernel = True

    def __init__(self, kernel: Kernel, notebook: str) -> None:
        super().__init__(connection_file=str(kernel.folder / CONNECTION))
        self.kernel, self.notebook = kernel, nbformat.reads(notebook, 4)
        self.session.key = uuid.uuid4().hex.encode()
        self.context.reconnect_ivl = 10  # ms between tries, as the kernel does not listen yet
        if os.name == "posix" and len(bytes(kernel.folder)) < LONGEST_PATH:
            self.transport, self.ip = "ipc", str(kernel.folder / "ipc")  # ports can be raced for
        self.write_connection_file()

    def run(self, parameters: dict[str, Any], seconds: float) -> str:
        """Execute the notebook as far as it goes, and say what stopped it."""
        errors = []

        def begin(notebook: Any) -> None:
            self.notebook = notebook
            self.kernel.allow(seconds, f"timed out after {seconds:g} s (see --timeout)")

        try:
            papermill.execute_notebook(
                self.notebook,
                None,
                parameters,
                kernel_name="python3",
                language="python",
                km=self,
                progress_bar=False,
                request_save_on_cell_execute=False,
                on_notebook_start=begin,
                on_cell_error=lambda execute_reply, **_: errors.append(execute_reply["content"]),
            )
        except papermill.PapermillExecutionError:  # which can be blank, unlike the kernel's reply
            return "{ename}: {evalue}".format_map(defaultdict(str, errors[-1]))
        except Exception as error:
            return f"{type(error).__name__}: {error}"
        finally:
            self.stop_channels()
        is_cut_short = any(cell.metadata.papermill.exception for cell in self.notebook.cells)
        return "the notebook exited before its last cell" if is_cut_short else ""

    def text(self, scratch: str) -> str:
        """The notebook without the scratch folder, which will be gone.

        Run again by hand, it gets its default folder, as writing into its own would replace it.
        """
        self.notebook.metadata.get("papermill", {}).pop("input_path", None)
        text, injected = nbformat.writes(self.notebook), PythonTranslator.translate(scratch)
        for pair in (injected, '""'), (scratch, "."), (literal(scratch), "."):
            old, new = (json.dumps(spelling, ensure_ascii=False)[1:-1] for spelling in pair)
            text = text.replace(old, new)
        return f"{text}\n"

    # The rest is what papermill asks of a kernel manager and its client.

    def client(self) -> "Driver":
        return self

    def start_channels(self) -> None:
        super().start_channels(hb=False)

    async def is_alive(self) -> bool:
        return self.kernel.is_alive()

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Until the kernel is heard on its channel for outputs, so that none of those is lost."""
        while self.kernel.is_alive():
            self.kernel_info()
            with suppress(Empty):
                await self.get_iopub_msg(timeout=0.05)
                return
        raise DeadKernelError("Kernel died")

    def cleanup_resources(self) -> None:
        self.stop_channels()
