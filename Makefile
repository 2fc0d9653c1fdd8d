PYTHON ?= python3
UPGRADE ?= --upgrade
NOTEBOOKS ?= $(wildcard notebooks/*.ipynb examples/*.ipynb)
BIN := .venv/bin
READY := .venv/.ready
TOOLS := .venv/.tools
OWN_VENV := $(PYTHON) tools/own_venv.py
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup
PIN := uv pip compile pyproject.toml --universal --python-version 3.11 --no-annotate --quiet \
	--custom-compile-command "make pins"

.PHONY: figures test test-all lab refresh bench pins foreign-venv

figures: $(READY)
	$(BIN)/predprey run --out runs/published
	@$(BIN)/python tools/reproduce.py runs/published figures

test: $(TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(PYTEST) -m "not slow"

test-all: test
	$(PYTEST) -m slow

# Its terminals start here and find our commands, so the README's lines work in them. They get no
# login shell, as that may reset PATH.
lab: $(READY)
	PROJECT="$$PWD" PATH="$$PWD/$(BIN):$$PATH" $(BIN)/jupyter lab \
		--LabApp.default_url=/lab/tree/notebooks \
		--ServerApp.terminado_settings=shell_command='sh -c "cd \"$$PROJECT\" && exec \"$${SHELL:-sh}\""' \
		$(if $(filter 0,$(shell id -u)),--allow-root)

refresh: $(READY)
	$(BIN)/jupyter nbconvert --execute --inplace $(NOTEBOOKS) \
		--ExecutePreprocessor.kernel_name=python3 --ClearMetadataPreprocessor.enabled=True \
		--ClearMetadataPreprocessor.clear_notebook_metadata=False \
		--ClearMetadataPreprocessor.preserve_cell_metadata_mask=tags

bench: $(TOOLS)
	$(BIN)/python tests/benchmark.py

# Needs uv. Each file serves every supported Python, with the newest releases made for it.
pins:
	$(PIN) $(UPGRADE) --all-extras --output-file requirements-test.txt
	$(PIN) --constraints requirements-test.txt --output-file requirements.txt

# A copied .venv comes with its stamp, so each make first asks whose it is.
$(READY): requirements.txt pyproject.toml $(shell $(OWN_VENV) >/dev/null 2>&1 || echo foreign-venv)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "predprey needs Python 3.11 or newer: try make PYTHON=python3.11")'
	@$(OWN_VENV) prepare
	test -e $(BIN)/python || $(PYTHON) -m venv "$$(cd ./.venv && pwd -P)"
	@$(OWN_VENV) whole
	@test -e $(BIN)/pip || $(BIN)/python -m ensurepip --default-pip >/dev/null
	$(BIN)/python -m pip install --quiet --requirement requirements.txt --editable .
	@$(OWN_VENV)
	touch $@

$(TOOLS): $(READY) requirements-test.txt
	$(BIN)/python -m pip install --quiet --requirement requirements-test.txt
	touch $@
