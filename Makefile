PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
export PATH := $(abspath $(BIN)):$(PATH)
BINDER_VENV ?= .venv-binder
BINDER_PINS := jupyterlab==4.4.9 ipywidgets==8.1.7 ipykernel==7.0.1 jupyter_server==2.17.0
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

.PHONY: lab test test-slow bytecode test-bounds test-install test-binder test-limits test-extras lint lessons stored-run screenshots site benchmarks

lab: $(VENV)/lab-ready ## Open copies of the lessons, in ldtools-lessons/, in JupyterLab
	$(BIN)/ldtools lab $(LAB_FLAGS)

test: bytecode ## Run the quick tests, the doctests and the lessons
	$(PYTEST) $(TEST_FLAGS)

test-slow: bytecode ## Test the browser, the site, cold compiles, old lessons and simulations
	$(PYTEST) -m slow $(TEST_FLAGS)

# The tests start many interpreters, and where none may write bytecode, each would compile it all.
bytecode: $(VENV)/dev-ready
	$(BIN)/python -m compileall -q ldtools widgets

# numba's cache does not know of the switch, so these kernels get a cache of their own.
test-bounds: $(VENV)/dev-ready ## Both tiers again, with every index in every kernel checked
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(abspath $(VENV))/bounds-cache \
		$(PYTEST) -m "" $(or $(TEST_FLAGS),tests)

test-install: $(BIN)/pip ## Install from a wheel and a git URL, and run a lesson there
	$(BIN)/python -m scripts.check_install

# RISE and nbgrader add themselves to JupyterLab, so they get an environment of their own.
test-extras: ## Make nbgrader's round trip, and measure every slide in RISE and from nbconvert
	$(PYTHON) -m venv $(VENV)/extras
	$(VENV)/extras/bin/pip install -e ".[test,nbgrader,slides]"
	npm install --ignore-scripts --prefix $(VENV)/extras reveal.js@4.0.2 requirejs jquery@2 mathjax@2.7.7
	PATH=$(abspath $(VENV))/extras/bin:$$PATH pytest -m "" tests/course/extras $(TEST_FLAGS)

test-binder: ## Run lesson 00 in the browser, cold and warm, on the versions that Binder pins
	$(PYTHON) -m venv $(BINDER_VENV)
	$(BINDER_VENV)/bin/pip install -q $(BINDER_PINS) -r binder/requirements.txt playwright
	$(BINDER_VENV)/bin/python -m scripts.check_binder

test-limits: $(VENV)/dev-ready ## Walk every public call with heavy input, in 1 s and 2 GB
	OPENBLAS_NUM_THREADS=1 $(BIN)/python tests/heavy_calls.py

lint: $(VENV)/dev-ready ## Check style, types, the direction of imports and the docstrings
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m scripts.check_docstrings

lessons: $(VENV)/dev-ready ## Run the lessons and save their outputs
	$(BIN)/python -m scripts.run_lessons

stored-run: $(VENV)/dev-ready ## Simulate again what the cube-root explorer opens on
	$(BIN)/python -m scripts.stored_run

screenshots: $(VENV)/dev-ready ## Retake the README's pictures
	$(BIN)/python -m scripts.screenshots

site: $(VENV)/dev-ready ## Build the lessons and the reference into site/
	$(BIN)/python -m scripts.build_site

benchmarks: $(VENV)/dev-ready ## Time ldtools beside its peers
	$(BIN)/pip install -e ".[benchmarks]"
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 NUMBA_NUM_THREADS=1 $(BIN)/python -m benchmarks $(BENCHMARK_FLAGS)

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ldtools needs Python 3.11 or newer: try make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/lab-ready: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -e .
	$(BIN)/ldtools warm
	touch $@

$(VENV)/dev-ready: $(VENV)/lab-ready
	$(BIN)/pip install -e ".[test,lint,site]"
	touch $@
