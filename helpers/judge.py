"""The rules that compare a printed number or formula with a computed one. No claim sets its own."""

import difflib
import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

CLOSE = Fraction(1, 100)
MOST_EDITS = 3  # a small correction has at most this many places, each of at most so many signs


def agreement(printed: str, computed: Any) -> str:
    """How a printed number relates to a computed one: exact, rounded, cut off, close or wrong."""
    shown, unit = Fraction(printed), Fraction(10) ** int(Decimal(printed).as_tuple().exponent)
    true = Fraction(f"{float(computed):.12g}")  # so that noise cannot decide a tie
    sign = 1 if true >= 0 else -1
    if shown == true:
        return "exact"
    if shown == sign * unit * int(abs(true) / unit + Fraction(1, 2)):
        return "rounded"
    if shown == sign * unit * int(abs(true) / unit):
        return "cut off"
    return "close" if abs(shown - true) < CLOSE * abs(true) else "wrong"


def check_small(fix: Mapping[str, str]) -> None:
    """Refuse a correction too large for a slip of the pen."""

    def size(old: str, new: str) -> int:
        a, b = (re.findall(r"[A-Za-z]\w*|\S", text) for text in (old, new))
        edits = difflib.SequenceMatcher(None, a, b).get_opcodes()
        return sum(max(i2 - i1, j2 - j1) for kind, i1, i2, j1, j2 in edits if kind != "equal")

    if len(fix) > MOST_EDITS or any(size(*edit) > MOST_EDITS for edit in fix.items()):
        raise ValueError(f"the correction {dict(fix)} is too large to count as a misprint")


def parse(printed: str, variables: Mapping[str, Any]) -> Any:
    """A formula as on paper, in the notebook's symbols: a space multiplies and ^ is a power."""
    text = re.sub(r"(?<=[\w)])\s+(?=[\w(])", "*", printed).replace("^", "**")
    names = {name: v for name, v in variables.items() if isinstance(v, sp.Expr)}
    known = {name: getattr(sp, name) for name in ["Integer", "Float", "exp", "log", "sqrt", "I"]}
    transformations = (sp.parsing.sympy_parser.auto_number,)
    return sp.parse_expr(f"({text})", names, transformations, known)


def entries(thing: Any) -> dict[str, Any]:
    """The entries of a single value, a vector or a matrix, each by the name of its place."""
    if isinstance(thing, sp.MatrixBase):
        thing = thing.tolist()
    if not hasattr(thing, "__iter__"):
        return {"": thing}
    rows = list(thing)
    if not hasattr(rows[0], "__iter__"):
        return {f"entry {i}": item for i, item in enumerate(rows, 1)}
    return {
        f"row {i}, column {j}": item
        for i, row in enumerate(rows, 1)
        for j, item in enumerate(row, 1)
    }
