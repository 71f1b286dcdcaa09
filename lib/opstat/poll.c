#include "opstat/poll.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "base/words.h"
#include "opstat/counter.h"

enum {
	SUFFIX_BYTES = sizeof "#4294967295",
	CLOCK_SLACK = 2 * POLL_TICKS,  /* times are whole seconds */
	WRAP_SLACK = 300 * POLL_TICKS, /* slow answers, and drift */
	PACKET_BITS_MIN = 160,         /* an IP header */
	SPEED_SLACK_SECONDS = 2,
	OUTAGE_POLLS = 3,
	OUTAGE_SECONDS_MIN = 600
};

const char *const poll_variable_names[POLL_VARIABLES] = {"ifInOctets",
    "ifOutOctets", "ifInUcastPkts", "ifOutUcastPkts", "ifInNUcastPkts",
    "ifOutNUcastPkts", "ifInDiscards", "ifOutDiscards", "ipForwDatagrams",
    "ipInDiscards", "ifOperStatus", "sysUpTime"};

void
poll_set(struct poll_record *record, enum poll_variable variable,
    uint64_t value, uint8_t bits)
{
	if (bits < record->bits[variable])
		return;
	record->values[variable] = value;
	record->bits[variable] = bits;
}

static bool
is_control(uint32_t c)
{
	return c < ' ' || (c >= 0x7f && c < 0xa0) || c == 0xfeff;
}

void
poll_set_name(struct poll_record *record, const char *bytes, size_t length)
{
	char name[SERIES_NAME_BYTES];
	size_t n = 0;

	for (size_t at = 0;
	     at < length && n + UTF8_MAX + 2 * SUFFIX_BYTES < sizeof name;) {
		uint32_t c;

		at += utf8_decode_lenient(bytes + at, length - at, &c);
		n += utf8_encode(name + n, is_control(c) ? ' ' : c);
	}
	name[n] = '\0';
	const char *trimmed = words_trim(name);
	snprintf(record->name, sizeof record->name, "%s",
	    strcmp(trimmed, "*") == 0 ? "" : trimmed);
}

/* An interface may be called "node" too. */
static int
compare_records(const void *a, const void *b)
{
	const struct poll_record *first = a, *second = b;
	const int by_name = strcmp(first->name, second->name);

	return by_name != 0 ? by_name
			    : (first->index == POLL_NODE_INDEX) -
		(second->index == POLL_NODE_INDEX);
}

static void
add_index(struct poll_record *record)
{
	const size_t n = strlen(record->name);

	snprintf(record->name + n, sizeof record->name - n, "#%" PRIu64,
	    record->index);
}

void
poll_sort(genalloc *list)
{
	struct poll_record *records = poll_records(list);
	const size_t count = poll_count(list);

	if (count == 0)
		return;
	qsort(records, count, sizeof *records, compare_records);
	for (size_t first = 0, end; first < count; first = end) {
		for (end = first + 1; end < count &&
		     compare_records(&records[first], &records[end]) == 0;)
			end++;
		if (end - first > 1 || *records[first].name == '\0')
			for (size_t i = first; i < end; i++)
				add_index(&records[i]);
	}
	qsort(records, count, sizeof *records, compare_records);
}

const struct poll_record *
poll_find(const genalloc *list, const struct poll_record *record)
{
	return poll_count(list) == 0
	    ? NULL
	    : bsearch(record, poll_records(list), poll_count(list),
		  sizeof *record, compare_records);
}

/* sysUpTime itself wraps, after 497 days. */
static bool
has_restarted(const struct poll_record *before, const struct poll_record *now)
{
	const uint64_t elapsed = (now->time - before->time) * POLL_TICKS;

	if (now->uptime == 0)
		return false;
	if (now->uptime < before->uptime)
		return (uint32_t)(now->uptime - before->uptime) >
		    elapsed + WRAP_SLACK;
	return now->uptime + CLOCK_SLACK < elapsed;
}

/* Why nothing can be counted from the last poll, or NULL. */
static const char *
find_break(const struct poll_record *before, const struct poll_record *now)
{
	if (before == NULL)
		return "first";
	if (now->time <= before->time || now->time - before->time > UINT32_MAX)
		return "clock";
	if (has_restarted(before, now))
		return "restart";
	if (now->era != before->era)
		return "discontinuity";
	return now->index != before->index ? "renumbered" : NULL;
}

static bool
counts_octets(size_t variable)
{
	return variable == POLL_IN_OCTETS || variable == POLL_OUT_OCTETS;
}

/* The most that a counter could have risen by, were its fall a wrap. */
static uint64_t
wrap_limit(const struct poll_record *now, size_t variable, uint32_t interval)
{
	const uint64_t bits =
	    counter_most(now->speed, (uint64_t)interval + SPEED_SLACK_SECONDS);

	if (now->bits[variable] == 64)
		return UINT64_MAX / 4;
	if (now->speed == 0)
		return COUNTER_LIKELY_MOST;
	if (counts_octets(variable))
		return bits / 8;
	return bits / PACKET_BITS_MIN < COUNTER_LIKELY_MOST
	    ? bits / PACKET_BITS_MIN
	    : COUNTER_LIKELY_MOST;
}

/* After an outage, there is no telling how often 32 bits went round. */
static bool
may_hide_wraps(const struct poll_record *now, size_t variable,
    uint32_t interval, uint32_t granularity)
{
	return now->bits[variable] == 32 && counts_octets(variable) &&
	    interval > OUTAGE_SECONDS_MIN &&
	    interval / OUTAGE_POLLS > granularity &&
	    (now->speed == 0 ||
		wrap_limit(now, variable, interval) > UINT32_MAX);
}

/*
 * Counters are cleared together. So one that was reset casts doubt on every
 * wrap; and if it counts octets, on every rise as well.
 */
static void
compare_counters(const struct poll_record *before,
    const struct poll_record *now, uint32_t granularity,
    struct poll_samples *out)
{
	const uint32_t interval = (uint32_t)(now->time - before->time);
	enum counter_step steps[POLL_COUNTERS] = {COUNTER_ROSE};
	bool any_reset = false, octets_reset = false;

	for (size_t i = 0; i < POLL_COUNTERS; i++) {
		if (now->bits[i] == 0)
			continue;
		if (now->bits[i] != before->bits[i]) {
			out->gap = "width";
		} else if (may_hide_wraps(now, i, interval, granularity)) {
			out->gap = "outage";
		} else {
			steps[i] = counter_step(before->values[i],
			    now->values[i], now->bits[i],
			    wrap_limit(now, i, interval),
			    &out->samples[i].value);
			out->samples[i].interval = interval;
		}
		any_reset |= steps[i] == COUNTER_RESET;
		octets_reset |= steps[i] == COUNTER_RESET && counts_octets(i);
	}
	for (size_t i = 0; i < POLL_COUNTERS && any_reset; i++) {
		out->gap = "reset";
		if (octets_reset || steps[i] != COUNTER_ROSE)
			out->samples[i].interval = 0;
	}
}

struct poll_samples
poll_compare(const struct poll_record *before, const struct poll_record *now,
    uint32_t granularity)
{
	struct poll_samples out = {.gap = find_break(before, now)};
	uint32_t interval = granularity;

	if (out.gap == NULL) {
		compare_counters(before, now, granularity, &out);
		/* A gauge says nothing of the time that polls were missed. */
		if (now->time - before->time < 2 * (uint64_t)granularity)
			interval = (uint32_t)(now->time - before->time);
	}
	for (size_t i = 0; i < POLL_VARIABLES; i++) {
		out.samples[i].time = (int64_t)now->time;
		if (i >= POLL_COUNTERS && now->bits[i] != 0) {
			out.samples[i].value = now->values[i];
			out.samples[i].interval = interval;
		}
	}
	return out;
}
