PYTHON ?= python3
BIN := .venv/bin

.PHONY: report quick versions test league ulps baselines clean

report: .venv/.installed  ## grade the bundled algorithms; the page is reports/latest/index.html
	@$(BIN)/truetail run

quick: $(BIN)/tox  ## the grader, the truth and the baselines, in under a minute
	$(BIN)/tox --quiet -e quick

versions: $(BIN)/tox  ## the quick tests with the oldest Python and dependencies, and with the newest
	$(BIN)/tox --quiet -e oldest,newest

test: $(BIN)/tox  ## the tests, ruff, mypy and import-linter
	$(BIN)/tox run-parallel --parallel all --parallel-live

league: .venv/.installed  ## write the league table in reports/; needs the libraries' toolchains
	$(BIN)/python -m pip install --quiet --editable '.[boost]'
	$(BIN)/python -m tools.league

ulps: .venv/.installed  ## write the largest errors of glibc and NumPy in reports/; about an hour of one core
	$(BIN)/python -m tools.ulps

baselines: .venv/.installed  ## record the bundled algorithms' errors again
	$(BIN)/python -m tools.baselines

clean:
	rm -rf .venv .tox reports/latest

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(BIN)/tox: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile 'tox>=4.20' 'tox-uv>=1.25'

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "truetail needs Python 3.11 or later; try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
