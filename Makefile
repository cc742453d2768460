PYTHON ?= python3
BIN := .venv/bin
PAGE_TOOLS := tests/service/page/node_modules
COMPILE := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate
# The kernels are compiled once, before the test processes race to do it.
KERNELS := $(BIN)/python -c "from pairwise_core.kernels import compile_all; compile_all()"

.PHONY: run test test-quick lint bench soak openapi lock

run: .venv/runtime
	$(BIN)/pairwise serve $(ARGS)

test: .venv/development
	$(KERNELS)
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

test-quick: .venv/development
	$(KERNELS)
	$(BIN)/pytest -n 2 -m "not slow" $(ARGS)

lint: .venv/development $(PAGE_TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hadolint Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml
	$(PAGE_TOOLS)/.bin/biome ci --error-on-warnings

bench: .venv/development
	$(BIN)/python -m benchmarks $(ARGS)

soak: .venv/development
	$(BIN)/python -m benchmarks.soak $(ARGS)

openapi: .venv/runtime
	$(BIN)/pairwise openapi > openapi/openapi.json

lock: $(BIN)/pip
	$(BIN)/pip install --quiet uv
	$(COMPILE) pyproject.toml --group test --group lint --group bench -o requirements-dev.txt $(ARGS)
	$(COMPILE) pyproject.toml -c requirements-dev.txt -o requirements.txt

$(BIN)/pip:
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or newer is needed: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv

.venv/runtime: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps -e .
	$(BIN)/python -m compileall -q core worker service
	touch $@

.venv/development: requirements-dev.txt .venv/runtime
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@

$(PAGE_TOOLS): tests/service/page/package.json
	npm install --prefix $(@D) --no-audit --no-fund --ignore-scripts --no-package-lock
	touch $@
