"""The project's files agree with one another."""

import ast
import re
import shutil
import subprocess
import sys
import tomllib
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


def room_of(module):
    return next(
        (room for room in ("cli", "exact", "solver", "files") if room in module.split(".")), "top"
    )


def test_imports_go_one_way():
    doors = {
        (room_of(module), room_of(other))
        for module in MODULES
        for other in imports_of(module)
        if other in MODULES and room_of(module) != room_of(other)
    }
    from_the_top = {("top", room) for room in ("exact", "solver", "files")}
    assert doors == from_the_top | {("cli", "files"), ("solver", "exact")}


def test_the_top_of_helpers_stays_small():
    assert sum(room_of(module) == "top" for module in MODULES) <= 19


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
    "module", ["model.py", "solver/flow.py", "files/values.py", "cli/workers/pool.py"]
)
def test_the_fingerprint_covers_every_folder(module, monkeypatch):
    fingerprint = papers.helpers_digest.__wrapped__
    before = fingerprint()
    monkeypatch.setattr(papers, "PACKAGE", shutil.copytree(ROOT / "helpers", Path("copy")))
    assert fingerprint() == before
    with Path("copy", module).open("a") as file:
        file.write("# changed")
    assert fingerprint() != before
