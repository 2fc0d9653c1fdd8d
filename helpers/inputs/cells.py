"""What a kernel knows of its notebook's cells: which names they set, and to what values."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import chain, islice, pairwise
from typing import Any

from IPython import get_ipython

from helpers.inputs.names import unknown
from helpers.inputs.values import InputError, Parameter, defaults, domain_of, refuse, to_list

COMMON = ["initial", "t_end", "audit", "output_dir"]  # in a first cell, and of no model
PATHS = ["PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH"]  # from its --inject-paths
OVERRIDDEN = "{0} was given a value, but a later cell sets it anew: remove that line, or give none"


def names_set(tree: ast.AST) -> list[str]:
    return [n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and type(n.ctx) is ast.Store]


def is_parameters_cell(tree: ast.Module) -> bool:
    lines = (line for line in tree.body if isinstance(line, ast.Assign | ast.AnnAssign))
    return {"t_end", "output_dir"} <= {name for line in lines for name in names_set(line)}


def history() -> Iterator[tuple[str, ast.Module]]:
    """The cells that this kernel has run, the present one first."""
    if not (shell := get_ipython()):
        return
    for cell in reversed(shell.history_manager.input_hist_parsed):
        with suppress(SyntaxError):
            yield cell, ast.parse(cell)


def looks_injected(cell: str, tree: ast.Module) -> bool:
    return cell.startswith("# Parameters\n") and all(isinstance(s, ast.Assign) for s in tree.body)


def parameter_cells() -> list[ast.Module]:
    """The parameters cell as it last ran, and then any that papermill injected just below it.

    papermill only warns of a name it does not know, so the kernel's history is read instead.
    """
    cells = chain(islice(history(), 1, None), [("", ast.parse(""))])
    for (cell, tree), (_, before) in pairwise(cells):
        if looks_injected(cell, tree) and is_parameters_cell(before):
            return [before, tree]
        if is_parameters_cell(tree):
            return [tree]
    return []


def given() -> dict[str, Any]:
    """The values that papermill injected: below the parameters cell, or on top if none is tagged.

    For a reader, who may have edited or removed that cell, there are none.
    """
    past = [] if has_reader() else [(cell, tree) for cell, tree in history() if cell][::-1]
    sizes = [len(tree.body) * is_parameters_cell(tree) for _, tree in past]
    first = sizes.index(max(sizes)) if past else 0
    for cell, tree in past[first + 1 : first + 2] + past[:first][:1]:
        if looks_injected(cell, tree):
            return {name: value for name, value, _ in defaults(tree)}
    return {}


def is_same(parameter: Parameter, value: Any) -> bool:
    """Whether a value, however it is written, is a parameter's default."""
    with suppress(InputError):
        return bool(parameter.convert(value) == parameter.default)
    return False


def declared(variables: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults of the parameters cell. In a script, which has none, all numbers count."""
    if found := parameter_cells():
        return {name: default for name, default, _ in defaults(found[0])}
    return {n: v for n, v in variables.items() if type(v) in (int, float, bool) and n[0] != "_"}


def checked_parameters(
    variables: Mapping[str, Any], like: Mapping[str, Any], positive: str, signed: str, remedy: str
) -> dict[str, Any]:
    """The values of the parameters cell, each of the kind that `like` has for it."""
    assigned = (name for tree in parameter_cells() for name in names_set(tree))
    strange = (name for name in assigned if name not in [*like, *COMMON, *PATHS])
    problems = [f"{unknown(name, like)} (to add a parameter, {remedy})" for name in strange]
    values = {}
    for name, default in like.items():
        if name not in variables or getattr(variables[name], "is_Symbol", False):
            raise InputError(f"{name} has no value: set it in the first cell, and run all cells")
        if name == "initial" and len(to_list(variables[name])) != len(default):
            problems.append(
                f"initial must be a list of {len(default)} numbers, one for each state in `roles`: "
                "mend it in the first cell, or mend `roles` in Run(...)"
            )
            continue
        try:
            parameter = Parameter(name, default, domain=domain_of(name, positive, signed))
            values[name] = parameter.convert(variables[name])
        except InputError as error:
            problems.append(str(error))
    refuse(problems)
    for name, value in given().items():
        if name in values and not is_same(Parameter(name, values[name]), value):
            problems.append(OVERRIDDEN.format(name))
    refuse(problems)
    return values


def cell_id() -> str | None:
    """JupyterLab says which cell it is running; other programs may not."""
    return getattr(get_ipython(), "parent_header", {}).get("metadata", {}).get("cellId")


def has_reader() -> bool:
    """JupyterLab offers to answer a kernel's questions; papermill, nbval and nbconvert do not."""
    request = getattr(get_ipython(), "parent_header", {}).get("content", {})
    return bool(request.get("allow_stdin"))
