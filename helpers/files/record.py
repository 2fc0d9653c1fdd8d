"""What a run gathers as it goes, and writes to its folder at the end."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from helpers.files import folders, sbml
from helpers.files.markdown import rounded
from helpers.files.page import page

LIBRARIES = {name: name for name in ["numpy", "scipy", "sympy", "matplotlib"]}
LIBRARIES["python-flint"] = "flint"


def as_json(equilibrium: Any) -> dict[str, Any]:
    return {
        "state": {name: rounded(value) for name, value in equilibrium.state.items()},
        "feasible": equilibrium.feasible,
        "stability": equilibrium.stability,
        "eigenvalues": [[rounded(v.real), rounded(v.imag)] for v in equilibrium.eigenvalues],
    }


def to_nine_digits(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: to_nine_digits(item) for key, item in value.items()}
    return value if isinstance(value, str) else rounded(value, 9)


class Record:
    """`results` grows into results.json, and `files` holds the contents of all the others."""

    def __init__(self, paper: str, title: str, parameters: Mapping[str, Any]) -> None:
        self.results: dict[str, Any] = {"format": folders.FORMAT, "paper": paper, "title": title}
        self.results["parameters"] = parameters
        self.files: dict[str, bytes] = {}
        self.outputs: dict[str, dict[str, str]] = {}  # the figures and tables, by file

    def examined(self, found: Any, final: Any, fate: Any, unavailable: Mapping[str, str]) -> None:
        """`unavailable` says, under the key that is left empty, why it is."""
        self.results |= {
            "equilibria": list(map(as_json, found)),
            "continua": [[f"{e.lhs} = 0" for e in part] for part in found.continua],
            "final_state": to_nine_digits(final),
            "long_run": to_nine_digits(fate),
            "unavailable": {key: why for key, why in unavailable.items() if why},
        }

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
        labels = [o["label"] for o in stored.get("outputs", []) if o["file"] not in self.outputs]
        return labels + ["verdicts"] * bool(stored.get("claims") and not verdicts["claims"])

    def write(self, folder: Path, verdicts: Mapping[str, Any]) -> None:
        versions = {name: __import__(home).__version__ for name, home in LIBRARIES.items()}
        outputs = list(self.outputs.values())
        results = {**self.results, "versions": versions, "outputs": outputs, **verdicts}
        readme = page(results, self.files.__getitem__)
        summing_up = {folders.README: readme, folders.RESULTS: folders.to_json(results)}
        folders.publish(folder, self.files | summing_up)
