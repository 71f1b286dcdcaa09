#include "snpp/progress.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/escape.h"

const struct snpp_policy snpp_default_policy = {5 * SECOND, SNPP_DAY};

int
snpp_progress_status(const struct snpp_page *page)
{
	const struct snpp_progress *progress = &page->progress;
	const bool answer_due = page->answer_type != SNPP_ANSWER_NONE;

	if (progress->stage == SNPP_ANSWERED)
		return page->answer_type == SNPP_ANSWER_TEXT ? 889 : 888;
	if (!progress->reached)
		return progress->stage == SNPP_QUEUED ? 960 : 780;
	if (!page->ack_read && !answer_due)
		return 880;
	if (progress->read)
		return answer_due ? 870 : 881;
	return page->ack_read ? 860 : 861;
}

/* Counts a change only if the sender can see it, so 88x is really final. */
static void
count_change(struct snpp_page *page, int status_before, millis now)
{
	if (snpp_progress_status(page) == status_before)
		return;
	page->progress.sequence++;
	page->progress.changed = now;
}

static void
begin_turn(struct snpp_progress *progress, const char *target, millis due)
{
	progress->stage = SNPP_QUEUED;
	progress->due = progress->since = due;
	progress->tries = 0;
	progress->escalate_at = 0;
	progress->served.count = 0;
	strncpy(progress->target, target, SNPP_NAME_MAX);
}

void
snpp_progress_start(struct snpp_page *page, millis due)
{
	struct snpp_progress *progress = &page->progress;

	*progress =
	    (struct snpp_progress){.sequence = 1, .changed = page->accepted};
	begin_turn(progress, page->recipient, due);
	if (page->expiry_hours > 0)
		progress->expires = due + page->expiry_hours * SNPP_HOUR;
}

static bool
has_tag(const struct snpp_page *page)
{
	return page->pass_code != 0 && !page->progress.tag_killed;
}

/* There is nothing more to deliver to this target. */
static void
come_to_rest(struct snpp_page *page, enum snpp_stage stage, millis now)
{
	struct snpp_progress *progress = &page->progress;

	progress->stage = stage;
	progress->due = now + SNPP_KEEP;
	if (progress->escalate_at != 0) {
		/* Nobody will acknowledge what nobody got. */
		if (!progress->reached)
			progress->escalate_at = now;
		progress->due = progress->escalate_at;
	} else if (stage == SNPP_DELIVERED && !has_tag(page) &&
	    progress->escalations == 0 && !progress->read) {
		progress->stage = SNPP_GONE;
	}
}

static void
escalate(struct snpp_page *page, const struct snpp_directory *directory,
    millis now)
{
	struct snpp_progress *progress = &page->progress;
	const struct snpp_entry *escalation = snpp_directory_escalation(
	    directory, progress->target, progress->since);

	progress->escalate_at = 0;
	if (escalation != NULL) {
		begin_turn(progress, escalation->escalate_to, now);
		progress->escalations++;
		progress->expires = 0;
	} else if (progress->stage != SNPP_QUEUED) {
		come_to_rest(page, progress->stage, now);
	}
}

static bool
has_come(millis date, millis now)
{
	return date != 0 && date <= now;
}

bool
snpp_progress_advance(struct snpp_page *page,
    const struct snpp_directory *directory, millis now)
{
	struct snpp_progress *progress = &page->progress;
	const int status = snpp_progress_status(page);
	const bool queued = progress->stage == SNPP_QUEUED;

	if (queued && has_come(progress->expires, now)) {
		/* The sender's own expiry ends the page, and 780 is final. */
		if (page->expiry_hours > 0)
			progress->escalate_at = 0;
		come_to_rest(page, SNPP_EXPIRED, now);
		if (has_come(progress->escalate_at, now))
			escalate(page, directory, now);
	} else if (has_come(progress->escalate_at, now)) {
		escalate(page, directory, now);
	} else if (!queued && progress->due <= now) {
		progress->stage = SNPP_GONE;
	} else {
		return false;
	}
	count_change(page, status, now);
	return true;
}

static void
retry_later(struct snpp_progress *progress, millis lifetime, millis backoff,
    millis now)
{
	for (unsigned i = 1; i < progress->tries && backoff < SNPP_BACKOFF_MAX;
	     i++)
		backoff = 2 * backoff < SNPP_BACKOFF_MAX ? 2 * backoff
							 : SNPP_BACKOFF_MAX;
	if (progress->expires == 0)
		progress->expires = now + lifetime;
	progress->due = now + backoff;
	if (progress->due > progress->expires)
		progress->due = progress->expires;
	if (has_come(progress->escalate_at, progress->due))
		progress->due = progress->escalate_at;
}

static void
take_result(struct snpp_progress *progress, const struct snpp_result *result)
{
	char reason[2 * sizeof *result];

	if (result->outcome != SNPP_OUTCOME_FAILED)
		snpp_served_add(&progress->served, result->pager);
	progress->reached |= result->outcome == SNPP_OUTCOME_DELIVERED;
	progress->missed |= result->outcome == SNPP_OUTCOME_REFUSED;
	if (result->outcome == SNPP_OUTCOME_DELIVERED)
		return;
	snprintf(reason, sizeof reason, "%s: %s", result->pager,
	    result->reason);
	escape_text(progress->note, SNPP_REASON_MAX, reason, strlen(reason));
}

static void
plan_escalation(struct snpp_progress *progress,
    const struct snpp_directory *directory, millis now)
{
	const struct snpp_entry *escalation =
	    snpp_directory_escalation(directory, progress->target, now);

	progress->since = now;
	if (escalation != NULL && !progress->read &&
	    progress->escalations < SNPP_ESCALATIONS_MAX)
		progress->escalate_at = now + escalation->escalate_after;
}

void
snpp_progress_settle(struct snpp_page *page, const struct snpp_result *results,
    size_t count, const struct snpp_directory *directory,
    const struct snpp_policy *policy, millis now)
{
	struct snpp_progress *progress = &page->progress;
	const int status = snpp_progress_status(page);
	bool again = false;
	millis lifetime = 0;

	if (progress->stage != SNPP_QUEUED)
		return; /* it was answered meanwhile */
	if (progress->tries == 0)
		plan_escalation(progress, directory, now);
	if (progress->tries < UINT16_MAX)
		progress->tries++;
	for (size_t i = 0; i < count; i++) {
		take_result(progress, &results[i]);
		again |= results[i].outcome == SNPP_OUTCOME_FAILED;
		if (results[i].retry > lifetime)
			lifetime = results[i].retry;
	}
	if (again)
		retry_later(progress, lifetime ? lifetime : policy->lifetime,
		    policy->backoff, now);
	else if (progress->missed)
		come_to_rest(page, SNPP_FAILED, now);
	else if (progress->reached)
		come_to_rest(page, SNPP_DELIVERED, now);
	else
		progress->stage = SNPP_GONE; /* the sender knows it failed */
	if (progress->stage == SNPP_DELIVERED)
		progress->note[0] = '\0';
	if (has_come(progress->escalate_at, now))
		escalate(page, directory, now);
	count_change(page, status, now);
}

/* Stores the answer as MSTAtus will give it, if the sender allowed it. */
static bool
take_answer(struct snpp_page *page, const char *answer, struct fault *fault)
{
	char *note = page->progress.note;
	const char *choice = snpp_choice_find(page->choices, answer);
	size_t length = strlen(answer);

	if (page->pass_code != 0 && page->answer_type == SNPP_ANSWER_NONE)
		return fault_input(fault,
		    "the sender allowed no answer; give none to mark it read");
	if (page->answer_type == SNPP_ANSWER_YESNO) {
		if (strcasecmp(answer, "yes") != 0 &&
		    strcasecmp(answer, "no") != 0)
			return fault_input(fault,
			    "the answer must be yes or no");
		answer = length == strlen("YES") ? "YES" : "NO";
	} else if (page->answer_type == SNPP_ANSWER_MULTICHOICE) {
		if (choice == NULL)
			return fault_input(fault,
			    "%s is not the code of one of its choices", answer);
		answer = choice;
		length = strnlen(choice, SNPP_ANSWER_MAX);
		if (length > strcspn(choice, "\n"))
			length = strcspn(choice, "\n");
	} else if (length > SNPP_ANSWER_MAX) {
		return fault_input(fault, "the answer is longer than %d bytes",
		    SNPP_ANSWER_MAX);
	}
	*(char *)mempcpy(note, answer, length) = '\0';
	page->progress.served.count = 0; /* whose room the answer needs */
	page->progress.stage = SNPP_ANSWERED;
	return true;
}

bool
snpp_progress_acknowledge(struct snpp_page *page, const char *answer,
    millis now, struct fault *fault)
{
	struct snpp_progress *progress = &page->progress;
	const int status = snpp_progress_status(page);

	if (answer != NULL && progress->stage == SNPP_ANSWERED)
		return fault_set(fault, EXIT_NO, "it is already answered: %s",
		    progress->note);
	if (answer != NULL && !take_answer(page, answer, fault))
		return false;
	progress->reached = progress->read = true;
	progress->escalate_at = 0;
	if (progress->stage != SNPP_QUEUED)
		come_to_rest(page, progress->stage, now);
	count_change(page, status, now);
	return true;
}

void
snpp_progress_kill_tag(struct snpp_page *page)
{
	struct snpp_progress *progress = &page->progress;

	progress->tag_killed = true;
	if (progress->escalate_at == 0 &&
	    (progress->stage == SNPP_DELIVERED ||
		progress->stage == SNPP_ANSWERED))
		progress->stage = SNPP_GONE;
}

void
snpp_progress_damaged(struct snpp_page *page)
{
	struct snpp_progress *progress = &page->progress;
	const millis since = progress->since ? progress->since : page->accepted;

	progress->stage = SNPP_FAILED;
	progress->escalate_at = 0;
	progress->due = since + 365 * SNPP_DAY;
	if (progress->target[0] == '\0')
		strncpy(progress->target, page->recipient, SNPP_NAME_MAX);
	stpcpy(progress->note, "damaged on disk");
}
