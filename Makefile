PYTHON ?= python3
BIN := .venv/bin
# Without bytecode, each of the service's processes spends seconds compiling its libraries.
BYTECODE := --compile-bytecode
unexport PYTHONDONTWRITEBYTECODE
# uv installs several times faster; pip steps in where only pip is set up to reach PyPI.
install_packages = $(BIN)/uv pip install --quiet --python $(BIN)/python $(2) $(1) \
	|| $(BIN)/python -m pip install --quiet $(1)
compile_pins = $(BIN)/uv pip compile --quiet --universal --python-version 3.11 \
	--no-header --no-annotate pyproject.toml

.PHONY: install demo test lint pins

install: .venv/installed

demo: install
	@exec $(BIN)/angryants demo $(ARGS)

# The two processes are what shares the cores, and tests/conftest.py orders the files.
test: .venv/installed-dev
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

pins: .venv/created
	$(compile_pins) -o requirements.txt
	$(compile_pins) --extra dev -c requirements.txt -o requirements-dev.txt

# OR-Tools has no wheels for Python 3.15. Keep this range equal to that in pyproject.toml.
.venv/created:
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("AngryAnts needs Python 3.11 to 3.14, not %d.%d; name one with PYTHON=..." % sys.version_info[:2])'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
	@touch $@

.venv/installed: .venv/created pyproject.toml requirements.txt
	@echo "Installing AngryAnts into .venv"
	@$(call install_packages,-r requirements.txt -e .,$(BYTECODE))
	@$(BIN)/python -m compileall -q app workers
	@touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	@echo "Installing the test tools into .venv"
	@$(call install_packages,-r requirements-dev.txt)
	@touch $@
