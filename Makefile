PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
ARGS ?=

# A strict editable install links each file, so it is made again when the list of files changes.
FILES := $(shell find agents scenarios sim -type f ! -name '*.pyc' | sort | cksum | cut -d' ' -f1)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --config-settings editable_mode=strict

.PHONY: run serve test test-slow lint bench pictures clean

run: $(VENV)/base.$(FILES)
	$(BIN)/platoonhub run $(ARGS)

serve: $(VENV)/viz.$(FILES)
	$(BIN)/platoonhub serve $(ARGS)

test: $(VENV)/dev.$(FILES)
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -m 'not slow' $(ARGS)

test-slow: $(VENV)/dev.$(FILES)
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -m slow $(ARGS)

lint: $(VENV)/dev.$(FILES)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/bench.$(FILES)
	$(BIN)/python tests/benchmarks $(ARGS)

pictures: $(VENV)/dev.$(FILES)
	$(BIN)/python docs/pictures.py $(ARGS)

clean:
	rm -rf $(VENV) build *.egg-info

EXTRAS_viz := [viz]
EXTRAS_dev := [dev,viz,cluster]
EXTRAS_bench := [dev,viz,bench]

$(VENV)/%.$(FILES): pyproject.toml | $(BIN)/python
	$(INSTALL) -e '.$(EXTRAS_$*)'
	@rm -f $(filter-out %.$(FILES),$(wildcard $(VENV)/base.* $(VENV)/viz.* $(VENV)/dev.* $(VENV)/bench.*))
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "platoonhub needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
