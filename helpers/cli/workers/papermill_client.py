"""Take papermill through a notebook, on a kernel that it did not start."""

import json
import logging
import os
import uuid
from contextlib import suppress
from queue import Empty
from types import SimpleNamespace
from typing import Any

import nbformat
import papermill
from jupyter_client.asynchronous import AsyncKernelClient
from nbclient.exceptions import DeadKernelError
from papermill.translators import PythonTranslator

from helpers.cli.workers.kernel_launcher import CONNECTION
from helpers.cli.workers.kernels import Kernel

LONGEST_PATH = 90  # bytes, for the folder of a Unix socket

for name in "papermill", "papermill.translators", "traitlets":
    logging.getLogger(name).setLevel(logging.CRITICAL)


class Client(AsyncKernelClient):
    """It learns of a death from the system, as a busy machine can miss a heartbeat."""

    def __init__(self, kernel: Kernel) -> None:
        super().__init__(connection_file=str(kernel.folder / CONNECTION))
        self.kernel = kernel
        self.session.key = uuid.uuid4().hex.encode()
        self.context.reconnect_ivl = 10  # ms between tries, as the kernel does not listen yet
        if os.name == "posix" and len(bytes(kernel.folder)) < LONGEST_PATH:
            self.transport, self.ip = "ipc", str(kernel.folder / "ipc")  # ports can be raced for
        self.write_connection_file()

    def start_channels(self) -> None:
        super().start_channels(hb=False)

    async def is_alive(self) -> bool:
        return self.kernel.is_alive()

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Until the kernel is heard on its channel for outputs, so that none of those is lost."""
        self.kernel_info()
        while self.kernel.is_alive():
            with suppress(Empty):
                await self.get_iopub_msg(timeout=0.05)
                return
            with suppress(Empty):  # one question at a time, or they would pile up and block
                await self.get_shell_msg(timeout=0)
                self.kernel_info()
        raise DeadKernelError("Kernel died")


def execute(client: Client, text: str, values: dict[str, Any], seconds: float) -> tuple[Any, str]:
    """The notebook, executed as far as it goes, and what stopped it."""
    versions = [nbformat.reads(text, 4)]
    errors = []

    def begin(notebook: Any) -> None:
        versions.append(notebook)
        client.kernel.allow(seconds, f"timed out after {seconds:g} s (see --timeout)")

    manager = SimpleNamespace(has_kernel=True, client=lambda: client, is_alive=client.is_alive)
    manager.cleanup_resources = client.stop_channels  # that is all which papermill asks of one
    try:
        papermill.execute_notebook(
            versions[0],
            None,
            values,
            kernel_name="python3",
            language="python",
            km=manager,
            progress_bar=False,
            request_save_on_cell_execute=False,
            on_notebook_start=begin,
            on_cell_error=lambda execute_reply, **_: errors.append(execute_reply["content"]),
        )
    except papermill.PapermillExecutionError as error:  # can be blank, unlike a kernel's reply
        said = errors[-1] if errors else vars(error)
        return versions[-1], f"{said.get('ename', '')}: {said.get('evalue', '')}"
    except Exception as error:
        return versions[-1], f"{type(error).__name__}: {error}"
    finally:
        client.stop_channels()
    is_cut_short = any(cell.metadata.papermill.exception for cell in versions[-1].cells)
    return versions[-1], "the notebook exited before its last cell" if is_cut_short else ""


def as_file(notebook: Any, scratch: str) -> bytes:
    """Without the scratch folder, which will be gone.

    Run again by hand, it gets its default folder, as writing into its own would replace it.
    """
    notebook.metadata.get("papermill", {}).pop("input_path", None)
    text = nbformat.writes(notebook)
    injected = PythonTranslator.translate(scratch)
    for pair in (injected, '""'), (scratch, "."):
        text = text.replace(*(json.dumps(spelling, ensure_ascii=False)[1:-1] for spelling in pair))
    return f"{text}\n".encode()
