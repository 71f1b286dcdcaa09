/* Packets on stdin and stdout: the I/O that the three EAP programs share. */
#ifndef EAP_LINE_H
#define EAP_LINE_H

#include "base/clock.h"
#include "base/fault.h"
#include "eap/framer.h"

enum {
	/* The draft's advice, in section 2.2.1. */
	EAP_TIMEOUT_MS = 6000,
	EAP_RETRIES = 10
};

/* Start it as {0}, with a timeout. */
struct eap_line {
	millis timeout;   /* for a write, and for a Response */
	unsigned retries; /* of one Request */
	unsigned discards;
	const char *trouble; /* why it is of no more use, or NULL */

	const struct eap_packet *request;
	unsigned retries_left;
	millis retry_at, heard_at;
	struct eap_framer framer;
};

/* Makes a terminal raw, and keeps the log off it. */
bool eap_line_open(struct fault *);

/* False on trouble. */
bool eap_line_send(struct eap_line *, const struct eap_packet *);

/* The next packet, until the next call. NULL at the deadline, or on trouble. */
const struct eap_packet *eap_line_receive(struct eap_line *, millis deadline);

/* Sends a Request, which must last as long as eap_line_await is called. */
void eap_line_ask(struct eap_line *, const struct eap_packet *request);

/* The next packet, retransmitting meanwhile. NULL on trouble. */
const struct eap_packet *eap_line_await(struct eap_line *);

/* Counts and logs the last packet as discarded. Too many are trouble. */
void eap_line_discard(struct eap_line *, const char *reason);

/* Sends a Failure so that a socket's unread input cannot destroy it. */
void eap_line_send_last(struct eap_line *, const struct eap_packet *);

#endif
