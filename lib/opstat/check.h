/* Reading all of a store, to find damage before a query does. */
#ifndef OPSTAT_CHECK_H
#define OPSTAT_CHECK_H

#include "opstat/store.h"

struct check {
	/* Told of each problem. The series is NULL if it is not known. */
	void (*complain)(const struct series_id *, const struct fault *);

	uint64_t problems, bytes;
	uint64_t series, samples; /* counted only if there is no problem */
};

/* False only if it could not look: damage is not a fault here. */
bool check_store(const struct store *, struct check *, struct fault *);

#endif
