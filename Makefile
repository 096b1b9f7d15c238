# Empty unless the user has named a Python.
ASKED_PYTHON := $(PYTHON)
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
RELEASES = cbb23fc 36b4d70 8df8257 81cf468 d6fc7ba
INSTALL = $(BIN)/python -m pip install --quiet
CONDA ?= $(firstword $(foreach tool,conda mamba micromamba,$(if $(shell command -v $(tool)),$(tool))))
IN_CONDA = $(CONDA) run --prefix "$(CURDIR)/build/conda" python
PYTEST = -m pytest --nbval --nbval-current-env -n 2 --dist loadfile -q

# A target lists the extras of pyproject.toml that it needs. A file in the environment records each one.
extras = $(addprefix $(VENV)/.has-,$(1))

# The matrices are small and two processes run at once, so BLAS threads only get in each other's way.
export OPENBLAS_NUM_THREADS ?= 1
unexport MPLBACKEND

.PHONY: help setup reproduce test lab refresh record bench book pdf browser spreadsheet grading installed released lint
.PHONY: conda test-latest pins wheels uv fitting-environment
# Two installers must not work on one environment at once.
.NOTPARALLEL:

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/make \1: \2/p' Makefile

# Make never deletes an environment, which may hold packages of the user's own.
# The first line stops at a misspelt PYTHON, which is no reason to delete one.
fitting-environment:
	@$(if $(ASKED_PYTHON),$(PYTHON) -c "")
	@test ! -d $(BIN) || $(BIN)/python tools/environment.py $(ASKED_PYTHON) || { \
		echo "Delete $(VENV) and run make again. Or keep it, and add VENV=$(VENV)-2 to your command." >&2; \
		exit 1; }

# An environment that is there already keeps its Python, and needs only pip.
$(VENV)/.created: | fitting-environment
ifeq ($(wildcard $(BIN)),)
	@$(PYTHON) -c "import sys; sys.exit(None if sys.version_info >= (3, 11) else 'lofnb needs Python 3.11 or newer: try make PYTHON=python3.11')"
	$(PYTHON) -m venv $(VENV)
else
	@$(BIN)/python -m pip --version >/dev/null 2>&1 || $(BIN)/python -m ensurepip
endif
	@touch $@

# Matplotlib's first import reports on its font cache, which must not land in a notebook's output.
$(VENV)/.has-%: requirements.txt pyproject.toml $(VENV)/.created
	$(INSTALL) -c requirements.txt -e ".[$*]"
	@$(BIN)/python -c "import matplotlib.pyplot"
	@touch $@

setup: $(VENV)/.created ## install all that any target needs in .venv
	$(INSTALL) -r requirements.txt -e .
	@$(BIN)/python -c "import matplotlib.pyplot"
	@touch $(call extras,notebooks test oracle grading book pdf checks)

reproduce: $(call extras,notebooks) ## execute every notebook, then print the ledger
	@$(BIN)/python tools/execute.py
	@$(BIN)/python -m lofnb reproduce

# CI insists on cvxpy. Elsewhere it is taken only as a wheel, so that no reader has to compile it.
test: $(call extras,notebooks test $(if $(CI),oracle)) ## run the unit tests, and compare every notebook with its stored outputs
	@PIP_ONLY_BINARY=:all: $(MAKE) --silent $(call extras,oracle) >$(VENV)/oracle.log 2>&1 || \
		echo "cvxpy could not be installed (see $(VENV)/oracle.log). Tests that cannot import it are skipped."
	$(BIN)/python $(PYTEST)

lab: $(call extras,notebooks) ## open JupyterLab on your own copy of the notebooks, in my-notebooks
	@$(BIN)/python tools/lab.py

refresh: $(call extras,notebooks) ## store fresh outputs in the notebooks
	$(BIN)/python tools/execute.py --store

record: $(call extras,notebooks) ## record the exercises and keys, so that teachers' copies of them stay ours
	$(BIN)/python tools/record.py $(RELEASES)

bench: $(call extras,notebooks test oracle) ## time the solver and the plans, and compare the tests of fit
	$(BIN)/python tests/benchmark.py

book: $(call extras,notebooks book) ## build the web edition and the lecture's slides in build/book
	$(BIN)/python tools/book.py

pdf: $(call extras,notebooks book pdf) ## print the lecture's slides to build/lecture.pdf (needs Chromium or Chrome)
	$(BIN)/python tools/pdf.py

browser: book $(call extras,test pdf checks) ## check the web edition, the slides and a first hour in JupyterLab, in Chromium
	$(BIN)/python -m pytest -q -n 2 --dist loadgroup -m browser tests

spreadsheet: $(call extras,notebooks test) ## take both kinds of run sheet through LibreOffice Calc
	$(BIN)/python -m pytest -q -n 2 -m spreadsheet tests

grading: $(call extras,notebooks test grading) ## set, hand in and mark an assignment with nbgrader
	$(BIN)/python -m pytest -q -n 2 -m grading tests

released: $(call extras,notebooks) ## run the notebooks of the earlier releases against this package
	rm -rf build/released
	$(BIN)/python tools/releases.py build/released $(RELEASES)
	$(BIN)/python tools/execute.py build/released/*.ipynb

installed: book $(call extras,notebooks test) ## install as the manual says into new environments, and run the series there
	$(BIN)/python -m pytest -q -n 2 -m installed tests

conda: ## create environment.yml in build/conda, compare every notebook with its stored outputs there, and print the ledger
	@test -n "$(CONDA)" || { echo "This needs conda, mamba or micromamba on the PATH." >&2; exit 1; }
	rm -rf build/conda
	$(CONDA) env create --yes --quiet --prefix "$(CURDIR)/build/conda" --file environment.yml
	@$(IN_CONDA) -c "import matplotlib.pyplot"
	$(IN_CONDA) $(PYTEST) notebooks
	@$(IN_CONDA) -m lofnb reproduce

# mypy reads the packages that tools/ imports.
lint: $(call extras,notebooks book pdf checks) ## run ruff on all code, mypy on the source, and check the order of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

test-latest: override VENV = build/venv-latest
test-latest: ## run the tests on the newest releases of the dependencies
	$(PYTHON) -m venv --clear $(VENV)
	$(INSTALL) -e ".[notebooks,test,oracle]"
	@$(BIN)/python -c "import matplotlib.pyplot"
	$(BIN)/python $(PYTEST)

pins: uv ## pin the newest releases in requirements.txt, then check their wheels
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --no-annotate --upgrade -q -o requirements.txt
	$(BIN)/python tools/wheels.py

wheels: uv ## check that a reader's pinned packages have wheels for each Python and system
	$(BIN)/python tools/wheels.py

# Not pinned, since it has to work when the pins do not, and to know the newest Python.
uv: $(VENV)/.created
	$(INSTALL) --upgrade uv
