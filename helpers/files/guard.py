"""Cells can be run in any order. This stops those that would mix two runs."""

import ast

from IPython import get_ipython
from IPython.core.error import InputRejected

from helpers.files.cells import has_reader, is_parameters_cell, names_in, set_here
from helpers.files.values import InputError


class StaleError(InputRejected):
    """The cells that have run do not add up to one run."""

    _render_traceback_ = InputError._render_traceback_


def brought_in(tree: ast.AST) -> set[str]:
    """The names of imports, functions and their arguments."""
    fields = ["name", "asname", "arg"]
    nodes = (node for node in ast.walk(tree) if not isinstance(node, ast.keyword))
    return {getattr(node, field, "") for node in nodes for field in fields}


class Guard(ast.NodeTransformer):
    """Stops any cell that reads what was made at other values, or from other equations.

    A run has `made` what the cell with `Run` set, and whatever a cell has set from those, or from a
    model. All that is stale once the parameters cell has run again, and stays so until set anew.
    """

    def __init__(self) -> None:
        self.made: set[str] = set()
        self.stale: set[str] = set()
        self.has_new_values = False
        self.is_by_hand = False  # whether cells may be run in any order

    def keep_only(self, names: set[str]) -> None:
        self.stale |= self.made - names - {"Model"}
        self.made = names | {"Model"}
        self.has_new_values = False

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        stored = set(names_in(cell, ast.Store))
        own = stored | brought_in(cell)
        read = set(names_in(cell, ast.Load))
        self.has_new_values |= is_parameters_cell(cell)
        if self.has_new_values and self.made & (read - own) and "Run" not in read:
            raise StaleError("The parameters changed: run all cells.")
        if left := self.stale & (read - own):
            raise StaleError(f"{min(left)} is left from an earlier run: run all cells.")
        self.stale -= own
        if self.made & (read - own):
            self.made |= stored
        else:
            self.made -= own
        return cell


def new_run() -> Guard:
    """This kernel's guard, set to watch over a new run."""
    steps = getattr(get_ipython(), "ast_transformers", [])
    earlier = next((step for step in steps if isinstance(step, Guard)), None)
    watch = earlier or Guard()
    if not earlier:
        steps.append(watch)
    watch.is_by_hand = bool(earlier) or has_reader()
    watch.keep_only(set_here() if watch.has_new_values else set_here() | watch.made)
    return watch
