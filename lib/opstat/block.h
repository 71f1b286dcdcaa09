/* A run of one series' samples, packed, behind a summary of them. */
#ifndef OPSTAT_BLOCK_H
#define OPSTAT_BLOCK_H

#include "opstat/column.h"
#include "opstat/series.h"

enum {
	BLOCK_SAMPLES_MAX = COLUMN_NUMBERS_MAX,
	BLOCK_BYTES_MAX = 6 * NUMBER_BYTES_MAX + 3 * COLUMN_BYTES_MAX
};

/* Enough to answer TOTAL and PEAK without unpacking. */
struct summary {
	int64_t first, last; /* sample times */
	uint64_t samples, seconds, peak;
	uint64_t total; /* UINT64_MAX if it is that or more */
};

struct block {
	struct summary summary;
	const uint8_t *start, *columns, *end;
};

static inline uint64_t
sum_or_most(uint64_t a, uint64_t b)
{
	return a + b < a ? UINT64_MAX : a + b;
}

/* Here and below there is at least one sample, and the times rise. */
struct summary block_summarize(const struct sample *, size_t count);

/* Makes a block whose bytes are in `out`. */
void block_pack(struct block *, uint8_t out[BLOCK_BYTES_MAX],
    const struct sample *, size_t count);

/* Reads the summary. The block then points into the same bytes. */
bool block_parse(struct block *, struct bytes);

/* False unless the samples are valid, and end where the summary says. */
bool block_unpack(const struct block *, struct sample out[BLOCK_SAMPLES_MAX]);

#endif
