# vxthumb, the files that the daemon serves, and the tests and linters of all the clients.

all: $(BUILD)/vxthumb
$(BUILD)/vxthumb: $(call objects,clients/vxthumb)
	@echo "LINK $@"
	@$(LINK) $^ $(call libraries,libcurl libcjson libxxhash) -lm -o $@
