/* From two readings of a counter to what it counted between them. */
#ifndef OPSTAT_COUNTER_H
#define OPSTAT_COUNTER_H

#include <stdint.h>

enum counter_step { COUNTER_ROSE, COUNTER_WRAPPED, COUNTER_RESET };

/*
 * A counter of 32 or 64 bits that fell has wrapped if that means an increase of
 * `most` at most. Otherwise it was reset, and the increase is unknown.
 */
enum counter_step counter_step(uint64_t before, uint64_t after, unsigned bits,
    uint64_t most, uint64_t *increase);

/* With nothing else to go by, a wrap may be up to half of 32 bits. */
#define COUNTER_LIKELY_MOST ((uint64_t)1 << 31)

/* So many a second for so many seconds, or else UINT64_MAX. */
uint64_t counter_most(uint64_t rate, uint64_t seconds);

#endif
