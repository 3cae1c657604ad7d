# make bench                 vertexd beside its peers, on generated models
# make bench CORPUS=DIR      on the real files under DIR/models too
# make bench ARGS=--alone    without the peers, which take minutes and many packages
.PHONY: bench
bench:
	@deploy/install-deps.sh runtime build test $(if $(findstring --alone,$(ARGS)),,browser bench)
	@$(MAKE) --no-print-directory -j$(JOBS) $(BUILD)/vertexd $(BUILD)/bench/baselines \
		$(if $(findstring --alone,$(ARGS)),,$(BUILD)/bench/node_modules)
	VX_TEST_DAEMON=$(BUILD)/vertexd /usr/bin/python3 -m tests.bench --folder $(BUILD)/bench \
		$(if $(CORPUS),--corpus '$(CORPUS)') $(ARGS)

$(BUILD)/bench/baselines: $(call objects,tests/bench) $(BUILD)/libcore.a $(BUILD)/libproto.a
	@mkdir -p $(@D)
	@$(LINK) $^ $(CORE_LIBS) -o $@

$(BUILD)/bench/node_modules: tests/bench/package.json
	@mkdir -p $(@D)
	cp $< $(@D) && cd $(@D) && npm install --silent --no-package-lock --ignore-scripts
	@touch $@
