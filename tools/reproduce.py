"""The last step of `make`: does a fresh run agree with figures/ as it was last committed?"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

from agreement import Files, agree, reasons

from helpers.cli import papers, report
from helpers.inputs.values import InputError
from helpers.store import folders
from helpers.store.exchange import with_parents
from helpers.store.page import page
from helpers.text.markdown import listed

Tree = dict[str, Files]  # by folder; the report is in ""


def stored(folder: Path) -> Files:
    """The files that we wrote there."""
    names = folders.manifest(folder)["files"]
    return {name: (folder / name).read_bytes() for name in names if (folder / name).exists()}


def tree(folder: Path) -> Tree:
    inner = {path.parent.name: stored(path.parent) for path in folder.glob(f"*/{folders.MANIFEST}")}
    return inner | {"": stored(folder)}


def git(folder: Path, *words: str) -> bytes:
    return subprocess.run(["git", *words], cwd=folder, capture_output=True, check=True).stdout


def check_out(folder: Path, copy: Path) -> str:
    """Copy a folder from git's last commit; or say why git cannot give all of it."""
    try:
        names = git(folder.parent, "ls-tree", "-rz", "--name-only", "HEAD", f"{folder.name}/")
        for name in os.fsdecode(names).split("\0")[:-1]:
            content = git(folder.parent, "cat-file", "--filters", f"HEAD:./{name}")
            with_parents(copy.parent / name).write_bytes(content)
    except FileNotFoundError:
        return "git is not installed"
    except subprocess.CalledProcessError as error:
        first_line = os.fsdecode(error.stderr).partition("\n")[0]
        return f"git says “{first_line}”"
    for inner in [copy, *sorted(path.parent for path in copy.glob(f"*/{folders.MANIFEST}"))]:
        for name in folders.manifest(inner)["files"] or [folders.MANIFEST]:
            if not (inner / name).exists():
                lacking = (inner / name).relative_to(copy.parent)
                return f"git's last commit lacks {lacking} (what it holds is compared with it)"
    return ""


def baseline(folder: Path) -> tuple[Tree, str]:
    """The folder as last committed; what git cannot give as it was first found; and why.

    As `make` writes in the folder, a copy of the baseline is kept beside it.
    """
    kept = folder.with_name(f".{folder.name}-as-found")
    with tempfile.TemporaryDirectory(prefix=kept.name, dir=folder.parent) as scratch:
        copy = Path(scratch, folder.name)
        copy.mkdir()
        if why_not_git := check_out(folder, copy):
            folder.mkdir(exist_ok=True)
            found = shutil.copytree(kept if kept.exists() else folder, Path(scratch, "found"))
            copy = shutil.copytree(copy, found, dirs_exist_ok=True)
        if kept.exists():
            kept.rename(Path(scratch, "earlier"))
        copy.rename(kept)
    return tree(kept), why_not_git


def renew(folder: Path, files: Files) -> None:
    """Make these our files in a folder."""
    if stored(folder) != files or folders.changed(folder, files):
        folders.publish(folder, files)


def compare(run: Path, target: Path) -> Iterator[str]:
    """The lines to print. All of the run is read and checked before anything is written."""
    names = [paper.name for paper in papers.bundled(aloud=True)]
    found = {name: folders.read_results(run / name) for name in names}
    fresh: Tree = {name: stored(run / name) for name in names}
    for name in names:
        fresh[name].pop(f"{name}.ipynb", None)
        essay = quote(f"../../notebooks/{name}.ipynb")
        fresh[name][folders.README] = page(found[name], fresh[name].__getitem__, essay)
    fresh[""] = {folders.README: report.findings_page(run, found)}
    for name, files in fresh.items():
        folders.check_free(target / name, files)
    published, why_not_git = baseline(target)

    differs = []
    for name in fresh | published:
        old, new = published.get(name, {}), fresh.get(name, {})
        same = [file for file in new if file in old and agree(file, old[file], new[file])]
        if differing := sorted({*old, *new} - {*same}):
            differs.append(name or "the report")
            yield f"{differs[-1]}:"
            yield from (f"  {reason}" for reason in reasons(old, new, differing))
        if new:
            # What agrees keeps its published bytes, unless this run's were put there on purpose.
            present = stored(target / name)
            kept = {file: old[file] for file in same if present.get(file) != new[file]}
            renew(target / name, {**new, **kept})

    basis = f"as first found, since {why_not_git}" if why_not_git else "as last committed"
    if differs:
        yield f"Differs: {listed(differs)}, from {target}/ {basis}. It now holds this run."
    else:
        count = sum(len(results["claims"]) for results in found.values())
        everything = f"all {count} verdicts, and every number and picture"
        yield f"Reproduced: {everything} in {target}/ {basis}."


if __name__ == "__main__":
    try:
        with folders.exclusive(run := Path(sys.argv[1])):
            print(*compare(run, Path(sys.argv[2])), sep="\n")
    except (InputError, OSError) as error:
        sys.exit(f"predprey: {error}")
