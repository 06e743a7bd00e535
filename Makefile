PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint export docs lab bench calibrate

demo: $(VENV)/.base
	$(BIN)/agingkit diagnose --example devices

test: lint
	$(BIN)/python tools/export.py --check
	$(BIN)/pytest -n auto -q

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

export: $(VENV)/.dev
	$(BIN)/python tools/export.py

bench: $(VENV)/.bench
	$(BIN)/python tools/bench.py

calibrate: $(VENV)/.base
	$(BIN)/python tools/calibrate.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@
