PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: reproduce setup test lint lab bench accuracy

reproduce: $(READY)
	$(BIN)/rpmlib reproduce

setup: $(READY)

test: $(READY)
	$(BIN)/python -m pytest -n 2 --dist loadfile --nbval --nbval-current-env \
		tests $(wildcard notebooks/*.ipynb notebooks/templates/*.ipynb)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(READY)
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter lab $(LAB_FLAGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo "rpmlib needs Python 3.11 or newer, and '$(PYTHON)' is older or missing." >&2; \
		echo "Name another one, for example: make PYTHON=python3.12" >&2; exit 1; }
	$(PYTHON) -m venv .venv

$(READY): pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[book,cluster,dev]'
	@touch $@

bench: $(READY)
	$(BIN)/python benchmarks/speed.py $(if $(PEER),--peer "$(PEER)")

accuracy: $(READY)
	$(BIN)/python benchmarks/accuracy.py
