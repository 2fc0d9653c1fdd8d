"""The last step of `make`: does a fresh run agree with figures/ as it was last committed?"""

import io
import secrets
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from helpers.cli import papers, report
from helpers.cli.agreement import Files, agree, reasons
from helpers.files import folders
from helpers.files.exchange import with_parents
from helpers.files.markdown import listed
from helpers.files.values import InputError

Tree = dict[str, Files]  # by folder; the report is in ""


def stored(folder: Path) -> Files:
    """The files that we wrote there."""
    names = folders.manifest(folder)["files"]
    return {name: (folder / name).read_bytes() for name in names if (folder / name).exists()}


def tree(folder: Path) -> Tree:
    inner = {path.parent.name: stored(path.parent) for path in folder.glob(f"*/{folders.MANIFEST}")}
    return inner | {"": stored(folder)}


def committed(folder: Path) -> Tree:
    """The folder in git's last commit. It is empty if there is no git, or git has none."""
    command = ["git", "-C", str(folder.parent), "archive", "HEAD", "--", folder.name]
    with tempfile.TemporaryDirectory() as scratch:
        try:
            archive = subprocess.run(command, capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            return {}
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            for member in files:
                if member.isfile() and (file := files.extractfile(member)):
                    with_parents(Path(scratch, member.name)).write_bytes(file.read())
        return tree(Path(scratch, folder.name))


def renew(folder: Path, files: Files, held: Files, attic: Path) -> None:
    """Make these our files in a folder. One that goes is kept in the attic, unless git has it."""
    present = stored(folder)
    for name, data in present.items():
        if data not in (files.get(name), held.get(name)):
            with_parents(attic / name).write_bytes(data)
    if present != files:
        changed = {name: data for name, data in files.items() if data != present.get(name)}
        folders.publish(folder, changed, keep=files)


def compare(run: Path, target: Path) -> Iterator[str]:
    """The lines to print. All of the run is read and checked before anything is written."""
    names = [paper.name for paper in papers.bundled(aloud=True)]
    found = {name: folders.read_results(run / name) for name in names}
    fresh: Tree = {name: stored(run / name) for name in names}
    for name in names:
        fresh[name].pop(f"{name}.ipynb", None)
    fresh[""] = {folders.README: report.findings_page(run, found)}
    for name, files in fresh.items():
        folders.check_free(target / name, files)
    held = committed(target)
    published = held or tree(target)
    attic = run.with_name(f"replaced-{time.strftime('%Y-%m-%d-%H%M%S')}-{secrets.token_hex(2)}")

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
            renew(target / name, {**new, **kept}, held.get(name, {}), attic / name)

    if attic.exists():
        yield f"What was replaced in {target}/, and is not in git, is kept in {attic}."
    basis = "as last committed" if held else "as it stood, since git has no commit of it"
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
