"""Where we lean on more than another library promises, a change in it must fail here, loudly."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest
import sympy as sp
from harness import write_notebook
from scipy.integrate import ode

from helpers.cli import main
from helpers.solver import methods
from helpers.text.notation import Typesetter, tex


def test_sympy_still_asks_its_printer_for_the_order_of_terms():
    a, b = sp.symbols("a b")
    assert hasattr(Typesetter.__base__, "_as_ordered_terms")
    assert (sp.latex(b - a), tex(b - a)) == ("- a + b", "b - a")


def test_openpyxl_still_says_where_a_sheet_is_kept():
    openpyxl.Workbook().save("book.xlsx")
    book = openpyxl.load_workbook("book.xlsx", read_only=True)
    assert book.active._worksheet_path == "xl/worksheets/sheet1.xml"
    book.close()


def test_a_kernel_still_has_what_the_launcher_and_a_run_use():
    checks = """
import sys
from helpers.inputs import cells
shell = get_ipython()
assert sys.stderr.echo is sys.__stderr__ and "echo" in type(sys.stderr).write.__code__.co_names
assert shell.parent_header["content"]["allow_stdin"] is False
assert [len(cell.body) for cell in cells.parameter_cells()] == [2, 2]
"""
    write_notebook(Path("probe.ipynb"), "t_end = 1\noutput_dir = ''", checks, "1 / 0")
    assert main(["run", "probe.ipynb", "-p", "t_end=2", "--out", "out"]) == 1
    assert "ZeroDivisionError" in Path("out/README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("stiffness", [1, 1e6])
def test_scipys_lsoda_still_keeps_its_history_where_odepack_does(stiffness):
    """Our samples are read from there, so they must be those that SciPy gives when asked."""

    def rates(t, z):
        return [stiffness * (np.cos(t) - z[0]), z[0]]

    times = np.linspace(0, 10, 101)
    tolerances = {"rtol": np.full(2, 1e-6), "atol": np.full(2, 1e-6)}
    flow = SimpleNamespace(system=SimpleNamespace(paces=np.ones(1)), rates=rates, blocks=[])
    problem = methods.Problem(flow, times, times[-1], 1e-6, tolerances, 0, wants_every_step=True)
    [leg] = methods.by_lsoda(problem, np.array([0, 2, 0.0]))
    solver = ode(rates, problem.jacobian).set_integrator("lsoda", first_step=1e-8, **tolerances)
    solver.set_initial_value([2, 0])
    asked = [solver.integrate(time).copy() for time in times[1:]]
    assert leg.samples[:, 1:] == pytest.approx(np.array(asked), abs=1e-13)
    assert len(leg.steps) - 1 == solver._integrator.iwork[methods.STEP_COUNT]
