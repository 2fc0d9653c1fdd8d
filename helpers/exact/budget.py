"""A limit on the processor time of one call, so that a busy or sleeping machine changes nothing."""

import ctypes
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

Answer = TypeVar("Answer")
SECONDS = 25  # unless a model says otherwise
TOO_LARGE = "this is too large for exact elimination: use fewer states, or lower degrees"
MORE_TIME = "Model(rates, seconds=...) allows more"
DEADLINE = ContextVar("deadline", default=math.inf)  # in this thread's processor time


class OutOfTimeError(ValueError):
    """The budget is spent."""


def within(seconds: float, work: Callable[..., Answer], *arguments: Any) -> Answer:
    """Call `work`, whose long loops look at the deadline as they go.

    That is set in a context of its own, so no interrupt can leave it behind for a later call.
    """
    context = copy_context()
    context.run(DEADLINE.set, min(DEADLINE.get(), time.thread_time() + seconds))
    return context.run(work, *arguments)


def is_spent() -> bool:
    return time.thread_time() > DEADLINE.get()


def check(complaint: str = TOO_LARGE) -> None:
    if is_spent():
        raise OutOfTimeError(f"out of time ({MORE_TIME}); {complaint}")


@contextmanager
def enforced(complaint: str, seconds: float | None = None) -> Iterator[None]:
    """For another library's loops, which a second thread must interrupt as Ctrl-C does."""
    caller = ctypes.c_ulong(threading.get_ident())
    end = time.process_time() + (seconds or SECONDS)
    is_done = threading.Event()

    def watch() -> None:
        while time.process_time() < end:
            if is_done.wait(0.1):
                return
        ctypes.pythonapi.PyThreadState_SetAsyncExc(caller, ctypes.py_object(KeyboardInterrupt))

    try:
        threading.Thread(target=watch).start()
        yield
    except KeyboardInterrupt:
        if time.process_time() < end:
            raise
        raise OutOfTimeError(f"out of time; {complaint}") from None
    finally:
        is_done.set()
