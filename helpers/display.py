"""Show prose, mathematics and tables in a notebook, as Markdown that nbval can compare."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from IPython.display import display
from sympy.printing.latex import LatexPrinter

from helpers.equilibria import Equilibria
from helpers.files.markdown import digits, markdown_table
from helpers.model import Model

__all__ = ["digits", "say", "show", "show_equilibria", "table", "tex"]
LAST = re.compile(r"[xyzXYZ]\d?|lambda")  # renamed with a "~", which SymPy sorts last


def say(markdown: str) -> None:
    display({"text/markdown": markdown, "text/plain": "<Markdown>"}, raw=True)


class Typesetter(LatexPrinter):
    """Orders a formula as one would by hand: constants before x, y and z, gains before losses."""

    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        def place(term: sp.Expr) -> tuple[int, bool]:
            return -term.as_coeff_exponent(sp.Symbol("~lambda"))[1], term.could_extract_minus_sign()

        return sorted(expr.as_ordered_terms(), key=place)


def tex(value: Any) -> str:
    """LaTeX for an expression, matrix or tuple; a string is taken to be LaTeX already."""
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple):
        return r"\left(" + r",\ ".join(map(tex, value)) + r"\right)"
    value = sp.sympify(value, strict=True)
    last = {s: sp.Symbol(f"~{s}") for s in value.free_symbols if LAST.fullmatch(s.name)}
    printer = Typesetter({"symbol_names": {new: sp.latex(old) for old, new in last.items()}})
    return printer.doprint(value.xreplace(last)).replace(r"\epsilon", r"\varepsilon")


def show(*rows: Any) -> None:
    """Typeset a line for each expression, and an equation for each item of a dict or model."""
    lines = []
    for row in rows:
        if isinstance(row, Model):
            row = {rf"\frac{{d{tex(state)}}}{{dt}}": rate for state, rate in row.rates.items()}
        if isinstance(row, Mapping):
            lines += [f"{tex(name)} &= {tex(value)}" for name, value in row.items()]
        else:
            lines.append(f"& {tex(row)}")
    say("$$\n\\begin{aligned}\n" + " \\\\[6pt]\n".join(lines) + "\n\\end{aligned}\n$$")


def table(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    say(markdown_table(header, rows))


def show_equilibria(found: Equilibria) -> None:
    """A row for each isolated equilibrium, and a sentence for each continuum."""
    if found:
        rows = [
            [
                e.state.values(),
                "yes" if e.feasible else "no",
                e.stability,
                digits(e.eigenvalues, 4)[1:-1],
            ]
            for e in found
        ]
        table([digits(list(found[0].state)), "feasible", "stability", "eigenvalues"], rows)
    for equations in found.continua:
        where = f"with ${tex(equations)}$ " if equations else ""
        say(f"Every state {where}is an equilibrium: they form a continuum, and none is isolated.")
