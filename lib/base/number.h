/* Numbers as people write them. Each takes the whole string or nothing. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

#include "base/clock.h"

/* Decimal digits, from least to most. */
bool number_parse(const char *, uint64_t least, uint64_t most, uint64_t *);

/* Seconds (30, 0.25), or a number with a unit: ms, s, m, min, h, d or w. */
bool duration_parse(const char *, millis *);

#endif
