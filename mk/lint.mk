# The linters, and the type checker on the Python that is not a test.

.PHONY: lint
PYTHON_SOURCE = $(shell find benches bindings examples tools -name '*.py' 2>/dev/null)

lint:
	$(CARGO) fmt --check
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml
	$(CARGO) clippy --release --locked --all-targets -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --release --locked --no-deps
	$(PYTHON) -m ruff check .
	for folder in $(sort $(dir $(PYTHON_SOURCE))); do $(PYTHON) -m mypy $$folder || exit 1; done
