# make fuzz    runs each target for FUZZ_SECONDS of CPU time; TARGET='stl obj' picks some
FUZZ_SECONDS ?= 300
FUZZ_INSTRUMENT := -fsanitize=fuzzer,address,undefined -fno-omit-frame-pointer

.PHONY: fuzz fuzzer
fuzz: fuzzer
	/usr/bin/python3 -m tests.fuzz.run $(BUILD)/fuzz --seconds $(FUZZ_SECONDS) --jobs $(JOBS) $(TARGET)

fuzzer:
	@deploy/install-deps.sh runtime build test fuzz
	@$(MAKE) --no-print-directory -j$(JOBS) BUILD=$(BUILD)/fuzz CC=clang CXX=clang++ HARDEN= \
		CFLAGS='-O1 -gline-tables-only' INSTRUMENT='$(FUZZ_INSTRUMENT)' $(BUILD)/fuzz/fuzzer

FUZZED_SOURCES := tests/fuzz tests/support/exercise.c server/base/quote.c \
	server/routes/inspection.c server/worker/protocol.c
$(BUILD)/fuzzer: $(call objects,$(FUZZED_SOURCES)) $(BUILD)/libcore.a $(BUILD)/libproto.a
	@echo "LINK $@"
	@$(LINK) -fsanitize-link-c++-runtime -Wl,--wrap=vx_assimp_load $^ $(CORE_LIBS) -o $@
