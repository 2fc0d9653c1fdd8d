"""Parameter values as people type them, checked and converted. Nothing is evaluated."""

import ast
import json
import math
import re
import reprlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import Any

LONGEST_TIME = 1e6
LARGEST_VALUE = 1e100
DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # a thousand and a bit, or one and a bit
TRUTH = {"true": True, "yes": True, "on": True, "1": True}
TRUTH |= {"false": False, "no": False, "off": False, "0": False}


class InputError(ValueError):
    """Something a user gave cannot be used; the message says what, and what would do."""

    def _render_traceback_(self) -> list[str]:
        """IPython's documented way to show a message without a traceback."""
        return [str(self)]


def refuse(problems: Iterable[str]) -> None:
    """Report every problem at once."""
    if found := list(problems):
        raise InputError("\n".join(found))


def to_fraction(text: str, decimal: str) -> Fraction:
    pointed = text.strip().replace(",", ".")
    grouped = GROUPED.fullmatch(text.strip())
    if grouped and grouped[1] != (decimal or "."):
        raise InputError(f"is ambiguous: write {pointed.replace('.', '')} or {pointed}0")
    return Fraction(pointed)


def to_exact(value: Any, decimal: str = "") -> Any:
    """A number from 2, "1e-3", "1/3" or "0,5". `decimal` is the file's decimal mark, if known."""
    if isinstance(value, str) and len(value) <= 100 and value.count("/") <= 1:
        top, slash, bottom = value.replace("\u2212", "-").partition("/")
        if is_number(top) and (not slash or is_number(bottom)):
            if not (divisor := to_fraction(bottom or "1", decimal)):
                raise InputError("divides by zero")
            value = to_fraction(top, decimal) / divisor
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError("is not a number; write one like 0.5, 1e-3 or 1/3")
    number: Any = value
    if not abs(number) <= LARGEST_VALUE or (number and not float(number)):
        raise InputError(f"is out of range; sizes from 1e-300 to {LARGEST_VALUE:g} work")
    return number


def to_float(value: Any, name: str) -> float:
    """A number that a notebook has computed."""
    with suppress(TypeError, ValueError, OverflowError):
        is_real = not isinstance(value, str | bytes | bool | complex) and not getattr(
            value, "ndim", 0
        )
        if is_real and math.isfinite(number := float(value)):
            return number
    advice = "give one finite real number, or None if it is unknown"
    raise InputError(f"{name} cannot be {reprlib.repr(value)}: {advice}")


def is_number(text: str) -> bool:
    """With either decimal mark."""
    return all(DECIMAL.fullmatch(part.strip()) for part in text.replace(",", ".").split("/"))


def to_list(value: Any) -> list[Any]:
    """The items of a list, or of text such as "[1, 2, 3]", "1 2 3", "0,5; 2; 3" or "c(1, 2)"."""
    if isinstance(value, str):
        text = re.sub(r"np\.(?:float|int)\d+\(([^()]*)\)", r"\1", " ".join(value.split()))
        text = re.sub(r"^(?:c|array)?\((.*)\)$", r"\1", text)
        text = re.sub(r"^\[(.*)\]$", r"\1", text)
        if ";" in text:
            return text.split(";")
        return text.split(None if re.search(r"[\d.]\s+[\d.+-]", text) else ",")
    is_list = isinstance(value, Collection) and not isinstance(value, Mapping)
    return list(value) if is_list else [value]


def plain_value(node: ast.expr) -> Any:
    """A literal, in which numbers may be fractions."""
    if isinstance(node, ast.List | ast.Tuple):
        return list(map(plain_value, node.elts))
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
        return plain_value(node.left) / plain_value(node.right)
    return json.loads(json.dumps(ast.literal_eval(node)))


def defaults(cell: ast.Module) -> Iterator[tuple[str, Any, ast.stmt]]:
    """Each name that has a line of its own in a parameters cell, with its value and that line."""
    for node in cell.body:
        if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            if not (name := " ".join(map(ast.unparse, targets))).isidentifier():
                continue
            try:
                yield name, plain_value(node.value), node
            except (ValueError, TypeError, ArithmeticError):
                raise InputError(
                    f"the default of {name} is not a plain literal: in the first cell write a "
                    "number like 0.5, 1e-3 or 1/3, and derive other values in a later cell"
                ) from None


def to_truth(value: Any) -> bool:
    word = str(value).strip().lower() if isinstance(value, str | int) else ""
    if word not in TRUTH:
        raise InputError("is neither true nor false")
    return TRUTH[word]


@dataclass(frozen=True)
class Parameter:
    """One line of a parameters cell. Its default decides the type of value it takes."""

    name: str
    default: Any
    meaning: str = ""
    domain: str = "signed"  # or "non-negative" or "positive"

    def convert(self, value: Any, decimal: str = "") -> Any:
        try:
            return self._convert(value, decimal)
        except InputError as error:
            raise InputError(f"{self.name} = {reprlib.repr(value)} {error}") from None

    def _convert(self, value: Any, decimal: str) -> Any:
        if isinstance(self.default, bool):
            return to_truth(value)
        if isinstance(self.default, int | float):
            return self._number(value, decimal)
        if isinstance(self.default, list) and all(type(v) in (int, float) for v in self.default):
            return self._numbers(to_list(value), decimal)
        if not isinstance(value, list | dict | bool | None):
            return str(value)
        if isinstance(self.default, str):
            raise InputError("is not text")
        return value

    def _numbers(self, items: list[Any], decimal: str) -> list[int | float]:
        if self.name == "initial" and len(items) != len(self.default):
            raise InputError(f"must be a list of {len(self.default)} numbers, like {self.default}")
        try:
            return [self._number(item, decimal) for item in items]
        except InputError as error:
            raise InputError(f"has an item that {error}") from None

    def _number(self, value: Any, decimal: str) -> int | float:
        number = to_exact(value, decimal)
        if self.domain == "positive" and number <= 0:
            raise InputError("must be above 0")
        if self.domain == "non-negative" and number < 0:
            raise InputError("must not be negative")
        if self.name == "t_end" and number > LONGEST_TIME:
            raise InputError(f"is above the limit of {LONGEST_TIME:.0f}")
        return int(number) if abs(number) < 1e15 and number == int(number) else float(number)


def domain_of(name: str, positive: str = "", signed: str = "") -> str:
    """Rates and populations are non-negative, unless a notebook lists them otherwise."""
    if name in ["t_end", *positive.split()]:
        return "positive"
    return "signed" if name in signed.split() else "non-negative"
