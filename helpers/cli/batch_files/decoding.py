"""From a batch file's bytes to text."""

from pathlib import Path

from helpers.cli.terminal import notice
from helpers.inputs.values import InputError

LARGEST_FILE = 5_000_000  # bytes
TOO_LARGE = f"is larger than the limit of {LARGEST_FILE // 10**6} MB"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
ADVICE = "name the file's encoding with --encoding, such as cp1253 for Greek"


def read_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise InputError(TOO_LARGE)
    return data


def decode(path: Path, data: bytes, encoding: str | None) -> str:
    """Among more encodings than these, a small file could not be told apart."""
    import chardet  # only now, as it is slow

    if not encoding:
        guess = chardet.detect(data, include_encodings=ENCODINGS, max_bytes=LARGEST_FILE)
        encoding = guess["encoding"] or "utf-8"
        if "1252" in encoding and not data.isascii():
            notice(f"{path} is not UTF-8, so it is read as {encoding}; --encoding changes that")
    try:
        return data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except (UnicodeError, LookupError) as error:
        raise InputError(f"cannot be decoded ({error}); {ADVICE}") from None
