PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --compile -c constraints.txt

.PHONY: report app lab test notebooks catalogues docs benchmarks lock wheels

report: .venv/.installed
	$(BIN)/yardlib report -o reports

app: .venv/.installed-documents
	$(BIN)/yardlib app

lab: .venv/.installed
	$(BIN)/jupyter lab --ServerApp.root_dir=. notebooks/00_start_here.ipynb

test: .venv/.installed-all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -q -n 2 --dist loadgroup -rs
	$(BIN)/pytest -q -n 2 --dist loadscope --nbval --nbval-current-env notebooks

# Refresh the outputs that are committed with the notebooks.
notebooks: .venv/.installed
	$(BIN)/python -m yardlib.shell.running.refresh notebooks/*.ipynb

# Add new sentences to the translations, and drop those that are gone.
catalogues: .venv/.installed
	$(BIN)/python -m yardlib.shell.translation.upkeep

# Write the reference from the docstrings, and the commented settings from their declarations.
docs: .venv/.installed
	$(BIN)/python -m yardlib.shell.settings.template data/station.toml
	$(BIN)/python tests/reference.py

benchmarks: .venv/.installed-all
	for script in benchmarks/bench_*.py; do $(BIN)/python $$script || exit 1; done

# Write constraints.txt and environment.yml. Pins stay, unless UPGRADE names packages or is "all".
lock: $(BIN)/uv
	$(BIN)/python tests/pins.py lock $(UPGRADE)

# Check that every pin has a wheel for each supported system and Python. Nothing is installed.
wheels: $(BIN)/uv
	$(BIN)/python tests/pins.py wheels

$(BIN)/uv: | $(BIN)/python
	$(INSTALL) uv

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	touch $@

.venv/.installed-documents: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e ".[documents]"
	touch $@ .venv/.installed

.venv/.installed-all: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e ".[documents,cluster,test,benchmarks]"
	touch $@ .venv/.installed .venv/.installed-documents
