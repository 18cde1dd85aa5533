PYTHON ?= python3
BIN := .venv/bin

.PHONY: quick paper test lint speed compare baseline

quick paper: .venv/installed
	$(BIN)/phasebench run --profile $@

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

compare: quick
	$(BIN)/phasebench compare results/baseline results/quick

baseline: quick
	mkdir -p results/baseline
	cp results/quick/scores.csv results/quick/manifest.json results/baseline/

speed: .venv/installed
	$(BIN)/phasebench speed

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "phasebench needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@ .venv/installed
