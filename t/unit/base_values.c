#include <time.h>

#include "base/civil.h"
#include "base/cpu.h"
#include "base/crc32c.h"
#include "base/escape.h"
#include "base/net.h"
#include "base/number.h"
#include "base/utf8.h"
#include "unit.h"

static void
numbers_are_whole_and_in_range(void)
{
	static const char *const wrong[] = {"", "-1", "1x", " 1",
	    "18446744073709551616", "99999999999999999999"};
	uint64_t n = 0;

	CHECK(number_parse("18446744073709551615", 0, UINT64_MAX, &n));
	CHECK(n == UINT64_MAX);
	CHECK(!number_parse("11", 0, 10, &n));
	for (size_t i = 0; i < COUNT_OF(wrong); i++)
		CHECK(!number_parse(wrong[i], 0, UINT64_MAX, &n));
}

static void
durations_take_fractions_and_units(void)
{
	millis n = 0;

	CHECK(duration_parse("0.25", &n) && n == 250);
	CHECK(duration_parse("1.5h", &n) && n == 5400000);
	CHECK(duration_parse("20ms", &n) && n == 20);
	CHECK(!duration_parse("1.", &n));
	CHECK(!duration_parse("5x", &n));
	CHECK(!duration_parse("99999999999w", &n));
}

static void
the_calendar_agrees_with_libc(void)
{
	char ours[CIVIL_ISO_BYTES], theirs[64];
	int64_t back = 0;
	struct tm tm;

	for (time_t t = -86400 * 400; t < 86400LL * 365 * 500; t += 86399) {
		const struct civil civil = civil_from_unix(t);

		strftime(theirs, sizeof theirs, "%FT%TZ", gmtime_r(&t, &tm));
		CHECK_STRING(civil_format(ours, t), theirs);
		CHECK(civil_to_unix(&civil, &back) && back == t);
	}
	CHECK(!civil_to_unix(&(struct civil){2100, 2, 29, 0, 0, 0}, &back));
	CHECK(!civil_to_unix(&(struct civil){2026, 4, 31, 0, 0, 0}, &back));
	CHECK_STRING(civil_format(ours, INT64_MAX), "9999-12-31T23:59:59Z");
}

static void
utf8_round_trips_and_refuses_the_malformed(void)
{
	char bytes[UTF8_MAX];
	uint32_t back = 0;

	for (uint32_t c = 0; c <= 0x10ffff; c++) {
		const size_t n = utf8_encode(bytes, c);

		if (c >= 0xd800 && c <= 0xdfff)
			CHECK_NUMBER(utf8_decode(bytes, n, &back), 0);
		else
			CHECK(utf8_decode(bytes, n, &back) == n && back == c);
	}
	CHECK_NUMBER(utf8_decode("\xe0\x80\xaf", 3, &back), 0);
	CHECK_NUMBER(utf8_decode("\xe2\x82", 2, &back), 0);
}

static const char *
as_value(const char *text)
{
	static char out[32];

	escape_value(out, sizeof out, text, strlen(text));
	return out;
}

static void
a_value_cannot_forge_a_log_line(void)
{
	CHECK_STRING(as_value("Zo\xc3\xab"), "Zo\xc3\xab");
	CHECK_STRING(as_value(""), "\"\"");
	CHECK_STRING(as_value("a ok=1"), "\"a ok=1\"");
	CHECK_STRING(as_value("\n\"\x1b\xff"), "\"\\n\\\"\\x1b\\xff\"");
	CHECK_STRING(as_value("0123456789012345678901234567890"),
	    "0123456789012345678901234...");
}

static void
endpoints_take_both_address_families(void)
{
	struct endpoint e;
	struct fault fault = {0};

	CHECK(endpoint_parse(&e, "host:80", "444", &fault));
	CHECK(strcmp(e.host, "host") == 0 && strcmp(e.port, "80") == 0);
	CHECK(endpoint_parse(&e, "::1", "444", &fault));
	CHECK(strcmp(e.host, "::1") == 0 && strcmp(e.port, "444") == 0);
	CHECK(endpoint_parse(&e, "[::1]:80", "444", &fault));
	CHECK(strcmp(e.host, "::1") == 0 && strcmp(e.port, "80") == 0);
	CHECK(!endpoint_parse(&e, "host:65536", "444", &fault));
	CHECK(!endpoint_parse(&e, "[::1]80", "444", &fault));
	CHECK(!endpoint_parse(&e, "host", NULL, &fault));
}

static void
both_checksums_give_the_published_value(void)
{
	uint8_t bytes[1300] = {0};

	CHECK_NUMBER(crc32c_update(0, bytes, 32), 0x8a9136aa); /* RFC 3720 */
	CHECK_NUMBER(crc32c_update(crc32c_update(0, "1234", 4), "56789", 5),
	    0xe3069283);
#if CPU_X86
	for (size_t n = 0; cpu_has(CPU_PCLMUL) && n < sizeof bytes; n++) {
		seeded_bytes(bytes, n);
		CHECK_NUMBER(crc32c_x86(7, bytes, n),
		    crc32c_plain(7, bytes, n));
	}
#endif
}

int
main(void)
{
	RUN(numbers_are_whole_and_in_range);
	RUN(durations_take_fractions_and_units);
	RUN(the_calendar_agrees_with_libc);
	RUN(utf8_round_trips_and_refuses_the_malformed);
	RUN(a_value_cannot_forge_a_log_line);
	RUN(endpoints_take_both_address_families);
	RUN(both_checksums_give_the_published_value);
	return finish();
}
