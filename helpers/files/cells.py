"""What a kernel knows of its notebook's cells: which names they set, and in what order they ran."""

import ast
from collections.abc import Collection, Mapping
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


def is_parameters_cell(tree: ast.AST) -> bool:
    return {"t_end", "output_dir"} <= set(names_in(tree, ast.Store))


def assigned_names() -> list[str]:
    """What the parameters cell and papermill's injected cell have just assigned.

    papermill only warns of a name it does not know, so the kernel's history is read instead.
    """
    shell, names = get_ipython(), []
    for cell in shell.history_manager.input_hist_parsed[-4:-1] if shell else []:
        try:
            tree = ast.parse(cell)
        except SyntaxError:
            continue
        if cell.startswith("# Parameters") or is_parameters_cell(tree):
            names += names_in(tree, ast.Store)
    return names


def checked_parameters(
    variables: Mapping[str, Any], like: Mapping[str, Any], positive: str, signed: str
) -> dict[str, Any]:
    """The values of the parameters cell, each of the kind that `like` has for it."""
    problems, values = [unknown(name, like) for name in assigned_names() if name not in like], {}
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
    """Once the parameters cell has run again, stops the cells that would use the old values."""

    def __init__(self, names: Collection[str]) -> None:
        self.names, self.is_stale = {*names, "run", "model", "p"}, False

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        used = set(names_in(cell, ast.Load))
        if is_parameters_cell(cell):
            self.is_stale = True
        elif self.is_stale and "Run" not in used and used & self.names:
            raise StaleError("The parameters changed: run all cells.")
        return cell


def guard(names: Collection[str]) -> bool:
    """Watch over a new run. Tells whether its cells may be run by hand, and so in any order."""
    if not (shell := get_ipython()):
        return False
    others = [step for step in shell.ast_transformers if not isinstance(step, Guard)]
    is_second = len(others) < len(shell.ast_transformers)
    shell.ast_transformers = [*others, Guard(names)]
    return is_second or has_reader()


def has_reader() -> bool:
    """JupyterLab offers to answer a kernel's questions; papermill, nbval and nbconvert do not."""
    request = getattr(get_ipython(), "parent_header", {}).get("content", {})
    return bool(request.get("allow_stdin"))
