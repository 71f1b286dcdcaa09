# Installing and packaging.

BINDIR = $(PREFIX)/bin
MANDIR = $(PREFIX)/share/man
SHAREDIR = $(PREFIX)/share/nocutils
COMPLETIONDIR = $(PREFIX)/share/bash-completion/completions

SHARED := $(shell cd etc && find * -type f ! -path 'build/*' ! -path 'bash/*')
page_path = $(MANDIR)/man$(subst .,,$(suffix $1))/$(notdir $1)
INSTALLED = $(NAMES:%=$(BINDIR)/%) $(NAMES:%=$(COMPLETIONDIR)/%) \
    $(foreach page,$(PAGES),$(call page_path,$(page))) \
    $(SHARED:%=$(SHAREDIR)/%)

# place FROM TO: the paths of our own files are written for /usr, and get the
# real prefix here.
define PLACE
place() { \
	install -d "$${2%/*}" && rm -f "$$2" && \
	sed -e 's|/usr/share/nocutils|$(SHAREDIR)|g' \
	    $(foreach n,$(NAMES),-e 's|/usr/bin/$n\>|$(BINDIR)/$n|g') \
	    "$$1" >"$$2" && \
	if [ -x "$$1" ]; then chmod 755 "$$2"; else chmod 644 "$$2"; fi; \
}
endef

install: all
	@echo install under '$(DESTDIR)$(PREFIX)'
	@install -d '$(DESTDIR)$(BINDIR)'
	@install -m 755 $(PROGRAMS) '$(DESTDIR)$(BINDIR)'
	@set -e; $(PLACE); \
	for page in $(PAGES); do \
	    place $$page '$(DESTDIR)$(MANDIR)'/man$${page##*.}/$${page#man/}; \
	done; \
	for name in $(NAMES); do \
	    place etc/bash/completion '$(DESTDIR)$(COMPLETIONDIR)'/$$name; \
	done; \
	for file in $(SHARED); do \
	    place etc/$$file '$(DESTDIR)$(SHAREDIR)'/$$file; \
	done

uninstall:
	@echo uninstall from '$(DESTDIR)$(PREFIX)'
	@rm -f $(INSTALLED:%='$(DESTDIR)%')
	@[ ! -d '$(DESTDIR)$(SHAREDIR)' ] || \
	    find '$(DESTDIR)$(SHAREDIR)' -type d -empty -delete

# The one date in a package: the last commit's, which a tarball keeps as the
# time of its files.
dist deb: export SOURCE_DATE_EPOCH ?= $(shell \
    [ -e .git ] && git log -1 --format=%ct || stat -c %Y Makefile)

dist:
	@mkdir -p $(B)
	@tar -c --format=ustar --sort=name --mtime=@$$SOURCE_DATE_EPOCH \
	    --owner=0 --group=0 --numeric-owner --mode=a+rX,u+w,go-w \
	    --transform='s|^|nocutils-$(VERSION)/|S' -I 'gzip -9n' \
	    -f $(B)/nocutils-$(VERSION).tar.gz Makefile README LICENSE \
	    .ci .clang-* .gitignore .shellcheckrc cmd etc lib man t
	@echo $(B)/nocutils-$(VERSION).tar.gz

deb: all
	@rm -rf $(B)/deb
	@$(MAKE) -s install DESTDIR=$(B)/deb PREFIX=/usr
	@etc/build/deb $(B)/deb $(VERSION)

.PHONY: install uninstall dist deb
