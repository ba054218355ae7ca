PYTHON ?= python3
BIN = .venv/bin

.PHONY: demo test formal lint bench mutate fuzz lemmas

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

demo: .venv/.installed
	mkdir -p build
	$(BIN)/certlll analyze examples/sparse.cnf
	$(BIN)/certlll solve examples/sparse.cnf -o build/sparse.cert.json
	$(BIN)/certlll verify examples/sparse.cnf build/sparse.cert.json

test: .venv/.installed
	$(BIN)/python -m pytest -q -n 2

formal: .venv/.installed
	@command -v coqc >/dev/null || { echo "make formal needs Coq. On Debian: apt-get install coq" >&2; exit 1; }
	rm -rf build/coq && mkdir -p build && cp -r proofs/certlll_proofs/coq/theory build/coq
	cd build/coq && for file in $$(coqdep -sort -Q . Certlll *.v); do coqc -Q . Certlll $$file || exit 1; done
	$(BIN)/python -m pytest -q -n 2 -m formal tests/formal

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

bench: .venv/.installed
	$(BIN)/python benchmarks/run.py

mutate: .venv/.installed
	$(BIN)/python -m pip install --quiet coverage
	$(BIN)/python assurance/mutate.py $(ARGS)

fuzz: .venv/.installed
	$(BIN)/python -m pip install --quiet atheris
	$(BIN)/python assurance/fuzz.py $(ARGS)

lemmas: .venv/.installed
	$(BIN)/python -m certlll_proofs.lemmas
