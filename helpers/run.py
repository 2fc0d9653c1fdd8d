"""One run of a notebook: its checked parameters going in, its folder of results coming out."""

import ast
import runpy
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import sympy as sp
from IPython import get_ipython
from matplotlib.figure import Figure

from helpers import plots
from helpers.claims import Claims
from helpers.display import picture, say, show_equilibria, table
from helpers.equilibria import ContinuumWarning
from helpers.files import audits, folders
from helpers.files.markdown import digits, literal, rounded, settings
from helpers.files.page import page
from helpers.files.values import InputError, Parameter, domain_of, refuse, unknown
from helpers.model import Model, Values
from helpers.notation import parse
from helpers.simulate import IntegrationError, Trajectory
from helpers.symbolic import same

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
        targets += [ast.unparse(n.target) for n in nodes if isinstance(n, ast.AnnAssign)]
        if cell.startswith("# Parameters") or {"t_end", "output_dir"} <= set(targets):
            names += targets
    return names


def plain(cell: Any) -> str:
    """A table's cell as text: a formula as on paper, or a number."""
    if getattr(cell, "free_symbols", None):
        return str(cell).replace("**", "^").replace("*", " ")
    return digits(cell)


def edited(model: Model, system: Mapping[str, str]) -> list[str]:
    """The states whose rates are not those that an audit is about."""
    ours = {state.name: rate for state, rate in model.rates.items()}
    shared = ours.keys() & system.keys()
    kept = {name for name in shared if same(ours[name], parse(system[name], {}))}
    return [name for name in ours | dict(system) if name not in kept]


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
        names: Mapping[str, str] | None = None,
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
        self._paper, self._values = paper, values
        self.published = dict(published)
        self.parameters = {name: values[name] for name in published}
        self.initial, self.t_end, self.audit = values["initial"], values["t_end"], values["audit"]
        self.claims = Claims(paper, variables)
        self.plots = plots.Plots(roles, time, amount, names or {})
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

    def simulate(self, model: Model, change: Values | None = None) -> Trajectory:
        """A trajectory for a figure, at this run's values with a change.

        The change may name `initial` and `t_end`. A solution that cannot be continued is followed
        most of the way, and the figure's caption says why.
        """
        values = {**self.parameters, "initial": self.initial, "t_end": self.t_end, **(change or {})}
        start, t_end = values.pop("initial"), values.pop("t_end")
        try:
            path = model.simulate(values, start, t_end)
        except IntegrationError as error:
            path = model.simulate(values, start, 0.98 * error.time)
            which = f"With {settings(change)}, the" if change else "The"
            path = replace(path, remark=f"{which} curves end early, as {error}.")
        return replace(path, equilibria=model.equilibria(values))

    def equilibria(self, model: Model) -> None:
        """Show every real equilibrium at this run's values, under the paper's names."""
        show_equilibria(model.equilibria(self.parameters), self.plots.name)

    def _here(self, change: Values) -> list[str]:
        """A sentence on the values that are not this run's own. The axis shows `t_end`."""
        differing = {k: v for k, v in change.items() if k != "t_end" and v != self._values.get(k)}
        words = settings(differing).replace("initial =", "the start is")
        return [f"Here {words}."] if differing else []

    def figure(
        self, figure: Figure, name: str | int, caption: str, change: Values | None = None
    ) -> None:
        """Keep and show a figure: the paper's, by its number, or one of ours, by a name.

        The caption goes on to name those of the values in `change` that are not this run's own.
        """
        caption = " ".join([caption, *self._here(change or {}), *getattr(figure, "remarks", [])])
        numbered = str(name)[0].isdigit()
        stem = f"figure_{name}".replace(".", "_") if numbered else f"extra_{name}"
        files = plots.render(figure, ["png", "pdf"] if numbered else ["png"])
        self._files |= {f"{stem}.{kind}": content for kind, content in files.items()}
        label = f"Figure {name}" if numbered else str(name).replace("_", " ").capitalize()
        self._captions[stem] = {"file": f"{stem}.png", "label": label, "caption": caption}
        picture(files["png"], label)
        say(f"**{label}.** {caption}")

    def table(self, number: int, caption: str, header: Sequence[str], rows: Iterable[Any]) -> None:
        """Keep and show one of the paper's tables."""
        cells = [[plain(cell) for cell in row] for row in rows]
        file, label = f"table_{number}.csv", f"Table {number}"
        self._files[file] = folders.to_csv([header, *cells])
        self._captions[file] = {"file": file, "label": label, "caption": caption}
        say(f"**{label}.** {caption}")
        table(header, [map(literal, row) for row in cells])

    def examine(self, model: Model, table: bool = True) -> None:
        """Keep the equilibria and the trajectory at this run's values, and show them.

        Without `table` only the trajectory is shown, as an essay comes to equilibria later.
        """
        found, path = model.equilibria(self.parameters), self.simulate(model)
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
        final = {} if path.remark else path.final
        self._results["final_state"] = {name: rounded(level, 9) for name, level in final.items()}
        if table:
            self.equilibria(model)
        caption = f"The populations from the start {digits(self.initial)}."
        caption += f" They end at {settings(final, 4)}." if final else ""
        self.figure(self.plots.history(path), "this_run", caption)

    def judge(self, model: Model) -> None:
        """Run the paper's audit module, and show the faults that it finds and the counts.

        The module names the `SYSTEM` that it is about, and has `audit(claims, model, published)`.
        """
        if not self.audit:
            return say("The audit is off in this run, so there are no verdicts.")
        path = audits.for_this_kernel(self._paper)
        if not path or not path.is_file():
            raise InputError(f"there is no audits/{self._paper}.py beside the notebook")
        module = runpy.run_path(str(path))
        self.claims.audited = None
        if changed := edited(model, module["SYSTEM"]):
            return say(
                "**No verdicts.** The audit is about the paper's model, and this one differs in "
                f"the equation for {literal(', '.join(changed))}. The rest of the run is kept."
            )
        module["audit"](audited := Claims(self._paper), model, dict(self.published))
        self.claims.audited = audited
        self.claims.summary()

    def finish(self) -> None:
        """Write the run's folder. Nothing is written before this, so a failed run harms no file."""
        results = self._results | {
            "versions": {
                name: __import__(module).__version__ for name, module in LIBRARIES.items()
            },
            "outputs": list(self._captions.values()),
            **self.claims.results(),
        }
        readme = page(results, self._files.__getitem__)
        written = {folders.README: readme, folders.RESULTS: folders.to_json(results)}
        folders.publish(self.folder, self._files | written)
        say(f"This run's files are in the folder “{literal(self.folder.as_posix())}”.")
