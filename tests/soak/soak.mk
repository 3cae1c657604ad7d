# make soak                  mixed load with and without killed workers, then ever larger inputs
# make soak REQUESTS=1000    a short run; ARGS='--only kills --seed 7' picks a part and another mix
.PHONY: soak
soak:
	@deploy/install-deps.sh runtime build test
	@$(MAKE) --no-print-directory -j$(JOBS) $(BUILD)/vertexd
	VX_TEST_DAEMON=$(BUILD)/vertexd /usr/bin/python3 -B -m tests.soak \
		$(if $(REQUESTS),--requests $(REQUESTS)) $(ARGS)
