/* The client's side of SNPP (RFC 1861), over a connection that it is handed. */
#ifndef SNPP_CLIENT_H
#define SNPP_CLIENT_H

#include <stddef.h>

#include "base/fault.h"

enum {
	CLIENT_FIELD_MAX = 1000, /* as much as snppd keeps of a subject */
	CLIENT_REPLY_BYTES = 8192,
	CLIENT_TAG_BYTES = 64,
	CLIENT_CHOICES_MAX = 32
};

enum client_pager_state {
	CLIENT_UNSENT,
	CLIENT_ACCEPTED, /* by PAGEr, in the transaction under way */
	CLIENT_DEFERRED, /* by this server; another may do better */
	CLIENT_REFUSED,
	CLIENT_SENT
};

struct client_pager {
	const char *id, *pin;
	enum client_pager_state state;
};

/* An option that is NULL is not sent. */
struct client_page {
	struct client_pager *pagers;
	size_t pager_count;
	const char *message;
	const char *level, *alert, *coverage, *hold, *caller, *subject;

	bool two_way, no_queue, read_receipt;
	const char *expiry, *reply_type;
	struct client_choice {
		const char *code, *text;
	} choices[CLIENT_CHOICES_MAX];
	size_t choice_count;
};

/* What MSTAtus needs to find a two-way page. */
struct client_ticket {
	char tag[CLIENT_TAG_BYTES], pass_code[CLIENT_TAG_BYTES];
};

enum client_line {
	CLIENT_LINE_PLAIN,
	CLIENT_LINE_SECRET, /* no log may show its arguments */
	CLIENT_LINE_DOTTED  /* a dot is to be sent before it */
};

struct client {
	/* Set by the caller, who adds and removes the line ends. */
	void *context;
	bool (*send)(void *, const char *, size_t, enum client_line,
	    struct fault *);
	bool (*receive)(void *, char *line, size_t size, struct fault *);
	void (*warn)(void *, const char *subject, const char *reply);

	struct fault fault; /* EXIT_NO for a refusal, else EXIT_SYSTEM */
	bool broken;        /* nothing more can be said */
	int code;
	char reply[CLIENT_REPLY_BYTES];
	struct client_ticket ticket; /* from a two-way SEND, or empty */
};

/* Reads the greeting, and logs in if there is a name. */
bool client_begin(struct client *, const char *login, const char *password);

/*
 * Sends the page to each pager that is neither sent nor refused, and updates
 * their states. A pager that PAGEr turns down is warned of, and is no fault.
 */
bool client_send(struct client *, struct client_page *);

/* From CLIENT_DELIVERED on, nothing more will happen; a later one is more. */
enum client_progress {
	CLIENT_FAILED, /* see the fault */
	CLIENT_WAITING,
	CLIENT_DELIVERED,
	CLIENT_READ,
	CLIENT_ANSWERED
};

/* Asks after a two-way page. *text is the answer, or the server's words. */
enum client_progress client_status(struct client *,
    const struct client_ticket *, char **text);

/* Says QUIT, if the server can still hear it. */
void client_end(struct client *);

#endif
