"""What a kernel knows of its notebook's cells: which names they set, and in what order they ran."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from IPython import get_ipython
from IPython.core.error import InputRejected

from helpers.files.names import unknown
from helpers.files.values import InputError, Parameter, domain_of, refuse


class StaleError(InputRejected):
    """The cells that have run do not add up to one run."""

    def _render_traceback_(self) -> list[str]:
        """IPython's documented way to show a message without a traceback."""
        return [str(self)]


def names_in(tree: ast.AST, use: type) -> list[str]:
    """The names that are read (`ast.Load`) or set (`ast.Store`)."""
    return [n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, use)]


def brought_in(tree: ast.AST) -> set[str]:
    """The names of imports, functions and their arguments."""
    fields = ["name", "asname", "arg"]
    nodes = (node for node in ast.walk(tree) if not isinstance(node, ast.keyword))
    return {getattr(node, field, "") for node in nodes for field in fields}


def is_parameters_cell(tree: ast.AST) -> bool:
    return {"t_end", "output_dir"} <= set(names_in(tree, ast.Store))


def history() -> Iterator[tuple[str, ast.AST]]:
    """The cells that this kernel has run, the present one first."""
    if not (shell := get_ipython()):
        return
    for cell in reversed(shell.history_manager.input_hist_parsed):
        with suppress(SyntaxError):
            yield cell, ast.parse(cell)


def assigned_names() -> list[str]:
    """What the parameters cell and papermill's injected cell assigned when they last ran.

    papermill only warns of a name it does not know, so the kernel's history is read instead.
    """
    names: list[str] = []
    for cell, tree in islice(history(), 1, None):
        if cell.startswith("# Parameters") and not names:
            names += names_in(tree, ast.Store)
        elif is_parameters_cell(tree):
            return names_in(tree, ast.Store) + names
    return names


def checked_parameters(
    variables: Mapping[str, Any], like: Mapping[str, Any], positive: str, signed: str
) -> dict[str, Any]:
    """The values of the parameters cell, each of the kind that `like` has for it."""
    problems = [unknown(name, like) for name in assigned_names() if name not in like]
    values = {}
    if problems:
        problems.append("To add a parameter, also give it a value in `published`, in Run(...).")
    for name, default in like.items():
        if name not in variables or getattr(variables[name], "is_Symbol", False):
            raise InputError(f"{name} has no value: run the parameters cell, then this one")
        try:
            parameter = Parameter(name, default, domain=domain_of(name, positive, signed))
            values[name] = parameter.convert(variables[name])
        except InputError as error:
            problems.append(str(error))
    refuse(problems)
    return values


class Guard(ast.NodeTransformer):
    """Once the parameters cell has run again, stops any cell that reads what the old run made.

    That is what the cell with `Run` set, and whatever a cell has set from those, or from a model.
    """

    def __init__(self, old: set[str]) -> None:
        self.old = old | {"Model"}
        self.is_stale = False

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        stored = set(names_in(cell, ast.Store))
        own = brought_in(cell)
        read = set(names_in(cell, ast.Load))
        self.is_stale |= is_parameters_cell(cell)
        if not self.old & (read - stored - own):
            self.old -= stored | own
        elif self.is_stale and "Run" not in read:
            raise StaleError("The parameters changed: run all cells.")
        else:
            self.old |= stored
        return cell


def guard() -> bool:
    """Watch over a new run. Tells whether its cells may be run by hand, and so in any order."""
    if not (shell := get_ipython()):
        return False
    others = [step for step in shell.ast_transformers if not isinstance(step, Guard)]
    is_second = len(others) < len(shell.ast_transformers)
    made = {name for _, tree in islice(history(), 1) for name in names_in(tree, ast.Store)}
    shell.ast_transformers = [*others, Guard(made)]
    return is_second or has_reader()


def has_reader() -> bool:
    """JupyterLab offers to answer a kernel's questions; papermill, nbval and nbconvert do not."""
    request = getattr(get_ipython(), "parent_header", {}).get("content", {})
    return bool(request.get("allow_stdin"))
