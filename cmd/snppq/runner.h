/*
 * Delivering a spool's pages. Each waits in the agenda until it is due, then
 * among the ready until its route has room, and then is claimed and dispatched.
 * All of this is only a hint of where to look: the record on disk decides.
 */
#ifndef SNPPQ_RUNNER_H
#define SNPPQ_RUNNER_H

#include <skalibs/genalloc.h>

#include "snpp/agenda.h"
#include "snpp/dispatch.h"
#include "snpp/spool.h"

struct runner {
	struct snpp_spool *spool;
	struct snpp_policy policy;
	bool once;     /* no page gets a second try */
	bool troubled; /* the spool has had a fault */

	struct snpp_agenda agenda;
	genalloc ready[2]; /* the urgent, and the rest */
	struct snpp_dispatch dispatch;
	struct snpp_scan scan;
};

/* Takes note of the pages that were added since the last call. */
void runner_scan(struct runner *);

/* Looks routes up afresh, after the pagers file has changed. */
void runner_reroute(struct runner *);

/* Starts what is due by that date, as far as routes have room. */
void runner_start_due(struct runner *, millis date);

/* Records the deliveries that are over. */
void runner_reap(struct runner *);

/* Goes on with split messages only. The rest stays in the spool. */
void runner_drain(struct runner *);

/* Frees the disk of what is gone. */
void runner_sweep(struct runner *);

#endif
