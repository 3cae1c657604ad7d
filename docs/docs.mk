# make pictures    draws the manual's pictures again
.PHONY: pictures
pictures: $(BUILD)/vertexd
	@deploy/install-deps.sh test
	VX_TEST_DAEMON=$< /usr/bin/python3 -m docs.pictures
