"""The rules that compare a printed number or formula with a computed one. No claim sets its own."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

from helpers.symbolic import at, same
from helpers.text.markdown import digits, rounded
from helpers.text.notation import parse

Entries = dict[str, Any]  # the parts of a value, vector or matrix, by the names of their places
AGREEING = ("exact", "rounded")
WORDS = {
    "exact": "the same",
    "rounded": "the same once rounded",
    "cut off": "the same once cut off",
    "close": "off by under 1 %",
    "wrong": "off by 1 % or more",
}
BETWEEN = re.compile(r"\s*[,;]\s*")  # printed numbers
CLOSE = Fraction(1, 100)
MOST_EDITS = 3  # a small correction has at most this many places, each of at most so many signs


def agreement(printed: str, computed: Any) -> str:
    """How a printed number relates to a computed one: exact, rounded, cut off, close or wrong."""
    shown = Fraction(printed)
    unit = Fraction(10) ** int(Decimal(printed).as_tuple().exponent)
    number = complex(computed)
    if number.imag:
        return "wrong"
    true = Fraction(f"{number.real:.12g}")  # so that noise cannot decide a tie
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


def numbers(printed: str, true: Entries, fix: Mapping[str, str]) -> tuple[str, str]:
    """The verdict on comma-separated numbers (rows end with ";"), and how each odd one fares."""
    shown = BETWEEN.split(printed.strip())

    def ratings(texts: list[str]) -> list[str]:
        return [agreement(*pair) for pair in zip(texts, true.values(), strict=True)]

    rated = ratings(shown)
    odd = [f"{place} is {WORDS[kind]}" for place, kind in zip(true, rated) if kind not in AGREEING]
    detail = WORDS[rated[0]] if len(set(rated)) == 1 else "; ".join(odd) or WORDS["rounded"]
    if "wrong" not in rated:
        return "close" if "close" in rated else "confirmed", detail
    mended = ratings([fix.get(text, text) for text in shown])
    return "refuted" if "wrong" in mended else "misprint", detail


def side_by_side(printed: str, true: Entries) -> Iterator[dict[str, Any]]:
    """Each printed number with the computed one, and how far apart they are."""
    for text, (place, number) in zip(BETWEEN.split(printed), true.items()):
        kind = agreement(text, number)
        gap = 0 if kind == "exact" else abs(float(text) - complex(number))
        share = f" ({rounded(100 * gap / abs(complex(number)), 2):g} %)" if gap and number else ""
        yield {
            "place": place,
            "printed": text,
            "computed": digits(number, max(7, len(Decimal(text).as_tuple().digits) + 2)),
            "difference": f"{rounded(gap, 2):g}{share}",
            "agreement": kind,
        }


def formulas(
    printed: str,
    true: Entries,
    fix: Mapping[str, str],
    given: Sequence[Mapping[Any, Any]],
    variables: Mapping[str, Any],
) -> tuple[str, list[str], str]:
    """The verdict on a formula, vector or matrix, the places where it differs, and any hint why.

    The substitutions `given` are made in turn on both sides, before they are subtracted.
    """
    sides = [*true.values(), *(side for rule in given for side in rule.values())]
    names = {**variables, **meanings(sides)}

    def differing(text: str) -> list[str]:
        shown = entries(parse(text, names)).values()
        pairs = zip(true.items(), shown, strict=True)
        return [place for (place, a), b in pairs if not same(*at([a, b], *given))]

    if not (wrong := differing(printed)):
        return "confirmed", [], ""
    for old, new in fix.items():
        printed = printed.replace(old, new)
    if not differing(printed):
        return "misprint", wrong, ""
    shown = meanings(at([*entries(parse(printed, names)).values()], *given))
    strays = ", ".join(sorted(shown.keys() - names))
    return "refuted", wrong, f"Only the printed side has {strays}." if strays else ""


def meanings(formulas: Iterable[Any]) -> dict[str, sp.Expr]:
    """The symbols and constants of some formulas, by name. A symbol takes a constant's name.

    A float that is printed in full, such as 0.333333333333333, is a name for itself.
    """
    whole = sp.Tuple(sp.pi, *at(list(formulas)))
    long = [abs(f) for f in whole.atoms(sp.Float) if len(sp.sstr(f, full_prec=False)) > 14]
    atoms = [*long, *whole.atoms(sp.NumberSymbol), *whole.free_symbols]
    return {sp.sstr(atom, full_prec=False): atom for atom in atoms}


def edited(rates: Mapping[sp.Symbol, Any], printed: Mapping[str, str]) -> list[str]:
    """The states whose rates cannot be shown to be the printed ones, or that only one side has."""
    ours = {s.name: rate for s, rate in rates.items()}
    names = meanings([*rates, *rates.values()])

    def is_kept(state: str) -> bool:
        formula = parse(printed[state], names)
        try:
            return same(ours[state], formula)
        except ValueError:
            return False

    return [s for s in ours | dict(printed) if not (s in ours and s in printed and is_kept(s))]


def entries(thing: Any) -> Entries:
    """A single value has the one place ""."""
    if isinstance(thing, Mapping):
        return {str(place): item for place, item in thing.items()}
    if isinstance(thing, sp.MatrixBase):
        thing = thing.tolist()
    if isinstance(thing, str) or not hasattr(thing, "__iter__"):
        return {"": thing}
    rows = list(thing)
    if not hasattr(rows[0], "__iter__"):
        return {f"entry {i}": item for i, item in enumerate(rows, 1)}
    return {
        f"row {i}, column {j}": item
        for i, row in enumerate(rows, 1)
        for j, item in enumerate(row, 1)
    }
