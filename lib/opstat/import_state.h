/*
 * An import has two halves. import_spill.c writes each full batch to a scratch
 * segment, settling the conflicts within the import; import_commit.c settles
 * those with the store, and adds what is new as one segment.
 */
#ifndef OPSTAT_IMPORT_STATE_H
#define OPSTAT_IMPORT_STATE_H

#include "opstat/batch.h"
#include "opstat/import.h"
#include "opstat/snapshot.h"

/*
 * The latest spill stays open at its last series, whose later samples can then
 * go straight into it. So one series in order is spilled only once.
 */
struct tail {
	struct segment_writer *writer;
	const struct batch_series *series; /* NULL if none is open */
	int64_t last, end; /* no time between these has a sample yet */
};

struct import {
	enum import_policy policy;
	struct import_report *report;
	struct fault *fault;
	struct store *store;  /* as it was at the start */
	uint64_t fingerprint; /* of all that was given, under IMPORT_SUM */
	struct batch batch;
	struct tail tail;
	struct segments spilled; /* the tail is not yet among them */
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

/* Reports the clash as what stops the import. `other` is the earlier value. */
void import_refuse(struct import *, const struct clash *, uint64_t other,
    const char *problem);

/* Empties the batch into a new tail. */
bool import_spill(struct import *, const struct store *);

/* Puts all in `spilled`. Under IMPORT_REFUSE, it is compared with `store`. */
bool import_spill_all(struct import *, const struct store *store);

/* Takes each trait that is not known from `older`, if they are of one kind. */
bool import_inherit(struct series_traits *, const struct series_traits *older,
    const struct series_id *, struct fault *);

#endif
