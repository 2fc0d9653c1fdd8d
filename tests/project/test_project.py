"""The project's files agree with one another."""

import ast
import re
import shutil
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
import yaml
from harness import NAMES, ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from helpers.cli import papers

MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "helpers").rglob("*.py")
}
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_conda_and_pip_name_the_same_dependencies():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    named = [item for item in conda["dependencies"] if isinstance(item, str) and item != "pip"]
    assert named == ["python" + PROJECT["requires-python"], *PROJECT["dependencies"]]
    assert conda["channels"] == ["conda-forge"]


def test_every_dependency_is_pinned_within_its_range_and_a_user_gets_no_test_tool():
    users, everything = (
        (ROOT / file).read_text(encoding="utf-8")
        for file in ("requirements.txt", "requirements-test.txt")
    )
    few, pins = (
        dict(re.findall(r"^([\w.-]+)==(\S+)", t, re.MULTILINE)) for t in (users, everything)
    )
    extras = [item for extra in PROJECT["optional-dependencies"].values() for item in extra]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier
    assert few.items() < pins.items() and "://" not in users + everything
    assert {
        canonicalize_name(Requirement(one).name) for one in PROJECT["dependencies"]
    } < few.keys()
    assert not {"pytest-xdist", "mypy", "ruff", "libroadrunner", "cmarkgfm"} & few.keys()


def test_helpers_know_no_paper():
    authors = "|".join(name.split("_")[0] for name in NAMES)
    for path in MODULES.values():
        assert not re.search(authors, path.read_text(encoding="utf-8"), re.IGNORECASE), path


def imports_of(module):
    """Every module that it imports, also inside a function."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            inside = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in inside)


def test_all_that_is_imported_is_declared_with_a_lower_bound():
    needed = map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dask"])
    bounded = {canonicalize_name(one.name) for one in needed if ">=" in str(one.specifier)}
    imported = {name.split(".")[0] for module in MODULES for name in imports_of(module)}
    homes = packages_distributions()
    for name in imported - sys.stdlib_module_names - {"helpers"}:
        assert bounded & set(map(canonicalize_name, homes[name])), name


NOTEBOOKS_FACE = {"run", "findings", "claims", "judge", "display"}
DOORS = {
    "exact": set(),
    "text": set(),
    "solver": {"exact"},
    "mathematics": {"exact", "solver"},
    "inputs": {"text"},
    "store": {"inputs", "text"},
    "drawing": {"mathematics", "solver", "exact", "store", "inputs", "text"},
    "face": {"drawing", "mathematics", "store", "inputs", "text"},
    "cli": {"drawing", "store", "inputs", "text"},
}


def room_of(module):
    """The top of helpers/ is two: the mathematics, and what faces a notebook."""
    name = [*module.split("."), "run"][1]
    return name if name in DOORS else "face" if name in NOTEBOOKS_FACE else "mathematics"


def test_imports_go_one_way():
    for module in MODULES:
        reached = {room_of(other) for other in imports_of(module) if other in MODULES}
        assert reached - {room_of(module)} <= DOORS[room_of(module)], module
    TopologicalSorter(DOORS).prepare()  # which refuses a cycle


@pytest.mark.parametrize("name", NAMES)
def test_an_audit_imports_from_helpers_alone_and_only_what_the_manual_names(name):
    tree = ast.parse((ROOT / "notebooks/audits" / f"{name}.py").read_text(encoding="utf-8"))
    [line] = (n for n in ast.walk(tree) if "helpers" in (getattr(n, "module", "") or ""))
    manual = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))
    assert line.module == "helpers"
    assert not [one.name for one in line.names if not re.search(rf"`{one.name}\b", manual)]


def test_the_mathematics_imports_no_plotting_files_or_commands():
    reached, waiting = set(), ["helpers.model", "helpers.symbolic"]
    while waiting:
        reached.add(module := waiting.pop())
        if module in MODULES:
            waiting += set(imports_of(module)) - reached
    banned = {"matplotlib", "IPython", "papermill", "pathlib", "argparse", "json"}
    assert "helpers.exact.roots" in reached
    assert not banned & {name.split(".")[0] for name in reached}


def test_the_command_starts_without_the_mathematics():
    code = "import sys, helpers.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "helpers.cli.batch" in loaded and not {"sympy", "matplotlib"} & set(loaded)


@pytest.mark.parametrize(
    "module", ["model.py", "solver/flow.py", "inputs/values.py", "cli/workers/pool.py"]
)
def test_the_fingerprint_covers_every_folder(module, monkeypatch):
    fingerprint = papers.helpers_digest.__wrapped__
    before = fingerprint()
    monkeypatch.setattr(papers, "PACKAGE", shutil.copytree(ROOT / "helpers", Path("copy")))
    assert fingerprint() == before
    with Path("copy", module).open("a") as file:
        file.write("# changed")
    assert fingerprint() != before
