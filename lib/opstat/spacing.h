/* Finding the granularity of times that do not state it. */
#ifndef OPSTAT_SPACING_H
#define OPSTAT_SPACING_H

#include <stddef.h>
#include <stdint.h>

enum { SPACING_STEPS_MAX = 1024 };

/*
 * The usual one among steps of 1 second or more, which it sorts: their median,
 * or the round number that jitter has moved it from. `known`, unless it is 0,
 * is the answer if the steps are too few or too uneven to outweigh it.
 */
uint32_t spacing_find(uint32_t *steps, size_t count, uint32_t known);

#endif
