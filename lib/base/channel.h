/* A conversation in lines, where every wait has a deadline. */
#ifndef BASE_CHANNEL_H
#define BASE_CHANNEL_H

#include <skalibs/buffer.h>

#include "base/clock.h"

/* A line that passes this without ending will not end. */
enum { CHANNEL_ENDLESS_BYTES = 1 << 20 };

enum channel_result {
	CHANNEL_OK,
	/* The line was dropped whole, and the next can be read. */
	CHANNEL_TOO_LONG,
	CHANNEL_HAS_NUL,
	/* The conversation is over. */
	CHANNEL_ENDLESS,
	CHANNEL_TIMEOUT,
	CHANNEL_END, /* a last line with no line end is dropped */
	CHANNEL_FAILED
};

struct channel {
	buffer in, out;
	char in_bytes[4096], out_bytes[4096];
};

/*
 * Makes the descriptors non-blocking, for now if they are stdin and stdout,
 * and has SIGPIPE ignored in this process though not in its children.
 */
bool channel_open(struct channel *, int in, int out);

/*
 * Reads a line that ends in LF or CRLF, and stores it with a NUL in place of
 * that end; size must allow for the CR. Before it waits it sends what was
 * written, so pipelined commands share one write.
 */
enum channel_result channel_read_line(struct channel *, char *line, size_t size,
    millis deadline);

/* On failure errno says why: ETIMEDOUT for a peer that does not read. */
bool channel_write(struct channel *, const void *, size_t, millis deadline);
bool channel_flush(struct channel *, millis deadline);

/*
 * Ends a conversation whose peer may still be sending. Closing a socket with
 * unread input resets it, which can destroy our last words; so this sends
 * them, then discards input for a moment.
 */
void channel_hang_up(struct channel *);

#endif
