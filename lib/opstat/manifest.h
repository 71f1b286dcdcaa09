/* The one file of a store that changes: which segments are in it. */
#ifndef OPSTAT_MANIFEST_H
#define OPSTAT_MANIFEST_H

#include "opstat/segment.h"

#define MANIFEST_NAME "manifest"

enum {
	MANIFEST_SUMS_MAX = 64,
	MANIFEST_BYTES_MAX = 64 +
	    (MANIFEST_SUMS_MAX + 10 * SEGMENTS_MAX) * NUMBER_BYTES_MAX
};

struct manifest {
	uint64_t last_number; /* that a segment has had */
	/* The latest imports that added to stored values, by fingerprint. */
	size_t sum_count;
	uint64_t sums[MANIFEST_SUMS_MAX];
	struct segments segments;
	uint32_t checksum; /* of the file that was parsed */
};

/* Returns the length. */
size_t manifest_pack(uint8_t out[MANIFEST_BYTES_MAX], const struct manifest *);

/* The segments are left unopened. `folder` is for messages. */
bool manifest_parse(struct manifest *, const uint8_t *, size_t,
    const char *folder, struct fault *);

#endif
