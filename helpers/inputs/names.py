"""Which parameter a typed name means, or what to suggest if it means none."""

import difflib
import re
import reprlib
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import suppress

from helpers.inputs.values import InputError
from helpers.text.markdown import GREEK

NO_TAG = "as no cell with the tag `parameters` sets any"
WRITTEN_OUT = {ord(letter): name for name, letter in GREEK.items()}
WRITTEN_OUT |= {ord(letter.upper()): name.title() for name, letter in GREEK.items()}


def spelled(name: str) -> str:
    """A name with Greek letters and subscripts written out: "μ₁" and "mu_1" become "mu1"."""
    plain = unicodedata.normalize("NFKC", name[:100]).strip()
    return re.sub(r"_(?=\d)", "", plain).translate(WRITTEN_OUT)


def unknown(name: str, names: Collection[str], kind: str = "parameter") -> str:
    """The message for a name that is not one of `names`."""
    folded = {known.casefold(): known for known in names}
    near = difflib.get_close_matches(spelled(name).casefold(), folded, n=1, cutoff=0.5)
    hint = f"did you mean {folded[near[0]]}?" if near else f"choose from {', '.join(names)}"
    return f"unknown {kind} {reprlib.repr(name)}; {hint if names else f'there are none, {NO_TAG}'}"


def resolve(name: str, names: Collection[str], any_case: bool = False, hint: bool = True) -> str:
    """The parameter that a typed name means. Without `hint`, a failure is quicker and terser."""
    for written in name, spelled(name):
        if written in names:
            return written
    plain = re.sub(r"[\s-]+", "_", written).casefold()
    fits = [known for known in names if any_case and known.casefold() == plain]
    if len(fits) > 1:
        raise InputError(f"{name!r} could be {' or '.join(fits)}; use the exact letter case")
    if not fits:
        terse = f"unknown parameter {reprlib.repr(name)}"
        raise InputError(unknown(name, names) if hint else terse)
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
    name = typed if typed == "output_dir" else resolve(typed, names, **options)
    if name == "output_dir":
        raise InputError("output_dir is set by the command: use --out")
    if name in given:
        raise InputError(f"{name} is given twice")
    return name
