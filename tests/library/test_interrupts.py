"""Ctrl-C, at any moment of any method of `Model`, stops that call and harms no later one."""

import gc
import os
import signal
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from harness import ROOT, command
from sympy.abc import d, k, t, x, y

from helpers import Model
from helpers.exact import budget

RATES = {x: x * (1 - x / k) - x * y / (1 + x), y: x * y / (1 + x) - d * y}
P = {"k": 4, "d": 0.5}
STIFF = {x: 1e6 * (sp.cos(t) - x), y: y * (1 - y) * x}
CALLS = {
    "equilibria": lambda: Model(RATES).equilibria(P),
    "simulate": lambda: Model(RATES).simulate(P, [1, 1], 5).final,
    "simulate, when stiff": lambda: Model(STIFF).simulate({}, [0, 0.5], 1, points=2).final,
    "bifurcations": lambda: Model(RATES).bifurcations(P, "k", (2, 9)),
    "stability_map": lambda: Model(RATES).stability_map(P, {"k": [0.5, 1, 2]}).count.tolist(),
    "long_run": lambda: Model(RATES).long_run(P | {"k": 2}, [1, 1]),
}


def interrupted(call, is_the_moment):
    """Whether it was. Python looks for a signal as each function begins, so we do too."""

    def trace(frame, *_):
        is_closing = frame.f_code.co_name == "<genexpr>"  # for which Python runs no code
        if not is_closing and is_the_moment(frame.f_code):
            sys.settrace(None)
            raise KeyboardInterrupt

    sys.settrace(trace)
    try:
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(None)
    return False


@pytest.mark.slow
@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_an_interrupt_in_each_of_our_functions_comes_through(call):
    answer, ours = call(), {}
    before = list(warnings.filters), np.geterr()
    interrupted(call, lambda code: ours.setdefault(code) is not None)
    homes = str(ROOT / "helpers"), "<string>"  # the second has the generated rates
    places = {(c.co_filename, c.co_firstlineno) for c in ours if c.co_filename.startswith(homes)}
    assert len(places) > 20
    for place in places:
        assert interrupted(call, lambda c, at=place: (c.co_filename, c.co_firstlineno) == at), place
    assert call() == answer and (warnings.filters, np.geterr()) == before
    assert budget.DEADLINE.get() == np.inf


def interrupt_long_runs():
    """With a real signal, in the solver's own loop. A fault here kills Python, sooner or later."""
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    model = Model({x: x * (1 - y), y: y * (x - 1)})
    answer = model.simulate({}, [2, 1], 5).final
    for i in range(80):
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.002 + i / 10_000)
            while True:
                model.simulate({}, [2, 1], 1e5, points=[None, 2][i % 2])
        assert model.simulate({}, [2, 1], 5).final == answer
        gc.collect()


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="Windows has no such timer")
def test_python_lives_through_interrupts_of_a_long_run(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests"), prepend=os.pathsep)
    done = command("library." + Path(__file__).stem, cwd=".")
    assert done.returncode == 0, done.stderr


if __name__ == "__main__":
    gc.freeze()
    interrupt_long_runs()
