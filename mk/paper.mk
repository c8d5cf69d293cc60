# `make paper` reruns the paper's experiments, checks them and draws them in build/paper. See docs/validation.md.
#   FINEST=64                  adds the 64-subdivision rows; 16 leaves out those of 32
#   EXPERIMENTS="blade gain"   only these

FINEST ?= 32
PAPER = $(CARGO) run --release --locked --example paper --
HAVE_MATPLOTLIB = $(PYTHON) -c 'import matplotlib' 2>/dev/null

.PHONY: paper test-paper

# A failed check still gets its plot.
paper:
	@$(HAVE_MATPLOTLIB) || { echo "the plots need matplotlib: $(PYTHON) -m pip install matplotlib"; exit 1; }
	$(PAPER) --output $(BUILD)/paper --finest $(FINEST) $(EXPERIMENTS); verdict=$$?; \
	  $(PYTHON) examples/paper/plot.py $(BUILD)/paper && exit $$verdict

test: test-paper

test-paper:
	$(PAPER) --output $(BUILD)/paper-test --finest 16 limits dispersion blade conditioning
	@if $(HAVE_MATPLOTLIB); then $(PYTHON) examples/paper/plot.py $(BUILD)/paper-test; \
	else $(call skip,the paper's plots,matplotlib); fi
