"""One run of a notebook: its checked parameters going in, its folder of results coming out."""

import ast
import base64
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import sympy as sp
from IPython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from helpers import plots
from helpers.claims import Claims
from helpers.display import say, show_equilibria, table
from helpers.equilibria import ContinuumWarning
from helpers.files import folders
from helpers.files.markdown import digits, literal, rounded
from helpers.files.values import InputError, Parameter, domain_of, refuse, unknown
from helpers.model import Model

LIBRARIES = {
    "numpy": "numpy",
    "scipy": "scipy",
    "sympy": "sympy",
    "matplotlib": "matplotlib",
    "python-flint": "flint",
}


def assigned_names() -> list[str]:
    """What the parameters cell and papermill's injected cell have just assigned.

    papermill only warns of a name it does not know, so the kernel's history is read instead.
    """
    shell = get_ipython()
    names: list[str] = []
    for cell in shell.history_manager.input_hist_parsed[-3:-1] if shell else []:
        try:
            nodes = list(ast.walk(ast.parse(cell)))
        except SyntaxError:
            continue
        targets = [ast.unparse(t) for n in nodes if isinstance(n, ast.Assign) for t in n.targets]
        if cell.startswith("# Parameters") or {"t_end", "output_dir"} <= set(targets):
            names += targets
    return names


class Run:
    """Checks the parameters cell, collects figures and tables, and writes them in `finish`.

    `published` holds the paper's values and `roles` names each state. Values are non-negative,
    but for the names listed in `positive` or `signed`; the command line reads those two from the
    notebook without running it, so they must be plain strings.
    """

    def __init__(
        self,
        paper: str,
        variables: Mapping[str, Any],
        *,
        title: str,
        published: Mapping[str, float],
        roles: Mapping[str, str],
        positive: str = "",
        signed: str = "",
        time: str = "time t",
        amount: str = "density",
    ) -> None:
        like = {
            **published,
            "initial": [1] * len(roles),
            "t_end": 1,
            "audit": True,
            "output_dir": "",
        }
        problems = [unknown(name, like) for name in assigned_names() if name not in like]
        values = {}
        for name, default in like.items():
            if name not in variables or isinstance(variables[name], sp.Symbol):
                raise InputError(f"{name} has no value: run the parameters cell, then this one")
            try:
                parameter = Parameter(name, default, domain=domain_of(name, positive, signed))
                values[name] = parameter.convert(variables[name])
            except InputError as error:
                problems.append(str(error))
        refuse(problems)
        folder = values.pop("output_dir") or f"runs/{paper}-{folders.digest(values)}"
        self.folder = Path(folder).expanduser()
        folders.check_free(self.folder, [folders.RESULTS])
        self.published = dict(published)
        self.parameters = {name: values[name] for name in published}
        self.initial, self.t_end, self.audit = values["initial"], values["t_end"], values["audit"]
        self.claims = Claims(paper, variables)
        self.plots = plots.Plots(roles, time, amount)
        self._results = {
            "format": folders.FORMAT,
            "paper": paper,
            "title": title,
            "parameters": values,
        }
        self._files: dict[str, bytes] = {}
        self._captions: dict[str, dict[str, str]] = {}
        warnings.simplefilter("ignore", ContinuumWarning)  # the tables of equilibria say it

    def others(self, *varied: str) -> dict[str, Any]:
        """This run's values, less those that a figure varies."""
        return {name: value for name, value in self.parameters.items() if name not in varied}

    def inputs(self, parameters: Mapping[str, Any], t_end: Any = None) -> str:
        """The values behind a figure, for its caption."""
        start = f"; from {digits(self.initial)} to time {digits(t_end or self.t_end)}"
        return digits(parameters) + start

    def figure(self, figure: Figure, name: str | int, caption: str) -> None:
        """Keep and show a figure: the paper's, by its number, or one of ours, by a name."""
        numbered = str(name)[0].isdigit()
        stem = f"figure_{name}".replace(".", "_") if numbered else f"extra_{name}"
        files = plots.render(figure, ["png", "pdf"] if numbered else ["png"])
        self._files |= {f"{stem}.{kind}": content for kind, content in files.items()}
        label = f"Figure {name}" if numbered else str(name).replace("_", " ").capitalize()
        self._captions[stem] = {"file": f"{stem}.png", "label": label, "caption": caption}
        image = base64.b64encode(files["png"]).decode()
        display({"image/png": image, "text/plain": f"<{label}>"}, raw=True)
        say(f"**{label}.** {caption}")

    def table(self, number: int, caption: str, header: Sequence[str], rows: Iterable[Any]) -> None:
        """Keep and show one of the paper's tables."""
        cells = [[digits(cell) for cell in row] for row in rows]
        file, label = f"table_{number}.csv", f"Table {number}"
        self._files[file] = folders.to_csv([header, *cells])
        self._captions[file] = {"file": file, "label": label, "caption": caption}
        say(f"**{label}.** {caption}")
        table(header, [map(literal, row) for row in cells])

    def examine(self, model: Model) -> None:
        """Show and keep the equilibria and the trajectory at this run's values."""
        found = model.equilibria(self.parameters)
        path = model.simulate(self.parameters, self.initial, self.t_end)
        self._results["equilibria"] = [
            {
                "state": {name: rounded(value) for name, value in e.state.items()},
                "feasible": e.feasible,
                "stability": e.stability,
                "eigenvalues": [[rounded(v.real), rounded(v.imag)] for v in e.eigenvalues],
            }
            for e in found
        ]
        self._results["continua"] = [[f"{e.lhs} = 0" for e in part] for part in found.continua]
        self._results["final_state"] = {name: rounded(v, 9) for name, v in path.final.items()}
        show_equilibria(found)
        caption = f"The populations for {self.inputs(self.parameters)}. "
        caption += f"They end at {digits(path.final, 4)}."
        self.figure(self.plots.history(path, found), "this_run", caption)

    def finish(self) -> None:
        """Write the run's folder. Nothing is written before this, so a failed run harms no file."""
        results = self._results | {
            "versions": {
                name: __import__(module).__version__ for name, module in LIBRARIES.items()
            },
            "outputs": list(self._captions.values()),
            "claims": self.claims.records(),
        }
        folders.publish(self.folder, self._files | {folders.RESULTS: folders.to_json(results)})
        say(f"This run's files are in the folder “{literal(self.folder.as_posix())}”.")
