PYTHON ?= python3
OLDEST_PYTHON ?= python3.11
NEWEST_PYTHON ?= python3.13
FOLDER ?= .
BIN := .venv/bin
PIP := -m pip install --quiet --disable-pip-version-check
INSTALL := $(BIN)/python $(PIP) -c constraints.txt
PYTEST := -m pytest -q -n 2 --dist loadfile --no-loadscope-reorder

.PHONY: app demo test test-versions test-oldest test-newest lint benchmark

demo: .venv/installed
	$(BIN)/riskroute plan examples/flood/scenario.toml --out out/plan.json --report out/report.html
	@echo "Open out/report.html in a browser. The survey is made up."

app: .venv/installed-app
	$(BIN)/riskroute serve "$(FOLDER)"

test: .venv/installed-dev
	$(BIN)/python $(PYTEST) $(TESTS)

# The two ends of what pyproject.toml allows, each in an environment of its own.
test-versions: test-oldest test-newest

test-oldest: build/oldest/installed
	build/oldest/bin/python $(PYTEST) $(TESTS)

test-newest:
	test -d build/newest || $(NEWEST_PYTHON) -m venv build/newest
	build/newest/bin/python $(PIP) --upgrade --upgrade-strategy eager -e '.[dev]'
	build/newest/bin/python $(PYTEST) $(TESTS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed
	$(BIN)/python -m benchmarks.quality $(or $(DATA),$(error give the data folder: make benchmark DATA=path))

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "riskroute needs Python 3.11 or newer: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	touch $@

.venv/installed-app: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[app]'
	touch .venv/installed $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	touch .venv/installed .venv/installed-app $@

build/oldest/installed: pyproject.toml
	$(OLDEST_PYTHON) -m venv --clear $(@D)
	sed 's/\[[a-z]*\]//' $< | grep -oE '[a-z][a-z-]*>=[0-9.]+' | sed 's/>=/==/' > $(@D)/pins.txt
	$(@D)/bin/python $(PIP) -c $(@D)/pins.txt -e '.[dev]'
	touch $@
