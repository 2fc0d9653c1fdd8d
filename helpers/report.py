"""The README of a run: a captioned gallery, made from each paper's `results.json`."""

import csv
from pathlib import Path
from typing import Any
from urllib.parse import quote

from helpers import outputs, papers
from helpers.text import literal, markdown_table

Results = dict[str, dict[str, Any]]  # by the name of the folder


def collect(run: Path) -> Results:
    """The complete results in the folders of a run, in reading order."""
    order = {paper.name: i for i, paper in enumerate(papers.bundled())}
    folders = [path.parent for path in run.glob(f"*/{outputs.RESULTS}")]
    folders.sort(key=lambda folder: (order.get(folder.name, len(order)), folder.name))
    return {folder.name: outputs.read_results(folder) for folder in folders}


def gallery(folder: Path, results: dict[str, Any]) -> list[str]:
    parts = [f"## {literal(results.get('title', folder.name))}"]
    for item in results.get("outputs", []):
        link = quote(f"{folder.name}/{item['file']}")
        caption = f"**[{item['label']}]({link}).** {item['caption']}"
        if link.endswith(".csv"):
            header, *rows = csv.reader((folder / item["file"]).read_text("utf-8").splitlines())
            cells = [[literal(cell.removeprefix("'")) for cell in row] for row in rows]
            parts += [caption, markdown_table(header, cells)]
        else:
            parts += [f"![{item['label']}]({link})", caption]
    return parts


def write_report(run: Path) -> None:
    found = collect(run)
    parts = [
        "# Results",
        "Generated from the notebooks. The figures are rebuilt from each paper's equations, "
        "captions and prose; none has been compared with the original image.",
    ]
    for name, results in found.items():
        parts += gallery(run / name, results)
    outputs.publish(run, {"README.md": "\n\n".join(parts).encode() + b"\n"}, keep=True)
