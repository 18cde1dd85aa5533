PYTHON ?= python3
BIN := .venv/bin
PARALLEL := --numprocesses auto --maxprocesses 4 --dist worksteal

# Editors and type checkers look for a folder named phasebench, and cannot follow the import hook of an editable install.
PARTS := __init__.py py.typed Snakefile analysis cli common config evaluation inference simulators
LINK_SOURCES = mkdir -p .venv/sources/phasebench && \
	ln -sf $(addprefix ../../../,$(PARTS)) .venv/sources/phasebench/ && \
	echo ../../../sources > "$$($(BIN)/python -c 'import site; print(site.getsitepackages()[0])')/phasebench-sources.pth"

.PHONY: quick paper test test-all lint speed compare baseline docs site oldest

quick paper: .venv/warm
	$(BIN)/phasebench run --profile $@

test: .venv/installed-dev
	$(BIN)/pytest $(PARALLEL) -m 'not slow'

test-all: .venv/installed-dev
	$(BIN)/pytest $(PARALLEL)

compare: quick
	$(BIN)/phasebench compare results/baseline results/quick

baseline: quick
	mkdir -p results/baseline
	cp results/quick/scores.csv results/quick/manifest.json results/baseline/

speed: .venv/installed
	$(BIN)/phasebench speed

docs: .venv/installed
	$(BIN)/python docs/tools/reference.py
	$(BIN)/python docs/tools/results.py
	$(BIN)/python docs/tools/tutorials.py

site: .venv/installed-dev
	$(BIN)/mkdocs build

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright

oldest:
	$(PYTHON) -m venv .venv-oldest
	grep -oE '[a-z0-9-]+>=[0-9.]+' pyproject.toml | sed 's/>=/==/' | sort -u > .venv-oldest/bounds.txt
	.venv-oldest/bin/python -m pip install --quiet --constraint .venv-oldest/bounds.txt --editable '.[dev,cluster]'
	.venv-oldest/bin/pytest $(PARALLEL)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "phasebench needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@$(LINK_SOURCES)
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@$(LINK_SOURCES)
	@touch $@ .venv/installed

# Each of a run's first jobs would otherwise compile the same code.
.venv/warm: .venv/installed
	$(BIN)/python -m phasebench.analysis.warming
	@touch $@
