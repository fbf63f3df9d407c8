PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test quick lint bench notebook pictures

run: $(VENV)/.app
	$(BIN)/panel serve apps/explorer.py --address localhost $(ARGS)

# The tests start many interpreters, which need not each compile the package.
test: $(VENV)/.test
	$(BIN)/python -m compileall -q explorer
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal $(ARGS)

# The inner loop: no browsers, kernels, sweeps or long surveys.
quick: $(VENV)/.test
	$(BIN)/python -m pytest --quiet --numprocesses auto --dist worksteal -m "not slow" $(ARGS)

lint: $(VENV)/.lint node_modules/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	npx eslint .
	npx prettier --check "explorer/**/*.js" eslint.config.js

bench: $(VENV)/.app
	$(BIN)/python -m benchmarks.speed $(ARGS)

pictures: $(VENV)/.test
	$(BIN)/python -m assets.pictures

notebook: $(VENV)/.notebook
	$(BIN)/jupyter lab notebooks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

node_modules/.lint: package.json
	npm install --silent --no-package-lock --no-audit --no-fund
	touch $@

# One stamp for each extra of pyproject.toml.
$(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
