PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench screenshot gallery browser

run: .venv/installed ## set up, and serve the page on $PORT or 8050
	$(BIN)/neumann-dash serve

test: .venv/installed-dev browser ## set up, and run every test, the browser's too
	$(BIN)/pytest -n 2 --dist loadfile

lint: .venv/installed-dev node_modules/installed ## ESLint alone needs Node
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports --no-cache
	npm run --silent lint

bench: .venv/installed-dev browser ## a few minutes, on an otherwise idle machine
	$(BIN)/python -m benchmarks

screenshot: .venv/installed-dev browser ## the README's picture
	$(BIN)/python -m scripts.screenshot

gallery: .venv/installed-dev ## the gallery's pictures
	$(BIN)/python -m scripts.gallery

browser:
	@sh scripts/install-browser.sh

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@

node_modules/installed: package.json package-lock.json
	@command -v npm >/dev/null || { echo "make lint needs Node.js 20.19 or newer, with npm" >&2; exit 1; }
	npm ci --loglevel=error
	touch $@
