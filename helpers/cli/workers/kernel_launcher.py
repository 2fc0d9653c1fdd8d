"""A script that imports the heavy libraries once, and then forks a new kernel for each request.

No notebook ever runs in the launcher itself, so none can leave a trace for the next. Where forking
is not safe, each kernel is this script started anew. Requests and answers are single lines:

    the arguments of `become_kernel`, in JSON    starts a kernel, and gives its id
    the id of a kernel that was killed           gives its exit code
"""

import gc
import json
import os
import shutil
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from subprocess import DEVNULL
from typing import NoReturn

import psutil

ANSWER = "launcher:"  # marks our lines, as a library may print too
CONNECTION, STDERR = "kernel.json", "kernel-stderr.txt"  # in a kernel's folder
# None of these sets anything global. `canvas` does, so it is left for a notebook to import.
PRELOADED = """
    ipykernel.kernelapp ipykernel.debugger IPython.core.debugger IPython.core.oinspect sqlite3
    tornado.platform.asyncio scipy.ndimage matplotlib.patheffects matplotlib.style helpers.claims
    helpers.findings helpers.sweeps helpers.drawing.captions helpers.drawing.nullclines
    helpers.cli.workers.reads
"""


def warm_up() -> None:
    """SymPy and matplotlib import more, and build their tables, when they are first used."""
    gc.disable()  # imports make many objects, and no garbage
    for module in PRELOADED.split():
        import_module(module)
    import sympy as sp
    from matplotlib import style

    from helpers.drawing import layout

    x = sp.Symbol("x")
    sp.latex(sp.integrate(1 / x - x, x))
    with style.context(
        ["default", layout.STYLE]
    ):  # a user's own may ask for a LaTeX that is not there
        figure = layout.page(4, 3)
        figure.add_subplot().plot([0, 1], label="x₁")
        layout.finished(figure, ["png", "pdf"])
    gc.freeze()
    gc.enable()


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


def end_with(command: psutil.Process, folder: str) -> None:
    """A kernel watches its command, as that may be killed with no time to tidy up."""
    while is_alive(command):
        time.sleep(0.5)
    shutil.rmtree(folder, ignore_errors=True)
    kill_tree(psutil.Process())


def become_kernel(
    folder: str, home: str, command: int, environment: dict[str, str], beside: str, ours: list[str]
) -> NoReturn:
    """It works in `home`, imports from `beside` its notebook, and logs what is not `ours`."""
    threading.Thread(target=end_with, args=[psutil.Process(command), folder], daemon=True).start()
    os.environ.update(environment)
    os.chdir(home)
    log = os.open(os.path.join(folder, STDERR), os.O_WRONLY | os.O_CREAT)
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream, target in enumerate([nothing, nothing, log]):
        os.dup2(target, stream)
    for module in PRELOADED.split():  # without fork; so that it is not in the notebook's time
        import_module(module)
    import matplotlib
    import numpy.random
    import sympy.core.random
    from ipykernel.kernelapp import IPKernelApp

    from helpers.cli.workers import reads

    numpy.random.seed()  # or every kernel would draw the same numbers
    sympy.core.random.seed()
    sys.path += [beside, ""]  # last, so that a user's own helpers.py cannot hide ours
    app = IPKernelApp.instance(ignore_cwd=True, log_level="ERROR")
    app.initialize(["-f", os.path.join(folder, CONNECTION), "--HistoryManager.hist_file=:memory:"])
    os.dup2(log, 2)  # ipykernel relays stderr by a thread, which a dying kernel does not wait for
    sys.stderr.echo = sys.__stderr__  # type: ignore[union-attr]
    reads.Watch(folder, [*ours, matplotlib.get_cachedir(), app.ipython_dir], [beside, home]).begin()
    app.start()
    os._exit(0)


def start(request: str, may_fork: bool) -> psutil.Process:
    if not may_fork:
        line = [sys.executable, "-P", __file__, request]
        return psutil.Popen(line, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL)
    if not (pid := os.fork()):
        become_kernel(*json.loads(request))
    return psutil.Process(pid)


def kill_tree(process: psutil.Process) -> None:
    with suppress(psutil.Error):
        for one in [*process.children(recursive=True), process]:
            with suppress(psutil.Error):
                one.kill()


def serve(may_fork: bool) -> None:
    """Until the command stops asking, as it does even if it is killed."""
    if may_fork:
        warm_up()
    kernels: dict[int, psutil.Process] = {}
    for request in map(str.strip, sys.stdin):
        if request.isdigit():
            answer = int(kernels.pop(int(request)).wait())
        else:
            kernel = start(request, may_fork)
            answer = kernel.pid
            kernels[answer] = kernel
        with suppress(BrokenPipeError):
            os.write(1, f"\n{ANSWER}{answer}\n".encode())


if __name__ == "__main__":
    if sys.argv[1] in ("fork", "spawn"):
        serve(may_fork=sys.argv[1] == "fork")
    else:
        become_kernel(*json.loads(sys.argv[1]))
