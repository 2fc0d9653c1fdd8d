"""Cells can be run in any order. This stops those that would mix two runs."""

import ast
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from IPython import get_ipython
from IPython.core.error import InputRejected

from helpers.files.cells import cell_id, has_reader, is_parameters_cell, names_in, set_here
from helpers.files.values import InputError


class StaleError(InputRejected):
    """The cells that have run do not add up to one run."""

    _render_traceback_ = InputError._render_traceback_


def brought_in(tree: ast.AST) -> set[str]:
    """The names of imports, functions and their arguments."""
    kinds = ["name", "asname", "arg"]
    nodes = (node for node in ast.walk(tree) if not isinstance(node, ast.keyword))
    return {getattr(node, kind, "") for node in nodes for kind in kinds}


@dataclass
class Examined:
    """A model, and the cell that examined it."""

    rates: object
    names: set[str]  # that hold the model
    turn: int  # in which the model was made
    cell: str | None = field(default_factory=cell_id)
    sets: set[str] = field(default_factory=set_here)

    def is_edit_of(self, old: "Examined") -> bool:
        """And not a second model. A cell with no id is known by most of the names that it sets."""
        if self.names != old.names or self.rates == old.rates:
            return False
        if self.cell:
            return self.cell == old.cell or self.sets == old.sets
        return 2 * len(self.sets & old.sets) >= len(old.sets)


class Guard(ast.NodeTransformer):
    """Stops any cell that reads what was made at other values, or from other equations.

    A run has `made` what the cell with `Run` set, and whatever a cell has set from those, or from a
    model. All that is stale once the parameters cell has run again, or `Run` has failed, and stays
    so until set anew.
    """

    def __init__(self) -> None:
        self.made: set[str] = set()
        self.stale: set[str] = set()
        self.has_new_values = False
        self.is_by_hand = False  # whether cells may be run in any order
        self.turn = 0  # how many cells have run
        self.turns: dict[str, int] = defaultdict(int)  # the turn in which each name was last set
        self.set_up: set[str] = set()  # the names that the cell with `Run` set
        self.examined: list[Examined] = []
        self.at_risk: dict[str, object] = {}  # what is stale unless the present cell renews it

    def examine(self, rates: object, names: set[str]) -> None:
        """If the model with these names was edited, all that was made while it stood is stale."""
        new = Examined(rates, names, min((self.turns[n] for n in names), default=self.turn))
        for old in list(filter(new.is_edit_of, self.examined)):
            outdated = {name for name in self.made if old.turn <= self.turns[name] < new.turn}
            self.keep_only((self.made - outdated) | self.set_up)
            self.examined.remove(old)
        self.examined.append(new)

    def keep_only(self, names: set[str]) -> None:
        self.stale |= self.made - names - {"Model"}
        self.made = names | {"Model"}
        self.has_new_values = False

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        stored = set(names_in(cell, ast.Store))
        own = stored | brought_in(cell)
        read = set(names_in(cell, ast.Load))
        self.has_new_values |= is_parameters_cell(cell)
        calls = (ast.unparse(node.func) for node in ast.walk(cell) if isinstance(node, ast.Call))
        is_set_up = any(name.split(".")[-1] == "Run" for name in calls)
        if self.has_new_values and self.made & (read - own) and not is_set_up:
            raise StaleError("The parameters changed: run all cells.")
        if left := self.stale & (read - own):
            raise StaleError(f"{min(left)} is left from an earlier run: run all cells.")
        outdated = self.stale & stored
        if is_set_up:
            outdated |= self.made - {"Model"}
        self.at_risk = {name: get_ipython().user_ns.get(name) for name in outdated}
        self.turn += 1
        self.turns |= dict.fromkeys(stored, self.turn)
        self.stale -= own
        if self.made & (read - own):
            self.made |= stored
        else:
            self.made -= own
        return cell

    def after_cell(self, result: Any) -> None:
        """A cell that fails has not set all that it names."""
        if not result.success:
            variables = get_ipython().user_ns
            self.stale |= {name for name, old in self.at_risk.items() if variables.get(name) is old}
        self.at_risk = {}


def new_run() -> Guard:
    """This kernel's guard, set to watch over a new run."""
    shell = get_ipython()
    steps = getattr(shell, "ast_transformers", [])
    earlier = next((step for step in steps if isinstance(step, Guard)), None)
    watch = earlier or Guard()
    if shell and not earlier:
        steps.append(watch)
        shell.events.register("post_run_cell", watch.after_cell)
    watch.is_by_hand = bool(earlier) or has_reader()
    watch.set_up = set_here()
    if watch.has_new_values:
        watch.examined = []
        watch.keep_only(watch.set_up)
    else:
        watch.keep_only(watch.set_up | watch.made)
    return watch
