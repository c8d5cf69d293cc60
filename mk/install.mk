# Installation, the list of released signatures, and the tests of every way to use the library from outside.

PREFIX ?= /usr/local
# Relative to PREFIX, unless they begin with a slash.
libdir ?= lib
includedir ?= include

INSTALLED := $(abspath $(BUILD))/installed
installer = DESTDIR="$(DESTDIR)" CC="$(CC)" packaging/install.sh $(1) $(LIBDIR) "$(PREFIX)" "$(libdir)" "$(includedir)"

.PHONY: install uninstall installed signatures test-signatures test-install test-cmake test-from-source
test: test-signatures test-install test-cmake test-from-source

ifeq ($(origin LIBDIR),command line)
$(error LIBDIR is where cargo builds; the folder to install the libraries in is libdir)
endif

# Under sudo there is often no cargo, and what `make` built is installed.
install: $(if $(and $(wildcard $(LIBRARY)),$(if $(call have,$(CARGO)),,no cargo)),,$(LIBRARY))
	@$(call installer,install)

uninstall:
	@$(call installer,uninstall)

# A fresh installation for the tests.
installed: $(LIBRARY)
	@rm -rf $(INSTALLED)
	@DESTDIR= CC="$(CC)" packaging/install.sh install $(LIBDIR) $(INSTALLED) lib include >/dev/null

signatures:
	$(PYTHON) tools/signatures.py --add

test-signatures:
	@if $(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null; then \
	  tests/install/signatures.sh $(PYTHON); \
	else $(call skip,the check of the released signatures,Python 3.10); fi

OUTSIDE := CC="$(CC)" CXX="$(CXX)" CARGO="$(CARGO)" tests/install
ON_LINUX := $(filter Linux,$(shell uname -s))

test-install: $(LIBRARY)
ifneq ($(ON_LINUX),)
	@$(OUTSIDE)/layout.sh $(LIBRARY)
	@$(if $(call have,pkg-config),$(OUTSIDE)/pkg-config.sh $(LIBRARY),$(call skip,the test of galpha.pc,pkg-config))
else
	@$(call skip,the test of the installation,Linux)
endif

test-cmake: $(LIBRARY)
	@$(if $(and $(ON_LINUX),$(call have,cmake)),$(OUTSIDE)/find-package.sh $(LIBRARY),\
	  $(call skip,the test of find_package,Linux and CMake))

test-from-source: $(LIBRARY)
	@$(if $(and $(ON_LINUX),$(call have,git),$(call have,cmake)),$(OUTSIDE)/from-source.sh $(LIBRARY),\
	  $(call skip,the tests of FetchContent and of the crate,Linux with git and CMake))
