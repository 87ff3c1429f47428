PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e
PYTEST := OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadgroup

.PHONY: demo test test-all quick lab docs export lint check-install validation benchmarks

demo: .venv/.base  ## analyse a simulated walk and write a report
	$(BIN)/gaitbook demo

test: .venv/.dev  ## run the chapters, and the tests that need no real data, no browser and little time
	$(PYTEST) -m "not slow"

test-all: test  ## and then the rest
	$(PYTEST) -m slow

quick: .venv/.dev  ## as `make test`, but of the notebooks and examples only the changed notebooks
	$(PYTEST) -m "not slow" --quick -q

lab: .venv/.lab  ## open the book in JupyterLab
	$(BIN)/jupyter lab nbs

docs: .venv/.dev  ## build the site in _docs/
	$(BIN)/python tools/build_site.py

export: .venv/.dev  ## write gaitbook/ and README.md from the notebooks
	$(BIN)/python tools/export.py

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python tools/export.py --check

check-install: .venv/.dev  ## install outside the checkout, and try that
	$(BIN)/python tools/check_install.py

validation benchmarks: .venv/.dev  ## measure again, and rewrite that page
	$(BIN)/python tools/refresh.py nbs/reference/$@.ipynb

validation benchmarks: .peers/.ready

.peers/.ready:  # gaitmap holds numpy and pandas back, so the peers get an environment of their own
	$(PYTHON) -m venv .peers
	.peers/bin/python -m pip install --quiet --disable-pip-version-check gaitmap==2.6.0 mobgap==1.2.0 scikit-digital-health==0.17.18
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/.lab .venv/.dev: .venv/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[$*]"
	@touch $@
