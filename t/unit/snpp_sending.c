/* TAP's blocks, and the client's hold times. */
#include <stdlib.h>
#include <time.h>

#include "snpp/client_hold.h"
#include "snpp/tap_block.h"
#include "unit.h"

/* Checks a block as a terminal would, and adds its text to `heard`. */
static void
receive_block(const char *block, size_t length, char *heard, size_t *count)
{
	const char *end = block + length - 5;
	unsigned sum = 0;

	CHECK(length <= TAP_BLOCK_MAX && block[0] == TAP_STX && end[4] == '\r');
	for (const char *at = block; at <= end; at++)
		sum += (unsigned)*at;
	CHECK_NUMBER((end[1] - '0') * 256 + (end[2] - '0') * 16 + end[3] - '0',
	    sum % 4096);
	CHECK((*end == TAP_US) == (end[-1] != '\r'));
	for (const char *at = block + 1; at < end; at++) {
		CHECK(*at >= ' ' || *at == '\r' ||
		    (*at == TAP_SUB && at + 1 < end));
		heard[(*count)++] = (char)(*at == TAP_SUB ? *++at - 0x40 : *at);
	}
}

static void
any_ascii_survives_the_blocks(void)
{
	for (int round = 0; round < 2000; round++) {
		char id[300] = "", text[900] = "", sent[1300], heard[1300];
		char block[TAP_BLOCK_MAX];
		struct tap_page page = {.fields = {id, text}};
		size_t length, count = 0;

		memset(id, '1', seeded_below(sizeof id));
		for (size_t i = seeded_below(sizeof text); i-- > 0;)
			text[i] = (char)(1 + seeded_below('~'));
		while ((length = tap_next_block(&page, block)) > 0) {
			receive_block(block, length, heard, &count);
			CHECK((block[length - 5] == TAP_ETX) ==
			    (page.field == TAP_FIELDS));
		}
		snprintf(sent, sizeof sent, "%s\r%s\r", id, text);
		if (!CHECK_BYTES(heard, count, sent, strlen(sent)))
			return;
	}
}

static void
other_characters_are_spelt_in_ascii(void)
{
	static const char want[] = "\rLodz Strasse 40degC ? Zz\r";
	struct tap_page page = {.fields = {"", "Łódź Straße 40°C 火 Žž"}};
	char block[TAP_BLOCK_MAX];
	const size_t length = tap_next_block(&page, block);

	CHECK_BYTES(block + 1, length - 6, want, strlen(want));
}

static void
hold_times_become_utc(void)
{
	static const char *const cases[][2] = {{"15m", "261221121500 +0000"},
	    {"+2h", "261221140000 +0000"}, {"14:00", "261221130000 +0000"},
	    {"12:30", "261222113000 +0000"}, {"12:30Z", "261221123000 +0000"},
	    {"2027-07-01 08:00", "270701060000 +0000"},
	    {"2027-07-01T08:00:09Z", "270701080009 +0000"},
	    {"9401152300 -0600", "9401152300 -0600"},
	    {"2027-02-29 08:00", NULL}, {"2100-01-01 00:00", NULL},
	    {"25:00", NULL}, {"0800", NULL}, {"soon", NULL}};
	const int64_t noon = 1797854400; /* 2026-12-21T12:00:00Z */
	char hold[CLIENT_HOLD_BYTES];

	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
	tzset();
	for (size_t i = 0; i < COUNT_OF(cases); i++)
		if (cases[i][1] == NULL)
			CHECK(!client_hold(hold, cases[i][0], noon));
		else if (CHECK(client_hold(hold, cases[i][0], noon)))
			CHECK_STRING(hold, cases[i][1]);
}

int
main(void)
{
	RUN(any_ascii_survives_the_blocks);
	RUN(other_characters_are_spelt_in_ascii);
	RUN(hold_times_become_utc);
	return finish();
}
