# vxthumb, the files that the daemon serves, and the tests and linters of all the clients.

all: $(BUILD)/vxthumb
$(BUILD)/vxthumb: $(call objects,clients/vxthumb)
	@echo "LINK $@"
	@$(LINK) $^ $(call libraries,libcurl libcjson libxxhash) -lm -o $@

# The compiler cannot list these as dependencies, and a compiler cache does not see them change.
$(BUILD)/obj/server/routes/site.c.o: docs/openapi.json \
	$(wildcard clients/playground/*.* clients/playground/examples/*)
$(BUILD)/obj/server/routes/site.c.o: export CCACHE_DISABLE = 1

# make test-clients       vxthumb, the Python package, the examples, and the commands in the docs
# make test-playground    the playground in Chromium; its screenshots go to build/playground/
# make lint-clients       the playground's types, and openapi.json
.PHONY: test-clients test-playground lint-clients
TEST_SUITES += test-clients
RUN_PYTHON_TESTS = VX_TEST_DAEMON=$(BUILD)/vertexd /usr/bin/python3 -m tests.support.run clients

test-clients: $(BUILD)/vertexd $(BUILD)/vxthumb
	$(RUN_PYTHON_TESTS) $(if $(FILTER),--filter '$(FILTER)') vxthumb python examples openapi

test-playground: $(BUILD)/vertexd
	@deploy/install-deps.sh test browser
	$(RUN_PYTHON_TESTS) $(if $(FILTER),--filter '$(FILTER)') playground

NODE_TOOLS := .ci/node_modules/.bin
$(NODE_TOOLS)/tsc: .ci/package.json .ci/package-lock.json
	@deploy/install-deps.sh lint
	cd .ci && npm ci --ignore-scripts --no-audit --no-fund
	@touch $@

lint-clients: $(NODE_TOOLS)/tsc
	$(NODE_TOOLS)/tsc --project clients/playground
	REDOCLY_TELEMETRY=off REDOCLY_SUPPRESS_UPDATE_NOTICE=true \
		$(NODE_TOOLS)/redocly lint --config .ci/redocly.yaml docs/openapi.json
