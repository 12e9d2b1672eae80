PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
CONFIGS := $(sort $(wildcard configs/*.yaml))
PUBLISHED = $(shell grep -l "^reproduces:" $(CONFIGS))

.PHONY: run test lint format bench paper results paper-small test-install test-lowest clean

run: $(READY)
	$(BIN)/garchlab run configs/fbm_h033.yaml

test: $(READY)
	$(BIN)/pytest --numprocesses auto --dist loadfile

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

format: $(READY)
	$(BIN)/ruff check --fix --select I .
	$(BIN)/ruff format .

bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

paper: $(READY)
	$(BIN)/garchlab run $(PUBLISHED) --overwrite > /dev/null
	$(BIN)/garchlab verify results

results: paper
	$(BIN)/garchlab run $(filter-out $(PUBLISHED),$(CONFIGS)) --overwrite > /dev/null

paper-small: $(READY)
	$(BIN)/garchlab run $(CONFIGS) --out build/small --replications 100 --overwrite > /dev/null
	$(BIN)/garchlab verify build/small

test-install: $(READY)
	.ci/install $(BIN)/python

test-lowest:
	mkdir -p build
	$(PYTHON) .ci/lowest.py > build/lowest.txt
	$(MAKE) test VENV=.venv-lowest PINS='--constraint build/lowest.txt'

clean:
	rm -rf $(VENV) .venv-lowest build dist results/*/chunks results/*/prepared

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet $(PINS) --editable '.[dev]'
	touch $@
