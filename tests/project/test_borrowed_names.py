"""Where we lean on more than another library promises, a change in it must fail here, loudly."""

from pathlib import Path

import sympy as sp
from harness import write_notebook
from scipy.integrate import ode

from helpers.cli import main
from helpers.files.notation import Typesetter, tex


def test_sympy_still_asks_its_printer_for_the_order_of_terms():
    a, b = sp.symbols("a b")
    assert hasattr(Typesetter.__base__, "_as_ordered_terms")
    assert (sp.latex(b - a), tex(b - a)) == ("- a + b", "b - a")


def test_a_kernel_still_has_what_the_launcher_and_the_guard_use():
    checks = """
import sys
from helpers.files import cells
shell = get_ipython()
assert sys.stderr.echo is sys.__stderr__ and "echo" in type(sys.stderr).write.__code__.co_names
assert shell.parent_header["content"]["allow_stdin"] is False
assert cells.assigned_names() == ["t_end", "output_dir", "t_end", "output_dir"]
"""
    write_notebook(Path("probe.ipynb"), "t_end = 1\noutput_dir = ''", checks, "1 / 0")
    assert main(["run", "probe.ipynb", "-p", "t_end=2", "--out", "out"]) == 1
    assert "ZeroDivisionError" in Path("out/README.md").read_text(encoding="utf-8")


def test_scipys_lsoda_still_takes_single_steps():
    solver = ode(lambda t, x: -x).set_integrator("lsoda").set_initial_value([1.0])
    solver._integrator.supports_step = True
    solver.integrate(10, step=True)
    assert 0 < solver.t < 0.1
