"""From a batch file's bytes to text."""

import codecs
import re
from collections.abc import Collection
from pathlib import Path

from helpers.cli.terminal import notice
from helpers.files.names import known
from helpers.files.values import InputError

LARGEST_FILE = 5_000_000  # bytes
TOO_LARGE = f"is larger than the limit of {LARGEST_FILE // 10**6} MB"
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = ["cp1252", "cp1253"]  # Windows' Western and Greek


def read_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise InputError(TOO_LARGE)
    return data


def declared(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zeros of UTF-16."""
    if marked := [name for mark, name in MARKS.items() if data.startswith(mark)]:
        return marked[0]
    if 4 * data.count(0) > len(data):
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return None


def is_damaged_utf8(data: bytes) -> bool:
    odd = re.findall(r"[^\0-\x7f]", data.decode("utf-8", "replace"))
    return data.startswith(codecs.BOM_UTF8) or 2 * odd.count("\ufffd") < len(odd)


def decode(path: Path, data: bytes, names: Collection[str], encoding: str | None) -> str:
    """What is not Unicode is read in the code page that gives the most parameter `names`."""
    encoding = encoding or declared(data)
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff").rstrip("\x1a")
    except (UnicodeError, LookupError) as error:
        texts = {page: data.decode(page, "replace") for page in CODE_PAGES}
        page = max(texts, key=lambda p: known(set(re.findall(r"\w+", texts[p][:2000])), names))
        if encoding or is_damaged_utf8(data) or "\ufffd" in texts[page]:
            advice = "name its encoding with --encoding"
            raise InputError(f"cannot be decoded ({error}); {advice}") from None
    notice(f"{path} is not UTF-8, so it is read as {page}; --encoding changes that")
    return texts[page]
