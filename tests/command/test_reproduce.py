"""The last step of `make`: rounding passes, and nothing else does."""

import io
import json
import os
import shutil
import subprocess
from pathlib import Path

import agreement
import numpy as np
import pytest
import reproduce
from harness import EXAMPLE, NAMES, ROOT, contents, path_of
from PIL import Image, PngImagePlugin

from helpers import canvas, plots
from helpers.cli import main, papers
from helpers.store import folders

LYIMO, DIVYA = Path("run/lyimo_et_al"), Path("run/divya_kavitha")
pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="no git here")


def git(*words):
    line = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=no", *words]
    return subprocess.check_output(line, text=True)


@pytest.fixture(autouse=True)
def a_run_and_the_committed_figures(away_from_the_checkout):
    for copy in "run", "figures":
        shutil.copytree(ROOT / "figures", copy, ignore=shutil.ignore_patterns("*.lock"))
    git("init", "--quiet")
    Path(".git/info/exclude").write_text("*.lock\n")
    git("add", "figures")
    git("commit", "--quiet", "--message=Publish")


def make():
    return list(reproduce.compare(Path("run"), Path("figures")))


def changed():
    return git("status", "--porcelain", "figures").split()[1::2]


def kept():
    return list(Path("figures").rglob("*-kept-*"))


def change_results(change):
    results = json.loads((LYIMO / "results.json").read_bytes())
    change(results)
    (LYIMO / "results.json").write_bytes(folders.to_json(results))


def repainted(file, pixels):
    """With the same words."""
    words = PngImagePlugin.PngInfo()
    words.add_text("Keywords", Image.open(file).info["Keywords"])
    picture = Image.fromarray(np.clip(pixels, 0, 255).astype("uint8"))
    picture.save(new := io.BytesIO(), "png", pnginfo=words)
    return new.getvalue()


def scaled(factor):
    return lambda results: results["final_state"].update(y=results["final_state"]["y"] * factor)


def test_rounding_and_other_versions_pass_and_no_file_is_touched():
    change_results(scaled(1 + 1e-7))
    change_results(lambda results: results["versions"].update(numpy="3.0"))
    pixels = np.array(Image.open(DIVYA / "figure_1.png").convert("RGB"), int)
    noise = np.random.default_rng(0).integers(-43, 44, pixels.shape) * (pixels < 255)
    (DIVYA / "figure_1.png").write_bytes(repainted(DIVYA / "figure_1.png", pixels + noise))
    with (DIVYA / "figure_1.pdf").open("ab") as file:
        file.write(b"\n")
    [line] = make()
    assert line.startswith("Reproduced: ") and not changed() and not kept()
    assert f"\n{line}\n" in (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_change_differs_however_often_it_is_run_and_undoing_it_restores_the_figures():
    change_results(scaled(1 + 3e-6))
    first = make()
    assert first == make() and first[-1].startswith("Differs: lyimo_et_al, from figures/ as last")
    assert reproduce.tree(Path("figures")) == reproduce.tree(Path("run")) and not kept()
    change_results(scaled(1 / (1 + 2.9e-6)))
    assert make()[-1].startswith("Reproduced: ") and not changed()


def test_the_causes_come_first_and_the_files_last():
    def change(results):
        results["parameters"]["k1"] = 3e6
        results["rates"]["y"] = "-y"
        results["claims"][1].update(verdict="misprint")
        results["long_run"]["period"] *= 1.5
        results["final_state"]["y"] = -100

    before = folders.read_results(LYIMO)
    claim = before["claims"][1]
    change_results(change)
    assert make()[:6] == [
        "lyimo_et_al:",
        "  k1 is 3000000.0, and was 300",
        f"  the rate of y is -y, and was {before['rates']['y']}",
        f"  the verdict on {claim['id']} is misprint, and was {claim['verdict']}",
        "  the largest relative difference in a number: results.json, final_state y has -100, "
        f"and had {before['final_state']['y']}",
        "  files that differ: README.md, results.json",
    ]


@pytest.mark.one_quick
@pytest.mark.parametrize("part", ["equilibria", "claims", "outputs"])
def test_a_result_that_is_lost_does_not_pass(part):
    change_results(lambda results: results[part].pop())
    assert make()[-1].startswith("Differs: lyimo_et_al")


def test_a_new_result_does_not_pass():
    change_results(lambda results: results["final_state"].update(w=1))
    assert make()[-1].startswith("Differs: lyimo_et_al")


@pytest.mark.one_quick
@pytest.mark.parametrize("kind", ["png", "pdf"])
def test_a_figure_that_looks_alike_does_not_pass(kind):
    shutil.copy(DIVYA / f"figure_1.{kind}", DIVYA / f"figure_2.{kind}")
    assert make()[:2] == ["divya_kavitha:", f"  files that differ: figure_2.{kind}"]
    assert [Path(file).name for file in changed()] == [folders.MANIFEST, f"figure_2.{kind}"]


def test_nor_does_a_region_in_the_nearest_other_colour():
    pixels = np.array(Image.open(file := LYIMO / "extra_stability_map.png").convert("RGB"))
    pixels[(pixels == (0xA6, 0xD3, 0xEE)).all(axis=-1)] = 0xBB
    assert not agreement.agree(file.name, file.read_bytes(), repainted(file, pixels))


@pytest.mark.one_quick
@pytest.mark.parametrize("kind", ["png", "pdf"])
@pytest.mark.parametrize("where", ["legend", "title", "tick", "note"])
def test_nor_does_one_small_letter_though_rounding_in_a_curve_does(kind, where):
    def picture(name, error=0):
        words = dict.fromkeys(["legend", "title", "tick", "note"], "X₂") | {where: name}
        figure, ax = plots.panels()
        ax.plot([0, 1], [0.3, 0.7 + error], label=words["legend"])
        ax.set(title=words["title"], xticks=[0.5], xticklabels=[words["tick"]])
        ax.text(0.5, 0.4, words["note"])
        return canvas.render(figure, [kind])[kind]

    assert agreement.agree(f"a.{kind}", first := picture("X₂"), picture("X₂", 1e-5))
    assert not agreement.agree(f"a.{kind}", first, picture("X₃"))


def test_what_is_damaged_new_or_no_longer_made_is_named():
    (DIVYA / "figure_1.pdf").write_bytes(b"%PDF")
    (DIVYA / "table_1.csv").unlink()
    folders.publish(DIVYA, {"extra_new.png": b""}, keep=True)
    assert make()[1:4] == [
        "  files that differ: figure_1.pdf",
        "  new files: extra_new.png",
        "  files that are no longer made: table_1.csv",
    ]
    assert not Path("figures/divya_kavitha/table_1.csv").exists()


def test_a_note_written_into_a_page_is_kept_and_a_lost_file_comes_back(capsys):
    Path("figures/lyimo_et_al/README.md").write_text("my note")
    Path("figures/README.md").unlink()
    [line] = make()
    note = capsys.readouterr().err.split()[-1]
    assert line.startswith("Reproduced: ") and changed() == [note]
    assert Path(note).read_text() == "my note"


def test_a_picture_that_passes_can_still_be_renewed_by_copying_it():
    with (DIVYA / "figure_1.pdf").open("ab") as file:
        file.write(b"\n")
    shutil.copy(DIVYA / "figure_1.pdf", "figures/divya_kavitha")
    assert make()[0].startswith("Reproduced: ") and len(changed()) == 2 and not kept()


def commit_without(pattern):
    git("rm", "--quiet", "--cached", pattern)
    git("commit", "--quiet", "--message=Ignore some")


SILENCES = {
    "git is not installed": lambda patch: patch.setenv("PATH", ""),
    "dubious ownership": lambda patch: patch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1"),
    "not a git repository": lambda patch: patch.setenv("GIT_DIR", "none"),
    "commit lacks figures/divya_kavitha/figure_1.pdf": lambda patch: commit_without("*.pdf"),
    "commit lacks figures/.predprey.json": lambda patch: commit_without("figures/*"),
}


@pytest.mark.one_quick
@pytest.mark.parametrize("reason", SILENCES)
def test_where_git_cannot_answer_it_says_why_and_keeps_to_one_verdict(reason, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)  # which might call every owner safe
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    SILENCES[reason](monkeypatch)
    before = contents("figures")
    change_results(scaled(2))
    first = make()
    assert first == make() and reason in first[-1]
    assert first[-1].startswith("Differs: lyimo_et_al, from figures/ as first found, since ")
    change_results(scaled(1 / 2))
    line = make()[-1]
    assert line.startswith("Reproduced: ") and reason in line and contents("figures") == before


@pytest.mark.slow
def test_what_an_incomplete_commit_holds_is_compared_with_it_and_not_with_an_older_one():
    assert make()[-1].startswith("Reproduced: ")
    shutil.copy(DIVYA / "figure_1.png", "figures/lyimo_et_al/extra_this_run.png")
    git("rm", "--quiet", "figures/divya_kavitha/figure_1.pdf")
    git("commit", "--quiet", "--all", "--message=Somebody else's")
    first = make()
    assert first[-1].startswith("Differs: lyimo_et_al") and first[-1] == make()[-1]


def test_figures_that_make_has_changed_are_not_taken_as_found_once_git_is_gone(monkeypatch):
    change_results(scaled(2))
    make()
    monkeypatch.setenv("PATH", "")
    assert make()[-1].startswith("Differs: lyimo_et_al")


@pytest.mark.slow
def test_a_new_commit_is_the_new_baseline():
    change_results(scaled(2))
    make()
    git("commit", "--quiet", "--all", "--message=Publish again")
    assert make()[-1].endswith("as last committed.") and len(make()) == 1


def test_a_project_inside_another_repository_that_exports_none_of_it(monkeypatch):
    Path("inner").mkdir()
    git("mv", "figures", "inner")
    Path("run").rename("inner/run")
    Path(".git/info/attributes").write_text("figures export-ignore\n")
    git("commit", "--quiet", "--message=Move")
    monkeypatch.chdir("inner")
    [line] = make()
    assert line.startswith("Reproduced: ") and line.endswith("as last committed.")


def test_an_incomplete_run_leaves_the_figures_as_they_were():
    Path("run", NAMES[0], "figure_1_1.png").write_bytes(b"changed")
    Path("run", NAMES[-1], "results.json").unlink()
    with pytest.raises(OSError):
        make()
    assert not changed()


@pytest.fixture
def shelf(monkeypatch):
    monkeypatch.setattr(papers, "NOTEBOOKS", shutil.copytree(ROOT / "notebooks", Path("shelf")))
    return papers.NOTEBOOKS


@pytest.mark.slow
@pytest.mark.parametrize("name", ["yaacob_mustapha-Copy1", "yaacob2"])
def test_a_readers_copy_is_not_published_and_answers_only_to_its_own_name(shelf, name, capsys):
    shutil.copy(path_of("yaacob_mustapha"), shelf / f"{name}.ipynb")
    shutil.copy(EXAMPLE, shelf)
    shutil.copytree("run/yaacob_mustapha", f"run/{name}")
    assert make()[0].startswith("Reproduced: ") and not changed()
    notices = capsys.readouterr().err
    assert f"{name}.ipynb is left out" in notices and "own_model.ipynb is left out" in notices
    assert (papers.find("yaacob").name, papers.find(name).name) == ("yaacob_mustapha", name)
    assert main(["claims", "yaacob", "--run=run"]) == 0


@pytest.mark.one_quick
@pytest.mark.parametrize("slip", ["m = r / 2", "m = (", '"]'])
def test_a_readers_slip_stops_only_that_notebook(shelf, slip, capsys):
    (shelf / "mine.ipynb").write_text(EXAMPLE.read_text().replace("m: float = 0.5", slip))
    for words in ["list"], ["list", "yaacob"], ["claims", "yaacob", "--run=run"]:
        assert main(words) == 0
    assert main(["list", "mine"]) == 2 and "mine.ipynb is not a usable" in capsys.readouterr().err


def test_a_paper_that_has_lost_its_tags_is_named_before_anything_runs(shelf, capsys):
    essay = shelf / "nasra_et_al.ipynb"
    essay.write_bytes(essay.read_bytes().replace(b'"parameters"', b'"none"'))
    assert main(["run", "--out=out"]) == 2 and not Path("out").exists()
    assert "nasra_et_al.ipynb cannot be told where to write, as no cell" in capsys.readouterr().err


def test_a_sixth_paper_is_added_and_a_lost_one_is_missed(shelf):
    essay = shelf / "nasra_et_al.ipynb"
    (shelf / "sixth.ipynb").write_bytes(essay.read_bytes().replace(b"nasra_et_al", b"sixth"))
    shutil.copytree("run/nasra_et_al", "run/sixth")
    essay.unlink()
    assert make()[-1].startswith("Differs: sixth, the report and nasra_et_al, from")
    assert Path("figures/sixth/results.json").exists()


@pytest.mark.skipif(not shutil.which("make"), reason="no make here")
@pytest.mark.parametrize(("line", "status"), [("Reproduced: all", 0), ("Differs: one", 1)])
def test_the_ci_script_passes_only_a_reproduction(line, status):
    shutil.copytree(ROOT / ".ci", ".ci")
    Path("Makefile").write_text(f"figures-now:\n\t@echo {line}\ntest test-all:\n")
    assert subprocess.run(["bash", ".ci/run"], capture_output=True).returncode == status
