/* Where the samples come from. Whatever fails here ends the program. */
#ifndef OPSTAT_SOURCE_H
#define OPSTAT_SOURCE_H

#include <skalibs/stralloc.h>

#include "opstat/reply.h"
#include "options.h"

#define OPSTAT_PORT "1856"

typedef void row_taker(void *context, const struct sample *,
    const struct row_traits *);

struct source {
	/*
	 * Adds, each with its NUL, the names at a level below the id's earlier
	 * ones. At the level SERIES_NAMES they are granularities, in seconds.
	 */
	void (*list)(const struct series_id *, size_t level, stralloc *names);

	/* From the start of a series' first interval to its last sample. */
	bool (*span)(const struct series_id *, struct period *);

	/* Hands over the rows, if there are any, oldest first. */
	void (*fetch)(const struct query *, row_taker *, void *context);

	void (*close)(void);
};

const struct source *local_open(const char *store);
const struct source *remote_open(const struct options *);

#endif
