# The README's C program is compiled as it stands there, and must print what the README says.

.PHONY: test-readme
test: test-readme

$(BUILD)/readme.c: README.md
	@mkdir -p $(@D)
	awk '/^```/ { inside = $$0 == "```c"; next } inside' $< >$@

$(BUILD)/readme: $(BUILD)/readme.c include/galpha.h | $(LIBRARY)
	$(COMPILE_C) $< -o $@ $(LINK)

test-readme: $(BUILD)/readme
	printed=$$($<) && grep -F "prints \`$$printed\`" README.md
