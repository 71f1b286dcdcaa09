/* Wraps, resets and late polls; and reading an agent's walk. */
#include <skalibs/djbunix.h>

#include "opstat/poll_state.h"
#include "opstat/poll_walk.h"
#include "unit.h"

enum { NONE = -1, START = 1797837300, HOUR_UP = 360000 };

static struct poll_record before, now;
static struct text text;

/* Two polls of a 10 Mbit/s link, with its count of octets in. */
static void
set_up(uint64_t first, uint64_t second, uint8_t bits, uint64_t seconds)
{
	before = (struct poll_record){.name = "e0",
	    .index = 1,
	    .speed = 10000000,
	    .time = START,
	    .uptime = HOUR_UP};
	now = before;
	now.time += seconds;
	now.uptime += seconds * POLL_TICKS;
	poll_set(&before, POLL_IN_OCTETS, first, bits);
	poll_set(&now, POLL_IN_OCTETS, second, bits);
}

static int64_t
counted(enum poll_variable variable)
{
	const struct sample sample =
	    poll_compare(&before, &now, 60).samples[variable];

	return sample.interval == 0 ? NONE : (int64_t)sample.value;
}

static void
check_gap(const char *cause)
{
	CHECK_NUMBER(counted(POLL_IN_OCTETS), NONE);
	CHECK_STRING(poll_compare(&before, &now, 60).gap, cause);
}

static void
a_fall_is_a_wrap_if_the_speed_allows(void)
{
	set_up(UINT32_MAX - 99, 400, 32, 60);
	CHECK_NUMBER(counted(POLL_IN_OCTETS), 500);
	set_up(3000000000, 400, 32, 60);
	check_gap("reset");
	now.speed = 1000000000;
	CHECK_NUMBER(counted(POLL_IN_OCTETS), 1294967696);
	set_up(1000000000, 400, 32, 60);
	now.speed = 0;
	check_gap("reset");
}

static void
wide_counters_wrap_only_at_their_own_top(void)
{
	set_up(UINT32_MAX - 99, 400, 64, 60);
	check_gap("reset");
	set_up(UINT64_MAX - 99, 400, 64, 60);
	CHECK_NUMBER(counted(POLL_IN_OCTETS), 500);
}

static void
a_rise_is_never_capped_by_the_speed(void)
{
	set_up(0, 900000000000, 64, 60);
	CHECK_NUMBER(counted(POLL_IN_OCTETS), 900000000000);
}

static void
a_restart_is_a_gap_even_if_the_counter_rose(void)
{
	set_up(100, 5000, 64, 60);
	now.uptime = 3000;
	check_gap("restart");
	before.uptime = 1000;
	check_gap("restart");
	before.uptime = UINT32_MAX - 2999;
	CHECK_NUMBER(counted(POLL_IN_OCTETS), 4900);
}

static void
other_breaks_are_gaps(void)
{
	set_up(100, 5000, 64, 60);
	now.era = 77;
	check_gap("discontinuity");
	set_up(100, 5000, 64, 60);
	now.index = 2;
	check_gap("renumbered");
	set_up(100, 5000, 32, 60);
	poll_set(&now, POLL_IN_OCTETS, 9000000000, 64);
	check_gap("width");
	set_up(100, 5000, 32, 7200);
	check_gap("outage");
	now.time = START - 5;
	check_gap("clock");
}

static void
one_reset_counter_shows_that_a_wrap_was_none(void)
{
	set_up(4000000000, 400, 32, 60);
	now.speed = 1000000000;
	poll_set(&before, POLL_IN_UNICAST, 3000000, 32);
	poll_set(&now, POLL_IN_UNICAST, 4, 32);
	check_gap("reset");
	now.values[POLL_IN_OCTETS] = 4000000400;
	CHECK_NUMBER(counted(POLL_IN_OCTETS), 400);
	CHECK_NUMBER(counted(POLL_IN_UNICAST), NONE);
}

static void
a_late_poll_keeps_its_interval(void)
{
	set_up(100, 5000, 64, 7201);
	poll_set(&now, POLL_STATUS, 2, 32);
	const struct poll_samples made = poll_compare(&before, &now, 60);

	CHECK(made.gap == NULL);
	CHECK_NUMBER(made.samples[POLL_IN_OCTETS].time, START + 7201);
	CHECK_NUMBER(made.samples[POLL_IN_OCTETS].interval, 7201);
	CHECK_NUMBER(made.samples[POLL_STATUS].interval, 60);
	CHECK_NUMBER(made.samples[POLL_STATUS].value, 2);
}

static void
seeded_traffic_adds_up_through_many_wraps(void)
{
	uint64_t count = 0;

	for (int i = 0; i < 10000; i++) {
		const uint64_t seconds = 1 + seeded_below(300);
		const uint64_t carried = seeded_below(1250000 * seconds);

		set_up((uint32_t)count, (uint32_t)(count + carried), 32,
		    seconds);
		CHECK_NUMBER(counted(POLL_IN_OCTETS), carried);
		count += carried;
	}
}

static void
a_walk_gives_names_and_the_widest_counters(void)
{
	static const char walk[] =
	    ".1.3.6.1.2.1.2.2.1.2.5 = Hex-STRING: 4C 6F 6E 67 \n"
	    ".1.3.6.1.2.1.2.2.1.2.6 = Hex-STRING: 61 0A E9 00 \n"
	    ".1.3.6.1.2.1.2.2.1.2.7 = Hex-STRING: 78 \n"
	    ".1.3.6.1.2.1.2.2.1.2.8 = Hex-STRING: 78 \n"
	    ".1.3.6.1.2.1.2.2.1.5.5 = Gauge32: 4294967295\n"
	    ".1.3.6.1.2.1.2.2.1.10.5 = Counter32: 1\n"
	    ".1.3.6.1.2.1.2.2.1.10.6 = Counter32: 4294967296\n"
	    ".1.3.6.1.2.1.31.1.1.1.1.5 = Hex-STRING: 47 69 30 2F 31 \n"
	    ".1.3.6.1.2.1.31.1.1.1.1.6 = \"\"\n"
	    ".1.3.6.1.2.1.31.1.1.1.6.5 = Counter64: 4294967297\n"
	    ".1.3.6.1.2.1.31.1.1.1.8.5 = Counter64: 30\n"
	    ".1.3.6.1.2.1.31.1.1.1.9.5 = Counter64: 4\n"
	    ".1.3.6.1.2.1.31.1.1.1.15.5 = Gauge32: 10000\n"
	    ".1.3.6.1.2.1.4.6 = No Such Object available on this agent\n"
	    ".1.3.6.1.2.1.1.3.0 = 1234\n";
	genalloc list = GENALLOC_ZERO;

	text_from_memory(&text, "walk", walk, sizeof walk - 1,
	    &(struct fault){0});
	if (!CHECK(poll_walk_read(&text, &list)) ||
	    !CHECK_NUMBER(poll_count(&list), 5))
		return;
	poll_sort(&list);
	const struct poll_record *records = poll_records(&list);

	CHECK_STRING(records[0].name, "Gi0/1");
	CHECK_NUMBER(records[0].values[POLL_IN_OCTETS], 4294967297);
	CHECK_NUMBER(records[0].values[POLL_IN_OTHER], 34);
	CHECK_NUMBER(records[0].speed, 10000000000);
	CHECK_NUMBER(records[0].uptime, 1234);
	CHECK_STRING(records[1].name, "a \u00e9");
	CHECK_NUMBER(records[1].bits[POLL_IN_OCTETS], 0);
	CHECK_STRING(records[2].name, "node");
	CHECK_STRING(records[3].name, "x#7");
	CHECK_STRING(records[4].name, "x#8");
	genalloc_free(struct poll_record, &list);
}

static void
version_1_readings_are_read_whole_and_written_the_same(void)
{
	static char file[1024];
	struct fault fault = {0};
	genalloc list = GENALLOC_ZERO;
	stralloc written = STRALLOC_ZERO;
	const ssize_t size =
	    openreadnclose("t/data/traffic/poll-state", file, sizeof file);

	if (!CHECK(size > 0))
		return;
	text_from_memory(&text, "state", file, (size_t)size, &fault);
	if (CHECK_NUMBER(poll_state_read(&text, &list), POLL_STATE_READ)) {
		CHECK_STRING(poll_records(&list)->name, "Gi0/1 \"up\\link\"");
		CHECK(
		    poll_records(&list)->values[POLL_IN_OCTETS] == UINT64_MAX);
		CHECK(poll_state_format(&list, &written));
		CHECK_BYTES(written.s, written.len, file, (size_t)size);
	}
	genalloc_free(struct poll_record, &list);
	stralloc_free(&written);
}

int
main(void)
{
	RUN(a_fall_is_a_wrap_if_the_speed_allows);
	RUN(wide_counters_wrap_only_at_their_own_top);
	RUN(a_rise_is_never_capped_by_the_speed);
	RUN(a_restart_is_a_gap_even_if_the_counter_rose);
	RUN(other_breaks_are_gaps);
	RUN(one_reset_counter_shows_that_a_wrap_was_none);
	RUN(a_late_poll_keeps_its_interval);
	RUN(seeded_traffic_adds_up_through_many_wraps);
	RUN(a_walk_gives_names_and_the_widest_counters);
	RUN(version_1_readings_are_read_whole_and_written_the_same);
	return finish();
}
