/* One client's conversation: RFC 1856, section 3.8. */
#ifndef OPSTATD_SESSION_H
#define OPSTATD_SESSION_H

#include "auth/login.h"
#include "base/channel.h"
#include "opstat/request.h"
#include "opstat/sink.h"

enum {
	/* Twice the channel's buffer, so a longer line still shows its verb. */
	LINE_BYTES = 8192,
	/* A client that earns this many errors in a row is not listening. */
	REFUSALS_MAX = 10000
};

/* Section 3.1. Those with a comment are ours. */
enum reply_code {
	LOGIN_INVALID = 110,
	LOGIN_MALFORMED = 113,
	SELECT_FAILED = 120,
	SELECT_MALFORMED = 121,  /* its syntax is wrong */
	SELECT_IMPOSSIBLE = 122, /* the data cannot be had in that form */
	SELECT_NO_TAG = 123,     /* all are in use */
	SELECT_NO_STORE = 124,   /* it cannot be read */
	STATUS_FAILED = 130,
	STATUS_NO_SIZE = 131,
	LIST_FAILED = 140,
	LIST_MALFORMED = 141,
	GET_FAILED = 150,
	GET_NO_ENCODING = 151,
	CLOSING = 190, /* the server gives up on the client */
	LOGIN_ACCEPTED = 910,
	SELECT_DONE = 920,
	STATUS_STARTING = 931,
	STATUS_DONE = 932,
	LIST_STARTING = 941,
	LIST_DONE = 942,
	GET_STARTING = 951,
	GET_DONE = 952,
	EXITING = 990
};

struct session {
	const char *store_path;
	millis timeout;
	bool is_over;
	enum exit_status status;
	unsigned refusals; /* since the last success */
	struct users users;
	struct login login;
	struct channel channel;
	char line[LINE_BYTES + 1];
};

struct command {
	const char *verb;
	char *rest;
	bool is_too_long; /* `rest` is only its start */
};

/*
 * Reads the next line that is not blank, or ends the session, with that code if
 * the client is still there.
 */
bool session_read(struct session *, struct command *, millis deadline,
    enum reply_code);

/* Like request_split, for what follows the verb. */
const char *session_split(const struct command *,
    char *words[REQUEST_WORDS_MAX], size_t *count);

/* A client that does not read ends the session; then these do nothing. */
struct sink session_sink(struct session *);
void session_line(struct session *, const char *format, ...) PRINTF_LIKE(2);
void session_reply(struct session *, enum reply_code, const char *format, ...)
    PRINTF_LIKE(3);

/* Logs why it ends, unless the client asked for that. */
void session_end(struct session *, enum exit_status, const char *reason);

/* The LOGIN state. The session is over unless the user was accepted. */
void state_login(struct session *);

/* The PROCESS state, until the session is over. */
void state_process(struct session *);

#endif
