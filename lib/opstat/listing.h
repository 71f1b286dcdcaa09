/* RFC 1856's LIST, on a store. */
#ifndef OPSTAT_LISTING_H
#define OPSTAT_LISTING_H

#include "auth/user.h"
#include "opstat/request.h"
#include "opstat/sink.h"

/* Could the user's grants cover a series with the id's first `names`? */
bool listing_allows(const struct user *, const struct series_id *,
    size_t names);

/*
 * Writes a line for each value of the leftmost wildcard, among the series that
 * the user may see and that match the other fields.
 */
bool listing_write(const struct store *, const struct pattern *,
    const struct user *, struct sink, struct fault *);

#endif
