# The targets that check the programs. Each gets its packages first, and then
# builds in a second make, so that nothing is compiled before they are there.

JOBS := $(shell nproc)
SUBMAKE = --no-print-directory $(if $(findstring -j,$(MAKEFLAGS)),,-j$(JOBS))
SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZ_SECONDS = 30

UNITS = $(call built_from,t/unit/*.c)
TOOLS = $(call built_from,t/tools/*.c)
BENCH_TOOLS = $(call built_from,t/bench/*.c)
FUZZERS = $(call built_from,t/fuzz/*.c)

$(UNITS) $(TOOLS) $(BENCH_TOOLS) $(FUZZERS): $(B)/%: $(B)/obj/%.o $(ARCHIVE)
	@mkdir -p $(@D)
	@echo link $@
	@$(LINK) $(if $(filter $@,$(FUZZERS)),-fsanitize=fuzzer) \
	    -o $@ $^ $(LDLIBS) -lm

testable: $(PROGRAMS) $(UNITS) $(TOOLS)
benchable: $(PROGRAMS) $(TOOLS) $(BENCH_TOOLS)
fuzzable: $(FUZZERS)

test:
	@etc/build/packages build test
	@$(MAKE) $(SUBMAKE) testable
	@BUILD=$(B) t/run $(UNITS) t/*.bats

interop:
	@etc/build/packages build test interop
	@$(MAKE) $(SUBMAKE) testable
	@BUILD=$(B) t/run t/interop/*.bats

sanitize:
	@etc/build/packages build test sanitize
	@$(MAKE) $(SUBMAKE) B=build/sanitize CC=clang STRIP= \
	    CFLAGS='-O1 -g $(SANITIZERS)' testable
	@BUILD=build/sanitize SANITIZED=1 t/run \
	    $(UNITS:$(B)/%=build/sanitize/%) t/*.bats

# ONLY names the targets, or the benchmarks, to run.
fuzz:
	@etc/build/packages fuzz
	@$(MAKE) $(SUBMAKE) B=build/fuzz CC=clang STRIP= \
	    CFLAGS='-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link' fuzzable
	@t/fuzz/run $(FUZZ_SECONDS) $(ONLY)

bench:
	@etc/build/packages build test bench
	@$(MAKE) $(SUBMAKE) benchable
	@BUILD=$(B) t/bench/run $(ONLY)

# Lint leaves a stamp for each file, so a second run reads only what changed.
C_FILES := $(shell find cmd lib t -name '*.[ch]')
SCRIPTS := $(shell grep -rlE '^\#(!.*(/sh|bash|bats)$$| shellcheck shell=)' \
    .ci etc t)
PAGES = $(wildcard man/*.[1-8])
stamps = $(patsubst %,build/lint/%.ok,$1)

lint:
	@etc/build/packages lint
	@$(MAKE) $(SUBMAKE) -k linted
	@echo lint: clean

linted: $(call stamps,$(C_FILES) $(SCRIPTS) $(PAGES))

$(call stamps,$(filter %.c,$(C_FILES))): build/lint/%.ok: % .clang-*
	@mkdir -p $(@D)
	@clang-format --dry-run -Werror $<
	@gcc $(LANGUAGE) $(WARNINGS) -Werror -O2 -MMD -MP -MT $@ -MF $@.d \
	    -S -o /dev/null $<
	@clang-tidy --quiet $< -- $(LANGUAGE) $(WARNINGS) -Werror \
	    -fno-caret-diagnostics
	@touch $@

$(call stamps,$(filter %.h,$(C_FILES))): build/lint/%.ok: % .clang-format
	@mkdir -p $(@D)
	@clang-format --dry-run -Werror $<
	@touch $@

$(call stamps,$(SCRIPTS)): build/lint/%.ok: %
	@mkdir -p $(@D)
	@shellcheck $<
	@touch $@

# -Wstyle leaves out only the rules of the BSDs' base systems. Whether a
# reference resolves depends on what is installed: t/docs.bats checks ours.
$(call stamps,$(PAGES)): build/lint/%.ok: %
	@mkdir -p $(@D)
	@! mandoc -Tlint -Wstyle $< 2>&1 | \
	    grep -v -e 'referenced manual not found' -e 'outdated mandoc.db'
	@touch $@

format:
	clang-format -i $(C_FILES)

-include $(wildcard build/lint/*/*.d build/lint/*/*/*.d)

.PHONY: test interop sanitize fuzz bench lint format
.PHONY: testable benchable fuzzable linted
