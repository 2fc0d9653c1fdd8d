"""A script that imports the heavy libraries once, and then forks a new kernel for each request.

No notebook ever runs in the launcher itself, so none can leave a trace for the next. Where forking
is not safe, the launcher becomes the one kernel that it is asked for.

    reads    a line of JSON: the connection file, and variables for the environment
    writes   the kernel's process id
    reads    an empty line, when the kernel is no longer wanted
    writes   the kernel's exit code
"""

import gc
import io
import json
import os
import sys
import threading
from importlib import import_module
from typing import NoReturn

import psutil

ANSWER = "launcher:"  # marks our lines, as a library may print too
# None of these sets anything global. helpers.plots does, so it is left for a notebook to import.
PRELOADED = """
    ipykernel.kernelapp ipykernel.debugger IPython.core.debugger IPython.core.oinspect sqlite3
    tornado.platform.asyncio scipy.ndimage contourpy matplotlib.patheffects matplotlib.style
    helpers.claims helpers.files.cells helpers.files.record helpers.files.sbml
"""


def warm_up() -> None:
    """SymPy and matplotlib import much, and build their tables, only when they are first used."""
    import sympy as sp
    from matplotlib.figure import Figure

    x, y = sp.symbols("x y")
    sp.latex([sp.solve([x * (1 - x - y), y * (x - 2)]), sp.integrate(1 / x - y, x)])
    (figure := Figure()).add_subplot().plot([0, 1])
    for kind in "png", "pdf":
        figure.savefig(io.BytesIO(), format=kind)


def answer(number: int) -> None:
    print(f"\n{ANSWER}{number}", flush=True)


def end_with(command: psutil.Process) -> NoReturn:
    command.wait()
    os._exit(1)


def become_kernel(request: str, command: psutil.Process) -> NoReturn:
    import numpy.random
    import sympy.core.random
    from ipykernel.kernelapp import IPKernelApp

    connection, environment = json.loads(request)
    os.environ.update(environment)
    numpy.random.seed()  # or every kernel would draw the same numbers
    sympy.core.random.seed()
    threading.Thread(target=end_with, args=[command], daemon=True).start()
    for stream in 0, 1:
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    sys.path.append("")  # last, so that a user's own helpers.py cannot hide ours

    log, app = os.dup(2), IPKernelApp.instance(ignore_cwd=True, log_level="ERROR")
    app.initialize(["-f", connection, "--HistoryManager.hist_file=:memory:"])
    os.dup2(log, 2)  # ipykernel relays stderr by a thread, which a dying kernel does not wait for
    sys.stderr.echo = sys.__stderr__  # type: ignore[union-attr]
    app.start()
    os._exit(0)


def serve(command: psutil.Process, may_fork: bool) -> None:
    gc.disable()  # imports make many objects, and no garbage
    for module in PRELOADED.split():
        import_module(module)
    if may_fork:
        warm_up()
    gc.freeze()
    gc.enable()
    while request := sys.stdin.readline():
        if not may_fork:
            answer(os.getpid())
        if not may_fork or not (kernel := os.fork()):
            become_kernel(request, command)
        answer(kernel)
        sys.stdin.readline()  # which also returns if the command is killed
        psutil.Process(kernel).kill()
        answer(os.waitstatus_to_exitcode(os.waitpid(kernel, 0)[1]))


if __name__ == "__main__":
    serve(psutil.Process(int(sys.argv[1])), may_fork=sys.argv[2] == "fork")
    os._exit(0)  # taking the libraries apart would cost half a second
