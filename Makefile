# Needs only Python 3.11 or later. Each target creates the environment first.
PYTHON ?= $(firstword $(foreach name,python3 python3.14 python3.13 python3.12 python3.11,$(shell \
	$(name) -c 'import sys; sys.version_info >= (3, 11) and print("$(name)")' 2>/dev/null)))
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
# Through the environment, so that no character in the folder's name means anything to the shell.
override DATA := $(value DATA)
export DATA

.PHONY: run test check bench install

run: .venv/installed
ifeq ($(DATA),)
	@$(BIN)/wavecast demo
else
	@$(BIN)/wavecast run -- "$$DATA"; status=$$?; \
	$(BIN)/wavecast forecast --summary \
	&& report=$$($(BIN)/wavecast report) \
	&& printf "\nConnect, read-only:  psql '%s'\n" "$$($(BIN)/wavecast db url)" \
	&& printf 'Stop the database:   %s\n' '$(BIN)/wavecast db stop' \
	&& printf 'The report:          %s\n' "$$report" \
	&& exit $$status
endif

install: .venv/installed

# The tests start many processes, each of which would otherwise compile the code again.
test: .venv/installed-dev
	PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

check: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ONLY)

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "wavecast needs Python 3.11 or later; set PYTHON=..." >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing wavecast into .venv; this takes a minute or two." >&2
	@$(INSTALL) -e .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing wavecast and its checks into .venv; this takes a few minutes." >&2
	@$(INSTALL) -e '.[dev,cluster]'
	@touch $@ .venv/installed
