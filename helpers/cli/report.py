"""The README of a run: verdicts, findings and a captioned gallery, from each `results.json`."""

import csv
from pathlib import Path
from typing import Any
from urllib.parse import quote

from helpers.cli import papers
from helpers.files import folders
from helpers.files.markdown import MARKS, literal, markdown_table

Results = dict[str, dict[str, Any]]  # by the name of the folder
CAVEAT = (
    "The copies of the papers used are text conversions without images. So a misprint may be the "
    "copy's, and each figure is rebuilt from equations, captions and prose, never compared with "
    "the original. The choice and wording of the claims are model-made; the verdicts are computed."
)


def is_ours(path: Path) -> bool:
    """Other programs write a results.json too. A copy of ours may have lost its manifest."""
    return path.name in folders.manifest(path.parent)["files"] or b'"paper"' in path.read_bytes()


def collect(run: Path) -> Results:
    """The complete results in the folders of a run, in reading order."""
    order = {paper.name: i for i, paper in enumerate(papers.bundled())}
    paths = run.glob(f"*/{folders.RESULTS}")
    ours = [path.parent for path in paths if is_ours(path)]
    ours.sort(key=lambda folder: (order.get(folder.name, len(order)), folder.name))
    return {folder.name: folders.read_results(folder) for folder in ours}


def verdict_table(found: Results) -> str:
    rows = []
    for name, results in found.items():
        verdicts = [claim["verdict"] for claim in results["claims"]]
        rows.append(
            [literal(results.get("title", name)), *map(verdicts.count, MARKS), len(verdicts)]
        )
    return markdown_table(["paper", *MARKS, "claims"], rows)


def overview(found: Results) -> list[str]:
    """The verdicts and chief findings of the papers that were audited."""
    if not (audited := {name: results for name, results in found.items() if results.get("claims")}):
        return []
    parts = [verdict_table(audited), CAVEAT]
    for name, results in audited.items():
        chief = [claim for claim in results["claims"] if "finding" in claim]
        lines = [
            f"- *{literal(c['where'])}.* {literal(c['finding'])} (Paper's claim: {c['verdict']}.)"
            for c in chief
        ]
        parts += [f"**{literal(results.get('title', name))}**", "\n".join(lines)] if chief else []
    return parts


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
    parts = ["# Results", *(overview(found) or [CAVEAT])]
    for name, results in found.items():
        parts += gallery(run / name, results)
    folders.publish(run, {"README.md": "\n\n".join(parts).encode() + b"\n"}, keep=True)
