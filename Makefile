PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: run example test test-slow lint mutants notebooks
.SECONDARY:

run: $(VENV)/has-maps
	$(BIN)/sssp solve formosat2-b

example: $(VENV)/has-maps
	$(BIN)/sssp solve formosat5-east-asia --algorithm memetic --seed 1 --plot formosat5.png

test: $(VENV)/has-dev
	$(BIN)/pytest -m "not slow"

test-slow: $(VENV)/has-dev
	$(BIN)/pytest -m slow

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

mutants: $(VENV)/has-dev
	$(BIN)/mutmut run
	$(BIN)/mutmut results

# Runs the notebooks again and stores their new output.
notebooks: $(VENV)/has-dev
	PATH="$(abspath $(BIN)):$$PATH" jupyter execute --inplace notebooks/*.ipynb

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-%: setup.cfg | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[$*]"
	@touch $@
