/* A page: one message to one name, and how far it has come. */
#ifndef SNPP_PAGE_H
#define SNPP_PAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/clock.h"

/* Lengths are in bytes of UTF-8. */
enum {
	SNPP_NAME_MAX = 64,      /* an ID, PIN, login or coverage area */
	SNPP_LABEL_MAX = 1000,   /* a subject or caller: a line of mail */
	SNPP_TEXT_MAX = 16384,   /* four times what push services take */
	SNPP_CHOICES_MAX = 4096, /* all of a page's MCREsponses */
	SNPP_ANSWER_MAX = 380,   /* what fits in a record's first sector */
	SNPP_REASON_MAX = 120,   /* what fits there beside a full served set */
	SNPP_MEMBERS_MAX = 64,   /* pagers behind one name; likewise */
	SNPP_LEVEL_URGENT = 0,   /* RFC 1861, 4.5.3 */
	SNPP_LEVEL_NORMAL = 1,
	SNPP_LEVEL_MAX = 11,
	SNPP_EXPIRY_HOURS_MAX = 8760
};

/* The values of these three are stored in the spool. */
enum snpp_alert { SNPP_ALERT_UNSET, SNPP_ALERT_OFF, SNPP_ALERT_ON };

enum snpp_answer_type {
	SNPP_ANSWER_NONE,
	SNPP_ANSWER_YESNO,
	SNPP_ANSWER_SIMREPLY,
	SNPP_ANSWER_MULTICHOICE,
	SNPP_ANSWER_TEXT,
	SNPP_ANSWER_TYPES
};

enum snpp_stage {
	SNPP_GONE,
	SNPP_QUEUED,
	SNPP_DELIVERED,
	SNPP_ANSWERED,
	SNPP_FAILED,
	SNPP_EXPIRED,
	SNPP_STAGES
};

/* As RTYPe spells them. */
extern const char *const snpp_answer_type_names[SNPP_ANSWER_TYPES];

/* The pagers that are not to get a page again. Start it as {0}. */
struct snpp_served {
	size_t count;
	uint32_t hashes[SNPP_MEMBERS_MAX];
};

/* The part of a page that changes. Times are dates, and 0 is "not set". */
struct snpp_progress {
	enum snpp_stage stage;
	bool reached;    /* it was delivered to somebody */
	bool missed;     /* somebody will never get it, unknown to the sender */
	bool read;       /* somebody acknowledged it */
	bool tag_killed; /* by KTAG */
	uint8_t escalations;
	uint16_t tries;   /* at this target */
	uint8_t sequence; /* MSTAtus's count of changes */
	millis changed;   /* and the time of the last */
	millis due;       /* when the runner must next look at it */
	millis since;     /* when this target's turn began */
	millis expires, escalate_at;
	char target[SNPP_NAME_MAX + 1]; /* the recipient, until it escalates */
	struct snpp_served served;
	char note[SNPP_ANSWER_MAX + 1]; /* the answer, or the last failure */
};

/* Its strings belong to whoever filled it in, and are never NULL. */
struct snpp_page {
	uint64_t id;
	millis accepted;
	const char *recipient, *pin, *coverage, *caller, *subject, *login;
	const char *text; /* lines, with no LF after the last */
	uint8_t level;
	enum snpp_alert alert;

	/* Level 3. A one-way page has no pass code. */
	uint32_t pass_code;
	bool ack_read;
	uint16_t expiry_hours;
	enum snpp_answer_type answer_type;
	const char *choices; /* lines of `code text`, each ending in LF */

	struct snpp_progress progress;
};

/* Could this be a pager's ID: one word, with no control character? */
bool snpp_name_valid(const char *);

/* Names match in any case, and so do their hashes. */
uint32_t snpp_name_hash(const char *);

bool snpp_served_has(const struct snpp_served *, const char *name);
void snpp_served_add(struct snpp_served *, const char *name);

/* The line of `choices` with that code, in any case; or NULL. */
const char *snpp_choice_find(const char *choices, const char *code);

#endif
