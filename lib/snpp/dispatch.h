/*
 * Delivering pages side by side: groups, parts, fallbacks and time-outs.
 *
 * Routes are independent. Within one, programs start in order, urgent pages
 * first, and each gets a head start on the next: so quick programs run one by
 * one, and a hung one delays only its own pager. The caller waits, for SIGCHLD
 * or the deadline, and then steps.
 */
#ifndef SNPP_DISPATCH_H
#define SNPP_DISPATCH_H

#include "snpp/delivery.h"
#include "snpp/progress.h"

/* What a delivery competes for, by hashes that outlast a reload. */
struct snpp_lane {
	uint32_t route, pager;
	unsigned jobs; /* the route's; 0 for a name that is not one pager's */
};

struct snpp_task;

/* One try at one page. */
struct snpp_job {
	struct snpp_page page;
	const struct snpp_directory *directory;
	size_t count;
	struct snpp_result *results; /* for each pager that it had to go to */

	struct snpp_job *next; /* in order of rank */
	int64_t rank;
	uint32_t target;
	size_t unfinished;
	struct snpp_task *tasks;
	char *record; /* the memory of the page's strings */
};

/* Start it as {0}. */
struct snpp_dispatch {
	struct snpp_job *jobs;
	struct snpp_task *running;
	bool draining; /* from now on, what has not begun fails for now */
};

/* Has SIGCHLD make the returned descriptor readable: skalibs's selfpipe. */
int snpp_dispatch_trap(void);

/* Copies the page. The directory must outlast the job. NULL without memory. */
struct snpp_job *snpp_dispatch_add(struct snpp_dispatch *,
    const struct snpp_page *, const struct snpp_directory *);

/* Starts what there is room for of one job. */
void snpp_dispatch_start(struct snpp_dispatch *, const struct snpp_job *);

/* Takes note of programs that have ended, and kills those that are late. */
void snpp_dispatch_reap(struct snpp_dispatch *);

/* Reaps, and then starts all jobs. */
void snpp_dispatch_step(struct snpp_dispatch *);

/* When to step again at the latest; NEVER if nothing is running. */
millis snpp_dispatch_deadline(const struct snpp_dispatch *);

/* Takes out a job that is over, for the caller to free; or NULL. */
struct snpp_job *snpp_dispatch_finished(struct snpp_dispatch *);
void snpp_job_free(struct snpp_job *);

/* Of two pages that want one route, the lower rank goes first. */
int64_t snpp_dispatch_rank(const struct snpp_page *);

/* For a caller with a long queue of its own: would such a job start now? */
struct snpp_lane snpp_dispatch_lane(const struct snpp_directory *,
    const char *name);
bool snpp_dispatch_has_room(const struct snpp_dispatch *,
    const struct snpp_lane *);

/* Does a job still use that directory? */
bool snpp_dispatch_uses(const struct snpp_dispatch *,
    const struct snpp_directory *);

#endif
