"""Formulas as they stand on paper: read from text, and typeset as LaTeX.

In the text a space multiplies and ^ is a power, and a name that ends in "star" or "bar" carries
that mark. Commas and square brackets make vectors and matrices.
"""

import ast
import re
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

import sympy as sp
from sympy.codegen import cfunctions
from sympy.printing.latex import LatexPrinter

CONSTANTS = ["I", "True", "False"]
FUNCTIONS = vars(cfunctions) | vars(sp) | {"abs": sp.Abs, "max": sp.Max, "min": sp.Min}
LAST = re.compile(r"[xyzXYZ]\d?(star|bar)?|lambda")  # renamed with a "~", which SymPy sorts last
CALLS = {"exp": "e^{%s}", "log": r"\ln\left(%s\right)", "sqrt": r"\sqrt{%s}"}
SIGNS = {"Lt": "<", "LtE": r"\le", "Gt": ">", "GtE": r"\ge", "BitAnd": r"\land", "BitOr": r"\lor"}


def as_python(printed: str, own: Collection[str]) -> str:
    """Each name is hidden as "_" and its hexadecimal, so that Python takes it whatever it is.

    The names in `own` may hold any sign, and win over `CONSTANTS`.
    """

    def hidden(found: re.Match[str]) -> str:
        stays = found[2] or (found[1] in CONSTANTS and found[1] not in own)
        return found[0] if stays else f"_{found[1].encode().hex()}"

    names = [*map(re.escape, sorted(own, key=len, reverse=True)), r"[^\W\d]\w*"]
    plain = re.sub(rf"(?<![\w.])({'|'.join(names)})(?!\w)(\()?", hidden, printed)
    return "(" + re.sub(r"(?<=[\w)])\s+(?=[\w(])", "*", plain).replace("^", "**") + ")"


def revealed(name: str) -> str:
    return bytes.fromhex(name[1:]).decode()


def parse(printed: str, variables: Mapping[str, Any]) -> Any:
    """A name stands for the SymPy expression of that name in `variables`, or else for a symbol.

    Directly before a bracket it is one of SymPy's functions. "lambda" and "lambda_" are alike.
    """
    own = {name: value for name, value in variables.items() if isinstance(value, sp.Expr)}
    either = own.get("lambda", own.get("lambda_", sp.Symbol("lambda")))
    known = {"lambda": either, "lambda_": either} | own
    code = as_python(printed, own)
    if strange := [name for name in re.findall(r"(\w+)\(", code) if name not in FUNCTIONS]:
        raise ValueError(f"{strange[0]} in {printed!r} is no function; a space multiplies")
    words = {word: revealed(word) for word in re.findall(r"\b_\w+", code)}
    names = {word: known.get(name, sp.Symbol(name)) for word, name in words.items()}
    return sp.parse_expr(code, names, (sp.parsing.sympy_parser.auto_number,), dict(FUNCTIONS))


@cache
def letter(name: str) -> str:
    """LaTeX for one symbol."""
    if name.endswith("star") and name != "star":
        return letter(name.removesuffix("star")) + r"^{\ast}"
    name = re.sub(r"(\d+)bar$", r"bar\1", name.removesuffix("_"))
    return str(sp.latex(sp.Symbol(name))).replace(r"\epsilon", r"\varepsilon")


class Typesetter(LatexPrinter):
    """Orders a formula as one would by hand: constants before x, y and z, gains before losses."""

    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        def place(term: sp.Expr) -> tuple[int, bool]:
            power = sp.S(term.as_powers_dict()[sp.Symbol("~lambda")])
            return -power if power.is_Rational else 0, term.could_extract_minus_sign()

        return sorted(expr.as_ordered_terms(), key=place)


def tex(value: Any) -> str:
    """LaTeX for an expression, matrix or tuple; a string is taken to be LaTeX already."""
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple):
        return r"\left(" + r",\ ".join(map(tex, value)) + r"\right)"
    value = sp.sympify(value, strict=True)
    renamed = {s: sp.Symbol(f"~{s}") if LAST.fullmatch(s.name) else s for s in value.free_symbols}
    letters = {new: letter(old.name) for old, new in renamed.items()}
    printer = Typesetter({"symbol_names": letters, "ln_notation": True})
    return str(printer.doprint(value.xreplace(renamed)))


def as_printed(printed: str, own: Collection[str] = ()) -> list[str]:
    """LaTeX for each entry of a printed formula. SymPy is kept out, as it would tidy it up."""

    def entries(node: ast.expr) -> list[str]:
        if isinstance(node, ast.Tuple | ast.List):
            return [entry for item in node.elts for entry in entries(item)]
        return [typeset(node)]

    return entries(ast.parse(as_python(printed, own), mode="eval").body)


def loosely(fragment: str) -> str:
    """LaTeX for a few signs out of a printed formula, which need be no formula themselves."""
    if fragment.count("(") != fragment.count(")"):
        fragment = fragment.strip("() ") or fragment
    return re.sub(r"[A-Za-z]\w*", lambda name: f"{{{letter(name[0])}}}", fragment)


def typeset(node: ast.expr) -> str:
    match node:
        case ast.Name(name):
            return "i" if name == "I" else letter(revealed(name))
        case ast.Call(ast.Name(name), [argument]) if name in CALLS:
            return CALLS[name] % typeset(argument)
        case ast.Call(ast.Name(name), arguments):
            return rf"\mathrm{{{name}}}{typeset(ast.Tuple(arguments))}"
        case ast.Tuple(items):
            return rf"\left({', '.join(map(typeset, items))}\right)"
        case ast.UnaryOp(ast.Invert(), operand):
            return rf"\lnot\left({typeset(operand)}\right)"
        case ast.UnaryOp(sign, operand):
            return ("-" if isinstance(sign, ast.USub) else "+") + grouped(operand)
        case ast.BinOp(left, ast.Add(), right):
            return f"{typeset(left)} + {grouped(right)}"
        case ast.BinOp(left, ast.Sub(), right):
            return f"{typeset(left)} - {grouped(right)}"
        case ast.BinOp(left, ast.Mult(), right):
            return f"{grouped(left) if is_sum(left) else typeset(left)} {grouped(right)}"
        case ast.BinOp(left, ast.Div(), right):
            return rf"\frac{{{typeset(left)}}}{{{typeset(right)}}}"
        case ast.BinOp(left, ast.Pow(), right):
            base = typeset(left) if isinstance(left, ast.Name) else rf"\left({typeset(left)}\right)"
            return f"{{{base}}}^{{{typeset(right)}}}"
        case ast.Compare(left, [sign], [right]) | ast.BinOp(left, sign, right):
            return f"{typeset(left)} {SIGNS[type(sign).__name__]} {typeset(right)}"
    return ast.unparse(node)


def is_sum(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def grouped(node: ast.expr) -> str:
    """In brackets, if it is a sum or starts with a minus sign."""
    latex = typeset(node)
    return rf"\left({latex}\right)" if is_sum(node) or latex.startswith("-") else latex
