# make            build the programs in build/bin, static against musl
# make CC=cc      the same against the system's own libraries
# make demo       show the five jobs; make serve leaves their services up
# make test       also: lint, interop, sanitize, fuzz, bench
# make install    also: uninstall, dist, deb

VERSION = 0.1.0
PREFIX = /usr/local
OPTIMIZE = -O2
CFLAGS = $(OPTIMIZE) -g -fno-asynchronous-unwind-tables
STRIP = -s
B = build

ifeq ($(origin CC),default)
CC = musl-gcc
endif

WARNINGS = -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wvla -Wundef \
    -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings -Wcast-qual \
    -Wformat=2 -Wimplicit-fallthrough
LANGUAGE = -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
    -DVERSION='"$(VERSION)"' -Ilib
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) -fstack-protector-strong \
    -ffunction-sections -fdata-sections -ffile-prefix-map=$(CURDIR)=. \
    $(MUSL_CPPFLAGS) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(CFLAGS) -Wl,--gc-sections,--as-needed $(STRIP) \
    $(MUSL_LDFLAGS) $(LDFLAGS)
LDLIBS = -lskarnet -lmd -lcrypt

ifeq ($(CC),musl-gcc)
MUSL = build/musl
MUSL_CPPFLAGS = -isystem $(MUSL)/include
MUSL_LDFLAGS = -static -L$(MUSL)/lib
LIBRARIES = $(addprefix $(MUSL)/built-,skalibs libmd libxcrypt)
endif

objects = $(patsubst %.c,$(B)/obj/%.o,$(wildcard $1))
built_from = $(patsubst %.c,$(B)/%,$(wildcard $1))

NAMES = $(sort $(basename $(notdir $(wildcard cmd/*))))
PROGRAMS = $(NAMES:%=$(B)/bin/%)
ARCHIVE = $(B)/libnoc.a

all: $(PROGRAMS)

# A program is cmd/NAME.c, or all of cmd/NAME/.
.SECONDEXPANSION:
$(PROGRAMS): $(B)/bin/%: $$(call objects,cmd/$$*.c cmd/$$*/*.c) $(ARCHIVE)
	@mkdir -p $(@D)
	@echo link $@
	@$(LINK) -o $@ $^ $(LDLIBS)

# Code whose time goes in system calls is built for size.
$(foreach folder,lib/auth lib/snpp cmd/snppd cmd/opstatd,$(B)/obj/$(folder)/%.o): \
    private OPTIMIZE = -Os

# ar would drop one of two members with the same name, were it asked to replace.
$(ARCHIVE): $(call objects,lib/*/*.c)
	@rm -f $@
	@$(AR) qcsD $@ $(sort $^)

$(B)/obj/%.o: %.c $(B)/flags $(LIBRARIES)
	@mkdir -p $(@D)
	@echo compile $<
	@$(COMPILE) -MMD -MP -c -o $@ $<

# Changes only when the commands do, which rebuilds everything.
$(B)/flags: export COMMANDS = $(COMPILE) $(LINK)
$(B)/flags: FORCE
	@mkdir -p $(@D)
	@echo "$$COMMANDS" | cmp -s - $@ || echo "$$COMMANDS" >$@

build/musl/built-kernel-headers:
	@etc/build/packages -n build
	@etc/build/library $(@D) kernel-headers
	@touch $@

build/musl/built-%: | build/musl/built-kernel-headers
	@etc/build/library $(@D) $*
	@touch $@

clean:
	rm -rf build

demo serve:
	@etc/build/packages build demo
	@$(MAKE) $(SUBMAKE) all
	@PATH="$(abspath $(B))/bin:$$PATH" UNPACKED="$(CURDIR)/build/root" \
	    etc/demo/$@

include etc/build/check.mk etc/build/package.mk

-include $(wildcard $(B)/obj/*/*.d $(B)/obj/*/*/*.d)

.PHONY: all clean demo serve FORCE
.SECONDARY:
.DELETE_ON_ERROR:
