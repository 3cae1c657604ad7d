# make test-corpus CORPUS=DIR    checks real files; SHEET=1 also writes build/corpus.png
.PHONY: test-corpus
test-corpus: $(BUILD)/vertexd
	$(if $(CORPUS),,$(error name the folder that holds models/ and awkward/ with CORPUS=DIR))
	@deploy/install-deps.sh test
	VX_TEST_DAEMON=$< /usr/bin/python3 -m tests.corpus.check '$(CORPUS)' \
		$(if $(SHEET),--sheet $(BUILD)/corpus.png)
