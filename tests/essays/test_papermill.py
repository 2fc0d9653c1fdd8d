"""Plain papermill, from a folder of the user's choice."""

import json
import shutil
from pathlib import Path

import papermill
import pytest
from harness import NAMES, ROOT, command, path_of, published, readme_line


def run(name, *arguments):
    return command("papermill", path_of(name), "out.ipynb", *arguments, cwd=".")


@pytest.mark.slow
def test_the_readmes_line():
    shutil.copytree(ROOT / "notebooks", "notebooks")
    assert not command(*readme_line("papermill"), cwd=".").returncode
    [file] = Path("runs").glob("*/results.json")
    assert json.loads(file.read_bytes())["long_run"]["mean"]["Y"] == pytest.approx(0.125)


@pytest.mark.slow
def test_typed_values_drive_a_run_into_a_folder_of_its_own():
    Path("values.yaml").write_text("e: 1e-3\n")
    typed = "-p qE 1/3 -p audit false -p initial [1,2,3] -p c 0,5".split()  # noqa: SIM905
    assert run("yaacob_mustapha", *typed, "-f", "values.yaml").returncode == 0
    [folder] = Path("runs").iterdir()
    results = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    assert folder.name.startswith("yaacob_mustapha-") and results["claims"] == []
    assert results["parameters"]["initial"] == [1, 2, 3]
    assert results["final_state"]["Y"] == pytest.approx((5 - 0.5 * (0.001 + 1 / 3)) / 3.5)


@pytest.mark.slow
def test_an_unknown_name_and_a_bad_value_stop_the_run_together():
    done = run("pokhrel_lamsal", "-p", "alpah", "1", "-p", "beta", "nan", "-p", "E", "-1")
    assert done.returncode != 0 and not Path("runs").exists()
    for message in "'alpah'; did you mean alpha", "beta = nan is not a number", "E = -1 must not":
        assert message in done.stderr


@pytest.mark.parametrize("name", NAMES)
def test_papermill_lists_every_parameter_with_its_meaning(name):
    listed = papermill.inspect_notebook(str(path_of(name)))
    assert set(listed) == {*published(name).p, "initial", "t_end", "audit", "output_dir"}
    assert all(entry["help"] for entry in listed.values())
    assert {e["inferred_type_name"] for e in listed.values()} == {"float", "list", "bool", "str"}


@pytest.mark.slow
def test_a_notebook_converts_to_a_python_script():
    command("nbconvert", "--to", "script", path_of(NAMES[0]), "--output-dir", ".", cwd=".")
    assert [path.suffix for path in Path().iterdir()] == [".py"]


@pytest.mark.parametrize("name", NAMES)
def test_the_defaults_are_the_published_values(name):
    assert published(name).p == published(name).published
