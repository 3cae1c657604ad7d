# make test-deploy  runs all of these; each can be run alone (FILTER='haproxy/loses*' picks tests):
#   test-haproxy test-manifests test-install   take seconds
#   test-image test-package test-fresh         need containers, root, and Debian's mirrors

LOCAL_PARTS := haproxy manifests install
CONTAINER_PARTS := image package fresh
DEPLOY_PARTS := $(LOCAL_PARTS) $(CONTAINER_PARTS)

.PHONY: test-deploy $(DEPLOY_PARTS:%=test-%)
test-deploy: PARTS := $(DEPLOY_PARTS)
$(DEPLOY_PARTS:%=test-%): PARTS = $(@:test-%=%)

test-deploy $(DEPLOY_PARTS:%=test-%):
	@deploy/install-deps.sh runtime build test $(filter haproxy manifests,$(PARTS)) \
		$(if $(filter install,$(PARTS)),package install) \
		$(if $(filter $(CONTAINER_PARTS),$(PARTS)),containers)
	@$(MAKE) --no-print-directory -j$(JOBS) all
	VX_TEST_DAEMON=$(BUILD)/vertexd /usr/bin/python3 -m tests.support.run deploy \
		$(if $(FILTER),--filter '$(FILTER)') $(PARTS)
