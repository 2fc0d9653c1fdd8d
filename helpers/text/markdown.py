"""Numbers and tables as Markdown, free of rounding noise."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

Values = Mapping[Any, Any]

FORMULA = re.compile(r"`[^`\n]*`|\\.|(\$\$\n)(?s:(.+?))(\n\$\$)|(\$)(.+?)(\$)")  # or what hides a $
SPELLED_OUT = {  # what Markdown would take for its own, and TeX that means the same
    r"\\\\(\[\w+\])?\s*": r"\\cr ",
    r"\\[,:;]": r"\\thinspace ",
    r"\\\{": r"\\lbrace ",
    r"\\\}": r"\\rbrace ",
    r"\\operatorname": r"\\mathrm",
    r"\|": r"\\vert ",
    r"\*": r"\\ast ",
    "<": r"\\lt ",
    ">": r"\\gt ",
    r"(?<![A-Za-z0-9])_": " _ ",
}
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


def below_zero(times: Mapping[str, float]) -> str:
    """What to say of populations that a model takes below zero, from these times on."""
    return " ".join(
        f"The population {pretty(state)} reaches zero at t = {digits(time, 7)}, and the "
        f"model then takes {pretty(state)} below zero, where no animals can go."
        for state, time in times.items()
    )


def listed(items: Sequence[str]) -> str:
    """As in "a, b and c"; with semicolons if an item has a comma of its own."""
    if any("," in item for item in items):
        return "; ".join(items)
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def literal(text: str) -> str:
    """Somebody's text, escaped so that Markdown shows it as it is."""
    return re.sub(r"([\\`*_\[\]<>$#|~]|&(?=\S))", r"\\\1", " ".join(text.split()))


def target(name: str) -> str:
    """For links to #name. GitHub goes by the name, and JupyterLab by the id."""
    return f'<a name="{name}" id="{name}"></a>'


def inline(latex: str) -> str:
    """In braces, or MathJax would break it to fit a table's column before that has widened."""
    return rf"$\displaystyle{{{latex}}}$"


def aligned(*lines: str) -> str:
    """Lines of LaTeX as one displayed formula, aligned at their &."""
    return "$$\n\\begin{aligned}\n" + " \\\\[6pt]\n".join(lines) + "\n\\end{aligned}\n$$"


def width(latex: str) -> int:
    """Roughly, the number of signs that a formula shows."""
    return len(re.sub(r"\\(left|right|ast|displaystyle)|[\s{}_^]|(?<=\\)[a-z]+", "", latex))


def for_github(text: str) -> str:
    """With formulas that Markdown leaves alone, as GitHub reads that before the mathematics."""

    def mended(found: re.Match[str]) -> str:
        if not found.lastindex:
            return found[0]
        opening, latex, closing = filter(None, found.groups())
        for sign, word in SPELLED_OUT.items():
            latex = re.sub(sign, word, latex)
        return opening + " ".join(latex.split()) + closing

    return FORMULA.sub(mended, text)


def markdown_table(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    lines = [header, [":--"] * len(header), *(map(digits, row) for row in rows)]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)
