PYTHON ?= python3
BIN := .venv/bin
DENO := DENO_NO_UPDATE_CHECK=1 $(BIN)/deno

.PHONY: example test lint pytest pictures

example: .venv/ready
	$(BIN)/cadlink build bus-door

test: .venv/ready
	$(MAKE) --no-print-directory -j2 lint pytest

lint: .venv/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(DENO) fmt --quiet --check
	$(DENO) lint --quiet
	$(DENO) check --quiet cadlink/editor/static/main.js cadlink/handoff/review/page.js

# Bytecode is kept, since many tests start a Python of their own.
pytest: .venv/ready
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist loadfile

# Writes outputs/example/ and docs/pictures/.
pictures: .venv/ready
	$(BIN)/python docs/make_pictures.py
	$(BIN)/python docs/make_screenshots.py

.venv/ready: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	touch $@
