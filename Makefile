PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --compile -c constraints.txt

.PHONY: report lab test notebooks benchmarks

report: .venv/.installed
	$(BIN)/yardlib report -o reports

lab: .venv/.installed
	$(BIN)/jupyter lab notebooks

test: .venv/.installed-all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -q -n 2 --dist loadgroup -rs
	$(BIN)/pytest -q -n 2 --dist loadscope --nbval --nbval-current-env notebooks

# Refresh the outputs that are committed with the notebooks.
notebooks: .venv/.installed
	$(BIN)/python -m yardlib.rendering.refresh notebooks/*.ipynb

benchmarks: .venv/.installed-all
	for script in benchmarks/bench_*.py; do $(BIN)/python $$script || exit 1; done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	touch $@

.venv/.installed-all: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e ".[documents,cluster,test,benchmarks]"
	touch $@ .venv/.installed
