/* The samples of one series in the order of time, from several segments. */
#ifndef OPSTAT_SCAN_H
#define OPSTAT_SCAN_H

#include "opstat/segment.h"

#define SCAN_END INT64_MAX

struct scan;

struct scan *scan_open(const struct segment *, size_t count, struct fault *);
void scan_close(struct scan *);

/* Starts on a series, for sample times from first to last. */
void scan_start(struct scan *, const struct key *series, int64_t first,
    int64_t last);

/* The time of the next sample; SCAN_END at the end, and after a fault. */
int64_t scan_next_time(struct scan *);

/*
 * What these return is valid until the next call. This one takes the next
 * samples as a block, still packed, if they make one that ends by `last`.
 */
const struct block *scan_block(struct scan *, int64_t last);

/* Undoes the scan_block that was just made. */
void scan_put_back(struct scan *);

/* Takes the next samples, and returns their number: 0 at the end. */
size_t scan_samples(struct scan *, const struct sample **);

/* Takes the next samples, unpacking none if it can. False at the end. */
bool scan_summary(struct scan *, struct summary *);

/* The next sample, which is not taken; or NULL. */
const struct sample *scan_peek(struct scan *);

/* Passes over the samples up to that time. */
void scan_pass(struct scan *, int64_t time);

/* Passes over all that is earlier, and returns the sample at that time. */
const struct sample *scan_find(struct scan *, int64_t time);

#endif
