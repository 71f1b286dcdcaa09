/* A page, cut into the blocks of TAP 1.8. */
#ifndef SNPP_TAP_BLOCK_H
#define SNPP_TAP_BLOCK_H

#include <stdbool.h>
#include <stddef.h>

enum tap_control {
	TAP_STX = 0x02,
	TAP_ETX = 0x03,
	TAP_EOT = 0x04,
	TAP_ACK = 0x06,
	TAP_NAK = 0x15,
	TAP_ETB = 0x17,
	TAP_SUB = 0x1a,
	TAP_ESC = 0x1b,
	TAP_RS = 0x1e,
	TAP_US = 0x1f
};

enum { TAP_PAYLOAD_MAX = 250, TAP_BLOCK_MAX = 256, TAP_FIELDS = 2 };

struct tap_page {
	const char *fields[TAP_FIELDS]; /* the pager's ID, then the message */
	bool no_escapes; /* before version 1.6: controls are sent as blanks */
	size_t field;    /* start at 0 */
};

/*
 * Writes the next block and returns its length, or 0 after the last. It uses up
 * the fields. TAP has seven bits, so other characters are spelt in ASCII.
 */
size_t tap_next_block(struct tap_page *, char block[TAP_BLOCK_MAX]);

#endif
