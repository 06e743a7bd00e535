PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PAGES ?=
LAB_FLAGS ?=
BENCH_FLAGS ?=
DESIGNS ?=

# pip compiles no bytecode below, so Python must be free to cache the little that it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint export outputs check-docs docs check-site quarto lab bench calibrate studies release-check
.NOTPARALLEL:

demo: $(VENV)/.base
	$(BIN)/agingkit diagnose --example devices

test: lint
	$(BIN)/python tools/export.py --check
	$(BIN)/python tools/docs.py check
	$(BIN)/pytest -n auto -q

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

export: $(VENV)/.dev
	$(BIN)/python tools/export.py

outputs: $(VENV)/.dev
	$(BIN)/python tools/docs.py outputs $(PAGES)
	$(BIN)/python tools/picture.py

check-docs: $(VENV)/.dev
	$(BIN)/python tools/docs.py check $(PAGES)

docs: quarto $(VENV)/.dev
	$(BIN)/python tools/docs.py render $(PAGES)

check-site: $(VENV)/.site
	$(BIN)/python tools/check_site.py $(PAGES)

quarto:
	@$(PYTHON) tools/docs.py quarto

lab: $(VENV)/.dev $(VENV)/.lab
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/jupyter lab nbs $(LAB_FLAGS)

bench: $(VENV)/.bench
	$(BIN)/python tools/bench.py $(BENCH_FLAGS)

calibrate: $(VENV)/.base
	$(BIN)/python tools/calibrate.py $(DESIGNS)

studies: $(VENV)/.base
	$(BIN)/python tools/run_studies.py

release-check: $(VENV)/.dev
	$(BIN)/pytest -q -m release tests/test_installed.py

# .sound is absent while pip works, so after a failed or interrupted installation the next run
# starts afresh. An environment named on the command line is never cleared.
$(VENV)/.sound:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("agingkit needs Python 3.11 or later. Name one: make PYTHON=python3.13")'
	$(PYTHON) -m venv $(if $(filter .venv,$(VENV)),--clear) $(VENV)
	@touch $@

# One stamp for the package alone (.base), and one for each of its extras.
$(addprefix $(VENV)/.,base dev lab bench site): $(VENV)/.%: pyproject.toml $(VENV)/.sound
	@mv $(VENV)/.sound $(VENV)/.installing
	$(BIN)/python -m pip install --quiet --no-compile --editable ".$(filter-out [base],[$*])"
	@mv $(VENV)/.installing $(VENV)/.sound
	@touch $@
