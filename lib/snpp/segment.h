/* The files of a spool, for spool.c, spool_scan.c and rate.c alone. */
#ifndef SNPP_SEGMENT_H
#define SNPP_SEGMENT_H

#include <dirent.h>
#include <sys/types.h>

#include "snpp/spool.h"

/* The lock for any reading or writing. It is never held for long. */
bool snpp_spool_lock(struct snpp_spool *);
void snpp_spool_unlock(struct snpp_spool *);

/* Sets the fault to `cannot <verb> the spool <path>: <errno>`. */
bool snpp_spool_failed(struct snpp_spool *, const char *verb);

/* The names in the spool, for the caller to closedir; or NULL. */
DIR *snpp_spool_names(struct snpp_spool *);

/* Reads from that id on, within its segment. 0 if that is missing; or -1. */
ssize_t snpp_segment_read(struct snpp_spool *, uint64_t id, char *, size_t);

/* Writes at an offset from that id, in a segment that exists. */
bool snpp_segment_write(struct snpp_spool *, uint64_t id, size_t offset,
    const char *, size_t);

/* Makes sure that the disk has given room to a record of that size. */
bool snpp_segment_reserve(struct snpp_spool *, uint64_t id, size_t size);

bool snpp_segment_create(struct snpp_spool *, uint64_t segment);
bool snpp_segment_remove(struct snpp_spool *, uint64_t segment);

/* Finds the first segment after one (or 0), and the last of all (or 0). */
bool snpp_segment_find(struct snpp_spool *, uint64_t after, uint64_t *first,
    uint64_t *last);

/* Under the lock: the id that the next page would get. */
bool snpp_spool_end(struct snpp_spool *, uint64_t *end);

/* snpp_record_decode, as the spool's readers see it: is there a page? */
bool snpp_spool_decode(struct snpp_page *, uint64_t id, const char *, size_t);

#endif
