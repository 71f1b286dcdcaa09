/* All that a unit test needs. Its main is RUN(test); ... return finish(); */
#ifndef T_UNIT_H
#define T_UNIT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/status.h"

#define RUN(test) run_test(#test, test)

/* Each returns whether it held, so that a loop can stop at the first miss. */
#define CHECK(truth) check(truth, #truth, __LINE__)
#define CHECK_NUMBER(got, want) \
	check_number((int64_t)(got), (int64_t)(want), #got, __LINE__)
#define CHECK_STRING(got, want) check_string(got, want, #got, __LINE__)
#define CHECK_BYTES(got, got_length, want, want_length) \
	check_bytes(got, got_length, want, want_length, #got, __LINE__)

static struct {
	unsigned tests, failed_tests, checks, misses;
	uint64_t seed;
} unit;

static inline bool
check(bool held, const char *what, int line)
{
	unit.checks++;
	if (!held && unit.misses++ < 10)
		printf("# line %d: %s\n", line, what);
	return held;
}

static inline bool
check_number(int64_t got, int64_t want, const char *what, int line)
{
	if (!check(got == want, what, line) && unit.misses <= 10)
		printf("#   is %lld, not %lld\n", (long long)got,
		    (long long)want);
	return got == want;
}

static inline void
show_bytes(const char *label, const uint8_t *bytes, size_t length)
{
	printf("#   %s %zu bytes: ", label, length);
	for (size_t i = 0; i < length && i < 400; i++)
		printf(bytes[i] >= ' ' && bytes[i] <= '~' ? "%c" : "\\x%02x",
		    bytes[i]);
	putchar('\n');
}

static inline bool
check_bytes(const void *got, size_t got_length, const void *want,
    size_t want_length, const char *what, int line)
{
	const bool same = got_length == want_length &&
	    (got_length == 0 || memcmp(got, want, got_length) == 0);

	if (!check(same, what, line) && unit.misses <= 10) {
		show_bytes("is ", got, got_length);
		show_bytes("not", want, want_length);
	}
	return same;
}

static inline bool
check_string(const char *got, const char *want, const char *what, int line)
{
	return check(got != NULL, what, line) &&
	    check_bytes(got, strlen(got), want, strlen(want), what, line);
}

/* SplitMix64. Every test starts from the same seed. */
static inline uint64_t
seeded(void)
{
	uint64_t z = unit.seed += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return z ^ z >> 31;
}

static inline size_t
seeded_below(size_t bound)
{
	return (size_t)(seeded() % bound);
}

static inline void
seeded_bytes(void *out, size_t length)
{
	for (size_t i = 0; i < length; i++)
		((uint8_t *)out)[i] = (uint8_t)seeded();
}

/* A test that checks nothing fails. */
static inline void
run_test(const char *name, void (*test)(void))
{
	unit.checks = unit.misses = 0;
	unit.seed = 0;
	test();
	const bool passed = unit.checks > 0 && unit.misses == 0;
	unit.failed_tests += !passed;
	printf("%sok %u %s\n", passed ? "" : "not ", ++unit.tests, name);
	fflush(stdout);
}

static inline int
finish(void)
{
	printf("1..%u\n", unit.tests);
	return unit.failed_tests > 0;
}

#endif
