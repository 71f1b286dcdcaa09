/*
 * Frames that wait for a slow line. The kernel would keep a thousand, which is
 * minutes of a serial line; here the oldest are dropped, so senders slow down.
 */
#ifndef PPP_BACKLOG_H
#define PPP_BACKLOG_H

#include "base/clock.h"

enum {
	BACKLOG_MS = 1000, /* IEEE 802.1D's bridge transit delay */
	/* This much is kept however old: one frame can take a second. */
	BACKLOG_BYTES_MIN = 6400,
	BACKLOG_BYTES_MAX = 1 << 19
};

/* Start it as {0}. Large, but untouched while the line keeps up. */
struct backlog {
	uint64_t dropped;
	size_t start, end;
	uint8_t bytes[2 * BACKLOG_BYTES_MAX]; /* so that it is seldom moved */
};

/* A frame must be well under BACKLOG_BYTES_MAX. */
void backlog_add(struct backlog *, millis now, const uint8_t *frame, size_t);

/* The oldest frame that is worth sending, valid until the next add; or NULL. */
const uint8_t *backlog_take(struct backlog *, millis now, size_t *length);

static inline bool
backlog_is_empty(const struct backlog *backlog)
{
	return backlog->start == backlog->end;
}

#endif
