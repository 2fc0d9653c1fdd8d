"""One run of a notebook: its checked parameters going in, its folder of results coming out."""

import runpy
import warnings
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure

from helpers import canvas
from helpers.claims import Claims
from helpers.display import picture, say, show_equilibria, table
from helpers.equilibria import ContinuumWarning, Equilibria
from helpers.files import cells, folders
from helpers.files.environment import this_kernels_audit
from helpers.files.markdown import digits, literal, settings
from helpers.files.names import unknown
from helpers.files.record import Record
from helpers.files.values import InputError
from helpers.judge import edited
from helpers.model import Model, Values
from helpers.plots import Plots
from helpers.simulate import IntegrationError, Trajectory

SLIDER_SECONDS = 0.5  # after which a slider shows its run as far as it got
DRAWABLE = 200  # decades, beyond which matplotlib overflows


def plain(cell: Any) -> str:
    """A table's cell as text: a formula as on paper, or a number."""
    if getattr(cell, "free_symbols", None):
        return str(cell).replace("**", "^").replace("*", " ")
    return digits(cell)


def used_by(model: Model, values: Values) -> Values:
    """A reader may have edited a parameter out of the model."""
    return {name: v for name, v in values.items() if name in map(str, model.parameters)}


def equilibria_if_exact(model: Model, values: Values) -> tuple[Equilibria, str]:
    """The equilibria; or none, and the reason."""
    try:
        return model.equilibria(used_by(model, values)), ""
    except ValueError as error:
        return Equilibria(), str(error)


@canvas.for_figures
def solved(model: Model, own: Values, change: Values) -> Trajectory:
    """As far as the solution goes, with a remark if that is not to the end."""
    values = {**own, **change}
    try:
        path = model.simulate(used_by(model, values), values["initial"], values["t_end"])
    except IntegrationError as error:
        rates = settings(used_by(model, change))
        which = f"With {rates}, the" if rates else "The"
        drawable = np.logical_and.accumulate(error.partial.log10.max(axis=0) < DRAWABLE)
        path = replace(
            error.partial.part(drawable), remark=f"{which} curves end early, as {error}."
        )
    return replace(path, find_equilibria=lambda: equilibria_if_exact(model, values)[0])


class Run:
    """Checks the parameters cell, collects figures and tables, and writes them in `finish`.

    `published` holds the paper's values and `roles` names each state. Values are non-negative,
    but for the names listed in `positive` or `signed`; the command line reads those two, and
    `paper`, from the notebook without running it, so they must be plain strings.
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
        common = {"initial": [1] * len(roles), "t_end": 1, "audit": True, "output_dir": ""}
        values = cells.checked_parameters(variables, {**published, **common}, positive, signed)
        folder = values.pop("output_dir") or f"runs/{paper}-{folders.digest(values)}"
        self.folder = Path(folder).expanduser()
        folders.check_free(self.folder, [folders.RESULTS])

        self.published, self.parameters = dict(published), {n: values[n] for n in published}
        self.initial, self.t_end, self.audit = values["initial"], values["t_end"], values["audit"]
        self.claims = Claims(paper, variables)
        self.plots = Plots(roles, time, amount, names or {})

        # Copies, as a notebook can change what it is handed.
        self._paper, self._published, self._values = paper, dict(published), deepcopy(values)
        self._record = Record(paper, title, self._values)
        self._examined: Model | None = None
        self._is_by_hand = cells.guard(values)
        warnings.simplefilter("ignore", ContinuumWarning)  # the tables of equilibria say it

    def others(self, *varied: str) -> dict[str, Any]:
        """This run's values, less those that a figure varies."""
        return {name: value for name, value in self.parameters.items() if name not in varied}

    def inputs(self, parameters: Mapping[str, Any], t_end: Any = None) -> str:
        """All the values behind a figure, for a caption."""
        start = f"; from {digits(self.initial)} to time {digits(t_end or self.t_end)}"
        return digits(parameters) + start

    def simulate(self, model: Model, change: Values | None = None) -> Trajectory:
        """A trajectory for a figure, at this run's values with a change.

        The change may name `initial` and `t_end`. A solution that cannot be continued is followed
        as far as it goes, and the figure's caption says why.
        """
        if strange := [unknown(n, self._values) for n in change or {} if n not in self._values]:
            raise InputError("\n".join(strange))
        return solved(model, self._values, dict(change or {}))

    def equilibria(self, model: Model) -> None:
        """Show every real equilibrium at this run's values, under the paper's names."""
        found, reason = equilibria_if_exact(model, self._values)
        show_equilibria(found, self.plots.name)
        if reason:
            say(f"The equilibria cannot be given: {literal(reason)}.")

    def figure(
        self, figure: Figure, name: str | int, caption: str, change: Values | None = None
    ) -> None:
        """Keep and show a figure: the paper's, by its number, or one of ours, by a name.

        The caption goes on to name those of the values in `change` that are not this run's own.
        """
        if not canvas.IS_DRAWING:
            return
        numbered = str(name)[0].isdigit()
        stem = f"figure_{name}".replace(".", "_") if numbered else f"extra_{name}"
        label = f"Figure {name}" if numbered else str(name).replace("_", " ").capitalize()
        files = canvas.render(figure, ["png", "pdf"] if numbered else ["png"])
        self._record.files |= {f"{stem}.{kind}": content for kind, content in files.items()}
        picture(files["png"], label)
        sentences = [caption, *self._here(change or {}), *getattr(figure, "remarks", [])]
        self._caption(f"{stem}.png", label, " ".join(sentences))

    def table(self, number: int, caption: str, header: Sequence[str], rows: Iterable[Any]) -> None:
        """Keep and show one of the paper's tables."""
        texts, file = [[plain(cell) for cell in row] for row in rows], f"table_{number}.csv"
        self._record.files[file] = folders.to_csv([header, *texts])
        self._caption(file, f"Table {number}", caption)
        table(header, [map(literal, row) for row in texts])

    def examine(self, model: Model, table: bool = True) -> None:
        """Keep the equilibria and the trajectory at this run's values, and show them.

        Without `table` only the trajectory is shown, as an essay comes to equilibria later.
        """
        self._check_values()
        if self._is_by_hand and self._examined and self._examined.rates != model.rates:
            # All that was drawn and judged so far is of another model.
            self._record.files, self._record.outputs, self.claims.audited = {}, {}, None
        self._examined = model

        path = self.simulate(model)
        final = {} if path.remark else path.final
        found, reason = equilibria_if_exact(model, self._values)
        self._record.examined(found, final, equilibria=reason, final_state=path.remark)
        self._record.export(model.rates, used_by(model, self._values), self.initial)

        if table or reason:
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
        if not (path := this_kernels_audit(self._paper)):
            raise InputError(f"there is no audits/{self._paper}.py beside the notebook")
        module, audited = runpy.run_path(str(path)), Claims(self._paper)
        if changed := edited(model.rates, module["SYSTEM"]):
            self.claims.audited = audited
            return say(
                "**No verdicts.** The audit is about the paper's model, and this one differs in "
                f"the equation for {literal(', '.join(changed))}. The rest of the run is kept."
            )
        module["audit"](audited, model, dict(self._published))
        self.claims.audited = audited  # only now, so that an audit that stops leaves no verdicts
        self.claims.summary()

    def finish(self) -> None:
        """Write the run's folder. Nothing is written before this, so a failed run harms no file."""
        self._check_values()
        if self._is_by_hand and (missing := self._skipped()):
            raise cells.StaleError(
                f"Nothing was written, as this run lacks {', '.join(missing)}: run all cells. "
                f"If you removed them on purpose, first delete the folder {self.folder}."
            )
        self._record.write(self.folder, self.claims.results())
        say(f"This run's files are in the folder “{literal(self.folder.as_posix())}”.")

    def explore(self, model: Model) -> None:
        """Show a slider for each parameter, and the run that they give. Nothing of it is kept."""
        if not cells.has_reader():
            return say("*Run this notebook in JupyterLab, and the sliders appear here.*")
        from helpers.explore import panel  # only here, as ipywidgets is slow to import

        hasty = partial(self.simulate, Model(model.rates, seconds=SLIDER_SECONDS))
        display(panel(self.plots, used_by(model, self.parameters), self.published, hasty))

    def _caption(self, file: str, label: str, caption: str) -> None:
        self._check_values()
        self._record.outputs[file] = {"file": file, "label": label, "caption": caption}
        say(f"**{label}.** {caption}")

    def _here(self, change: Values) -> list[str]:
        """A sentence on the values that are not this run's own. The axis shows `t_end`."""
        differing = {k: v for k, v in change.items() if k != "t_end" and v != self._values.get(k)}
        words = settings(differing).replace("initial =", "the start is")
        return [f"Here {words}."] if differing else []

    def _check_values(self) -> None:
        now = self.parameters | {"initial": self.initial, "t_end": self.t_end, "audit": self.audit}
        if changed := [name for name in self._values if now.get(name) != self._values[name]]:
            raise cells.StaleError(
                f"{', '.join(changed)} changed after the run began: set it in the parameters cell, "
                "and run all cells."
            )

    def _skipped(self) -> list[str]:
        """Signs that cells were left out: less than the same run had before, or no verdicts."""
        missing = self._record.lacking(self.folder)
        is_judged = self.claims.audited or self.claims.records()
        if self.audit and not is_judged and this_kernels_audit(self._paper):
            missing.append("its verdicts")
        return missing
