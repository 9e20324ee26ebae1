PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
# Tests start the command hundreds of times, so it is compiled even where Python is told to keep no bytecode.
PYTEST := $(BIN)/python -m compileall -q api domain infra projections && \
	$(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder
QUICK := tests/test_event_types.py tests/test_catalogue.py tests/api/test_schema.py tests/domain \
	tests/projections tests/infra/test_meter_files.py tests/infra/test_decision_files.py tests/infra/test_formats.py

.PHONY: start demo install programs test quick lint messages schemas pictures bench

start: install
	$(BIN)/tariff-ledger open

demo: install
	$(BIN)/tariff-ledger demo

install: .venv/installed

programs: .venv/installed-dev
	@$(BIN)/python -m tests.programs

test: programs
	$(PYTEST)

quick: .venv/installed-dev
	$(PYTEST) -k 'not postgresql' $(QUICK)

lint: programs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	PATH="$$PATH:.venv/programs/nodejs/bin" npm run --silent lint

messages: .venv/installed-dev
	$(BIN)/python -m tests.catalogue

schemas: install
	$(BIN)/tariff-ledger schema --compatible-with docs/schema.graphql > .venv/schema.graphql
	mv .venv/schema.graphql docs/schema.graphql
	$(BIN)/tariff-ledger decisions schema > docs/decision.schema.json

pictures: export PICTURES := docs/navod
pictures: programs
	$(BIN)/pytest -q tests/console -k "two_months or shows_it"

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks $(ONLY)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) '.[dev]'
	@touch $@ .venv/installed

.venv/installed-bench: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) '.[bench]'
	@touch $@ .venv/installed
