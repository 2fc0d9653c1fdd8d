"""Numbers and tables as Markdown, free of rounding noise."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

MARKS = {"confirmed": "✔", "close": "≈", "misprint": "✎", "refuted": "✘", "unverifiable": "?"}


def rounded(value: float, figures: int = 12) -> float:
    return float(f"{value:.{figures}g}") + 0.0


def digits(value: Any, figures: int = 6) -> str:
    """A number, or several, to so many significant figures; never "-0"."""
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {digits(v, figures)}" for name, v in value.items())
    if isinstance(value, Iterable):
        return "(" + ", ".join(digits(item, figures) for item in value) + ")"
    number = complex(value)
    real, imaginary = (f"{rounded(v):.{figures}g}" for v in (number.real, abs(number.imag)))
    if not number.imag:
        return real
    return f"{real} {'+' if number.imag > 0 else '-'} {imaginary}i"


def literal(text: str) -> str:
    """Somebody's text, escaped so that Markdown shows it as it is."""
    return re.sub(r"([\\`*_\[\]<>$#|]|&(?=\S))", r"\\\1", " ".join(text.split()))


def markdown_table(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    lines = [header, [":--"] * len(header), *([digits(cell) for cell in row] for row in rows)]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)
