/* Ranges of time as people say them, in UTC. */
#ifndef OPSTAT_PERIOD_H
#define OPSTAT_PERIOD_H

#include <stdbool.h>
#include <stdint.h>

#include "opstat/series.h"

/* The seconds from start up to, and without, end. */
struct period {
	int64_t start, end;
};

#define PERIOD_ALL ((struct period){0, SAMPLE_TIME_MAX})

/*
 * Reads 2026, 2026-11, a day, today, yesterday, this-week, last-month and the
 * like; 24h, for that long until now; all; or A..B, from the start of A to the
 * end of B. There a side may also be empty, a time or `now`, and 24h is that
 * long ago. Returns NULL, or what is wrong.
 */
const char *period_parse(struct period *, const char *text, int64_t now);

#endif
