BIN := .venv/bin

.PHONY: demo test lint wheel

demo: .venv/installed
	$(BIN)/dlcompile compile ontologies/benelux.dl --to swi --mode split
	$(BIN)/dlcompile realize ontologies/benelux.dl
	$(BIN)/dlcompile realize ontologies/benelux.dl --mode split

test: .venv/installed
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: .venv/installed
	.ci/check-wheel

.venv/installed: pyproject.toml
	python3 -m venv .venv
	$(BIN)/pip install -q -e ".[all,dev]"
	$(BIN)/python -m compileall -q dlcompile
	touch $@
