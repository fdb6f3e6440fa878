# Each target sets up .venv by itself, from the versions pinned in requirements.txt.

PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python
PIN := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml

# The matrices are tiny, and notebooks run side by side.
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1

.PHONY: book test lint lab notebooks bench installs pins clean

book: .venv/installed
	$(BIN)/python book/_tools/build.py

test: .venv/installed
	$(BIN)/python -m pytest --nbval --nbval-current-env -n auto --maxprocesses 4 --dist loadscope notebooks lassa tests

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

# JupyterLab strips the styles and scripts from the stored outputs of a notebook that it does not trust.
lab: .venv/installed
	$(BIN)/jupyter-trust --log-level=ERROR notebooks/*.ipynb >/dev/null
	$(BIN)/jupyter-lab notebooks/index.ipynb --ServerApp.root_dir=.

# Execute the .py twins into their .ipynb files. `make notebooks ONLY="primer errata"` does just those.
notebooks: .venv/installed
	$(BIN)/python book/_tools/refresh.py $(ONLY)

bench: .venv/installed-bench
	$(BIN)/python -m tests.benchmarks

# Try the wheel, and the last commit as a git URL, outside the checkout.
installs: .venv/installed
	bash .ci/installs

# Move every pin to the newest release that pyproject.toml allows.
pins: | $(BIN)/uv
	$(PIN) --upgrade --extra book --extra sbml --extra test --output-file requirements.txt
	$(PIN) --upgrade --extra bench --constraint requirements.txt --output-file tests/benchmarks/requirements.txt

clean:
	rm -rf _build .venv

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: add PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.txt uv

.venv/installed: requirements.txt pyproject.toml | $(BIN)/uv
	$(INSTALL) --requirement requirements.txt --editable .
	touch $@

.venv/installed-bench: tests/benchmarks/requirements.txt .venv/installed
	$(INSTALL) --requirement $<
	touch $@
