# The wave example, and the check of the VTK output with VTK's own reader.

PYTHON ?= python3

.PHONY: wave test-vtk

# make wave [GEOMETRY=file [BOUNDARY=name]] writes build/wave/wave.pvd.
wave: $(BUILD)/examples/c/wave
	@mkdir -p $(BUILD)/wave
	cd $(BUILD)/wave && $(abspath $<) $(if $(GEOMETRY),'$(abspath $(GEOMETRY))' $(if $(BOUNDARY),'$(BOUNDARY)'))

test: test-vtk

test-vtk: $(BUILD)/tests/c/vtk $(BUILD)/examples/c/wave
	@mkdir -p $(BUILD)/vtk
	cd $(BUILD)/vtk && $(foreach program,$^,$(abspath $(program)) >/dev/null &&) true
	@if $(PYTHON) -c 'import vtkmodules' 2>/dev/null; then $(PYTHON) tests/vtk/check.py $(BUILD)/vtk; \
	else $(call skip,the check of the VTK files,Python's vtk package); fi
