"""The last step of `make`: does a fresh run agree with figures/? What does not is written there."""

import io
import json
import math
import re
import sys
from pathlib import Path
from typing import Any

from PIL import Image, ImageChops, ImageFilter
from pypdfium2 import PdfDocument, PdfiumError

from helpers.cli import papers, report
from helpers.files import folders
from helpers.files.values import InputError

NUMBER = re.compile(r"(\d+\.?\d*(?:e[+-]?\d+)?)")
TOLERANCE = 1e-6  # of a number's value
BLUR, SHADES = 2, 32  # pixels to each side that are averaged; and by how much of 255 that may vary


def same_text(old: str, new: str) -> bool:
    one, other = NUMBER.split(old), NUMBER.split(new)
    pairs = zip(map(float, one[1::2]), map(float, other[1::2]))
    return one[::2] == other[::2] and all(math.isclose(*p, rel_tol=TOLERANCE) for p in pairs)


def blurred(data: bytes) -> Image.Image:
    is_pdf = data.startswith(b"%PDF")
    picture = PdfDocument(data)[0].render(1.4).to_pil() if is_pdf else Image.open(io.BytesIO(data))
    return picture.convert("RGB").filter(ImageFilter.BoxBlur(BLUR))


def parts(data: bytes) -> dict[str, Any]:
    """Those of a results.json. The versions of the libraries are no result."""
    results = json.loads(data)
    verdicts = {f"verdict {claim['id']}": claim["verdict"] for claim in results["claims"]}
    return verdicts | {
        key: json.dumps(results[key], sort_keys=True) for key in results if key != "versions"
    }


def difference(stored: Path, new: bytes) -> str:
    """What to call a file that does not agree with its new contents; or else nothing."""
    try:
        if (old := stored.read_bytes()) == new:
            return ""
        if stored.suffix in (".png", ".pdf"):
            a, b = blurred(old), blurred(new)
            is_same = a.size == b.size and max(ImageChops.difference(a, b).tobytes()) <= SHADES
            return "" if is_same else stored.name
        if stored.name != folders.RESULTS:
            return "" if same_text(old.decode(), new.decode()) else stored.name
        was, now = parts(old), parts(new)
        keys = [key for key in now | was if not same_text(was.get(key, ""), now.get(key, ""))]
        return f"{stored.name} ({', '.join(keys)})" if keys else ""
    except (OSError, ValueError, LookupError, TypeError, PdfiumError):
        return f"{stored.name} ({'unreadable' if stored.exists() else 'missing'})"


def renew(folder: Path, files: dict[str, bytes]) -> list[str]:
    """Write those that do not agree, remove any others of ours, and say which."""
    found = {name: difference(folder / name, data) for name, data in files.items()}
    stale = [f"{name} (removed)" for name in folders.manifest(folder)["files"] if name not in files]
    if said := [*filter(None, found.values()), *stale]:
        folders.publish(folder, {name: files[name] for name in files if found[name]}, keep=files)
    return said


def compare(run: Path, target: Path) -> str:
    """The closing line. All of the run is read and checked before anything is written."""
    fresh = {}
    count = 0
    for name in (paper.name for paper in papers.bundled()):
        count += len(folders.read_results(run / name)["claims"])
        names = [n for n in folders.manifest(run / name)["files"] if not n.endswith(".ipynb")]
        fresh[name] = {n: (run / name / n).read_bytes() for n in names}
        folders.check_free(target / name, names)
    folders.check_free(target, [folders.README])
    found = {name: renew(target / name, files) for name, files in fresh.items()}
    found["the report"] = renew(target, {folders.README: report.report(target, {})})
    if said := [f"{name}: {', '.join(files)}" for name, files in found.items() if files]:
        return f"Differs: {'; '.join(said)}. Those files in {target}/ are now this run's."
    return f"Reproduced: all {count} verdicts, and every number and picture in {target}/."


if __name__ == "__main__":
    try:
        with folders.exclusive(run := Path(sys.argv[1])):
            print(compare(run, Path(sys.argv[2])))
    except (InputError, OSError) as error:
        sys.exit(f"predprey: {error}")
