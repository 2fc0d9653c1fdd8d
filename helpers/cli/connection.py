"""What papermill needs in order to use a kernel that it did not start."""

import os
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty

from jupyter_client.asynchronous import AsyncKernelClient
from nbclient.exceptions import DeadKernelError

from helpers.cli.kernels import Launcher

LONGEST_PATH = 90  # bytes, for the folder of a Unix socket


class Connection(AsyncKernelClient):
    """A client that also stands in for its kernel manager. It learns of a death from the system,
    as a heartbeat is slow to tell and a busy machine can miss one.
    """

    has_kernel = True

    def __init__(self, launcher: Launcher, file: Path) -> None:
        super().__init__(connection_file=str(file))
        self.launcher, self.session.key = launcher, uuid.uuid4().hex.encode()
        if os.name == "posix" and len(bytes(file.parent)) < LONGEST_PATH:  # ports can be raced for
            self.transport, self.ip = "ipc", str(file.with_name("ipc"))
        self.write_connection_file()

    def client(self) -> "Connection":
        return self

    def start_channels(self) -> None:
        super().start_channels(hb=False)

    async def is_alive(self) -> bool:
        return self.launcher.has_kernel()

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Until the kernel is heard on its channel for outputs, so that none of those is lost."""
        while self.launcher.has_kernel():
            self.kernel_info()
            with suppress(Empty):
                await self.get_iopub_msg(timeout=0.05)
                return
        raise DeadKernelError("Kernel died")

    def cleanup_resources(self) -> None:
        self.stop_channels()
