# make install    copies the programs, man pages and systemd unit under $(DESTDIR)$(PREFIX)
# make uninstall  removes them
# make deb        builds build/vertexd_VERSION_ARCH.deb

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
UNITDIR ?= $(PREFIX)/lib/systemd/system

PROGRAMS := vertexd vxthumb
MAN_PAGES := $(BUILD)/vertexd.1 clients/vxthumb/vxthumb.1

.PHONY: install uninstall deb

$(BUILD)/vertexd.1: $(BUILD)/vertexd deploy/man/fill.awk deploy/man/vertexd.1.in
	@$< --help | awk -f deploy/man/fill.awk - deploy/man/vertexd.1.in >$@

install: $(PROGRAMS:%=$(BUILD)/%) $(MAN_PAGES)
	install -D -t '$(DESTDIR)$(BINDIR)' $(PROGRAMS:%=$(BUILD)/%)
	install -D -m 644 -t '$(DESTDIR)$(MANDIR)/man1' $(MAN_PAGES)
	sed 's|@BINDIR@|$(BINDIR)|' deploy/systemd/vertexd.service.in | \
		install -D -m 644 /dev/stdin '$(DESTDIR)$(UNITDIR)/vertexd.service'

uninstall:
	rm -f $(PROGRAMS:%='$(DESTDIR)$(BINDIR)/%') $(PROGRAMS:%='$(DESTDIR)$(MANDIR)/man1/%.1') \
		'$(DESTDIR)$(UNITDIR)/vertexd.service'

deb:
	@deploy/install-deps.sh build package
	@rm -rf $(BUILD)/deb
	@$(MAKE) --no-print-directory -j$(JOBS) install DESTDIR=$(BUILD)/deb PREFIX=/usr \
		UNITDIR=/lib/systemd/system
	deploy/debian/build.sh $(BUILD)/deb $(VERSION)
	@rm -rf $(BUILD)/deb
