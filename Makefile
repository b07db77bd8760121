# Each target sets up what it needs: a virtual environment in .venv and the system libraries.
PYTHON ?= python3
WORKERS ?= 2
BIN := .venv/bin
AT_ONCE := $(MAKE) --no-print-directory -j2
# The workers fill the cores, so BLAS's idle threads would only take time from them.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n $(WORKERS) --dist worksteal

.PHONY: validate test lint studies bench docs venv checks kernels

validate: venv
	@$(AT_ONCE) .venv/installed packages-run
	$(BIN)/tendonfem validate --out results/validate

test: venv
	@$(AT_ONCE) .venv/installed-test packages-test
	@$(AT_ONCE) checks kernels
	$(PYTEST)

lint: venv
	@$(AT_ONCE) .venv/installed-test
	@$(AT_ONCE) checks

studies: venv
	@scripts/system-packages run test bench compiler
	@$(AT_ONCE) .venv/installed-studies
	@$(AT_ONCE) kernels
	$(PYTEST) -m study

bench: venv
	@$(AT_ONCE) .venv/installed-bench packages-bench
	$(BIN)/python -m benchmarks

docs: venv
	@$(AT_ONCE) .venv/installed-docs packages-run
	$(BIN)/python -m sphinx -W docs build/site
	@echo "Open build/site/index.html"

venv:
	@scripts/virtual-environment "$(PYTHON)"

checks:
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Otherwise each of pytest's workers would compile them.
kernels:
	$(BIN)/python scripts/compile_kernels.py

packages-%:
	@scripts/system-packages run $*

# Python compiles the few modules that are imported; pip would compile them all.
unexport PYTHONDONTWRITEBYTECODE
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --prefer-binary --editable

.venv/installed: pyproject.toml
	$(INSTALL) .
	@touch $@

.venv/installed-%: pyproject.toml
	$(INSTALL) '.[$*]'
	@touch $@ .venv/installed
