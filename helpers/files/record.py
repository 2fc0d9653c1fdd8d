"""What a run gathers as it goes, and writes to its folder at the end."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from helpers.files import folders, sbml
from helpers.files.markdown import rounded
from helpers.files.page import page

OTHER_MODEL = "equations that are not known to be this run's"  # early releases stored none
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
        self.outputs: dict[str, dict[str, str]] = {}  # the figures and tables, by file

    def export(self, rates: Mapping[Any, Any], values: Mapping[str, float], start: Any) -> None:
        """Keep the model that was examined as SBML; or else the reason why that cannot be."""
        try:
            self.files[folders.MODEL] = sbml.document(self.results["title"], rates, values, start)
        except ValueError as error:
            self.files.pop(folders.MODEL, None)
            self.results["unavailable"]["model"] = f"There is no {folders.MODEL}: {error}."

    def lacking(self, folder: Path, verdicts: Mapping[str, Any]) -> list[str]:
        """What a run with these values has stored there, and this one lacks."""
        stored = folders.read_results(folder) if (folder / folders.RESULTS).is_file() else {}
        if stored.get("parameters") != self.results["parameters"]:
            return []
        if stored.get("rates") != self.results.get("rates"):
            return [OTHER_MODEL]
        labels = [o["label"] for o in stored.get("outputs", []) if o["file"] not in self.outputs]
        if stored.get("claims") and not verdicts["claims"]:
            labels.append("verdicts")
        return labels

    def write(self, folder: Path, verdicts: Mapping[str, Any]) -> None:
        versions = {name: __import__(home).__version__ for name, home in LIBRARIES.items()}
        outputs = list(self.outputs.values())
        results = {**self.results, "versions": versions, "outputs": outputs, **verdicts}
        readme = page(results, self.files.__getitem__)
        summing_up = {folders.README: readme, folders.RESULTS: folders.to_json(results)}
        folders.publish(folder, self.files | summing_up)
