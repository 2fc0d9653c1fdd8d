"""Ways to run the notebooks from tests: in this process, which is quick, or as a user does."""

import json
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from helpers import Run

KEEP_FIGURE = Run.figure
ROOT = Path(__file__).parent.parent
NAMES = ["pokhrel_lamsal", "yaacob_mustapha", "lyimo_et_al", "divya_kavitha", "nasra_et_al"]


def path_of(name):
    return ROOT / "notebooks" / f"{name}.ipynb"


def cells_of(name):
    return json.loads(path_of(name).read_text(encoding="utf-8"))["cells"]


def stored_results(name):
    return json.loads((ROOT / "figures" / name / "results.json").read_text(encoding="utf-8"))


def contents(folder):
    files = (p for p in Path(folder).rglob("*") if p.is_file() and p.suffix != ".lock")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def execute(name, overrides=None, edit=None, until=None):
    """Run the cells here, keeping each figure's matplotlib object instead of rendering it.

    `edit` is a pair (old, new) to replace in the code; `until` stops once that name is defined.
    """
    code = [cell for cell in cells_of(name) if cell["cell_type"] == "code"]
    sources = ["".join(cell["source"]) for cell in code]
    if edit:
        assert any(edit[0] in source for source in sources), f"{edit[0]} is not in {name}"
        sources = [source.replace(*edit) for source in sources]
    variables, figures, shown = {}, {}, []

    def keep(run, figure, label, *caption):
        figures[str(label)] = figure
        KEEP_FIGURE(run, figure, label, *caption)

    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        for target, stand_in in {
            "helpers.run.Run.figure": keep,
            "helpers.canvas.render": lambda figure, kinds: dict.fromkeys(kinds, b""),
            "helpers.display.display": lambda data, raw: shown.append(
                data.get("text/markdown", "")
            ),
        }.items():
            stack.enter_context(patch(target, stand_in))
        for cell, source in zip(code, sources):
            exec(source, variables)
            if "parameters" in cell["metadata"].get("tags", []):
                variables.update(overrides or {}, output_dir=str(folder))
            if until in variables:
                return SimpleNamespace(**variables | {"figures": figures, "shown": shown})
        files = {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}
    results = json.loads(files["results.json"])
    return SimpleNamespace(figures=figures, shown=shown, files=files, results=results, v=variables)


@cache
def published(name):
    """A notebook's variables up to its model: `.model`, `.p`, `.initial` and `.t_end`."""
    return execute(name, until="model")


@cache
def default_run(name):
    return execute(name)


def command(*arguments, cwd, **options):
    """Run `python -m ...` in a folder."""
    line = [sys.executable, "-P", "-m", *map(str, arguments)]
    return subprocess.run(line, cwd=cwd, capture_output=True, encoding="utf-8", **options)


def write_notebook(path, *sources):
    """A small notebook whose first cell is its parameters cell."""
    cells = [
        {
            "cell_type": "code",
            "id": f"cell{i}",
            "execution_count": None,
            "metadata": {} if i else {"tags": ["parameters"]},
            "outputs": [],
            "source": source,
        }
        for i, source in enumerate(sources)
    ]
    path.write_text(
        json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5})
    )
    return path
