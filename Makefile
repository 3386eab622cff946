# Each target first installs what it needs into a virtual environment of its own.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST := $(VENV)/lowest
QUICK := --quiet --numprocesses 2 -m "not slow" --ignore tests/browser --ignore tests/install
BENCHMARKS ?= startup reading fitting pipeline against_iglu cohort browser follow_up load

.PHONY: run test check quick-test test-lowest lint benchmark tools

# For example: make run ARGS="--port 8051 --no-browser"
run: $(VENV)/installed-run
	$(BIN)/glucopi serve $(ARGS)

# For example: make test ARGS="tests/web -x", or ARGS="-n 0" for one process.
test: tools
	$(BIN)/python -m pytest --numprocesses 2 --dist loadgroup $(ARGS)

# For every step: the linters, and the tests that need no browser, server or installation.
check: $(VENV)/installed-dev
	@$(MAKE) --no-print-directory --jobs 2 lint quick-test

quick-test: $(VENV)/installed-dev
	$(BIN)/python -m pytest $(QUICK) $(ARGS)

# The quick tests on the lowest version of each library that pyproject.toml allows.
test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/python -m pytest $(QUICK) $(ARGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

# One missed target does not hide the other benchmarks' figures.
benchmark: tools
	@status=0; for name in $(BENCHMARKS); do \
		echo "== $$name"; $(BIN)/python -m benchmarks.$$name || status=1; \
	done; exit $$status

tools: $(VENV)/installed-dev
	@sh .ci/get-tools $(BIN)/python

$(VENV)/installed-run: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	@touch $@ $(VENV)/installed-run

# Only the package's own dependencies are held down, since the test tools name no lowest version.
# pandas holds text otherwise where pyarrow is present, so one of the two environments has it.
$(LOWEST)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet uv
	$(LOWEST)/bin/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct --no-deps \
		--output-file $(LOWEST)/versions.txt pyproject.toml
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --constraints $(LOWEST)/versions.txt \
		--editable ".[dev]" pyarrow
	@touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo "glucopi needs Python 3.11 or later. Install it, then name it: make PYTHON=python3.11"; \
		exit 1; }
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh .ci/apt-install python3-venv || true
	$(PYTHON) -m venv $(VENV)
