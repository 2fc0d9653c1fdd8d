"""Whether two sets of a run's files agree but for rounding; and if they do not, why."""

import io
import json
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from PIL import Image, ImageChops, ImageFilter
from pypdfium2 import PdfDocument, PdfiumError

from helpers.store.folders import RESULTS

Files = dict[str, bytes]  # by name

NUMBER = re.compile(r"(-?\d+\.?\d*(?:e[+-]?\d+)?)")
TOLERANCE = 1e-6  # of a number's value
BLUR, SHADES = 2, 32  # pixels to each side that are averaged; and by how much of 255 that may vary
PICTURES = (".png", ".pdf")
UNREADABLE = (OSError, ValueError, LookupError, TypeError, PdfiumError)
MOST_VERDICTS = 10  # that are listed one by one


def blurred(data: bytes) -> Image.Image:
    is_pdf = data.startswith(b"%PDF")
    picture = PdfDocument(data)[0].render(1.4).to_pil() if is_pdf else Image.open(io.BytesIO(data))
    return picture.convert("RGB").filter(ImageFilter.BoxBlur(BLUR))


def words(data: bytes) -> str:
    """All the text in a picture. A PDF holds its letters, and a PNG their digest."""
    if not data.startswith(b"%PDF"):
        return str(Image.open(io.BytesIO(data)).info.get("Keywords", ""))
    text = PdfDocument(data)[0].get_textpage().get_text_range()
    return "".join(text.split())  # as its spaces are inferred from distances


def leaves(value: Any, place: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict | list) and value:
        for key, item in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from leaves(item, f"{place} {key}")
    else:
        yield place, json.dumps(value)


def texts(name: str, data: bytes) -> dict[str, str]:
    """A results.json in pieces, by their places. The versions of the libraries are no result."""
    if name != RESULTS:
        return {name: data.decode()}
    results = json.loads(data)
    claims = {claim["id"]: claim for claim in results["claims"]}
    return dict(leaves(results | {"versions": {}, "claims": claims}, f"{name},"))


def numbers(old: str, new: str) -> list[tuple[float, float]] | None:
    """Those of two texts, in pairs; or None if their words differ."""
    one, other = NUMBER.split(old), NUMBER.split(new)
    if one[::2] != other[::2]:
        return None
    return list(zip(map(float, one[1::2]), map(float, other[1::2])))


def is_close(old: float, new: float) -> bool:
    return math.isclose(old, new, rel_tol=TOLERANCE)


def agree(name: str, old: bytes, new: bytes) -> bool:
    if old == new:
        return True
    with suppress(*UNREADABLE):
        if name.endswith(PICTURES):
            a, b = blurred(old), blurred(new)
            looks_alike = a.size == b.size and max(ImageChops.difference(a, b).tobytes()) <= SHADES
            return looks_alike and words(old) == words(new)
        was, now = texts(name, old), texts(name, new)
        pieces = (numbers(was.get(place, ""), now.get(place, "")) for place in was | now)
        return all(pairs is not None and all(is_close(*p) for p in pairs) for pairs in pieces)
    return False


def changes(noun: str, was: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    return [
        f"{noun}{key} is {now.get(key, 'absent')}, and was {was.get(key, 'absent')}"
        for key in {**now, **was}
        if was.get(key) != now.get(key)
    ]


def causes(old: bytes, new: bytes) -> Iterator[str]:
    """What two results.json say of their values, their equations and their verdicts."""
    was, now = json.loads(old), json.loads(new)
    yield from changes("", was["parameters"], now["parameters"])
    yield from changes("the rate of ", was["rates"], now["rates"])
    before, after = ({c["id"]: c["verdict"] for c in results["claims"]} for results in (was, now))
    verdicts = changes("the verdict on ", before, after)
    yield from verdicts[:MOST_VERDICTS]
    if len(verdicts) > MOST_VERDICTS:
        yield f"{len(verdicts) - MOST_VERDICTS} more verdicts changed"


def moved_numbers(name: str, old: bytes, new: bytes) -> Iterator[tuple[float, str]]:
    """Each with its relative difference. The parameters are causes, and are left out."""
    was, now = texts(name, old), texts(name, new)
    for place in (place for place in was if not place.startswith(f"{RESULTS}, parameters")):
        for a, b in numbers(was[place], now.get(place, "")) or []:
            if not is_close(a, b):
                yield abs(a - b) / max(abs(a), abs(b)), f"{place} has {b:.9g}, and had {a:.9g}"


def reasons(old: Files, new: Files, differing: list[str]) -> list[str]:
    """From the causes to the files."""
    said: list[str] = []
    with suppress(*UNREADABLE):
        said += causes(old[RESULTS], new[RESULTS])
    moved: list[tuple[float, str]] = []
    for name in differing:
        with suppress(*UNREADABLE):  # such as a picture, or a file that only one side has
            moved += moved_numbers(name, old[name], new[name])
    if moved:
        said.append(f"the largest relative difference in a number: {max(moved)[1]}")
    kinds = {
        "files that differ": [name for name in differing if name in old and name in new],
        "new files": [name for name in differing if name not in old],
        "files that are no longer made": [name for name in differing if name not in new],
    }
    return said + [f"{kind}: {', '.join(names)}" for kind, names in kinds.items() if names]
