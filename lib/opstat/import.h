/*
 * Adding samples to a store: any number, of any series, in any order, and all
 * of them or none. Memory grows with the series named, not with the samples.
 * Only import_commit locks the store, and it syncs four times in all.
 *
 * After a failure every call fails, and nothing is stored.
 */
#ifndef OPSTAT_IMPORT_H
#define OPSTAT_IMPORT_H

#include "opstat/series.h"

/* What to do with two values for one time of one series. */
enum import_policy {
	IMPORT_REFUSE,
	IMPORT_FIRST, /* what is stored came first */
	IMPORT_LAST,
	/*
	 * Adds up this import's values, equal ones too. The sum is added to a
	 * stored value, unless they are equal or the import is a repeat.
	 */
	IMPORT_SUM
};

/* Of the samples given, each is added, repeated or resolved. */
struct import_report {
	uint64_t added;    /* at a time that had no sample */
	uint64_t repeated; /* the same value again */
	uint64_t resolved; /* by the policy */

	/* If `refused`, the fault is EXIT_USAGE and describes this. */
	bool refused;
	struct {
		size_t series;   /* its handle */
		uint64_t origin; /* or 0, if it is no longer known */
		struct sample sample;
		uint64_t other; /* the value that came before it */
		bool stored;    /* whether that is in the store */
	} conflict;

	/* Why the files could not be merged. The samples are safe. */
	struct fault warning;
};

struct import;

/* Makes the store if need be. All three pointers must outlive the result. */
struct import *import_open(const char *path, enum import_policy,
    struct import_report *, struct fault *);

/*
 * Gets the handle of a series: 0 for the first named, then 1, and the same
 * again for the same id. Traits that are known replace the stored ones, but the
 * kind cannot change. A series exists once it has a sample.
 */
bool import_series(struct import *, const struct series *, size_t *handle);

/*
 * `origin` is the caller's own, such as a line number. Samples are compared in
 * batches, so a conflict may be reported by a later call or by the commit.
 */
bool import_add(struct import *, size_t handle, const struct sample *,
    uint64_t origin);

/* Once it returns true, everything is on disk. Call it at most once. */
bool import_commit(struct import *);

/* Discards whatever was not committed. */
void import_close(struct import *);

#endif
