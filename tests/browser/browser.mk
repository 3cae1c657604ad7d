# make test-browser    draws scenes in Chromium's WebGL 2 and in vertexd, and compares them
.PHONY: test-browser
test-browser:
	@deploy/install-deps.sh runtime build test browser
	@$(MAKE) --no-print-directory -j$(JOBS) $(BUILD)/vertexd
	VX_TEST_DAEMON=$(BUILD)/vertexd /usr/bin/python3 -B -m tests.browser.compare \
		--pictures $(BUILD)/browser $(if $(FILTER),--filter '$(FILTER)')
