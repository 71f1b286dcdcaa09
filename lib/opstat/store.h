/*
 * Reading a store, whose files opstat-store(5) describes. An open store is a
 * snapshot: writers neither change it nor wait for it.
 *
 * Damage is EXIT_SYSTEM, with EBADMSG as the fault's error.
 */
#ifndef OPSTAT_STORE_H
#define OPSTAT_STORE_H

#include "opstat/series.h"

struct store;
struct catalog;

/* An empty directory is an empty store. The path must outlive the result. */
struct store *store_open(const char *path, struct fault *);
void store_close(struct store *);

/* Walks the series in the byte order of their names, then by granularity. */
struct catalog *catalog_open(const struct store *, struct fault *);
void catalog_close(struct catalog *);

/* Starts again, with only the series that share the id's first `names`. */
void catalog_narrow(struct catalog *, const struct series_id *, size_t names);

/* Valid until the next call. NULL at the end, and once the fault is set. */
const struct series *catalog_next(struct catalog *);

/* Passes over all that share their first 1 to 4 names with the last one. */
void catalog_skip(struct catalog *, size_t names);

/* That very series, or NULL. Quickest in rising order. It ends a walk. */
const struct series *catalog_find(struct catalog *, const struct series_id *);

#endif
