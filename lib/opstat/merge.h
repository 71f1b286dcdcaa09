/* Keeping the segments few, by writing several as one. */
#ifndef OPSTAT_MERGE_H
#define OPSTAT_MERGE_H

#include "opstat/segment.h"

/* Leaves out each series' samples before the time that `keep_from` gives. */
struct merge_filter {
	int64_t (*keep_from)(const struct series *, const void *context);
	const void *context;
};

/*
 * The first of the newest segments that are due to be merged, no earlier than
 * `least`; or the count, if none are.
 */
size_t merge_due(const struct segments *, size_t least);

/*
 * Writes them all, and finishes the writer. That is NULL if it could not be
 * started; the filter is NULL to keep everything.
 */
bool merge_segments(struct segment_writer *, const struct segment *,
    size_t count, const struct merge_filter *, struct segment *merged,
    struct fault *);

#endif
