"""A kernel has one run at a time. Its turn ends with the parameters cell, or with the next run."""

import ast
from typing import ClassVar

from IPython import get_ipython

from helpers.inputs.cells import has_reader, is_parameters_cell
from helpers.inputs.values import InputError


class StaleError(RuntimeError):
    """The cells that have run do not add up to one run. No cell takes that for a bad value."""

    _render_traceback_ = InputError._render_traceback_


class Turn(ast.NodeTransformer):
    """IPython shows each cell to its transformers, also the body of a magic such as `%%time`."""

    latest: ClassVar["Turn | None"] = None

    def __init__(self) -> None:
        shell, earlier = get_ipython(), Turn.latest
        self.why_over = ""
        self.is_by_hand = bool(shell and earlier) or has_reader()  # so cells may have been skipped
        if earlier:
            earlier.why_over = "A later Run has begun"
        if shell:
            others = [step for step in shell.ast_transformers if step is not earlier]
            shell.ast_transformers = [*others, self]
        Turn.latest = self

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        if is_parameters_cell(cell):
            self.why_over = "The parameters changed"
        return cell

    def check(self) -> None:
        if self.why_over:
            raise StaleError(f"{self.why_over}: run all cells.")
