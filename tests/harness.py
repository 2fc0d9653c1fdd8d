"""Ways to run the notebooks from tests: in this process, which is quick, or as a user does."""

import json
import shlex
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest
import yaml

from helpers import Run, model, sweeps
from helpers.inputs.environment import load_audit
from helpers.inputs.turns import Turn

KEEP_FIGURE = Run.figure
ROOT = Path(__file__).parent.parent
EXAMPLE = ROOT / "examples" / "own_model.ipynb"
NAMES = ["pokhrel_lamsal", "yaacob_mustapha", "lyimo_et_al", "divya_kavitha", "nasra_et_al"]
RELEASES = {
    file.parent.name: yaml.safe_load(file.read_bytes())
    for file in sorted(ROOT.glob("tests/releases/*/pins.yaml"))
}


def slow(*cases):
    """Those of a family that `make test` leaves out."""
    listed = (case if isinstance(case, tuple) else [case] for case in cases)
    return [pytest.param(*case, marks=pytest.mark.slow) for case in listed]


def path_of(name):
    return name if isinstance(name, Path) else ROOT / "notebooks" / f"{name}.ipynb"


def cells_of(name):
    return json.loads(path_of(name).read_text(encoding="utf-8"))["cells"]


def stored_results(name):
    return json.loads((ROOT / "figures" / name / "results.json").read_text(encoding="utf-8"))


def contents(folder):
    files = (p for p in Path(folder).rglob("*") if p.is_file() and p.suffix != ".lock")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def released_verdicts(release, name):
    groups = RELEASES[release]["papers"][name]["claims"]
    return {claim: verdict for verdict, ids in groups.items() for claim in ids.split()}


# The essays ask for the same cycles and audits again and again, so each is found once. A key holds
# all that its function is given.
SYSTEMS, AUDITED, find_fate_once = {}, {}, cache(model.find_fate)


def build_once(rates, *values, build=model.build):
    if (key := (*rates.items(), *values)) not in SYSTEMS:
        SYSTEMS[key] = build(rates, *values)
    return SYSTEMS[key]


def load_audit_once(paper):
    audit = (module := load_audit(paper))["audit"]

    def audit_once(claims, model, published):
        source = Path(audit.__code__.co_filename).read_bytes()
        if (key := (source, *model.rates.items(), *published.items())) not in AUDITED:
            audit(claims, model, published)
            AUDITED[key] = vars(claims)
        vars(claims).update(AUDITED[key])

    return module | {"audit": audit_once}


def execute(name, overrides=None, edit=None, until=None, cycles=2):
    """Run the cells here, keeping each figure's matplotlib object instead of rendering it.

    `edit` is a pair (old, new) to replace in the code; `until` stops once that name is defined.
    A diagram finds so many `cycles` along a band.
    The notebook's variables are attributes of what is returned, and are also in its `v`.
    """
    code = [cell for cell in cells_of(name) if cell["cell_type"] == "code"]
    sources = ["".join(cell["source"]) for cell in code]
    if edit:
        assert any(edit[0] in source for source in sources), f"{edit[0]} is not in {name}"
        sources = [source.replace(*edit) for source in sources]
    variables, figures, shown = {}, {}, []

    def keep(run, figure, label, *caption, **options):
        figures[str(label)] = figure
        KEEP_FIGURE(run, figure, label, *caption, **options)

    def display(data, raw, metadata=None):
        shown.append(data.get("text/markdown", ""))

    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        for target, stand_in in {
            "helpers.run.Run.figure": keep,
            "helpers.run.load_audit": load_audit_once,
            "helpers.sweeps.CYCLES": cycles,
            "helpers.model.build": build_once,
            "helpers.model.find_fate": find_fate_once,
            "helpers.drawing.canvas.render": lambda figure, kinds, *_: dict.fromkeys(kinds, b""),
            "helpers.display.display": display,
        }.items():
            stack.enter_context(patch(target, stand_in))
        for cell, source in zip(code, sources):
            exec(source, variables)
            if "parameters" in cell["metadata"].get("tags", []):
                variables.update(overrides or {}, output_dir=str(folder))
            if until in variables:
                with patch("helpers.run.say"):
                    variables["run"].finish()
                break
        files = {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}
    Turn.latest = None  # as each notebook has a kernel of its own, in which no later run ends it
    made = {"figures": figures, "shown": shown, "files": files, "v": variables}
    return SimpleNamespace(**variables | made | {"results": json.loads(files["results.json"])})


@cache
def published(name):
    """A notebook's variables up to its model: `.model`, `.p`, `.initial` and `.t_end`."""
    return execute(name, until="model")


@cache
def default_run(name):
    return execute(name, cycles=sweeps.CYCLES)


def command(*arguments, cwd, **options):
    """Run `python -m ...` in a folder."""
    line = [sys.executable, "-P", "-m", *map(str, arguments)]
    return subprocess.run(line, cwd=cwd, capture_output=True, encoding="utf-8", **options)


def readme_line(program):
    """The words of the README's command for it."""
    lines = (ROOT / "README.md").read_text(encoding="utf-8").splitlines()
    [line] = (line for line in lines if line.startswith(f"{program} "))
    return shlex.split(line)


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
