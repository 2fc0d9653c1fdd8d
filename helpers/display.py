"""Show prose, mathematics and tables in a notebook, as Markdown that nbval can compare."""

import base64
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from IPython.display import display

from helpers import judge
from helpers.equilibria import Equilibria, Equilibrium
from helpers.model import Model
from helpers.text.markdown import (
    aligned,
    digits,
    inline,
    literal,
    markdown_table,
    pretty,
)
from helpers.text.notation import as_printed, tex
from helpers.text.verdicts import MARKS

EDITED = "_model_is_edited"  # the variable that `Run.examine` leaves in a notebook, for `verify`


def say(markdown: str) -> None:
    """Show Markdown."""
    display({"text/markdown": markdown, "text/plain": "<Markdown>"}, raw=True)


def picture(png: bytes, label: str, alternative: str) -> None:
    data = {"image/png": base64.b64encode(png).decode(), "text/plain": f"<{label}>"}
    display(data, raw=True, metadata={"image/png": {"alt": alternative}})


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
    say(aligned(*lines))


def table(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    """Show a table. Text is Markdown, and numbers get six significant figures."""
    say(markdown_table(header, rows))


def plain(cell: Any) -> str:
    """A table's cell as text: a formula as on paper, or a number."""
    if getattr(cell, "free_symbols", None):
        return str(cell).replace("**", "^").replace("*", " ")
    return digits(cell)


def typeset(cell: Any) -> str:
    """The same cell as Markdown."""
    return inline(tex(cell)) if getattr(cell, "free_symbols", None) else literal(digits(cell))


def verify(rows: Iterable[tuple[str, str, Any]], fix: Mapping[str, str] | None = None) -> None:
    """A table of (what, printed, computed) with verdicts, by the rules that an audit uses.

    Numbers and formulas are printed as for `Claims`, and `fix` mends misprints. Words must match.
    In a notebook whose model is not the paper's, nothing is judged.
    """
    if sys._getframe(1).f_globals.get(EDITED):
        return say("**No verdicts here:** an edited model cannot check what the paper prints.")
    lines = []
    for what, printed, computed in rows:
        true = judge.entries(computed)
        if isinstance(computed, str):
            verdict = "confirmed" if printed == computed else "refuted"
        elif any(getattr(entry, "free_symbols", None) for entry in true.values()):
            verdict, _, hint = judge.formulas(printed, true, fix or {}, [], {})
            what = f"{what} {literal(hint)}".strip()
            sides = as_printed(printed, judge.meanings(true.values())), map(tex, true.values())
            printed, computed = (", ".join(map(inline, side)) for side in sides)
        else:
            verdict, _ = judge.numbers(printed, true, fix or {})
            computed = digits(true.values())[1:-1]
        lines.append([what, printed, computed, f"{MARKS[verdict]}&nbsp;{verdict}"])
    table(["", "printed", "computed", "verdict"], lines)


def show_equilibria(found: Equilibria, name: Callable[[Equilibrium], str] | None = None) -> None:
    """A row for each isolated equilibrium, and a sentence for each continuum."""
    names = [name(point) if name else "" for point in found]
    rows = []
    for point, label in zip(found, names):
        is_meant = label and (point.feasible or names.count(label) == 1)
        state = (f"{label} = " if is_meant else "") + digits(point.state.values())
        roots = digits(point.eigenvalues, 4)[1:-1]
        rows.append([state, "yes" if point.feasible else "no", point.stability, roots])
    if rows:
        table([digits(map(pretty, found[0].state)), "feasible", "stability", "eigenvalues"], rows)
    for equations in found.continua:
        where = f"with ${tex(equations)}$ " if equations else ""
        say(f"Every state {where}is an equilibrium: they form a continuum, and none is isolated.")
    if found.why_unknown:
        say(f"The equilibria cannot be given: {literal(str(found.why_unknown))}.")
