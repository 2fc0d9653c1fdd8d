"""What a run gathers as it goes, and writes to its folder at the end."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from helpers.files import folders
from helpers.files.markdown import rounded
from helpers.files.page import page

LIBRARIES = {
    "numpy": "numpy",
    "scipy": "scipy",
    "sympy": "sympy",
    "matplotlib": "matplotlib",
    "python-flint": "flint",
}


def as_json(equilibrium: Any) -> dict[str, Any]:
    return {
        "state": {name: rounded(value) for name, value in equilibrium.state.items()},
        "feasible": equilibrium.feasible,
        "stability": equilibrium.stability,
        "eigenvalues": [[rounded(v.real), rounded(v.imag)] for v in equilibrium.eigenvalues],
    }


class Record:
    """`results` grows into results.json, and `files` holds the contents of all the others."""

    def __init__(self, paper: str, title: str, parameters: Mapping[str, Any]) -> None:
        self.results: dict[str, Any] = {"format": folders.FORMAT, "paper": paper, "title": title}
        self.results["parameters"] = parameters
        self.files: dict[str, bytes] = {}
        self.outputs: dict[str, dict[str, str]] = {}  # the figures and tables, by file

    def examined(self, found: Any, final: Mapping[str, float], **unavailable: str) -> None:
        """`unavailable` says, under the key that is left empty, why it is."""
        self.results |= {
            "equilibria": list(map(as_json, found)),
            "continua": [[f"{e.lhs} = 0" for e in part] for part in found.continua],
            "final_state": {name: rounded(level, 9) for name, level in final.items()},
            "unavailable": {key: why for key, why in unavailable.items() if why},
        }

    def lacking(self, folder: Path) -> list[str]:
        """The figures and tables that a run with these values has stored there, and this lacks."""
        stored = folders.read_results(folder) if (folder / folders.RESULTS).is_file() else {}
        if stored.get("parameters") != self.results["parameters"]:
            return []
        return [o["label"] for o in stored.get("outputs", []) if o["file"] not in self.outputs]

    def write(self, folder: Path, verdicts: Mapping[str, Any]) -> None:
        versions = {name: __import__(home).__version__ for name, home in LIBRARIES.items()}
        results = {
            **self.results,
            "versions": versions,
            "outputs": [*self.outputs.values()],
            **verdicts,
        }
        readme = page(results, self.files.__getitem__)
        summing_up = {folders.README: readme, folders.RESULTS: folders.to_json(results)}
        folders.publish(folder, self.files | summing_up)
