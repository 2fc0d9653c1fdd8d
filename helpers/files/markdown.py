"""Numbers and tables as Markdown, free of rounding noise."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

FORMULA = re.compile(r"(?<!\\)\$(.+?)\$")
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
GREEK = dict(zip(GREEK_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))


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
    if number != number:
        return "undefined"
    real, imaginary = (f"{rounded(v):.{figures}g}" for v in (number.real, abs(number.imag)))
    if not number.imag:
        return real
    return f"{real} {'+' if number.imag > 0 else '-'} {imaginary}i"


def pretty(name: str) -> str:
    """A name as a paper would set it: "mu1" becomes "μ₁"."""
    stem = name.rstrip("0123456789")
    return GREEK.get(stem, stem) + name[len(stem) :].translate(SUBSCRIPTS)


def settings(values: Mapping[str, Any], figures: int = 6) -> str:
    """Values for a caption or a legend."""
    return digits({pretty(name): value for name, value in values.items()}, figures)


def literal(text: str) -> str:
    """Somebody's text, escaped so that Markdown shows it as it is."""
    return re.sub(r"([\\`*_\[\]<>$#|]|&(?=\S))", r"\\\1", " ".join(text.split()))


def inline(latex: str) -> str:
    return rf"$\displaystyle {latex}$"


def aligned(*lines: str) -> str:
    """Lines of LaTeX as one displayed formula, aligned at their &."""
    return "$$\n\\begin{aligned}\n" + " \\\\[6pt]\n".join(lines) + "\n\\end{aligned}\n$$"


def width(latex: str) -> int:
    """Roughly, the number of signs that a formula shows."""
    return len(re.sub(r"\\(left|right|ast|displaystyle)|[\s{}_^]|(?<=\\)[a-z]+", "", latex))


def markdown_table(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    """MathJax breaks a formula to fit a column before that has widened, so its head is padded."""
    cells = [[digits(cell) for cell in row] for row in rows]
    heads = []
    for i, head in enumerate(header):
        column = " ".join(row[i] for row in cells if i < len(row))
        widest = max(map(width, FORMULA.findall(column)), default=0)
        heads.append(head + "&numsp;" * (widest - len(head)))
    lines = [heads, [":--"] * len(header), *cells]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)
