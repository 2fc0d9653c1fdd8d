"""The project's files agree with one another."""

import ast
import re
import tomllib

import yaml
from harness import NAMES, ROOT
from packaging.requirements import Requirement

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_conda_and_pip_name_the_same_dependencies():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    named = [item for item in conda["dependencies"] if isinstance(item, str) and item != "pip"]
    assert named == ["python" + PROJECT["requires-python"], *PROJECT["dependencies"]]
    assert conda["channels"] == ["conda-forge"]


def test_every_dependency_is_pinned_within_its_range():
    text = (ROOT / "requirements.txt").read_text(encoding="utf-8")
    pins = dict(re.findall(r"^([\w.-]+)==(\S+)", text, re.MULTILINE))
    extras = [item for extra in PROJECT["optional-dependencies"].values() for item in extra]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras):
        assert pins[requirement.name] in requirement.specifier
    assert "://" not in text


def test_helpers_know_no_paper():
    authors = "|".join(name.split("_")[0] for name in NAMES)
    for path in (ROOT / "helpers").glob("*.py"):
        assert not re.search(authors, path.read_text(encoding="utf-8"), re.IGNORECASE), path


def test_the_mathematics_imports_no_plotting_files_or_commands():
    modules, waiting = set(), ["helpers.model", "helpers.symbolic"]
    while waiting:
        modules.add(module := waiting.pop())
        if module.startswith("helpers."):
            source = (ROOT / f"{module.replace('.', '/')}.py").read_text(encoding="utf-8")
            for node in ast.walk(ast.parse(source)):
                if isinstance(node, ast.Import | ast.ImportFrom):
                    names = (
                        [node.module] if hasattr(node, "module") else [n.name for n in node.names]
                    )
                    waiting += set(names) - modules
    banned = {"matplotlib", "IPython", "papermill", "pathlib", "argparse", "json"}
    assert "helpers.roots" in modules and not banned & {name.split(".")[0] for name in modules}
