"""A limit on the time that one call may take, which long loops look at as they go."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

TOO_LARGE = "this is too large for exact elimination: use fewer states, or lower degrees"
MORE_TIME = "Model(rates, seconds=...) allows more"
DEADLINE = ContextVar("deadline", default=math.inf)  # on the monotonic clock


class OutOfTimeError(ValueError):
    """The budget is spent."""


@contextmanager
def within(seconds: float) -> Iterator[None]:
    token = DEADLINE.set(min(DEADLINE.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        DEADLINE.reset(token)


def is_spent() -> bool:
    return time.monotonic() > DEADLINE.get()


def check(complaint: str = TOO_LARGE) -> None:
    if is_spent():
        raise OutOfTimeError(f"out of time ({MORE_TIME}); {complaint}")
