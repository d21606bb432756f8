PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# The tests start hundreds of processes, and each would compile all that it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-long coverage snapshot lint benchmark calibrate check-deploy

demo: $(VENV)/.installed
	$(BIN)/latdist tables examples/eyes-and-hair.csv --method ring --workers 2

test: $(VENV)/.with-test,lint
	$(BIN)/pytest -q --numprocesses 3 --dist worksteal

# Every test, on fresh seeds. SEED=n repeats a run.
SEED ?= $(shell $(PYTHON) -c "import random; print(random.randrange(1, 10**9))")
MULTIPLIER ?= 3

test-long: $(VENV)/.with-test,writers
	seed=$(SEED); echo "make test-long SEED=$$seed MULTIPLIER=$(MULTIPLIER)"; \
	LATDIST_TEST_SEED=$$seed LATDIST_TEST_MULTIPLIER=$(MULTIPLIER) $(BIN)/pytest -q -m "" \
		--hypothesis-seed $$seed --timeout 1800 --numprocesses 3 --dist worksteal

coverage: $(VENV)/.with-test,lint
	$(BIN)/pytest -q --numprocesses 3 --dist worksteal --cov --cov-report term --cov-report html

snapshot: $(VENV)/.with-test,lint
	PYTHONPATH=tests:benchmarks $(BIN)/python tests/planner/test_snapshot.py

lint: $(VENV)/.with-test,lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: $(VENV)/.with-benchmark
	$(BIN)/python benchmarks/compare.py --plot docs/scaling.svg
	$(BIN)/python benchmarks/series.py
	$(BIN)/python benchmarks/hulls.py
	$(BIN)/python benchmarks/sums.py
	$(BIN)/python benchmarks/points.py
	$(BIN)/python benchmarks/sharing.py

calibrate: $(VENV)/.with-benchmark
	$(BIN)/python benchmarks/calibrate.py

check-deploy: $(VENV)/.with-deploy
	$(BIN)/python deploy/validate.py

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.with-%: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --editable ".[$*]"
	touch $@
