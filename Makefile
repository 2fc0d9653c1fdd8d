PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: figures test lab refresh bench pins

figures: $(READY)
	$(BIN)/predprey run --out runs/published
	$(BIN)/python -m helpers.cli.maintain figures runs/published figures

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lab: $(READY)
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/notebooks $(if $(filter 0,$(shell id -u)),--allow-root)

refresh: $(READY)
	$(BIN)/python -m helpers.cli.maintain refresh

bench: $(READY)
	$(BIN)/python tests/benchmark.py

# Needs uv. One file serves every supported Python, each with the newest releases made for it.
pins:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-annotate --upgrade --custom-compile-command "make pins" \
		--quiet --output-file requirements.txt

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "predprey needs Python 3.11 or newer: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
