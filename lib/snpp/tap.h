/*
 * A call to a paging terminal by TAP 1.8, over a line that it is handed. The
 * fault is EXIT_USAGE if the terminal will never take the page, and EXIT_SYSTEM
 * if another call may do better.
 */
#ifndef SNPP_TAP_H
#define SNPP_TAP_H

#include "base/clock.h"
#include "base/fault.h"
#include "snpp/tap_block.h"

enum { TAP_READ_LATE = -1, TAP_READ_ENDED = -2, TAP_TEXT_BYTES = 200 };

struct tap_call {
	/* Set by the caller; the rest starts as zeros. */
	void *context;
	int (*read)(void *, millis deadline); /* a byte, or TAP_READ_... */
	void (*write)(void *, const char *, size_t, millis deadline);
	millis (*now)(void);
	millis patience; /* for each answer */

	struct fault fault;
	bool line_down;
	bool cut_short;              /* the terminal kept only the start */
	char remark[TAP_TEXT_BYTES]; /* the text that came with an answer */
	int code;                    /* its response code, or 0 */
	char text[TAP_TEXT_BYTES];   /* the line being read */
	size_t text_length;
	char recent[3]; /* the last bytes read, oldest first */
};

/* Resets a Hayes modem, gives it `setup` unless that is NULL, and dials. */
bool tap_dial(struct tap_call *, const char *setup, const char *number);

/* Logs on, sends the page and logs off. The password may be "". */
bool tap_send(struct tap_call *, const char *password, struct tap_page);

/* Puts the modem on hook, if the carrier is still there. */
void tap_hang_up(struct tap_call *);

#endif
