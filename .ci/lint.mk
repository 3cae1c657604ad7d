# make lint      every linter and type checker
# make format    lays out all C as the linter wants it
.PHONY: lint lint-format lint-python lint-shell format
own_files = $(shell find .ci server core proto clients tests deploy docs -name node_modules -prune \
	-o -type f \( $(1) \) -print | sort)
C_SOURCES = $(call own_files,-name '*.c' -o -name '*.cc')
C_HEADERS = $(call own_files,-name '*.h')
PYTHON_SOURCE = $(filter-out tests/%,$(call own_files,-name '*.py'))

lint:
	@deploy/install-deps.sh runtime build test browser lint
	@$(MAKE) --no-print-directory -k -j$(JOBS) lint-format lint-python lint-shell lint-clients \
		$(C_SOURCES:%=$(BUILD)/tidy/%.passed)

lint-format:
	@echo clang-format
	@clang-format --dry-run --Werror $(C_SOURCES) $(C_HEADERS)

format:
	clang-format -i $(C_SOURCES) $(C_HEADERS)

lint-python:
	/usr/bin/python3 -m flake8 --config .ci/python.cfg .
	@echo mypy
	@/usr/bin/python3 -m mypy --config-file .ci/python.cfg --cache-dir $(BUILD)/mypy $(PYTHON_SOURCE)

lint-shell:
	@echo shellcheck
	@shellcheck .ci/run $(call own_files,-name '*.sh' -o -name 'post[ir]*' -o -name prerm)

# The object stands for the source and the headers that it includes.
$(BUILD)/tidy/%.passed: $(BUILD)/obj/%.o .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $* -- $(if $(filter %.cc,$*),-std=c++17,-std=gnu11) $(PREPROCESS) \
		$(if $(filter %_avx2.c,$*),$(AVX2)) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@
.SECONDARY:
