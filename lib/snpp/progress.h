/*
 * The life of a page: retries, expiry, escalation and acknowledgment.
 *
 *	QUEUED --> DELIVERED --> ANSWERED
 *	  |  ^---------' escalation
 *	  '--> FAILED, EXPIRED
 *
 * A page that nobody can ask about goes from QUEUED to GONE; the others are
 * GONE a week after they come to rest.
 */
#ifndef SNPP_PROGRESS_H
#define SNPP_PROGRESS_H

#include "snpp/directory.h"

#define SNPP_KEEP (7 * SNPP_DAY)
#define SNPP_BACKOFF_MAX (10 * SNPP_MINUTE)

enum { SNPP_ESCALATIONS_MAX = 8 }; /* since they may go round in a circle */

enum snpp_outcome {
	SNPP_OUTCOME_DELIVERED,
	SNPP_OUTCOME_REFUSED, /* for good */
	SNPP_OUTCOME_FAILED,  /* for now */
	SNPP_OUTCOME_REPORTED /* either, and the sender has been told */
};

/* How it went for one pager, fallbacks included. */
struct snpp_result {
	enum snpp_outcome outcome;
	char pager[SNPP_NAME_MAX + 1];
	char reason[48];
	millis retry; /* how long its routes ask to keep trying */
};

struct snpp_policy {
	millis backoff;  /* before the second try; it doubles */
	millis lifetime; /* of retries, where neither sender nor route says */
};

extern const struct snpp_policy snpp_default_policy;

/* Queues a page whose other fields are filled in. */
void snpp_progress_start(struct snpp_page *, millis due);

/* Does what has come due, short of delivering. False if there was none. */
bool snpp_progress_advance(struct snpp_page *, const struct snpp_directory *,
    millis now);

/* Records a try at delivery. */
void snpp_progress_settle(struct snpp_page *, const struct snpp_result *,
    size_t count, const struct snpp_directory *, const struct snpp_policy *,
    millis now);

/* Records that it was read, or with an answer that it was answered. */
bool snpp_progress_acknowledge(struct snpp_page *, const char *answer,
    millis now, struct fault *);

/* KTAG: the sender will not ask again. It is still delivered. */
void snpp_progress_kill_tag(struct snpp_page *);

/* Makes a page that cannot be read a failure, for the operator to find. */
void snpp_progress_damaged(struct snpp_page *);

/* The code that MSTAtus reports (RFC 1861, 4.6.10). */
int snpp_progress_status(const struct snpp_page *);

#endif
