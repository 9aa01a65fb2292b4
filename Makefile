PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: demo test test-slow lint bench figures papers

demo: .venv/base
	$(BIN)/compactopt demo

test: lint
	$(BIN)/pytest -n auto --maxschedchunk 1 -m "not slow"

test-slow: .venv/dev
	-cd tools/pico2 && npm install --silent --no-package-lock
	$(BIN)/pytest -n auto --maxschedchunk 1 -m slow
	$(BIN)/python -m tools.check_install

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/dev
	$(BIN)/python -m tools.bench
	$(BIN)/python -m tools.bench_host

# The rest of docs/figures.md. It and `papers` each take hours on two cores; studies resume.
figures: .venv/dev
	for tool in auto_short auto_noise auto_long fault_campaign; do $(BIN)/python -m tools.$$tool || exit; done

papers: .venv/dev
	for paper in iacca kononova classic; do $(BIN)/python -m tools.reproduce_$$paper || exit; done

.venv/base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/dev: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
