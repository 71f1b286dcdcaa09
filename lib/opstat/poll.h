/* What a poll reads of a device, and the samples that two polls make. */
#ifndef OPSTAT_POLL_H
#define OPSTAT_POLL_H

#include <skalibs/genalloc.h>

#include "opstat/series.h"

/* RFC 1404, 3.4.1. */
enum poll_variable {
	POLL_IN_OCTETS,
	POLL_OUT_OCTETS,
	POLL_IN_UNICAST,
	POLL_OUT_UNICAST,
	POLL_IN_OTHER,
	POLL_OUT_OTHER,
	POLL_IN_DISCARDS,
	POLL_OUT_DISCARDS,
	POLL_FORWARDED,
	POLL_IP_DISCARDS,
	POLL_COUNTERS,
	POLL_STATUS = POLL_COUNTERS,
	POLL_UPTIME,
	POLL_VARIABLES
};

extern const char *const poll_variable_names[POLL_VARIABLES];

enum {
	POLL_NODE_INDEX = 0, /* no interface has it */
	POLL_RECORDS_MAX = 65536,
	POLL_TICKS = 100 /* of sysUpTime, in a second */
};

#define POLL_NODE_NAME "node"

/* One interface, or the node itself, at one poll. */
struct poll_record {
	char name[SERIES_NAME_BYTES];
	uint64_t index, speed; /* ifIndex; bit/s, or 0 */
	uint64_t time, uptime; /* uptime in SNMP's 32 bits, or 0 */
	uint64_t era; /* changes when the counters start again, where known */
	uint64_t values[POLL_VARIABLES];
	uint8_t bits[POLL_VARIABLES]; /* 32 or 64; 0 for one that is absent */
};

static inline struct poll_record *
poll_records(const genalloc *list)
{
	return genalloc_s(struct poll_record, list);
}

static inline size_t
poll_count(const genalloc *list)
{
	return genalloc_len(struct poll_record, list);
}

/* Unless a wider counter is there already. */
void poll_set(struct poll_record *, enum poll_variable, uint64_t, uint8_t bits);

/* Makes any bytes a name that the store takes, or else "". */
void poll_set_name(struct poll_record *, const char *, size_t length);

/* Sorts by name, adding #ifIndex to names that are shared or missing. */
void poll_sort(genalloc *);

/* The record of that name in a sorted list, or NULL. */
const struct poll_record *poll_find(const genalloc *,
    const struct poll_record *);

struct poll_samples {
	struct sample samples[POLL_VARIABLES]; /* an interval of 0: none */
	const char *gap; /* why a counter has none, as one word; or NULL */
};

/* `before` is NULL at a first poll, and must be of another second. */
struct poll_samples poll_compare(const struct poll_record *before,
    const struct poll_record *now, uint32_t granularity);

#endif
