/* The mean, peak and 95th percentile of a run of rates. */
#ifndef OPSTAT_RATE_H
#define OPSTAT_RATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A rate, over the interval that ends at `time`. */
struct rate {
	int64_t time;
	double value;
	uint32_t interval;
};

struct rate_summary {
	size_t count;
	uint64_t seconds;
	struct rate peak; /* the first, if there are several */

	/* Set by rate_summary_finish. The mean weighs each rate by its
	 * interval. */
	double mean, percentile;

	long double area;
	double *highest; /* a heap, least first */
	size_t room;
};

/*
 * Prepares for exactly `count` rates, one or more, of which it holds only a
 * twentieth. False if there is no memory.
 */
bool rate_summary_start(struct rate_summary *, size_t count);

void rate_summary_add(struct rate_summary *, struct rate);

/*
 * The percentile is by nearest rank: the highest rate that is left when the top
 * 5 percent, rounded down, are dropped. It is never an interpolation.
 */
void rate_summary_finish(struct rate_summary *);

#endif
