/* A whole store as text, in the form that opstat-store(5) describes. */
#ifndef OPSTAT_DUMP_H
#define OPSTAT_DUMP_H

#include <stdio.h>

#include "base/text.h"
#include "opstat/import.h"
#include "opstat/store.h"

/*
 * Damage is a fault, and then the dump lacks its last line; unless `skipped` is
 * not NULL, and counts the reads of damaged pages that were passed over.
 */
bool dump_write(struct store *, FILE *, uint64_t *skipped, struct fault *);

/* Adds one dump, or several in a row. The text and import share a fault. */
bool dump_read(struct text *, struct import *);

#endif
