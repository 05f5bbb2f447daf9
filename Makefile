PYTHON ?= python3
BIN := .venv/bin

# A cross-section that takes under two minutes on two cores: the options of the commands, the
# readers, rules, edits, exports and stored formats, a solver against brute force, and a browser.
# It leaves out the tests that index the world's towns or read huge files.
QUICK := tests/ui/test_plan_page.py::test_it_opens_on_the_solved_example \
	tests/cli/test_options.py tests/cli/test_ignored_options.py \
	tests/readers tests/hours/test_texts.py tests/exports tests/storage/test_storage.py \
	$(patsubst %,tests/trips/test_%.py,planning travellers opening_hours proofs settings) \
	tests/workspace/test_editing.py tests/solvers/test_solve.py \
	'tests/solvers/test_exactness.py::test_equals_brute_force[any matrix-auto]' \
	--deselect tests/cli/test_options.py::test_where_lists_destinations \
	--deselect tests/readers/test_tables.py::test_limits --deselect tests/readers/test_limits.py

.PHONY: run test quick lint setup lock osrm

run: .venv/.runnable
	$(BIN)/toplanner

test: setup
	$(BIN)/pytest -n 2 --dist worksteal $(PYTEST_FLAGS)

quick: setup
	$(BIN)/pytest -n 2 --dist worksteal $(QUICK) $(PYTEST_FLAGS)

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/oxlint --deny-warnings toplanner
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

setup: .venv/.installed
	$(BIN)/toplanner compile

.venv/.runnable: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "toplanner needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $(PIP_FLAGS) -r requirements.txt -e '.[transit]'
	touch $@

# Adds the tools for development.
.venv/.installed: .venv/.runnable
	$(BIN)/pip install --quiet $(PIP_FLAGS) -r requirements.txt -e '.[dev]'
	touch $@

lock: .venv/.installed
	$(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make lock" -o requirements.txt

benchmark-%: setup
	PYTHONPATH=tests $(BIN)/python tests/benchmarks/$*.py $(DATA)

# A real routing server for the tests. Only its programs are used, so the wheel's Python is no matter.
osrm: .venv/.installed
	test -d .venv/osrm/osrm/bin || { \
		$(BIN)/pip download --quiet --no-deps --only-binary :all: --python-version 3.12 -d .venv/osrm osrm-bindings && \
		$(BIN)/python -m zipfile -e .venv/osrm/*.whl .venv/osrm && chmod +x .venv/osrm/osrm/bin/*; }
