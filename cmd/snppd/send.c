/*
 * One SEND. A page touches the spool only if something about it must be
 * remembered, so a full disk does not stop the page that reports it.
 */
#include <stdio.h>

#include <skalibs/random.h>

#include "base/civil.h"
#include "base/log.h"
#include "snpp/rate.h"
#include "snppd.h"

enum course { SETTLED, TO_QUEUE, TO_DELIVER };

/* One recipient's part in it. */
struct errand {
	struct snpp_recipient *recipient;
	struct snpp_page *page;
	enum course course;
	bool recorded; /* in the spool, and claimed */
};

static struct snpp_sending *sending;
static const struct snpp_directory *directory;
static struct snpp_spool *spool;

/* The pagers that the page has yet to go to. */
static size_t
members_left(const struct errand *errand,
    struct snpp_member members[SNPP_MEMBERS_MAX])
{
	const struct snpp_progress *progress = &errand->page->progress;
	const size_t count = snpp_directory_expand(directory, progress->target,
	    progress->due, members);
	size_t left = 0;

	for (size_t i = 0; i < count; i++)
		if (!snpp_served_has(&progress->served, members[i].name))
			members[left++] = members[i];
	return left;
}

static void
fail(struct errand *errand, const char *name, enum snpp_outcome outcome,
    const char *reason)
{
	errand->recipient->finished = false;
	snpp_verdict_fail(&sending->verdict, name, outcome, reason);
}

/* A page that went nowhere does not count against a limit. */
static void
refund(const char *name)
{
	const struct snpp_entry *pager = snpp_directory_find(directory, name);

	if (pager != NULL && pager->limit.pages > 0)
		snpp_rate_refund(spool, name, sending->now);
}

static void
fail_all(struct errand *errand, const char *reason)
{
	struct snpp_member members[SNPP_MEMBERS_MAX];
	const size_t count = members_left(errand, members);

	for (size_t i = 0; i < count; i++) {
		fail(errand, members[i].name, SNPP_OUTCOME_FAILED, reason);
		refund(members[i].name);
	}
	errand->course = SETTLED;
}

static void
apply_limit(struct errand *errand, const struct snpp_member *member)
{
	const struct snpp_limit *limit = &member->pager->limit;
	char reason[128], window[SNPP_DURATION_BYTES],
	    left[SNPP_DURATION_BYTES];

	if (limit->pages == 0)
		return;
	const millis wait =
	    snpp_rate_take(spool, member->name, limit, sending->now);
	snpp_spool_complain(spool);
	if (wait == 0)
		return;
	snprintf(reason, sizeof reason,
	    "rate limit of %zu in %s reached; try again in %s", limit->pages,
	    snpp_duration_format(window, limit->window),
	    snpp_duration_format(left, wait));
	fail(errand, member->name, SNPP_OUTCOME_REFUSED, reason);
	snpp_served_add(&errand->page->progress.served, member->name);
}

static enum course
choose_course(struct errand *errand)
{
	const char *name = errand->page->recipient;
	const millis due = errand->page->progress.due;
	struct snpp_member members[SNPP_MEMBERS_MAX];
	const bool held = due > sending->now;

	if (snpp_directory_expand(directory, name, due, members) == 0) {
		fail(errand, name, SNPP_OUTCOME_REFUSED, "nobody is on call");
		return SETTLED;
	}
	const bool direct = !held &&
	    snpp_directory_reaches(directory, name, due);
	if (!direct && !sending->may_queue) {
		fail(errand, name, SNPP_OUTCOME_REFUSED,
		    held ? "it cannot be held without queuing" : "no route");
		return SETTLED;
	}
	for (size_t i = 0, n = members_left(errand, members); i < n; i++)
		apply_limit(errand, &members[i]);
	if (members_left(errand, members) == 0)
		return SETTLED;
	return direct ? TO_DELIVER : TO_QUEUE;
}

static bool
may_be_retried(struct snpp_member member)
{
	do {
		const struct snpp_route *route =
		    snpp_directory_route(directory, member.pager);

		if (route == NULL || route->retry > 0)
			return true;
	} while (snpp_directory_fall_back(directory, &member));
	return false;
}

static bool
needs_record(const struct errand *errand)
{
	struct snpp_member members[SNPP_MEMBERS_MAX];

	if (errand->course == TO_QUEUE || errand->page->pass_code != 0 ||
	    snpp_directory_escalation(directory, errand->page->recipient,
		sending->now) != NULL)
		return true;
	for (size_t i = 0, n = members_left(errand, members); i < n; i++)
		if (may_be_retried(members[i]))
			return true;
	return false;
}

/* Takes back a record whose page the client is told has failed. */
static void
withdraw(struct errand *errand)
{
	struct snpp_page stored;

	if (snpp_spool_edit(spool, errand->page->id, &stored)) {
		stored.progress.stage = SNPP_GONE;
		snpp_spool_commit(spool, &stored);
	}
	snpp_spool_release(spool, errand->page->id);
	errand->recorded = false;
}

/* However many pages there are, they share one sync. */
static void
record_all(struct errand *errands, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (errands[i].course != SETTLED && needs_record(&errands[i]))
			errands[i].recorded =
			    snpp_spool_add(spool, errands[i].page);
	const bool synced = snpp_spool_sync(spool);

	for (struct errand *errand = errands; errand < errands + count;
	     errand++) {
		if (errand->recorded && !synced)
			withdraw(errand);
		if (!errand->recorded && errand->course != SETTLED &&
		    (errand->course == TO_QUEUE ||
			errand->page->pass_code != 0))
			fail_all(errand, "cannot write to the spool");
	}
}

static void
log_queued(const struct snpp_page *page)
{
	char due[CIVIL_ISO_BYTES];

	log_event("queued id=%llu pager=%s due=%s",
	    (unsigned long long)page->id, page->recipient,
	    civil_format(due, page->progress.due / SECOND));
}

static void
finish_queued(struct errand *errand)
{
	struct snpp_member members[SNPP_MEMBERS_MAX];
	const size_t count = members_left(errand, members);

	for (size_t i = 0; i < count; i++)
		snpp_served_add(&errand->recipient->served, members[i].name);
	sending->verdict.queued += count;
	log_queued(errand->page);
}

/* Returns whether the pager is left for the runner. */
static bool
take_result(struct errand *errand, struct snpp_result *result)
{
	const bool retried = result->outcome == SNPP_OUTCOME_FAILED &&
	    result->retry > 0 && errand->recorded && sending->may_queue;

	if (result->outcome == SNPP_OUTCOME_DELIVERED) {
		sending->verdict.sent++;
	} else if (retried) {
		sending->verdict.queued++;
	} else {
		fail(errand, result->pager, result->outcome, result->reason);
		refund(result->pager);
		result->outcome = SNPP_OUTCOME_REPORTED;
		return false;
	}
	snpp_served_add(&errand->recipient->served, result->pager);
	return retried;
}

/* If this fails the record is still queued, and the page goes out again. */
static void
settle(struct errand *errand, const struct snpp_result *results, size_t count)
{
	struct snpp_page stored;

	if (!snpp_spool_edit(spool, errand->page->id, &stored)) {
		snpp_progress_settle(errand->page, results, count, directory,
		    &snpp_default_policy, clock_date());
		return;
	}
	snpp_progress_settle(&stored, results, count, directory,
	    &snpp_default_policy, clock_date());
	errand->page->progress = stored.progress;
	snpp_spool_commit(spool, &stored);
}

static void
finish_delivered(struct errand *errand)
{
	static struct snpp_result results[SNPP_MEMBERS_MAX];
	bool retried = false;
	size_t count;

	if (!helper_results(results, &count)) {
		if (errand->recorded)
			withdraw(errand);
		fail_all(errand, "the delivery helper has died");
		return;
	}
	for (size_t i = 0; i < count; i++)
		retried |= take_result(errand, &results[i]);
	if (errand->recorded)
		settle(errand, results, count);
	if (retried)
		log_queued(errand->page);
}

/* Sixteen digits: above any in a spool, and exact as a JSON number. */
static uint64_t
unspooled_id(void)
{
	uint64_t bits;

	random_buf((char *)&bits, sizeof bits);
	return SNPP_ID_MAX + 1 + bits % (8 * SNPP_ID_MAX);
}

static void
start_deliveries(const struct errand *errands, size_t count)
{
	bool any = false;

	for (size_t i = 0; i < count; i++) {
		if (errands[i].course != TO_DELIVER)
			continue;
		if (!errands[i].recorded)
			errands[i].page->id = unspooled_id();
		helper_add(errands[i].page);
		any = true;
	}
	if (any)
		helper_go();
}

void
send_pages(struct snpp_sending *pages, const struct snpp_directory *names,
    struct snpp_spool *store)
{
	struct errand errands[SNPP_RECIPIENTS_MAX];
	const size_t count = pages->count;

	sending = pages;
	directory = names;
	spool = store;
	for (size_t i = 0; i < count; i++) {
		struct snpp_recipient *recipient = &pages->recipients[i];

		recipient->finished = true;
		errands[i] = (struct errand){.recipient = recipient,
		    .page = &recipient->page};
		errands[i].course = choose_course(&errands[i]);
	}
	if (spool != NULL)
		record_all(errands, count);
	start_deliveries(errands, count);
	for (struct errand *errand = errands; errand < errands + count;
	     errand++) {
		if (errand->course == TO_QUEUE)
			finish_queued(errand);
		if (errand->course == TO_DELIVER)
			finish_delivered(errand);
		if (errand->recorded)
			snpp_spool_release(spool, errand->page->id);
	}
	if (spool != NULL)
		snpp_spool_complain(spool);
}
