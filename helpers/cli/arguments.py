"""What the `predprey` command accepts, and its help."""

import argparse
import math
import re
from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path

from helpers.cli.workers.jobs import TIMEOUT
from helpers.text.verdicts import MARKS

Add = Callable[..., object]  # adds an argument to one command
LAYOUT = argparse.RawDescriptionHelpFormatter
ABOUT = "Replicate five predator-prey papers."
PAPER = "a notebook's name, a unique prefix of it, or the path of your own .ipynb"


def above_zero(kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        value = kind(text)
        if not 0 < value < math.inf:
            raise argparse.ArgumentTypeError(f"must be above 0, not {text}")
        return min(value, 10**6)

    return number


def override(text: str) -> list[str]:
    if "=" not in text:
        raise argparse.ArgumentTypeError(f"{text} has no value; write -p NAME=VALUE")
    return text.split("=", 1)


def with_pairs_joined(words: list[str]) -> Iterator[str]:
    """`-p NAME VALUE` as `-p NAME=VALUE`, so that not even -1e-3 is taken for an option."""
    rest = iter(words)
    for word in rest:
        yield word
        name = next(rest, None) if word == "-p" else None
        if name is not None:
            value = None if "=" in name else next(rest, None)
            yield name if value is None else f"{name}={value}"


def advice(options: argparse.Namespace, words: list[str], strays: list[str]) -> str:
    """The form that works, if the stray words were meant as values."""
    named = (re.sub(r"^--(\w+)=?", r"\1=", word) if word in strays else word for word in words)
    pairs = re.findall(r"(?<!\S)(\w+)= ?(\[.*?\]|\S+)", " ".join(named))
    if not pairs or options.command not in ("run", "batch"):
        return ""
    if options.command == "batch":
        return f"\nA batch takes its values from its file: give that a column {pairs[0][0]}."
    forms = (f'-p {name}="{v}"' if "[" in v else f"-p {name}={v}" for name, v in pairs)
    return f"\nEach value needs its own -p, and a list needs quotes: {' '.join(forms)}"


def add_running(add: Add) -> None:
    add("--out", type=Path, metavar="DIR", help="where to write (default: under runs/)")
    add("--jobs", type=above_zero(int), metavar="N", help="runs at a time (default: one per core)")
    limit = f"for each notebook (default: {TIMEOUT:g})"
    add("--timeout", type=above_zero(float), default=TIMEOUT, metavar="SECONDS", help=limit)


def parse(words: list[str], paper: str) -> argparse.Namespace:
    """`paper` is the one that the examples use."""
    top = argparse.ArgumentParser("predprey", description=ABOUT, formatter_class=LAYOUT)
    top.add_argument("--version", action="version", version=f"predprey {version('predprey')}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, example: str = "") -> Add:
        line = f"\n  predprey {name} {paper} {example}".rstrip()
        top.epilog = (top.epilog or "examples:") + line
        parser = commands.add_parser(name, help=summary, formatter_class=LAYOUT)
        parser.description = summary
        parser.epilog = f"example:{line}"
        return parser.add_argument

    add = command("list", "list the papers, or one paper's parameters")
    add("paper", nargs="?", metavar="PAPER", help=PAPER)

    add = command("run", "run notebooks through papermill", "-p t_end=100 -p audit=false")
    add("papers", nargs="*", metavar="PAPER", help=f"{PAPER} (default: all)")
    pair = "override a parameter; also as -p NAME VALUE"
    add("-p", type=override, action="append", default=[], metavar="NAME=VALUE", help=pair)
    add_running(add)

    add = command("batch", "run a notebook once for each set of parameters", "sets.csv --dry-run")
    add("paper", metavar="PAPER", help=PAPER)
    add("sets", type=Path, metavar="SETS", help="a CSV, TSV, Excel, YAML or JSON file")
    add("--dry-run", action="store_true", help="check and print the sets, and write nothing")
    add("--no-figures", action="store_true", help="draw none for the sets; no number changes")
    add("--encoding", metavar="NAME", help="that of SETS, if it cannot be told from the file")
    add("--scheduler", metavar="ADDRESS", help="run on the workers of this Dask scheduler")
    add_running(add)

    add = command("claims", "print the verdicts from a run", "--verdict refuted")
    add("papers", nargs="*", metavar="PAPER", help="a paper in the run (default: all)")
    add("--verdict", type=str.lower, choices=list(MARKS), help="only claims with this verdict")
    add("--run", type=Path, metavar="DIR", help="a run's folder (default: the published results)")
    add("--json", action="store_true", help="print a JSON list, with every field")

    words = list(with_pairs_joined(words))
    options, strays = top.parse_known_args(words)
    names = (w for w in getattr(options, "papers", []) if not w.lower().endswith(".ipynb"))
    strays += [word for word in names if re.search(r"=|[,\]]$", word)]
    if strays:
        top.error(f"unrecognized arguments: {' '.join(strays)}{advice(options, words, strays)}")
    return options
