"""Text for a terminal: notices, tables, and commands that work where they are printed."""

import os
import re
import shlex
import shutil
import sys
import sysconfig
from collections.abc import Iterable
from pathlib import Path
from typing import Any

CONTROLS = {code: repr(chr(code))[1:-1] for code in [*range(32), *range(127, 160)]}


def notice(message: str) -> None:
    print("\n".join(f"predprey: {line}" for line in message.splitlines()), file=sys.stderr)


def rows_notice(path: Path, numbers: list[int], remark: str, most: int = 10) -> None:
    more = f" and {len(numbers) - most} more" if len(numbers) > most else ""
    if listed := ", ".join(map(str, numbers[:most])):
        rows = "rows" if len(numbers) > 1 else "row"
        notice(f"{path}, {rows} {listed}{more}: {remark}")


def print_table(rows: Iterable[Iterable[Any]]) -> None:
    """A cell keeps to one line, and any control character in it is shown, not obeyed."""
    texts = [[str(cell).translate(CONTROLS) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts)]
    for row in texts:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def quoted(path: Path) -> str:
    """A path as one word for sh, cmd and PowerShell.

    Its root stays outside the quotes, as PowerShell runs no line that starts with one.
    """
    rest = str(path).removeprefix(path.anchor)
    if re.fullmatch(r"[\w.\\/-]*" if os.name == "nt" else r"[\w./-]*", rest):
        return str(path)
    return path.anchor + (f'"{rest}"' if os.name == "nt" else shlex.quote(rest))


def program() -> str:
    """How to start this very predprey, whose environment may not be activated."""
    ours = shutil.which("predprey", path=sysconfig.get_path("scripts"))
    if not ours:
        return f"{quoted(Path(sys.executable))} -P -m helpers.cli"
    first = shutil.which("predprey")
    return "predprey" if first and Path(first).samefile(ours) else quoted(Path(ours))


def jupyterlab(folder: Path) -> str:
    as_root = " --allow-root" if hasattr(os, "geteuid") and not os.geteuid() else ""
    return f"{quoted(Path(sys.executable))} -P -m jupyterlab{as_root} {quoted(folder.absolute())}"
