"""What a run gathers as it goes, and writes to its folder at the end."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from helpers.store import folders, sbml
from helpers.store.page import page, variants
from helpers.text.markdown import rounded

OTHER_MODEL = "equations that are not known to be this run's"  # for results that name none
OTHER_VARIANT = "another variant"
LIBRARIES = {name: name for name in ["numpy", "scipy", "sympy", "matplotlib"]}
LIBRARIES["python-flint"] = "flint"


def as_json(value: Any, figures: int) -> Any:
    """With every number rounded, and a complex one as its two parts."""
    if isinstance(value, Mapping):
        return {key: as_json(item, figures) for key, item in value.items()}
    if isinstance(value, list | tuple | complex):
        items = [value.real, value.imag] if isinstance(value, complex) else value
        return [as_json(item, figures) for item in items]
    return value if isinstance(value, str | bool) else rounded(value, figures)


class Record:
    """`results` grows into results.json, and `files` holds the contents of all the others."""

    def __init__(self, paper: str, title: str, parameters: Mapping[str, Any]) -> None:
        self.results: dict[str, Any] = {"format": folders.FORMAT, "paper": paper, "title": title}
        self.results["parameters"] = parameters
        self.files: dict[str, bytes] = {}
        self.outputs: dict[str, dict[str, Any]] = {}  # the figures and tables, by file
        self.models: dict[str, list[dict[str, Any]]] = {}  # the rates and values that each shows

    def described(self, file: str) -> dict[str, Any]:
        """A figure or table, with the equations in it that are not the run's."""
        own = self.results.get("rates")
        others = [model for model in self.models.get(file, []) if model["rates"] != own]
        named = {"variant": others[-1]} if others else {}
        return self.outputs[file] | named | ({"more_variants": others[:-1]} if others[1:] else {})

    def export(self, rates: Mapping[Any, Any], values: Mapping[str, float], start: Any) -> None:
        """Keep the model that was examined as SBML; or else the reason why that cannot be."""
        try:
            self.files[folders.MODEL] = sbml.document(self.results["title"], rates, values, start)
        except ValueError as error:
            self.files.pop(folders.MODEL, None)
            self.results["unavailable"]["model"] = f"There is no {folders.MODEL}: {error}."

    def choose_folder(
        self, first: Path, verdicts: Mapping[str, Any], *, is_sent: bool, is_by_hand: bool
    ) -> tuple[Path, dict[Path, list[str]]]:
        """Where to write; and the folders passed over, each with what it would have lost.

        A run replaces what is in the folder that it was sent to. But cells that are run by hand
        may have been skipped, so at the same values they are held to the rule for any other
        folder: it must hold nothing that this run lacks.
        """
        if not (first / folders.RESULTS).is_file():
            return first, {}
        has_same_values = (
            folders.read_results(first).get("parameters") == self.results["parameters"]
        )
        if is_sent and not (is_by_hand and has_same_values):
            return first, {}
        passed: dict[Path, list[str]] = {}
        folder = first
        while os.path.lexists(folder) and (more := self.lacking(folder, verdicts)):
            passed[folder] = more
            folder = Path(f"{first}-{len(passed) + 1}")
        return folder, passed

    def lacking(self, folder: Path, verdicts: Mapping[str, Any]) -> list[str]:
        """What is stored there, and this run lacks."""
        try:
            stored = folders.read_results(folder)
        except (OSError, ValueError):
            return ["other files"]
        if any(stored.get(key) != self.results[key] for key in ("paper", "title", "parameters")):
            return ["another run"]
        if stored.get("rates") != self.results.get("rates"):
            return ["other equations" if "rates" in stored else OTHER_MODEL]
        labels = []
        for output in stored.get("outputs", []):
            if output["file"] not in self.outputs:
                labels.append(output["label"])
            elif variants(output) != variants(self.described(output["file"])):
                labels.append(OTHER_VARIANT if variants(output) else OTHER_MODEL)
        if stored.get("claims") and not verdicts["claims"]:
            labels.append("verdicts")
        return list(dict.fromkeys(labels))

    def write(self, folder: Path, verdicts: Mapping[str, Any]) -> None:
        versions = {name: __import__(home).__version__ for name, home in LIBRARIES.items()}
        outputs = list(map(self.described, self.outputs))
        results = {**self.results, "versions": versions, "outputs": outputs, **verdicts}
        readme = page(results, self.files.__getitem__)
        summing_up = {folders.README: readme, folders.RESULTS: folders.to_json(results)}
        folders.publish(folder, self.files | summing_up)
