#include "runner.h"

#include "base/civil.h"
#include "base/log.h"
#include "base/program.h"
#include "pagers.h"
#include "snpp/rate.h"

/* How soon to look again at a page that another process has claimed. */
enum { BUSY_LEAST_MS = 5, BUSY_MOST_MS = 1000 };

struct ready {
	uint64_t id;
	millis due;
	int64_t rank;
	struct snpp_lane lane;
};

static void
schedule(struct runner *runner, millis due, uint64_t id)
{
	if (!snpp_agenda_add(&runner->agenda, due, id))
		die_system("cannot schedule a page");
}

static void
schedule_again(struct runner *runner, millis delay, uint64_t id)
{
	if (!runner->once)
		schedule(runner, clock_date() + delay, id);
}

static bool
complain(struct runner *runner)
{
	const bool troubled = snpp_spool_complain(runner->spool);

	runner->troubled |= troubled;
	return troubled;
}

/* After a read or an edit that failed: the page is gone, or the disk is ill. */
static void
miss(struct runner *runner, uint64_t id)
{
	if (complain(runner))
		schedule_again(runner, runner->policy.backoff, id);
}

void
runner_scan(struct runner *runner)
{
	struct snpp_page page;

	while (snpp_spool_next(runner->spool, &runner->scan, &page))
		schedule(runner, page.progress.due, page.id);
	complain(runner);
}

void
runner_reroute(struct runner *runner)
{
	for (genalloc *list = runner->ready;
	     list < runner->ready + COUNT_OF(runner->ready); list++) {
		const struct ready *pages = genalloc_s(struct ready, list);

		for (size_t i = 0; i < genalloc_len(struct ready, list); i++)
			schedule(runner, pages[i].due, pages[i].id);
		genalloc_setlen(struct ready, list, 0);
	}
}

static void
log_change(const struct snpp_progress *before, const struct snpp_page *page)
{
	const struct snpp_progress *after = &page->progress;
	const unsigned long long id = page->id;
	char due[CIVIL_ISO_BYTES];

	if (after->escalations != before->escalations)
		log_event("escalated id=%llu from=%s to=%s", id, before->target,
		    after->target);
	else if (after->stage == SNPP_QUEUED && after->tries != before->tries)
		log_event("deferred id=%llu pager=%s due=%s", id, after->target,
		    civil_format(due, after->due / SECOND));
	else if (after->stage != before->stage && after->stage >= SNPP_FAILED)
		log_event("abandoned id=%llu pager=%s cause=%s", id,
		    after->target,
		    after->stage == SNPP_FAILED ? "refused" : "expired");
}

/* Ends an edit and the claim, and plans the next look at the page. */
static void
commit(struct runner *runner, const struct snpp_progress *before,
    const struct snpp_page *page)
{
	const struct snpp_progress *after = &page->progress;
	const bool committed = snpp_spool_commit(runner->spool, page);

	snpp_spool_release(runner->spool, page->id);
	log_change(before, page);
	if (!committed)
		miss(runner, page->id);
	else if (runner->once && after->escalations != before->escalations)
		schedule(runner, 0, page->id); /* within this run */
	else if (after->stage != SNPP_GONE)
		schedule(runner, after->due, page->id);
}

static void
make_ready(struct runner *runner, uint64_t id)
{
	struct snpp_page page;

	if (!snpp_spool_read(runner->spool, id, &page)) {
		miss(runner, id);
		return;
	}
	struct ready ready = {id, page.progress.due, snpp_dispatch_rank(&page),
	    snpp_dispatch_lane(pagers_current(), page.progress.target)};

	/* Only a delivery needs its route: an escalation must not wait. */
	if (page.progress.stage != SNPP_QUEUED ||
	    page.progress.escalate_at != 0 ||
	    page.progress.due == page.progress.expires)
		ready.lane = (struct snpp_lane){0};
	if (!genalloc_append(struct ready,
		&runner->ready[page.level != SNPP_LEVEL_URGENT], &ready))
		die_system("cannot schedule a page");
}

static void
record(struct runner *runner, const struct snpp_job *job)
{
	const uint64_t id = job->page.id;
	struct snpp_page page;

	if (!snpp_spool_edit(runner->spool, id, &page)) {
		snpp_spool_release(runner->spool, id);
		miss(runner, id);
		return;
	}
	const struct snpp_progress before = page.progress;
	snpp_progress_settle(&page, job->results, job->count, job->directory,
	    &runner->policy, clock_date());
	commit(runner, &before, &page);
}

static void
record_finished(struct runner *runner)
{
	for (struct snpp_job *job;
	     (job = snpp_dispatch_finished(&runner->dispatch)) != NULL;) {
		record(runner, job);
		snpp_job_free(job);
	}
}

static void
deliver(struct runner *runner, const struct snpp_page *page)
{
	const struct snpp_job *job =
	    snpp_dispatch_add(&runner->dispatch, page, pagers_current());

	if (job == NULL)
		die_system("cannot deliver a page");
	snpp_dispatch_start(&runner->dispatch, job);
	record_finished(runner);
}

/* Most claims are snppd's for the moment of a sync; a few last much longer. */
static millis
busy_delay(millis due)
{
	const millis delay = BUSY_LEAST_MS + (clock_date() - due) / 2;

	if (delay < BUSY_LEAST_MS)
		return BUSY_LEAST_MS;
	return delay < BUSY_MOST_MS ? delay : BUSY_MOST_MS;
}

static void
start(struct runner *runner, const struct ready *ready)
{
	struct snpp_spool *spool = runner->spool;
	struct snpp_page page;

	if (!snpp_spool_claim(spool, ready->id)) {
		schedule_again(runner, busy_delay(ready->due), ready->id);
		return;
	}
	if (!snpp_spool_edit(spool, ready->id, &page)) {
		snpp_spool_release(spool, ready->id);
		miss(runner, ready->id);
		return;
	}
	const struct snpp_progress before = page.progress;
	const millis now = clock_date();

	if (snpp_progress_advance(&page, pagers_current(), now)) {
		commit(runner, &before, &page);
		return;
	}
	snpp_spool_abandon(spool);
	if (before.due > now) {
		snpp_spool_release(spool, page.id);
		schedule(runner, before.due, page.id);
	} else {
		deliver(runner, &page);
	}
}

/*
 * Jobs wait too: for a member's route, a fallback's, or their next part. This
 * gives those up to a rank their turn, and returns the first that is left.
 */
static const struct snpp_job *
resume(struct runner *runner, const struct snpp_job *job, int64_t rank)
{
	while (job != NULL && job->rank <= rank) {
		const struct snpp_job *next = job->next;

		snpp_dispatch_start(&runner->dispatch, job);
		if (job->unfinished == 0)
			record_finished(runner);
		job = next;
	}
	return job;
}

static const struct snpp_job *
start_ready(struct runner *runner, genalloc *list, const struct snpp_job *job)
{
	struct ready *pages = genalloc_s(struct ready, list);
	const size_t count = genalloc_len(struct ready, list);
	size_t kept = 0;

	for (size_t i = 0; i < count; i++) {
		job = resume(runner, job, pages[i].rank);
		if (snpp_dispatch_has_room(&runner->dispatch, &pages[i].lane))
			start(runner, &pages[i]);
		else
			pages[kept++] = pages[i];
	}
	genalloc_setlen(struct ready, list, kept);
	return job;
}

void
runner_start_due(struct runner *runner, millis date)
{
	const struct snpp_job *job = runner->dispatch.jobs;

	while (snpp_agenda_due(&runner->agenda) <= date)
		make_ready(runner, snpp_agenda_take(&runner->agenda));
	for (size_t i = 0; i < COUNT_OF(runner->ready); i++)
		job = start_ready(runner, &runner->ready[i], job);
	resume(runner, job, INT64_MAX);
}

void
runner_reap(struct runner *runner)
{
	snpp_dispatch_reap(&runner->dispatch);
	record_finished(runner);
}

void
runner_drain(struct runner *runner)
{
	runner->dispatch.draining = true;
	snpp_dispatch_step(&runner->dispatch);
	record_finished(runner);
}

void
runner_sweep(struct runner *runner)
{
	snpp_spool_sweep(runner->spool);
	snpp_rate_sweep(runner->spool, clock_date());
	complain(runner);
}
