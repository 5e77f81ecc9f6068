# Each target makes what it needs in .venv, from Python 3.11 or newer and a C compiler.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNEL_SOURCES := $(shell find src -name '*.pyx' -o -name '*.px[di]' -o -name '*.[ch]'; \
	grep -rl --include='*.py' '^. cython:' src)
DEMO_TEXT := Hello. This is Sonorant, which makes English speech from rules that a person can read.

.PHONY: demo test lint kernels check-install clean

demo: $(VENV)/for-demo
	$(BIN)/sonorant say -o demo.wav "$(DEMO_TEXT)"
	@echo "Wrote demo.wav."
	@$(BIN)/sonorant say "$(DEMO_TEXT)" 2>/dev/null || echo "It could not be played here: open it in any player."

test: kernels
	$(BIN)/python -m pytest $(PYTEST_ARGS)

lint: $(VENV)/for-development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

kernels: $(VENV)/for-development
	$(BIN)/python setup.py --quiet build_ext --inplace

check-install: $(VENV)/for-development
	$(BIN)/python tools/check_install.py

clean:
	rm -rf $(VENV) build dist demo.wav src/*.egg-info src/sonorant/formats/dictionary.bin src/sonorant/voices/compiled
	find src -name '*.so' -delete

$(VENV)/created:
	@$(PYTHON) -c "import sys; sys.exit('Sonorant needs Python 3.11 or newer: try make PYTHON=python3.12' if sys.version_info < (3, 11) else 0)"
	$(PYTHON) -m venv $(VENV)
	touch $@

$(VENV)/for-demo: $(VENV)/created pyproject.toml setup.py tools/build_dictionary.py $(wildcard src/sonorant/lexicon/data/*.txt) $(KERNEL_SOURCES)
	@echo "Installing and compiling, which takes under a minute."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

# Cython comes first: were its own files newer than the kernels, the next build would compile them all again.
$(VENV)/for-development: $(VENV)/created pyproject.toml
	@echo "Installing and compiling, which takes a minute or two."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check cython
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
