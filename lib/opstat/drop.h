/* Removing old samples from a store. */
#ifndef OPSTAT_DROP_H
#define OPSTAT_DROP_H

#include "opstat/series.h"

struct drop {
	const char *globs[SERIES_NAMES]; /* NULL matches any name */
	uint32_t granularity;            /* 0 matches any */
	int64_t until;                   /* the last sample time that goes */
	bool is_rehearsal;               /* count, but change nothing */

	uint64_t series, samples; /* the result: how many lose, and are lost */
};

/*
 * Rewrites one segment at a time, so it needs room only for what remains of
 * one. If it is interrupted, some of those samples are left, and all others.
 */
bool drop_samples(const char *path, struct drop *, struct fault *);

#endif
