/*
 * The server's side of SNPP, levels 1 to 3 (RFC 1645, RFC 1861). It takes lines
 * and gives back replies; all else is asked of the gateway.
 */
#ifndef SNPP_SESSION_H
#define SNPP_SESSION_H

#include "snpp/progress.h"

enum {
	SNPP_LINE_MAX = 8192,        /* without its end */
	SNPP_RECIPIENTS_MAX = 100,   /* as SMTP guarantees */
	SNPP_MCRESPONSES_MAX = 32,   /* more than a pager can show */
	SNPP_ENDLESS_DATA = 1 << 20, /* bytes of a DATA that will not end */
	SNPP_OFFENCES_MAX = 10,      /* illegal commands and wrong secrets */
	SNPP_ERRORS_MAX = 30,        /* those, and other refused commands */
	SNPP_FAILURES_BYTES = 1800,  /* of a reply, to name who failed */
	SNPP_RESPONSE_BYTES = 2048
};

/* What goes with one PAGEr. */
struct snpp_options {
	bool has_level, has_hold;
	uint8_t level;
	enum snpp_alert alert;
	millis hold;
	char coverage[SNPP_NAME_MAX + 1];
};

struct snpp_recipient {
	char name[SNPP_NAME_MAX + 1], pin[SNPP_NAME_MAX + 1];
	struct snpp_options options;
	struct snpp_served served; /* by this SEND and those before it */
	bool finished;             /* all of its pagers are */
	struct snpp_page page;     /* made anew for each SEND */
};

/* How a SEND went, counted in pagers. */
struct snpp_verdict {
	size_t sent, queued, refused, failed, unnamed;
	char failures[SNPP_FAILURES_BYTES];
};

/* A SEND, as the gateway gets it. */
struct snpp_sending {
	struct snpp_recipient *recipients;
	size_t count;
	bool may_queue;
	millis now;
	struct snpp_verdict verdict;
};

enum snpp_answer { SNPP_YES, SNPP_NO, SNPP_TROUBLE };

struct snpp_gateway {
	const struct snpp_directory *directory;
	bool has_spool, needs_login;

	bool (*is_down)(void);
	uint64_t (*random)(uint64_t bound);
	enum snpp_answer (*log_in)(const char *name, const char *password);

	/*
	 * Delivers or queues each page, and updates its id and progress. Each
	 * pager goes in the verdict, and unless it failed in `served` too.
	 */
	void (*send)(struct snpp_sending *);

	/* Reads a two-way page, and if asked kills its tag. */
	enum snpp_answer (*look_up)(uint64_t tag, uint32_t pass_code, bool kill,
	    struct snpp_page *);
};

enum snpp_session_state {
	SNPP_SESSION_COMMANDS,
	SNPP_SESSION_DATA,
	SNPP_SESSION_CLOSED
};

/* What SEND and RESEt clear. The session keeps the long strings. */
struct snpp_transaction {
	struct snpp_options pending;
	size_t recipient_count, text_length;
	unsigned stale; /* what is left of a SEND that failed */

	bool two_way, no_queue, ack_read, has_answer_type, takes_choices;
	uint16_t expiry_hours;
	enum snpp_answer_type answer_type;
	size_t choice_count;
};

/* Large, but only the part that a client fills is ever touched. */
struct snpp_session {
	const struct snpp_gateway *gateway;
	enum snpp_session_state state;
	millis now;
	unsigned errors, offences;
	bool holds_in_utc;
	size_t data_bytes;
	const char *data_problem;
	struct snpp_transaction transaction;
	char login[SNPP_NAME_MAX + 1];

	char response[SNPP_RESPONSE_BYTES];
	char caller[SNPP_LABEL_MAX + 1], subject[SNPP_LABEL_MAX + 1];
	char choices[SNPP_CHOICES_MAX + 1];
	char text[SNPP_TEXT_MAX + 2];
	struct snpp_recipient recipients[SNPP_RECIPIENTS_MAX];
};

/*
 * Each of these three returns what to send, with its line ends: "" within DATA.
 * It lasts until the next call. Once the state is CLOSED, hang up.
 */
const char *snpp_session_start(struct snpp_session *,
    const struct snpp_gateway *);

/* Takes a line without its end, which it may change, and the date. */
const char *snpp_session_line(struct snpp_session *, char *line, millis now);

/* Takes a line that was too long, or else had a NUL. */
const char *snpp_session_bad_line(struct snpp_session *, bool too_long);

/* For the gateway: notes a pager that was REFUSED, or FAILED. */
void snpp_verdict_fail(struct snpp_verdict *, const char *name,
    enum snpp_outcome, const char *reason);

#endif
