# make            builds build/vertexd and build/vxthumb
# make run        installs what is missing, builds, and serves (ARGS='--listen :9000')
# make test       likewise, then runs the tests (FILTER='stl/*' picks some; SANITIZE=1 checks memory)
# The other targets are in the *.mk files beside what they build; docs/development.md lists them.

VERSION := 0.1.0
BUILD ?= build$(if $(SANITIZE),/sanitize)
JOBS ?= $(shell nproc)

CFLAGS ?= -O2 -g
CXXFLAGS ?= $(CFLAGS)
ifdef SANITIZE
INSTRUMENT := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
else
HARDEN := -D_FORTIFY_SOURCE=2 -fstack-protector-strong
endif

# Expanded late, because `make run` may have to install pkg-config first.
PROTO_PACKAGES := libcjson libzip expat libdeflate libisal zlib assimp libxxhash
CORE_PACKAGES := egl glesv2 libpng libjpeg libwebp libwebpmux stb
SERVER_PACKAGES := libmicrohttpd nettle libseccomp
libraries = $(shell pkg-config --libs $(1))
PROTO_LIBS = $(call libraries,$(PROTO_PACKAGES)) -lmeshoptimizer -ldraco -lstdc++ -lm -pthread
CORE_LIBS = $(call libraries,$(CORE_PACKAGES)) $(PROTO_LIBS)
SERVER_LIBS = $(call libraries,$(SERVER_PACKAGES)) $(CORE_LIBS)

PREPROCESS := -I. -D_GNU_SOURCE -DVX_VERSION='"$(VERSION)"'
# No contraction into FMA: vector code and its portable twin must round alike.
COMPILE = $(PREPROCESS) $(CPPFLAGS) -Wall -Wextra -Wshadow $(if $(WERROR),-Werror) -pthread \
	-ffp-contract=off -fno-math-errno -MMD -MP $(HARDEN)
LINK = $(CC) $(CFLAGS) $(INSTRUMENT) $(LDFLAGS) -Wl,--as-needed,-z,relro,-z,now

sources = $(sort $(shell find $(1) -name '*.c' -o -name '*.cc'))
objects = $(patsubst %,$(BUILD)/obj/%.o,$(call sources,$(1)))
ARCHIVES := $(BUILD)/libserver.a $(BUILD)/libcore.a $(BUILD)/libproto.a

.PHONY: all run test test-unit test-service clean
.DELETE_ON_ERROR:
all: $(BUILD)/vertexd

run:
	@deploy/install-deps.sh runtime build
	@$(MAKE) --no-print-directory -j$(JOBS) all
	$(BUILD)/vertexd $(ARGS)

# Other makefiles add their suites to this list.
TEST_SUITES := test-unit test-service
test:
	@deploy/install-deps.sh runtime build test
	@$(MAKE) --no-print-directory -j$(JOBS) all $(BUILD)/tests/unit $(BUILD)/tests/service
	@$(MAKE) --no-print-directory -j1 $(TEST_SUITES)

test-unit: $(BUILD)/tests/unit
test-service: $(BUILD)/tests/service $(BUILD)/vertexd
test-unit test-service:
	VX_TEST_DAEMON=$(BUILD)/vertexd $< --jobs $(JOBS) $(if $(FILTER),--filter '$(FILTER)')

clean:
	rm -rf $(BUILD)

$(BUILD)/obj/%.c.o: %.c
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) -std=gnu11 $(COMPILE) $(CFLAGS) $(INSTRUMENT) -c $< -o $@

$(BUILD)/obj/%.cc.o: %.cc
	@mkdir -p $(@D)
	@echo "CXX $<"
	@$(CXX) -std=c++17 $(COMPILE) $(CXXFLAGS) $(INSTRUMENT) -c $< -o $@

$(BUILD)/libproto.a: $(call objects,proto)
$(BUILD)/libcore.a: $(call objects,core)
$(BUILD)/libserver.a: $(filter-out %/server/main.c.o,$(call objects,server))
$(BUILD)/libsupport.a: $(call objects,tests/support)
$(BUILD)/%.a:
	@rm -f $@
	@$(AR) rcsT $@ $^

$(BUILD)/vertexd: $(BUILD)/obj/server/main.c.o $(ARCHIVES)
	@echo "LINK $@"
	@$(LINK) $^ $(SERVER_LIBS) -o $@

$(BUILD)/tests/unit: $(call objects,tests/unit) $(BUILD)/libsupport.a $(ARCHIVES)
$(BUILD)/tests/service: $(call objects,tests/service) $(BUILD)/libsupport.a $(ARCHIVES)
$(BUILD)/tests/unit $(BUILD)/tests/service:
	@mkdir -p $(@D)
	@echo "LINK $@"
	@$(LINK) $^ $(call libraries,criterion libcurl libwebpdemux) $(SERVER_LIBS) -o $@

include $(wildcard .ci/*.mk */*.mk tests/*/*.mk)
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
