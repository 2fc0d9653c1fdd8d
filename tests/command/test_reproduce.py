"""The last step of `make`: rounding passes, and nothing else does."""

import io
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from harness import NAMES, ROOT, contents
from PIL import Image

from helpers.cli import reproduce
from helpers.files import folders

LYIMO, DIVYA = Path("figures/lyimo_et_al"), Path("figures/divya_kavitha")


@pytest.fixture(autouse=True)
def a_run_and_the_figures(away_from_the_checkout):
    for copy in "run", "figures":
        shutil.copytree(ROOT / "figures", copy)


def written():
    """The closing line, and the files that were written on the way to it."""
    before = {path: path.stat().st_ino for path in Path("figures").rglob("[!.]*.*")}
    line = reproduce.compare(Path("run"), Path("figures"))
    after = Path("figures").rglob("[!.]*.*")
    return line, {path for path in after if path.stat().st_ino != before.get(path)}


def change_results(change):
    results = json.loads((LYIMO / "results.json").read_bytes())
    change(results)
    (LYIMO / "results.json").write_bytes(folders.to_json(results))


def scaled(factor):
    return lambda results: results["final_state"].update(x1=results["final_state"]["x1"] * factor)


def test_rounding_and_other_versions_pass_and_no_file_is_touched():
    change_results(scaled(1 + 1e-7))
    change_results(lambda results: results["versions"].update(numpy="3.0"))
    pixels = np.array(Image.open(DIVYA / "figure_1.png").convert("RGB"), int)
    noise = np.random.default_rng(0).integers(-43, 44, pixels.shape) * (pixels < 255)
    Image.fromarray(np.clip(pixels + noise, 0, 255).astype("uint8")).save(DIVYA / "figure_1.png")
    with (DIVYA / "figure_1.pdf").open("ab") as file:
        file.write(b"\n")
    line, files = written()
    assert line.startswith("Reproduced: ") and not files
    assert f"\n{line}\n" in (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("change", "what"),
    [
        (scaled(1 + 3e-6), "final_state"),
        (lambda results: results["equilibria"].pop(), "equilibria"),
        (lambda r: r["claims"][0].update(verdict="close"), "verdict assumption-iii:1, claims"),
        (lambda results: results.clear(), "unreadable"),
    ],
)
def test_a_number_or_verdict_that_differs_is_named_and_written(change, what):
    change_results(change)
    line, files = written()
    assert line.startswith(f"Differs: lyimo_et_al: results.json ({what}). ")
    assert files == {LYIMO / "results.json"} and contents("figures") == contents("run")


@pytest.mark.parametrize("kind", ["png", "pdf"])
def test_a_figure_that_looks_alike_does_not_pass(kind):
    shutil.copy(DIVYA / f"figure_1.{kind}", DIVYA / f"figure_2.{kind}")
    line, files = written()
    assert line.startswith(f"Differs: divya_kavitha: figure_2.{kind}. ")
    assert files == {DIVYA / f"figure_2.{kind}"}


def test_nor_does_a_region_in_the_nearest_other_colour():
    pixels = np.array(Image.open(file := LYIMO / "extra_stability_map.png").convert("RGB"))
    pixels[(pixels == (0xA6, 0xD3, 0xEE)).all(axis=-1)] = 0xBB
    Image.fromarray(pixels).save(new := io.BytesIO(), "png")
    assert reproduce.difference(file, new.getvalue()) == file.name


def test_what_is_missing_damaged_or_left_over_is_named():
    (DIVYA / "table_1.csv").write_text("parameter\n")
    (LYIMO / "figure_1.pdf").write_bytes(b"%PDF")
    Path("figures/README.md").unlink()
    folders.publish(LYIMO, {"extra_old.png": b""}, keep=True)
    assert written()[0].startswith(
        "Differs: lyimo_et_al: figure_1.pdf (unreadable), extra_old.png (removed); "
        "divya_kavitha: table_1.csv; the report: README.md (missing). "
    )
    assert contents("figures") == contents("run")


def test_an_incomplete_run_leaves_the_figures_as_they_were():
    before = contents("figures")
    Path("run", NAMES[0], "figure_1_1.png").write_bytes(b"changed")
    Path("run", NAMES[-1], "results.json").unlink()
    with pytest.raises(OSError):
        written()
    assert contents("figures") == before
