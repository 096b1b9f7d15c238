PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
RELEASES = cbb23fc 36b4d70 8df8257
READY = $(VENV)/.ready
PYTEST = -m pytest --nbval --nbval-current-env -n 2 --dist loadfile -q

# The matrices are small and two processes run at once, so BLAS threads only get in each other's way.
export OPENBLAS_NUM_THREADS ?= 1
unexport MPLBACKEND

.PHONY: help setup reproduce test lab refresh bench book browser spreadsheet grading installed released lint test-latest pins

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/make \1: \2/p' Makefile

setup: $(READY) ## build the environment in .venv

# Matplotlib's first import reports on its font cache, which must not land in a notebook's output.
$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(None if sys.version_info >= (3, 11) else 'lofnb needs Python 3.11 or newer: try make PYTHON=python3.11')"
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	@$(BIN)/python -c "import matplotlib.pyplot"
	@touch $@

reproduce: $(READY) ## execute every notebook, then print the ledger
	@$(BIN)/python tools/execute.py
	@$(BIN)/python -m lofnb reproduce

test: $(READY) ## run the unit tests, and compare every notebook with its stored outputs
	$(BIN)/python $(PYTEST)

lab: $(READY) ## open JupyterLab on the first notebook
	$(BIN)/jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) --ServerApp.root_dir=. notebooks/00_start_here.ipynb

refresh: $(READY) ## store fresh outputs in the notebooks
	$(BIN)/python tools/execute.py --store

bench: $(READY) ## time the solver and the plans, and compare the tests of fit
	$(BIN)/python tests/benchmark.py

book: $(READY) ## build the web edition and the lecture's slides in build/book
	$(BIN)/python tools/book.py

browser: book ## check the web edition, the slides and the sliders in Chromium
	$(BIN)/python -m pytest -q -n 2 -m browser tests

spreadsheet: $(READY) ## take both kinds of run sheet through LibreOffice Calc
	$(BIN)/python -m pytest -q -m spreadsheet tests

grading: $(READY) ## set, hand in and mark an assignment with nbgrader
	$(BIN)/python -m pytest -q -m grading tests

released: $(READY) ## run the notebooks of the earlier releases against this package
	rm -rf build/released
	mkdir -p build/released
	for release in $(RELEASES); do \
		git archive --prefix=$$release/ $$release notebooks | tar -x -C build/released && \
		$(BIN)/python tools/execute.py build/released/$$release/notebooks/*.ipynb || exit 1; \
	done

installed: $(READY) ## install from a wheel and from git into new environments, and run the series there
	$(BIN)/python -m pytest -q -m installed tests

lint: $(READY) ## run ruff on all code, mypy on the source, and check the order of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

test-latest: override VENV = .venv-latest
test-latest: ## run the tests on the newest releases of the dependencies
	$(PYTHON) -m venv --clear $(VENV)
	$(BIN)/python -m pip install --quiet -e ".[notebooks,test]"
	@$(BIN)/python -c "import matplotlib.pyplot"
	$(BIN)/python $(PYTEST)

pins: ## pin the newest releases in requirements.txt (needs uv)
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --no-annotate --upgrade -q -o requirements.txt
