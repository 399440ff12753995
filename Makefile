PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable

.PHONY: demo test lint platforms browser

demo: .venv/installed
	$(BIN)/hydromon demo

test: .venv/installed-test browser
	$(BIN)/pytest -n auto --dist loadfile

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/check-jsonschema --builtin-schema compose-spec docker-compose.yml

# It asks the package index, whose answers change, so .ci/run leaves it out.
platforms: .venv/installed-test
	.ci/platforms

# The console's tests drive Chromium. If none can be had, they skip and say so.
browser: .venv/installed-test
	@command -v chromium >/dev/null \
		|| { [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -qqy chromium; } \
		|| $(BIN)/playwright install chromium || true

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/installed-test: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[test,lint]'
	touch .venv/installed $@
