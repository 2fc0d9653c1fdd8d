"""One run of a notebook: its checked parameters going in, its folder of results coming out."""

import os
import traceback
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence, Sized
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure

from helpers import canvas
from helpers.claims import ClaimError, Claims
from helpers.cycles import ForcedError, NotPeriodicError, zeros_on_the_way
from helpers.display import EDITED, picture, plain, say, show, show_equilibria, typeset
from helpers.equilibria import ContinuumWarning, Equilibria
from helpers.files import cells, folders, guard
from helpers.files.environment import AUDIT, IN_BATCH, load_audit, usual_values
from helpers.files.markdown import below_zero, departures, digits, literal, markdown_table, settings
from helpers.files.names import unknown
from helpers.files.page import OTHER_VALUES
from helpers.files.record import Record, as_json
from helpers.files.values import InputError
from helpers.judge import edited
from helpers.model import Model, Values
from helpers.plots import CUT, Plots
from helpers.simulate import IntegrationError, Trajectory

SLIDER_SECONDS = 0.5  # after which a slider shows its run as far as it got
NOT_THE_PAPERS = (
    "> **These are no longer the paper's equations:** they differ for {}. The prose below "
    "describes the paper's model: its derivations may stop or be wrong on this one, and no "
    "verdicts are given. To keep those, undo the edit and make it in a variant, as at the end of "
    "“Beyond the paper”. To batch your own equations, copy `examples/own_model.ipynb`."
)
DRAWABLE = 200  # decades, beyond which matplotlib overflows


def used_by(model: Model, values: Values) -> Values:
    """A reader may have edited a parameter out of the model."""
    return {name: v for name, v in values.items() if name in map(str, model.parameters)}


def check_given(model: Model, names: Collection[str], remedy: str) -> None:
    for symbol in model.parameters:
        if symbol.name not in [*names, "t"]:
            raise InputError(f"there is no value for the parameter {symbol}: {remedy}")


def equilibria_if_exact(model: Model, values: Values) -> Equilibria:
    try:
        return model.equilibria(used_by(model, values))
    except ValueError as error:
        none = Equilibria()
        none.why_unknown = error
        return none


@lru_cache
def as_text(rate: Any) -> str:
    """Kept, as every run carries its rates, and SymPy is slow to print them."""
    return str(rate)


def solved(model: Model, own: Values, change: Values) -> Trajectory:
    """As far as the solution goes, with a remark if that is not to the end."""
    values = {**own, **change}
    if isinstance(values["initial"], Sized) and len(values["initial"]) != len(model.states):
        states = ", ".join(map(str, model.states))
        raise InputError(f"the model has the states {states}: give `initial` a number for each")
    try:
        path = model.simulate(used_by(model, values), values["initial"], values["t_end"])
    except IntegrationError as error:
        named = dict(used_by(model, change))
        if not np.array_equal(values["initial"], own["initial"]):
            named["initial"] = values["initial"]
        which = f"With {settings(named)}, the" if named else "The"
        drawable = np.logical_and.accumulate(error.partial.log10.max(axis=0) < DRAWABLE)
        remark = f"{which} curves end early, as {error}."
        path = replace(error.partial.part(drawable), remark=remark, stop=str(error))
    equilibria = partial(equilibria_if_exact, model, values)
    formulas = {str(state): as_text(rate) for state, rate in model.rates.items()}
    return replace(path, run_at=values, rates=formulas, find_equilibria=equilibria)


def long_run(
    model: Model, values: Values
) -> tuple[dict[str, Any], str, dict[str, float], BaseException | None]:
    """What a run does in the end, for results.json; why any is unknown; `below_zero`; the cause."""
    why = ""
    try:
        fate = model.long_run(used_by(model, values), values["initial"])
    except (ValueError, NotPeriodicError, IntegrationError) as error:
        if not (isinstance(error, NotPeriodicError) and error.others):
            times = getattr(getattr(error, "partial", error), "below_zero", {})
            why = f"The long run is unknown, as {error}."
            return {"kind": "unknown"}, why, times, error.__cause__ or error
        fate = error.others
        totals = ", ".join(s.name for s in model.states if s.name not in fate.levels["mean"])
        why = f"The long run leaves out {totals}, which only adds up."
    start = dict(zip(map(str, model.states), values["initial"]))
    times = zeros_on_the_way(fate, start, lambda end: solved(model, values, {"t_end": end}))
    return fate.levels, why, times, None


def findings(
    model: Model, values: Values, path: Trajectory, found: Equilibria, signed: Collection[str]
) -> dict[str, Any]:
    """What results.json keeps of a model, given its trajectory and its equilibria."""
    final = {} if path.remark else path.final
    fate, why, later, cause = long_run(model, values)
    times = later | path.below_zero
    times = {s: times[s] for s in sorted(times, key=times.__getitem__) if s not in signed}
    reasons = {"equilibria": found.why_unknown, "final_state": path.remark, "long_run": why}
    return {
        "equilibria": as_json(list(map(vars, found)), 12),
        "continua": [[f"{e.lhs} = 0" for e in part] for part in found.continua],
        **as_json({"final_state": final, "long_run": fate, "below_zero": times}, 9),
        "unavailable": {key: str(why) for key, why in reasons.items() if why},
        "stop": path.stop or (str(cause) if isinstance(cause, IntegrationError) else ""),
        "depends_on_time": isinstance(cause, ForcedError),
        "rates": path.rates,
    }


class Run:
    """Checks the parameters cell, collects figures and tables, and writes them in `finish`.

    `roles` names each state, and `published` holds a paper's values. Without it, the first cell
    alone says which parameters there are, and needs no `audit`. Values are non-negative, but for
    the names listed in `positive` or `signed`. The command line reads those two, `paper` and
    `published` from the notebook without running it, so write them out as plain values.
    """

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
            self._slip(f"`positive` or `signed`, in Run(...), has an {unknown(name, like)}")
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
        self.plots = Plots(roles, time, amount, names or {}, signed_states)

        # Copies, as a notebook can change what it is handed.
        self._paper = paper
        self._published = dict(published)
        self._values = deepcopy(values)
        self._record = Record(paper, title, self._values)
        self._variables: Any = variables
        self._examined: Model | None = None
        self._guard = guard.new_run()
        warnings.simplefilter("ignore", ContinuumWarning)  # the tables of equilibria say it
        if self._is_paper and (others := departures(values, published, usual_values(paper))):
            self._record.results["departures"] = others
            say(f"> {OTHER_VALUES.format(literal(others))}")

    def others(self, *varied: str) -> dict[str, Any]:
        """This run's values, less those that a figure varies."""
        return {name: value for name, value in self.parameters.items() if name not in varied}

    def inputs(self, parameters: Mapping[str, Any], t_end: Any = None) -> str:
        """All the values behind a figure, for a caption."""
        start = f"; from {digits(self.initial)} to time {digits(t_end or self.t_end)}"
        return digits(parameters) + start

    def simulate(self, model: Model, change: Values | None = None) -> Trajectory:
        """A trajectory for a figure, at this run's values with a change.

        The change may name `initial`, `t_end` and a variant's new parameters. A solution that
        cannot be continued is followed as far as it goes, and the figure's caption says why.
        """
        names = [*self._values, *map(str, model.parameters), *model.spare]
        if strange := [unknown(name, names) for name in change or {} if name not in names]:
            raise InputError("\n".join(strange))
        return solved(model, self._values, dict(change or {}))

    def equilibria(self, model: Model) -> None:
        """Show every real equilibrium at this run's values, under the paper's names."""
        show_equilibria(equilibria_if_exact(model, self._values), self.plots.name)

    def figure(
        self, figure: Figure, name: str | int, caption: str, change: Values | None = None
    ) -> None:
        """Keep and show a figure: the paper's, by its number, or one of ours, by a name.

        The caption goes on to name those of the values in `change` that are not this run's own,
        and that hold for every run in the figure.
        """
        if not canvas.IS_DRAWING:
            return
        numbered = str(name)[0].isdigit()
        stem = f"figure_{name}".replace(".", "_") if numbered else f"extra_{name}"
        label = f"Figure {name}" if numbered else str(name).replace("_", " ").capitalize()
        files = canvas.render(figure, ["png", "pdf"] if numbered or self.pdf else ["png"])
        self._record.files |= {f"{stem}.{kind}": content for kind, content in files.items()}
        picture(files["png"], label)
        runs = getattr(figure, "runs", [])
        sentences = [caption, *self._here(change or {}, runs), *getattr(figure, "remarks", [])]
        self._caption(f"{stem}.png", label, " ".join(sentences))
        for path in runs:
            if path.rates and path.rates != self._record.results.get("rates"):
                variant = {"rates": path.rates, "values": digits(change or {}, 12)}
                self._record.outputs[f"{stem}.png"]["variant"] = variant

    def table(self, number: int, caption: str, header: Sequence[str], rows: Iterable[Any]) -> None:
        """Keep and show one of the paper's tables. Formulas are typeset, but not in its CSV."""
        rows = list(map(list, rows))
        file = f"table_{number}.csv"
        self._record.files[file] = folders.to_csv([header, *(map(plain, row) for row in rows)])
        self._caption(file, f"Table {number}", caption)
        shown = markdown_table(header, (map(typeset, row) for row in rows))
        say(shown)
        self._record.outputs[file]["typeset"] = shown

    def examine(self, model: Model, table: bool = True) -> None:
        """Keep the equilibria, the trajectory and the long run at this run's values, and show them.

        Without `table` only the trajectory is shown, as an essay comes to equilibria later.
        """
        self._check_values()
        self._check_model(model)
        if self._guard.is_by_hand:
            names = {name for name, value in self._variables.items() if value is model}
            self._guard.examine(model.rates, {name for name in names if name[0] != "_"})
            if self._examined and self._examined.rates != model.rates:
                self._forget_results()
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
        if not path.remark and CUT not in figure.remarks:
            caption += f" They end at {settings(path.final, 4)}."
        self.figure(figure, "this_run", caption)

    def variant(self, model: Model, change: Values, log: bool = False) -> None:
        """Show a model of one's own beside the one examined: its new rates, run and equilibria.

        `change` holds the values of its new parameters, and any others that differ in both runs.
        """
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
        paths = {name: solved(one, self._values, change) for name, one in models.items()}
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
        self._check_values()
        verdicts = self.claims.results()
        folder, passed = self._record.choose_folder(
            self.folder, verdicts, is_sent=self._is_sent, is_by_hand=self._guard.is_by_hand
        )
        for other, more in passed.items():
            say(f"“{literal(other.name)}” is left as it is, as it has {', '.join(more)}.")
        self._record.write(folder, verdicts)
        place = f"in the folder “{literal(folder.as_posix())}”"
        say(f"This run's files are {'beside this notebook' if AUDIT in os.environ else place}.")

    def explore(self, model: Model, change: Values | None = None) -> None:
        """Show a slider for each parameter, and the run that they give. Nothing of it is kept.

        For a variant, `change` is as in `variant`.
        """
        if not cells.has_reader():
            return say("*Run this notebook in JupyterLab, and the sliders appear here.*")
        from helpers.explore import panel  # only here, as ipywidgets is slow to import

        values = {**self._values, **(change or {})}
        hasty = partial(solved, Model(model.rates, seconds=SLIDER_SECONDS), values)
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
        self.claims.audited = None

    def _slip(self, message: str) -> None:
        """A notebook with `published` could always run with it, so there it is only a notice."""
        if not self._is_paper:
            raise InputError(message)
        say(f"> {literal(message)}")

    def _check_model(self, model: Model) -> None:
        check_given(model, self._values, self._remedy)
        states = list(map(str, model.states))
        complaint = (
            f"the model has the states {', '.join(states)}: give each one a role, in Run(...), and "
            "a number in `initial`, in the first cell"
        )
        if len(states) != len(self.initial):
            raise InputError(complaint)
        if {*states} != {*self.plots.roles}:
            self._slip(complaint)
        for name in (name for name in self.parameters if name not in map(str, model.parameters)):
            if not self._is_paper and type(self._variables[name]) in (int, float):
                say(f"> {literal(name)} is no symbol. If a rate holds it, add it to `sp.symbols`.")

    def _caption(self, file: str, label: str, caption: str) -> None:
        self._check_values()
        self._record.outputs[file] = {"file": file, "label": label, "caption": caption}
        say(f"**{label}.** {caption}")

    def _here(self, change: Values, runs: list[Trajectory]) -> list[str]:
        """A sentence on the values that are not this run's own. The axis shows `t_end`."""
        differing = {k: v for k, v in change.items() if k != "t_end" and v != self._values.get(k)}
        for used in (path.run_at for path in runs):
            differing = {k: v for k, v in differing.items() if np.array_equal(used.get(k, v), v)}
        words = settings(differing).replace("initial =", "the start is")
        return [f"Here {words}."] if differing else []

    def _check_values(self) -> None:
        now = self.parameters | {"initial": self.initial, "t_end": self.t_end, "audit": self.audit}
        if changed := [name for name in self._values if now.get(name) != self._values[name]]:
            raise guard.StaleError(
                f"{', '.join(changed)} changed after the run began: set it in the parameters cell, "
                "and run all cells."
            )
