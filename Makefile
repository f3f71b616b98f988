# Each target sets up what it needs in .venv or build. That takes Python 3.11 or later and a C++17 compiler.
PYTHON ?= python3
unexport PYTHONDONTWRITEBYTECODE # The tests start many processes, and each would compile anew.
BIN := .venv/bin
DEMO := build/demo-venv
CPP := $(shell find oofsg/kernel -type f)
KERNEL := CMakeLists.txt pyproject.toml $(CPP)
INSTALL := $(BIN)/pip install --quiet --config-settings=build-dir=build/kernel $(BUILD_FLAGS) --editable
PYTEST := $(BIN)/pytest --numprocesses auto --dist loadfile $(PYTEST_FLAGS)

.PHONY: demo test test-long lint format sanitize reference neo4j

demo: $(DEMO)/done
	$(DEMO)/bin/oofsg explain examples/antibiotics.csv --class-column antibiotic --store build/demo.oofsg
	$(DEMO)/bin/oofsg report --store build/demo.oofsg -o build/demo.html
	@echo "The findings are drawn in build/demo.html."

test: .venv/dev.done
	$(PYTEST) -m "not long"

test-long: .venv/dev.done
	$(PYTEST) -m long

lint: .venv/dev.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/clang-format --dry-run --Werror $(CPP)

format: .venv/dev.done
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(CPP)

sanitize: .venv/dev.done
	scripts/sanitize.sh $(BIN)/python

reference: .venv/dev.done
	$(BIN)/python scripts/keywords.py
	$(BIN)/python scripts/command_reference.py > docs/commands.md

# A throwaway server to try things on. It needs NEO4J_PASSWORD, a JDK and Maven.
neo4j:
	@storage/neo4j/start $(or $(NEO4J_PORT),7687)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# The demo has a copy of its own that is not optimised, as that takes a third of the time to compile.
$(DEMO)/done: $(KERNEL)
	$(PYTHON) -m venv $(DEMO)
	$(DEMO)/bin/pip install --quiet --no-compile --config-settings=cmake.build-type=None --editable ".[chem]"
	touch $@

.venv/dev.done: $(KERNEL) | $(BIN)/pip
	$(INSTALL) ".[dev]"
	touch $@
