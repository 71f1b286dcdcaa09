/*
 * Packing numbers that are mostly alike. Each is kept as its distance from the
 * least, in the bits that most need; the few that need more get a patch.
 */
#ifndef OPSTAT_COLUMN_H
#define OPSTAT_COLUMN_H

#include "opstat/bytes.h"

enum {
	COLUMN_NUMBERS_MAX = 256, /* a patch's position is one byte */
	/* At worst seven bytes and a patch of three, after three numbers. */
	COLUMN_BYTES_MAX = 10 * COLUMN_NUMBERS_MAX + 3 * NUMBER_BYTES_MAX
};

/* Packs 1 to COLUMN_NUMBERS_MAX numbers, and returns the end of the output. */
uint8_t *column_pack(uint8_t *out, const uint64_t *numbers, size_t count);

/* False if the bytes are not a column of that many. */
bool column_unpack(struct bytes *, uint64_t *numbers, size_t count);

/* Takes the column only if all its numbers are the same, and stores that. */
bool column_take_even(struct bytes *, uint64_t *number);

#endif
