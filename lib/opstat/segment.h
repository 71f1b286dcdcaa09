/*
 * A segment is a file that never changes: a tree of series and a tree of their
 * blocks. Where segments disagree, the newer is right.
 */
#ifndef OPSTAT_SEGMENT_H
#define OPSTAT_SEGMENT_H

#include "opstat/block.h"
#include "opstat/entry.h"

/* Readers keep every one open, and a server may hold two snapshots. */
enum { SEGMENTS_MAX = 256 };

struct segment {
	struct page_file file;
	struct tree series, blocks;
	int64_t first, last; /* sample times */
};

/* Oldest first. */
struct segments {
	size_t count;
	struct segment each[SEGMENTS_MAX];
};

/* Takes series in the order of their keys, and samples in that of time. */
struct segment_writer;

/* Takes over the open, empty file, even if it fails. */
struct segment_writer *segment_start(struct page_file, struct fault *);

/* On failure these only set the fault. A series with no sample is left out. */
void segment_begin_series(struct segment_writer *, const struct key *);
void segment_add(struct segment_writer *, const struct sample *);
void segment_add_block(struct segment_writer *, const struct block *);
void segment_end_series(struct segment_writer *, const struct series_traits *);

/* Has the present series a sample yet? */
bool segment_has_sample(const struct segment_writer *);

/*
 * Frees the writer, and unless the fault is set hands over the segment, not yet
 * synced. One with no sample has the size 0.
 */
bool segment_finish(struct segment_writer *, struct segment *);

/* Frees the writer, which may be NULL, and closes its file. */
void segment_abandon(struct segment_writer *);

void segment_close(struct segment *);

/* Closes `count` of them, and puts one, unless it is NULL, in their place. */
void segments_replace(struct segments *, size_t start, size_t count,
    const struct segment *);

#endif
