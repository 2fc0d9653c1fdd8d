"""One run of a notebook: its checked parameters going in, its folder of results coming out."""

import os
import traceback
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any, Self

import sympy as sp
from IPython.display import display
from matplotlib.figure import Figure

from helpers.claims import ClaimError, Claims
from helpers.display import EDITED, picture, plain, say, show, show_equilibria, typeset
from helpers.drawing import canvas
from helpers.drawing.captions import alternative_text, here, other_equations
from helpers.drawing.plots import CUT, Plots
from helpers.equilibria import ContinuumWarning
from helpers.findings import as_text, equilibria_if_exact, findings, long_run_mean, solved, used_by
from helpers.inputs import cells
from helpers.inputs.departures import departures, usual_in
from helpers.inputs.environment import AUDIT, IN_BATCH, load_audit, our_essay
from helpers.inputs.names import unknown
from helpers.inputs.origins import Origin, Origins
from helpers.inputs.turns import StaleError, Turn
from helpers.inputs.values import InputError, Parameter, to_float
from helpers.judge import edited
from helpers.model import Model, Values
from helpers.simulate import Trajectory
from helpers.store import folders
from helpers.store.columns import check_name
from helpers.store.page import OTHER_VALUES
from helpers.store.record import Record
from helpers.symbolic import value
from helpers.text.markdown import (
    below_zero,
    digits,
    literal,
    markdown_table,
    settings,
)

SLIDER_SECONDS = 0.5  # after which a slider shows its run as far as it got
NOT_THE_PAPERS = (
    "> **These are no longer the paper's equations:** they differ for {}. The prose below "
    "describes the paper's model: its derivations may stop or be wrong on this one, and no "
    "verdicts are given. To keep those, undo the edit and make it in a variant, as at the end of "
    "“Beyond the paper”. To batch your own equations, copy `examples/own_model.ipynb`."
)


def check_given(model: Model, names: Collection[str], remedy: str) -> None:
    for symbol in model.parameters:
        if symbol.name not in [*names, "t"]:
            raise InputError(f"there is no value for the parameter {symbol}: {remedy}")


class Run:
    """Checks the parameters cell, collects figures and tables, and writes them in `finish`.

    `roles` names each state, and `published` holds a paper's values. Without it, the first cell
    alone says which parameters there are, and needs no `audit`. Values are non-negative, but for
    the names listed in `positive` or `signed`. The command line reads those two, `paper` and
    `published` from the notebook without running it, so write them out as plain values.

    It is over once the parameters cell has run again, or a later `Run` has begun.
    """

    _turn: Turn

    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        """So that even a call with a wrong argument ends the run before."""
        run = super().__new__(cls)
        run._turn = Turn()
        return run

    def __init__(
        self,
        paper: str,
        variables: Mapping[str, Any],
        *,
        title: str,
        roles: Mapping[str, str],
        published: Mapping[str, float] | None = None,
        positive: str = "",
        signed: str = "",
        time: str = "time t",
        amount: str = "density",
        names: Mapping[str, str] | None = None,
    ) -> None:
        self._is_paper = published is not None
        self._remedy = "give it a line in the first cell"
        if published is None:
            like = cells.declared(variables)
            published = {name: like[name] for name in like if name not in cells.COMMON}
        else:
            like = {**published, "initial": [], "t_end": 1, "audit": True}
            self._remedy += ", and a value in `published`, in Run(...)"
        like |= {"initial": [1] * len(roles), "t_end": 1, "output_dir": ""}
        values = cells.checked_parameters(variables, like, positive, signed, self._remedy)
        for name in (n for n in f"{positive} {signed}".split() if n not in [*like, *roles]):
            raise InputError(f"`positive` or `signed`, in Run(...), has an {unknown(name, like)}")
        self._is_sent = bool(values["output_dir"])
        folder = values.pop("output_dir") or f"runs/{paper}-{folders.digest(values)}"
        self.folder = Path(folder).expanduser()
        folders.check_free(self.folder, [folders.RESULTS])

        self.published = dict(published)
        self.parameters = {n: values[n] for n in published}
        self.initial = values["initial"]
        self.t_end = values["t_end"]
        self.audit = values.get("audit", False)
        self.in_batch = bool(os.environ.get(IN_BATCH))
        self.pdf = not self._is_paper  # whether a figure without a number gets one too
        self.claims = Claims(paper, variables)
        signed_states = list(roles) if "initial" in signed.split() else signed.split()
        self._origins = Origins()
        self.plots = Plots(roles, time, amount, names or {}, signed_states, self._origins.of)

        # Copies, as a notebook can change what it is handed.
        self._paper = paper
        self._published = dict(published)
        self._values = deepcopy(values)
        self._record = Record(paper, title, deepcopy(values))
        self._variables: Any = variables
        self._examined: Model | None = None
        self._given = cells.given()
        self._symbols: set[str] = set()  # of any model so far; a loop may since have such a name
        warnings.simplefilter("ignore", ContinuumWarning)  # the tables of equilibria say it
        if self._is_paper and (
            others := departures([values], published, usual_in(our_essay(paper)))
        ):
            self._record.results["departures"] = others
            say(f"> {OTHER_VALUES.format(literal(others))}")

    def others(self, *varied: str) -> dict[str, Any]:
        """This run's values, less those that a figure varies."""
        self._check()
        return {name: value for name, value in self.parameters.items() if name not in varied}

    def simulate(self, model: Model, change: Values | None = None) -> Trajectory:
        """A trajectory for a figure, at this run's values with a change.

        The change may name `initial`, `t_end` and a variant's new parameters. A solution that
        cannot be continued is followed as far as it goes, and the figure's caption says why.
        """
        self._check()
        names = [*self._values, *map(str, model.parameters), *model.spare]
        if strange := [unknown(name, names) for name in change or {} if name not in names]:
            raise InputError("\n".join(strange))
        return self._solved(model, change or {})

    def equilibria(self, model: Model) -> None:
        """Show every real equilibrium at this run's values, under the paper's names."""
        self._check()
        show_equilibria(equilibria_if_exact(model, self._values), self.plots.name)

    def figure(
        self, figure: Figure, name: str | int, caption: str, change: Values | None = None
    ) -> None:
        """Keep and show a figure: the paper's, by its number, or one of ours, by a name.

        The caption goes on to name those of the values in `change` that are not this run's own,
        and that hold for every run in the figure.
        """
        self._check()
        if not canvas.IS_DRAWING:
            return
        drawn = canvas.notes(figure).origins
        self._origins.check(drawn)
        numbered = str(name)[0].isdigit()
        stem = f"figure_{name}".replace(".", "_") if numbered else f"extra_{name}"
        label = f"Figure {name}" if numbered else str(name).replace("_", " ").capitalize()
        models = self._models(drawn, change or {})
        kinds = ["png", "pdf"] if numbered or self.pdf else ["png"]
        files = canvas.render(figure, kinds, [model["rates"] for model in models])
        self._record.files |= {f"{stem}.{kind}": content for kind, content in files.items()}
        picture(files["png"], label, alternative_text(figure, label, caption))
        sentences = [caption, *here(change or {}, self._values, drawn)]
        if name != "variant":  # which stands right below its equations
            sentences += other_equations(self._origins.rates, drawn)
        sentences += canvas.notes(figure).remarks
        self._caption(f"{stem}.png", label, " ".join(sentences), models)

    def table(self, number: int, caption: str, header: Sequence[str], rows: Iterable[Any]) -> None:
        """Keep and show one of the paper's tables. Formulas are typeset, but not in its CSV."""
        self._check()
        rows = list(map(list, rows))
        file = f"table_{number}.csv"
        self._record.files[file] = folders.to_csv([header, *(map(plain, row) for row in rows)])
        self._caption(file, f"Table {number}", caption, self._models([], {}))
        shown = markdown_table(header, (map(typeset, row) for row in rows))
        say(shown)
        self._record.outputs[file]["typeset"] = shown

    def number(self, name: str, value: Any, label: str) -> None:
        """Keep and show a number, which a batch gathers in a column. None stands for unknown."""
        self._check()
        check_name(name, self._values, self.plots.roles)
        if not isinstance(label, str):
            raise InputError(f"the label of {name} must be text")
        number = None if value is None else to_float(value, name)
        self._record.results.setdefault("numbers", {})[name] = number
        self._record.results.setdefault("number_labels", {})[name] = label
        say(f"**{literal(label)}:** {'unknown' if number is None else digits(number)}")

    def mean(self, formula: Any) -> float | None:
        """Of a formula in the examined model's symbols, in the long run: so over any cycle.

        It is None if the formula or the long run is unknown, or if a population goes below zero.
        """
        self._check()
        if not self._examined:
            raise InputError("run.mean needs a model: call run.examine first")
        found = self._record.results
        if formula is None or found["long_run"]["kind"] == "unknown" or found["below_zero"]:
            return None
        return long_run_mean(self._examined, self._values, formula)

    def in_full(self, what: str = "figure") -> bool:
        """Whether the audit is on. If it is not, a line says what is left out here."""
        self._check()
        if not self.audit:
            say(f"*A {what} is left out here. To get it, set `audit = True` and run all cells.*")
        return bool(self.audit)

    def examine(self, model: Model, table: bool = True) -> None:
        """Keep the equilibria, the trajectory and the long run at this run's values, and show them.

        Without `table` only the trajectory is shown, as an essay comes to equilibria later.
        """
        self._check()
        self._check_model(model)
        names = []
        if self._turn.is_by_hand:
            names = [n for n, held in self._variables.items() if held is model and n[0] != "_"]
            if self._examined and self._origins.rates != model.rates:
                self._forget_results()
        if self._origins.examine(model, names):
            self._symbols = set()
            self._record.results["parameters"] = deepcopy(self._values)
        for name, number in self._built_in(model).items():
            if not self._is_paper and number == self._values[name] and type(number) in (int, float):
                say(f"> {literal(name)} is no symbol. If a rate holds it, add it to `sp.symbols`.")
        self._examined = model
        model.spare = set(self._published)
        changed = []
        with suppress(Exception):  # an audit that is missing or unfinished is for `judge`
            changed = edited(model.rates, load_audit(self._paper)["SYSTEM"])
        self._variables[EDITED] = self._record.results["edited"] = changed
        if changed:
            say(NOT_THE_PAPERS.format(literal(" and ".join(changed))))

        path = self.simulate(model)
        found = equilibria_if_exact(model, self._values)
        self._record.results |= findings(model, self._values, path, found, self.plots.signed)
        self._record.results["labels"] = {s: self.plots.axis_label(s) for s in path.states}
        if times := self._record.results["below_zero"]:
            say(f"> **{literal(below_zero(times))}**")
        elif stop := self._record.results["stop"]:
            say(f"> **In this run {literal(stop)}.**")
        self._record.export(model.rates, used_by(model, self._values), self.initial)

        if table or found.why_unknown:
            self.equilibria(model)
        caption = f"The populations from the start {digits(self.initial)}."
        figure = self.plots.history(path)
        if not path.remark and CUT not in canvas.notes(figure).remarks:
            caption += f" They end at {settings(path.final, 4)}."
        self.figure(figure, "this_run", caption)

    def variant(self, model: Model, change: Values, log: bool = False) -> None:
        """Show a model of one's own beside the one examined: its new rates, run and equilibria.

        `change` holds the values of its new parameters, and any others that differ in both runs.
        """
        self._check()
        check_given(model, [*self._values, *change], "give it one in `ours`")
        first = self._examined or model
        new = {s: rate for s, rate in model.rates.items() if rate != first.rates.get(s)}
        show(Model(new) if new else model)
        if unused := [n for n in change if n not in [*self._values, *map(str, model.parameters)]]:
            say(f"No rate holds {literal(', '.join(unused))}, so that value has no effect.")
        model.spare |= set(unused)
        title = "the edited model" if self._variables.get(EDITED) else "the paper's model"
        models = {title: first} if first.states == model.states else {}
        models["the variant"] = model
        paths = {name: self._solved(one, change) for name, one in models.items()}
        caption = "The variant is not in the paper."
        if title not in models:
            caption += f" It stands alone, as its states are not those of {title}."
        elif log:
            caption += " Each panel has its own scale."
        self.figure(self.plots.side_by_side(paths, log), "variant", caption, change)
        show_equilibria(paths["the variant"].equilibria)

    def judge(self, model: Model) -> None:
        """Run the paper's audit module, and show the faults that it finds and the counts.

        The module names the `SYSTEM` that it is about, and has `audit(claims, model, published)`.
        Any `CITATION` opens the run's page.
        """
        self._check()
        if not self.audit:
            return say("The audit is off in this run, so there are no verdicts.")
        module = load_audit(self._paper)
        audited = Claims(self._paper)
        if changed := edited(model.rates, module["SYSTEM"]):
            self.claims.audited = audited
            self._record.results["edited"] = changed
            return say(
                "**No verdicts.** The audit is about the paper's model, and this one differs in "
                f"the equation for {literal(', '.join(changed))}. The rest of the run is kept."
            )
        try:
            module["audit"](audited, model, dict(self._published))
        except Exception as error:
            calls = traceback.extract_tb(error.__traceback__)
            lines = [f", line {c.lineno}" for c in calls if c.filename == module["__file__"]]
            place = f"audits/{self._paper}.py{''.join(lines[-1:])}"
            raise ClaimError(f"{place}: {type(error).__name__}: {error}") from error
        self.claims.audited = audited  # only now, so that an audit that stops leaves no verdicts
        if "CITATION" in module:
            self._record.results["citation"] = module["CITATION"]
        self.claims.summary()

    def finish(self) -> None:
        """Write the run's folder. Nothing is written before this, so a failed run harms no file."""
        self._check()
        verdicts = self.claims.results()
        folder, passed = self._record.choose_folder(
            self.folder, verdicts, is_sent=self._is_sent, is_by_hand=self._turn.is_by_hand
        )
        if more := passed.get(self.folder):
            say(f"“{literal(self.folder.name)}” is left as it is, as it has {', '.join(more)}.")
        self._record.write(folder, verdicts)
        place = f"in the folder “{literal(folder.as_posix())}”"
        say(f"This run's files are {'beside this notebook' if AUDIT in os.environ else place}.")

    def explore(self, model: Model, change: Values | None = None) -> None:
        """Show a slider for each parameter, and the run that they give. Nothing of it is kept.

        For a variant, `change` is as in `variant`.
        """
        self._check()
        if not cells.has_reader():
            return say("*Run this notebook in JupyterLab, and the sliders appear here.*")
        from helpers.drawing.sliders import panel  # only here, as ipywidgets is slow to import

        values = {**self._values, **(change or {})}
        hasty = partial(solved, Model(model.rates, SLIDER_SECONDS, check=model.check), values)
        draw = replace(self.plots, names={}) if change else self.plots
        say("These sliders draw the equations below. After an edit, run this cell again.")
        show(model)
        display(panel(draw, used_by(model, values), self.published, hasty))

    def _forget_results(self) -> None:
        """All that was drawn and judged so far is of another model."""
        self._record.outputs.pop("extra_this_run.png", None)  # which is drawn again at once
        if labels := ", ".join(output["label"] for output in self._record.outputs.values()):
            say(f"> Not saved, as a folder holds one model and this is another: {literal(labels)}.")
        self._record.files = {}
        self._record.outputs = {}
        for key in "numbers", "number_labels":
            self._record.results.pop(key, None)
        self.claims.audited = None

    def _check_model(self, model: Model) -> None:
        check_given(model, self._values, self._remedy)
        states = list(map(str, model.states))
        if {*states} != {*self.plots.roles}:
            raise InputError(
                f"the model has the states {', '.join(states)}: give each one a role, in Run(...), "
                "and a number in `initial`, in the first cell"
            )

    def _built_in(self, model: Model) -> dict[str, Any]:
        """The parameters that no rate has held as a symbol, but that a rate may be built from.

        A cell may have set one anew since the run began. Each has its value then.
        """
        self._symbols |= set(map(str, model.parameters))
        found = {}
        for name in (name for name in self.parameters if name not in self._symbols):
            now, first = self._variables.get(name), self._values[name]
            if cells.is_same(Parameter(name, first), now):
                found[name] = first
            elif isinstance(now, Real | sp.Expr) and str(now) != name:
                if name in self._given:
                    raise InputError(cells.OVERRIDDEN.format(name))
                found[name] = str(now)
                with suppress(ValueError, TypeError):
                    found[name] = Parameter(name, 0).convert(value(now, self.parameters))
        return found

    def _solved(self, model: Model, change: Values) -> Trajectory:
        """A rate that was built from a value cannot follow a change of it."""
        built_in = self._built_in(model)
        is_papers = self._is_paper and not self._variables.get(EDITED)  # so it has none built in
        for name in change.keys() & built_in:
            if change[name] not in [built_in[name], *[self._published[name]] * is_papers]:
                raise InputError(f"{name} is no symbol, so cannot change: add it to `sp.symbols`")
        self._record.results["parameters"] |= built_in
        origin = self._origins.of(model, {**self._values, **change})
        return replace(solved(model, self._values, change), origin=origin)

    def _models(self, drawn: Sequence[Origin], change: Values) -> list[dict[str, Any]]:
        """Those of a figure or table. One that does not know is of the model last examined."""
        models = []
        for origin in drawn:
            own = {n: v for n, v in origin.values.items() if n not in self._values}
            models.append({"rates": as_text(origin.rates), "values": digits(change or own, 12)})
        if not drawn and self._examined:
            models.append({"rates": as_text(self._origins.rates), "values": digits(change, 12)})
        return [model for i, model in enumerate(models) if model not in models[:i]]

    def _caption(self, file: str, label: str, caption: str, models: list[dict[str, Any]]) -> None:
        self._record.outputs[file] = {"file": file, "label": label, "caption": caption}
        self._record.models[file] = models
        say(f"**{label}.** {caption}")

    def _check(self) -> None:
        self._turn.check()
        now = self.parameters | {"initial": self.initial, "t_end": self.t_end, "audit": self.audit}
        if changed := [name for name in self._values if now.get(name) != self._values[name]]:
            raise StaleError(
                f"{', '.join(changed)} changed after the run began: set it in the parameters cell, "
                "and run all cells."
            )
