"""Parameter names and values as people type them, checked and converted. Nothing is evaluated."""

import difflib
import re
import reprlib
import unicodedata
from collections.abc import Collection, Iterable, Mapping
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


def refuse(problems: Iterable[str]) -> None:
    """Report every problem at once."""
    if found := list(problems):
        raise InputError("\n".join(found))


def to_number(value: Any, decimal: str = "") -> int | float:
    """A number from 2, "1e-3", "1/3" or "0,5". `decimal` is the file's decimal mark, if known."""
    if isinstance(value, str) and len(value) <= 100:
        texts = [part.strip() for part in value.replace("\u2212", "-").split("/")]
        for text in texts:
            if (grouped := GROUPED.fullmatch(text)) and grouped[1] != (decimal or "."):
                whole, parted = text.replace(grouped[1], ""), text.replace(",", ".") + "0"
                raise InputError(f"is ambiguous: write {whole} or {parted}")
        texts = [text.replace(",", ".") for text in texts]
        if len(texts) <= 2 and all(map(DECIMAL.fullmatch, texts)):
            top, bottom = Fraction(texts[0]), Fraction(texts[1] if texts[1:] else 1)
            if not bottom:
                raise InputError("divides by zero")
            value = top / bottom
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError("is not a number; write one like 0.5, 1e-3 or 1/3")
    number: Any = value
    if not abs(number) <= LARGEST_VALUE or (number and not float(number)):
        raise InputError(f"is out of range; sizes from 1e-300 to {LARGEST_VALUE:g} work")
    return int(number) if abs(number) < 1e15 and number == int(number) else float(number)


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
    return (
        list(value) if isinstance(value, Collection) and not isinstance(value, Mapping) else [value]
    )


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
            if (
                not isinstance(value, str | int)
                or (word := str(value).strip().lower()) not in TRUTH
            ):
                raise InputError("is neither true nor false")
            return TRUTH[word]
        if isinstance(self.default, int | float):
            return self._number(value, decimal)
        if isinstance(self.default, list) and all(type(v) in (int, float) for v in self.default):
            items = to_list(value)
            if self.name == "initial" and len(items) != len(self.default):
                raise InputError(
                    f"must be a list of {len(self.default)} numbers, like {self.default}"
                )
            try:
                return [self._number(item, decimal) for item in items]
            except InputError as error:
                raise InputError(f"has an item that {error}") from None
        if isinstance(value, list | dict | bool) or value is None:
            if isinstance(self.default, str):
                raise InputError("is not text")
            return value
        return str(value)

    def _number(self, value: Any, decimal: str) -> int | float:
        number = to_number(value, decimal)
        if self.domain == "positive" and number <= 0:
            raise InputError("must be above 0")
        if self.domain == "non-negative" and number < 0:
            raise InputError("must not be negative")
        if self.name == "t_end" and number > LONGEST_TIME:
            raise InputError(f"is above the limit of {LONGEST_TIME:.0f}")
        return number


def domain_of(name: str, positive: str = "", signed: str = "") -> str:
    """Rates and populations are non-negative, unless a notebook lists them otherwise."""
    if name in ["t_end", *positive.split()]:
        return "positive"
    return "signed" if name in signed.split() else "non-negative"


def spelled(name: str) -> str:
    """A name with Greek letters and subscripts written out: "μ₁" and "mu_1" become "mu1"."""
    letters = []
    for letter in re.sub(r"_(?=\d)", "", unicodedata.normalize("NFKC", name).strip()):
        greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
        word = greek[2].replace("LAMDA", "LAMBDA") if greek else letter
        letters.append(word if not greek else word.lower() if greek[1] == "SMALL" else word.title())
    return "".join(letters)


def unknown(name: str, names: Collection[str], kind: str = "parameter") -> str:
    """The message for a name that is not one of `names`."""
    folded = {known.casefold(): known for known in names}
    near = difflib.get_close_matches(spelled(name[:100]).casefold(), folded, n=1, cutoff=0.5)
    hint = f"did you mean {folded[near[0]]}?" if near else f"choose from {', '.join(names)}"
    return f"unknown {kind} {reprlib.repr(name)}; {hint}"


def resolve(name: str, names: Collection[str], any_case: bool = False, hint: bool = True) -> str:
    """The parameter that a typed name means. Without `hint`, a failure is quicker and terser."""
    if name in names or (written := spelled(name[:100])) in names:
        return name if name in names else written
    plain = re.sub(r"[\s-]+", "_", written).casefold()
    fits = [known for known in names if any_case and known.casefold() == plain]
    if len(fits) > 1:
        raise InputError(f"{name!r} could be {' or '.join(fits)}; use the exact letter case")
    if not fits:
        raise InputError(
            unknown(name, names) if hint else f"unknown parameter {reprlib.repr(name)}"
        )
    return fits[0]


def known(words: Iterable[str], names: Collection[str]) -> int:
    """How many of the words mean one of the names."""
    count = 0
    for word in words:
        with suppress(InputError):
            count += bool(resolve(word, names, any_case=True, hint=False))
    return count


def next_name(typed: str, names: Collection[str], given: Collection[str], **options: bool) -> str:
    """`resolve` for a command's overrides, which may not repeat a name or set `output_dir`."""
    if typed == "output_dir" or (name := resolve(typed, names, **options)) == "output_dir":
        raise InputError("output_dir is set by the command: use --out")
    if name in given:
        raise InputError(f"{name} is given twice")
    return name
