"""Find notebooks, and read their titles and parameters without running them."""

import ast
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from helpers.cli.terminal import notice
from helpers.inputs.departures import departures, usual_in
from helpers.inputs.environment import NOTEBOOKS, PACKAGE, audit_beside
from helpers.inputs.names import NO_TAG, next_name, unknown
from helpers.inputs.values import InputError, Parameter, defaults, domain_of, plain_value, refuse
from helpers.store.folders import digest


class Paper:
    """A notebook, whose audit is looked for in `folder`."""

    def __init__(self, name: str, notebook: Any, folder: Path) -> None:
        sources = ["".join(cell["source"]) for cell in notebook["cells"]]
        code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
        for cell in code:
            cell["outputs"] = []
            cell["execution_count"] = None
        self.name = name
        is_ours = folder.resolve() == NOTEBOOKS.resolve()
        self.folder = str(folder.resolve())
        self.home = "" if is_ours else digest(self.folder)  # tells namesakes apart
        self.text = json.dumps(notebook)
        heading = re.match(r"#+ *(.+)", sources[0] if sources else "")
        self.title = heading[1] if heading else ""
        notes = notebook["metadata"].get("predprey", {})
        self.order = int(notes.get("order", 1000))  # of reading

        rules = run_arguments(["".join(cell["source"]) for cell in code])
        self.subject = (rules or {}).get("paper") or name  # as its call of `Run` has it
        self.is_replication = "published" in (rules or {})
        published = (rules or {}).get("published")
        self.published = published if isinstance(published, dict) else {}
        self.usual = usual_in(notebook) if self.published else {}  # its start and t_end
        module = audit_beside(folder, self.subject)
        self.audit = module.read_text(encoding="utf-8-sig") if module else ""
        self.digest = digest([self.audit, *sources])

        self.parameters = read_parameters(tagged(notebook, "parameters"), rules)
        self.slips = [  # which stop a run of this notebook, and of no other
            f"{name}: in the first cell, “{line}” sets a value that cannot be read without running "
            "it: write one name and one plain value a line"
            for line in unreadable_lines(tagged(notebook, "parameters"))
        ]
        # So that one command or batch file serves notebooks with claims, and without.
        self.ignored = ["audit"] if rules and "audit" not in self.parameters else []
        self.injected = {  # the values that it was given, if it is an executed notebook
            key: self.parameters.get(key, given).convert(given.default)
            for key, given in read_parameters(tagged(notebook, "injected-parameters"), None).items()
            if key != "output_dir"
        }
        written = {key: p.default for key, p in self.parameters.items() if key != "output_dir"}
        self.defaults = written | self.injected

    def departures(self, *sets: Mapping[str, Any]) -> str:
        """A start or a t_end counts only if it is the one that is saved in the notebook."""
        usual = {n: v for n, v in self.usual.items() if sets[0].get(n) == self.defaults.get(n)}
        return departures(sets, self.published, usual)

    def overrides(self, pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
        """Checked values for typed names and values."""
        values: dict[str, Any] = {}
        problems = [*self.slips]
        for typed, value in pairs:
            try:
                if typed not in self.ignored:
                    name = next_name(typed, self.parameters, values)
                    values[name] = self.parameters[name].convert(value)
            except InputError as error:
                problems.append(f"{self.name}: {error}")
        refuse(problems)
        return values


@cache
def helpers_digest() -> str:
    """Changes with any module in any folder of the package, and not with how it is installed."""
    modules = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob("*.py")}
    ours = (name for name in modules if not re.search(r"^notebooks/|(^|/)\.", name))
    return digest({name: modules[name].read_text(encoding="utf-8") for name in ours})


def as_python(source: str) -> str:
    """A cell as IPython reads it. Of one under a magic such as `%%time`, that is the body."""
    with suppress(SyntaxError):
        ast.parse(source)
        return source
    from IPython.core.inputtransformer2 import TransformerManager  # only now, as it is slow

    python: str = TransformerManager().transform_cell(source)
    if python.startswith("get_ipython().run_cell_magic("):
        return as_python(source.lstrip().partition("\n")[2])
    return python


def run_arguments(sources: list[str]) -> dict[str, Any] | None:
    """The arguments of the notebook's call to `Run`, if any; "" for all but plain values."""
    for source in (s for s in sources if "Run(" in s):
        with suppress(SyntaxError):
            cell = ast.parse(as_python(source))
            calls = (node for node in ast.walk(cell) if isinstance(node, ast.Call))
            for call in (c for c in calls if ast.unparse(c.func).split(".")[-1] == "Run"):
                given = [*zip(["paper"], call.args), *((k.arg, k.value) for k in call.keywords)]
                return {str(name): plain_or_blank(node) for name, node in given}
    return None


def plain_or_blank(node: ast.expr) -> Any:
    if isinstance(node, ast.Dict):
        with suppress(ValueError, TypeError, ArithmeticError):
            pairs = zip(node.keys, node.values)
            return {plain_value(name): plain_value(value) for name, value in pairs if name}
    return str(node.value) if isinstance(node, ast.Constant) else ""


def read_parameters(source: str, rules: dict[str, Any] | None) -> dict[str, Parameter]:
    """A comment after a default is its meaning. Without `Run`'s `rules`, any sign will do."""
    source = as_python(source)
    cell = ast.parse(source, "its parameters cell")
    lines = source.encode().splitlines()
    found = {}
    for name, default, node in defaults(cell):
        after = lines[(node.end_lineno or 1) - 1][node.end_col_offset :]
        domain = "signed"
        if rules is not None:
            domain = domain_of(name, rules.get("positive", ""), rules.get("signed", ""))
        found[name] = Parameter(name, default, after.decode().lstrip(" #"), domain)
    return found


def unreadable_lines(source: str) -> Iterator[str]:
    """Those that set a value in a way that `defaults` cannot follow, as `k *= 2` does."""
    cell = ast.parse(as_python(source))
    plain = {node: name for name, _, node in defaults(cell)}
    loops = (node.target for node in ast.walk(cell) if isinstance(node, ast.comprehension))
    loop_variables = {node for target in loops for node in ast.walk(target)}
    for node in cell.body:
        if node not in plain and not isinstance(node, ast.Expr | ast.FunctionDef):
            targets = (n for n in ast.walk(node) if isinstance(getattr(n, "ctx", 0), ast.Store))
            inner = {n for target in targets for n in ast.walk(target)} - loop_variables
            names = [n for n in inner if isinstance(n, ast.Name)]
            is_new = isinstance(node, ast.Assign) and any(type(n.ctx) is ast.Store for n in names)
            if is_new or any(name.id in plain.values() for name in names):
                yield f"{ast.unparse(node):.60}"


def tagged(notebook: Any, tag: str) -> str:
    cells = (cell for cell in notebook["cells"] if tag in cell["metadata"].get("tags", []))
    return next(("".join(cell["source"]) for cell in cells), "")


def load(path: Path) -> Paper:
    content = path.read_bytes()
    try:
        notebook = json.loads(content.decode("utf-8-sig"))
        return Paper(path.stem.removesuffix(".failed"), notebook, path.parent)
    except Exception as error:  # of any kind, as a notebook and its metadata may hold anything
        raise InputError(f"{path} is not a usable notebook: {error}") from None


def shelved(aloud: bool = False) -> list[Paper]:
    """The usable notebooks in the project's folder; of copies, the likeliest original first."""
    papers = []
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        try:
            papers.append(load(path))
        except InputError as error:
            if aloud:
                notice(f"{error}; it is left out")
    return sorted(papers, key=lambda paper: (paper.name != paper.subject, len(paper.name)))


def bundled(aloud: bool = False) -> list[Paper]:
    """The project's papers, in reading order. `aloud` names the notebooks that are left out."""
    originals: dict[str, Paper] = {}
    for paper in shelved(aloud):
        if paper.subject in originals:
            why = f"it is a copy of {originals[paper.subject].name}"
        elif not paper.is_replication:
            why = "it gives Run no published values"
        else:
            originals[paper.subject] = paper
            continue
        if aloud:
            notice(f"{paper.name}.ipynb is left out, as {why}; it still runs by its own name")
    return sorted(originals.values(), key=lambda paper: (paper.order, paper.name))


def match(typed: str, names: list[str]) -> str:
    """The name that is `typed`, or the only one that starts with it. A copy gives way."""
    fits = [name for name in names if name.casefold().startswith(typed.casefold())]
    if typed in names:
        return typed
    if len(fits) > 1:
        fits = [paper.name for paper in bundled() if paper.name in fits] or fits
    if len(fits) == 1:
        return fits[0]
    if fits:
        raise InputError(f"{typed!r} could be {' or '.join(fits)}; type more of the name")
    raise InputError(unknown(typed, names, "paper"))


def find(typed: str) -> Paper:
    """A bundled notebook by its name or a unique prefix, or any notebook by its path."""
    paths = {path.stem: path for path in sorted(NOTEBOOKS.glob("*.ipynb"))}
    is_path = typed.lower().endswith(".ipynb")
    paper = load(Path(typed) if is_path else paths[match(typed, list(paths))])
    refuse(paper.slips)
    if not paper.parameters:
        notice(f"{typed} takes no values, not even output_dir, {NO_TAG}")
    return paper
