/*
 * An import has two halves. import.c spills each full batch to a scratch
 * segment, settling the conflicts within the import; import_commit.c settles
 * those with the store, and adds what is new as one segment.
 */
#ifndef OPSTAT_IMPORT_STATE_H
#define OPSTAT_IMPORT_STATE_H

#include "opstat/batch.h"
#include "opstat/import.h"
#include "opstat/snapshot.h"

struct import {
	enum import_policy policy;
	struct import_report *report;
	struct fault *fault;
	struct store *store;  /* as it was at the start */
	uint64_t fingerprint; /* of all that was given, under IMPORT_SUM */
	struct batch batch;
	struct segments spilled;
};

/* A sample, against an earlier value for its time. */
struct clash {
	const struct batch_series *series;
	const struct sample *sample;
	uint64_t origin;
	bool stored; /* the earlier one is */
};

/*
 * Counts the clash and settles it by that policy, changing `earlier` if need
 * be; or sets the fault.
 */
void import_settle(struct import *, enum import_policy, const struct clash *,
    struct sample *earlier);

/* Empties the batch. Under IMPORT_REFUSE, it is also compared with `store`. */
bool import_spill(struct import *, const struct store *store);

/* Takes each trait that is not known from `older`, if they are of one kind. */
bool import_inherit(struct series_traits *, const struct series_traits *older,
    const struct series_id *, struct fault *);

#endif
