/* The keys and values of a segment's two trees. */
#ifndef OPSTAT_ENTRY_H
#define OPSTAT_ENTRY_H

#include "opstat/series.h"
#include "opstat/tree.h"

enum {
	ENTRY_TIME_BYTES = 8,
	ENTRY_SERIES_BYTES_MAX = 6 * NUMBER_BYTES_MAX + SERIES_ADDRESS_BYTES
};

/* What the keys of all series that share the first `names` start with. */
void entry_prefix(struct key *, const struct series_id *, size_t names);

void entry_series_key(struct key *, const struct series_id *);

/* A block is filed under its series and the time of its last sample. */
void entry_block_key(struct key *, const struct key *series, int64_t time);

/* Each returns false for what no writer makes. */
bool entry_parse_key(struct series_id *, const struct key *);
bool entry_parse_series(struct series *, struct bytes);

/* Returns the length. */
size_t entry_pack_series(uint8_t out[ENTRY_SERIES_BYTES_MAX],
    const struct series_traits *, int64_t first, int64_t last);

#endif
