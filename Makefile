PYTHON ?= python3
CORES ?= 8
ARGS ?=
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: study resume test lint benchmark crosscheck long-test versions-test slurm-test install-test schema

study: .venv/.study
	$(BIN)/snakemake --cores $(CORES) $(ARGS)

# After a kill or a power cut, which leaves Snakemake's lock behind.
resume: .venv/.study
	$(BIN)/snakemake --unlock $(ARGS)
	$(BIN)/snakemake --cores $(CORES) $(ARGS)

test: .venv/.study
	$(BIN)/pytest --numprocesses 2 --dist loadgroup -m 'not long' $(ARGS)

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile rules

benchmark: .venv/.benchmark
	cd tests && OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 ../$(BIN)/python -m benchmarks $(ARGS)

crosscheck: .venv/.crosscheck
	$(BIN)/pytest --numprocesses 2 tests/crosscheck_*.py

long-test: .venv/.cluster .venv/.statsforecast
	$(BIN)/pytest --numprocesses 2 --dist loadgroup -m long $(ARGS)

versions-test: .venv/.study
	bash tests/versions.sh

slurm-test: .venv/.cluster
	bash tests/slurm/run.sh

install-test:
	PYTHON=$(PYTHON) bash tests/install.sh

schema: .venv/.study
	$(BIN)/python -m scenario_dispatch.workflow.settings.schema > config/config.schema.json

.venv/.study: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable '.[test]'
	@touch $@

.venv/.lint .venv/.benchmark .venv/.crosscheck .venv/.cluster: .venv/.%: .venv/.study
	$(INSTALL) --editable '.[$*]'
	@touch $@

# One call of pip, because several at once would spoil the environment.
.venv/.checks: .venv/.study
	$(INSTALL) --editable '.[lint,crosscheck,cluster,pypsa]'
	@touch $@ .venv/.lint .venv/.crosscheck .venv/.cluster

# statsforecast needs an older pandas than this project, so it gets an environment of its own.
.venv/.statsforecast: .venv/.study
	$(PYTHON) -m venv .venv/statsforecast
	.venv/statsforecast/bin/python -m pip install --quiet statsforecast==2.1.1
	@touch $@
