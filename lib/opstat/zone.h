/* The zone of times that name none. Start it as {0}, which is UTC. */
#ifndef OPSTAT_ZONE_H
#define OPSTAT_ZONE_H

#include <stdbool.h>
#include <stdint.h>

struct zone {
	bool is_chosen;
	bool has_rules; /* the C library's, and so one zone to a process */
	int32_t offset; /* otherwise */
};

/* Takes an offset, a name such as Europe/Berlin, or `local`. */
bool zone_choose(struct zone *, const char *name);

/*
 * Makes a wall clock's time UTC. Of a time that came twice it takes the one
 * closer to `expected`. False for one that the clocks skipped.
 */
bool zone_to_utc(const struct zone *, int64_t expected, int64_t *seconds);

/* The seconds in the day that begins then: 23 or 25 hours, twice a year. */
uint32_t zone_day_length(const struct zone *, int64_t midnight);

#endif
