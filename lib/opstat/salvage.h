/* Reading what is left of a damaged store. */
#ifndef OPSTAT_SALVAGE_H
#define OPSTAT_SALVAGE_H

#include "opstat/segment.h"
#include "opstat/store.h"

/*
 * Like store_open, but whatever is damaged is counted in *losses and passed
 * over, now and in later reads. Without a manifest, it takes every segment that
 * it finds, in the order of their numbers.
 */
struct store *salvage_open(const char *path, uint64_t *losses, struct fault *);

/* Finds the trees of an open file. False unless every page is whole. */
bool salvage_segment(struct segment *);

#endif
