CARGO ?= cargo
# The Python environment of the checks beside other tools; `make demo` and `make test` need none.
VENV ?= target/venv
# Names from benches/run.py, to run only some of `make parity`, `make quality` or `make bench`;
# or from benches/previous.py, for `make compare`.
ONLY ?=
# The older binary of `make compare`, and where its results are kept for the next run.
OLD ?=
KEEP ?= target/compare
# Where `make install` puts the binary, and what it calls it.
PREFIX ?= $(or $(CARGO_HOME),$(HOME)/.cargo)
NAME = scp
# Which of cargo's profiles the binary is built with: release, dev or ci. The demo and the tests share
# the dev build, which is the quickest to make.
PROFILE ?= $(if $(filter-out demo test test-python,$(MAKECMDGOALS)),release,dev)
# With --workspace, the binary, the tests and the Python module share one build of their dependencies.
MEMBERS ?=

TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
BUILT := $(TARGET)/$(patsubst dev,debug,$(PROFILE))
SCP := $(BUILT)/scp
# Tests, examples and lints never wait for a release build.
CHECKED := $(patsubst release,dev,$(PROFILE))
WITH_TESTS := $(if $(filter-out release,$(PROFILE)),--example read)
CLIPPY := $(CARGO) clippy --profile $(CHECKED) --locked
PYTHON := $(abspath $(VENV))/bin/python
SOURCES := Cargo.toml Cargo.lock $(shell find src crates -type f)
DEMO := target/demo
ESLINT := target/eslint
ESLINT_PACKAGES := eslint@10.17.0 @eslint/js@10.0.1 globals@17.15.0
export SCP
# The Python package is used where it lies, and its module is not linked to one interpreter.
export PYTHONPATH := $(abspath python)
export PYO3_BUILD_EXTENSION_MODULE := 1
# Only the modules that are used get compiled, on their first import.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help setup install data data/raw features demo test examples lint lint-features lint-python lint-js test-benches \
	browser parity quality bench noise compare time-build scale fuzz check-install docs golden clean \
	python test-python check-wheel

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z][^ ]*:.*## / { printf "  %-14s %s\n", $$1, $$2 }' Makefile

setup: $(SCP) ## Build the binary

# With an example, dependencies get the features that the tests need, so they are compiled only once.
$(SCP): $(SOURCES)
	$(CARGO) build --profile $(PROFILE) --locked $(MEMBERS) --bin scp $(WITH_TESTS)
	@touch $@

install: $(SCP) ## Install the binary; NAME=scpwiki keeps OpenSSH's scp visible
	@other=$$(IFS=:; for folder in $$PATH; do \
		[ "$$folder" != "$(PREFIX)/bin" ] && [ -x "$$folder/$(NAME)" ] && echo "$$folder/$(NAME)"; \
	done | head -n 1); \
	if [ "$(NAME)" = scp ] && [ -n "$$other" ]; then \
		echo "warning: this can hide $$other, OpenSSH's file copier; make install NAME=scpwiki does not" >&2; \
	fi
	mkdir -p "$(PREFIX)/bin"
	install -m 755 "$(SCP)" "$(PREFIX)/bin/$(NAME)"

data/raw: data/raw/.complete ## Crawl SCP-002..3000 from the live wiki

# Only a crawl that got every page leaves this mark, so a broken one continues next time.
data/raw/.complete: | $(SCP)
	$(SCP) crawl --lower 2 --upper 3000 data/raw
	@touch $@

data: data/processed/data.json ## Crawl, then process into a dataset

data/processed/data.json: data/raw/.complete $(wildcard data/raw/*.txt) $(SCP)
	$(SCP) process data/raw data/processed

features: data/features/train.npz ## Turn the dataset into TF-IDF features

data/features/train.npz: data/processed/data.json $(SCP)
	$(SCP) tfidf data/processed data/features

demo: $(SCP) ## Run the whole pipeline on the invented sample, offline
	@rm -rf $(DEMO) && mkdir -p $(DEMO)
	@cd $(DEMO) && export SCP_CACHE_DIR=cache && \
	scp() { printf '\n$$ scp %s\n' "$$*"; "$(SCP)" "$$@"; } && \
	scp crawl --from ../../data/sample && \
	scp process && \
	scp stats && \
	scp tfidf && \
	scp keywords --top 5 scp-90003 && \
	scp keywords --top 5 --phrases scp-90003 && \
	scp concordance reptile && \
	scp compare --top 3 keter && \
	scp train --folds 5 && \
	scp search --top 3 reptile that regenerates && \
	scp show scp-90003 && \
	scp predict --file ../../data/sample/draft.txt && \
	scp report

test: ## Run the tests
	$(CARGO) test --profile $(CHECKED) --locked $(MEMBERS)

examples: ## Run the library's examples
	$(CARGO) build --quiet --profile $(CHECKED) --locked $(MEMBERS) --examples
	for file in examples/*.rs; do "$(TARGET)/$(CHECKED:dev=debug)/examples/$$(basename $$file .rs)" || exit; done

lint: ## Check the Rust code's format, lints and docs
	$(CARGO) fmt --all --check
	$(CLIPPY) --workspace --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --profile $(CHECKED) --locked --workspace --no-deps

lint-features: ## Check the builds without the default features
	$(CLIPPY) --no-default-features -- -D warnings
	$(CLIPPY) --no-default-features --features cli -- -D warnings

$(VENV)/installed: benches/requirements.txt
	python3 -m venv $(VENV)
	$(PYTHON) -m pip install --quiet --no-compile -r $<
	@touch $@

lint-python: $(VENV)/installed ## Check all Python code with ruff and mypy
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m ruff check .
	$(PYTHON) -m mypy benches python/scp_corpus

python: ## Build the native module into python/scp_corpus, for the tests and benchmarks
	$(CARGO) build --profile $(PROFILE) --locked --lib \
		$(if $(MEMBERS),$(MEMBERS) $(WITH_TESTS),--package scp-corpus-python)
	install "$(BUILT)/lib_native.$(if $(filter Darwin,$(shell uname)),dylib,so)" python/scp_corpus/_native.abi3.so

test-python: python $(VENV)/installed ## Test the Python package, also with scikit-learn's own tests
	$(PYTHON) -m pytest --quiet python/tests
	PYTHONPATH="$(PYTHONPATH):$(abspath python/tests)" $(PYTHON) -m pytest --quiet --disable-warnings \
		-p swap_vectorizers --pyargs sklearn.feature_extraction.tests.test_text

$(ESLINT)/installed: Makefile
	npm install --prefix $(ESLINT) --no-save --no-package-lock --no-audit --no-fund --ignore-scripts $(ESLINT_PACKAGES)
	@touch $@

lint-js: $(ESLINT)/installed ## Check the JavaScript with ESLint (needs Node.js)
	NODE_PATH="$(abspath $(ESLINT))/node_modules" $(ESLINT)/node_modules/.bin/eslint --max-warnings 0 .

test-benches: $(VENV)/installed ## Show that every check in benches/ can fail
	$(PYTHON) -m unittest discover --buffer --start-directory benches

browser: $(SCP) $(VENV)/installed ## Test the report and the served page in headless Chromium
	$(PYTHON) benches/browser.py
	$(PYTHON) benches/browser_serve.py

parity: $(SCP) python $(VENV)/installed ## Compare with scikit-learn and pandas (needs SCP_CORPORA)
	$(PYTHON) benches/run.py parity $(ONLY)

quality: $(SCP) $(VENV)/installed ## Measure results against their targets (needs SCP_CORPORA)
	$(PYTHON) benches/run.py quality $(ONLY)

bench: $(SCP) python $(VENV)/installed ## Measure speed and memory beside peers (needs SCP_CORPORA)
	$(PYTHON) benches/run.py bench $(ONLY)

noise: $(SCP) $(VENV)/installed ## Measure how far seeds move training's scores (needs SCP_CORPORA)
	$(PYTHON) benches/run.py noise

compare: $(SCP) $(VENV)/installed ## Compare results and speed with OLD=path/to/scp (needs SCP_CORPORA)
	$(if $(OLD),,$(error Name the older binary: make compare OLD=path/to/scp))
	$(PYTHON) benches/previous.py --keep "$(KEEP)" "$(OLD)" $(ONLY)

time-build: ## Time release builds beside those of an older commit, REV=7a31adc
	$(if $(REV),,$(error Name the older commit: make time-build REV=7a31adc))
	scripts/time-build "$(REV)" HEAD

scale: $(SCP) $(VENV)/installed ## Run every command on 100,000 articles (needs SCP_CORPORA)
	$(PYTHON) benches/run.py bench scale

fuzz: ## Fuzz every reader for ten minutes (needs cargo-fuzz)
	scripts/fuzz 600

check-install: ## Install from git and from the packaged crates, and run both
	PROFILE=$(PROFILE) scripts/check-install

check-wheel: ## Install the Python package from a wheel, an sdist and git, and use each
	PROFILE=$(PROFILE) scripts/check-wheel

docs: ## Write the help into docs/commands.md
	WRITE_DOCS=1 $(CARGO) test --locked --test cli the_docs_show_the_help

golden: $(VENV)/installed ## Make the tests' reference values again
	$(PYTHON) benches/golden.py

clean: ## Remove what can be made again offline; crawled data stays
	rm -rf data/features data/processed data/model.bin data/report.html logs target python/scp_corpus/*.so
