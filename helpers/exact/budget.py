"""A limit on the processor time of one call, so that a busy or sleeping machine changes nothing."""

import ctypes
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

SECONDS = 25  # unless a model says otherwise
TOO_LARGE = "this is too large for exact elimination: use fewer states, or lower degrees"
MORE_TIME = "Model(rates, seconds=...) allows more"
DEADLINE = ContextVar("deadline", default=math.inf)  # in this thread's processor time


class OutOfTimeError(ValueError):
    """The budget is spent."""


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """Our long loops look at this as they go."""
    token = DEADLINE.set(min(DEADLINE.get(), time.thread_time() + seconds))
    try:
        yield
    finally:
        DEADLINE.reset(token)


def is_spent() -> bool:
    return time.thread_time() > DEADLINE.get()


def check(complaint: str = TOO_LARGE) -> None:
    if is_spent():
        raise OutOfTimeError(f"out of time ({MORE_TIME}); {complaint}")


@contextmanager
def enforced(complaint: str) -> Iterator[None]:
    """For another library's loops, which a second thread must interrupt as Ctrl-C does."""
    caller, end = ctypes.c_ulong(threading.get_ident()), time.process_time() + SECONDS

    def watch() -> None:
        while time.process_time() < end:
            if is_done.wait(0.1):
                return
        ctypes.pythonapi.PyThreadState_SetAsyncExc(caller, ctypes.py_object(KeyboardInterrupt))

    is_done = threading.Event()
    try:
        threading.Thread(target=watch).start()
        yield
    except KeyboardInterrupt:
        if time.process_time() < end:
            raise
        raise OutOfTimeError(f"out of time; {complaint}") from None
    finally:
        is_done.set()
