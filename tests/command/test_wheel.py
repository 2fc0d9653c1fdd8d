"""The package, built and installed away from the checkout."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from harness import NAMES, ROOT, command, path_of


@pytest.mark.slow
def test_an_installed_wheel_runs_in_an_awkward_folder(tmp_path):
    for folder in "helpers", "notebooks":
        shutil.copytree(ROOT / folder, f"source/{folder}")
    for file in "pyproject.toml", "README.md":
        shutil.copy(ROOT / file, "source")
    offline = ["--quiet", "--no-deps", "--no-index"]
    command("pip", "wheel", *offline, "--no-build-isolation", "./source", cwd=".", check=True)
    [wheel] = Path().glob("predprey-*.whl")
    command("pip", "install", *offline, "--target", "site", wheel, cwd=".", check=True)
    shutil.rmtree("source")
    for name in NAMES:
        assert (
            Path(f"site/helpers/notebooks/{name}.ipynb").read_bytes() == path_of(name).read_bytes()
        )
        assert Path(f"site/helpers/notebooks/audits/{name}.py").is_file()
    with Path("site/helpers/store/record.py").open(
        "a"
    ) as file:  # to tell this copy from the checkout's
        file.write("LIBRARIES['installed'] = 'json'\n")

    (home := Path("mes données")).mkdir()
    (home / "helpers.py").write_text("raise SystemExit('the wrong helpers')")

    def predprey(*arguments):
        line = [shutil.which("predprey", path=tmp_path / "site/bin"), *arguments]
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        return subprocess.run(line, cwd=home, env=environment, capture_output=True, text=True)

    assert "holds no results" in predprey("claims").stderr
    done = predprey("run", "yaacob")
    assert done.returncode == 0 and "jupyterlab" in done.stdout, done.stderr
    results = json.loads((home / "runs/published/yaacob_mustapha/results.json").read_bytes())
    assert "installed" in results["versions"]
    assert len(json.loads(predprey("claims", "--json").stdout)) == len(results["claims"]) > 0
