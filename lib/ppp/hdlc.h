/*
 * PPP in HDLC-like framing, for a line that carries bytes (RFC 1662). A frame
 * here runs from its address field, if it has one, up to but not including the
 * FCS. An ACCM has a bit for each byte below 0x20, the lowest for 0x00.
 */
#ifndef PPP_HDLC_H
#define PPP_HDLC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HDLC_ACCM_ALL UINT32_MAX

enum {
	HDLC_FLAG = 0x7e,
	HDLC_ESCAPE = 0x7d,
	HDLC_FLIP = 0x20, /* the bit that escaping inverts */
	HDLC_FCS_BYTES = 2,
	HDLC_FRAME_MAX = 10240, /* a jumbo frame with every header */
	HDLC_SLACK = 128        /* what vector code may write past its result */
};

/* The room that hdlc_encode needs. */
#define HDLC_ENCODED_MAX(length) \
	(2 * ((length) + HDLC_FCS_BYTES) + 2 + HDLC_SLACK)

/* Writes a flag, the escaped frame and FCS, and a flag. Returns how much. */
size_t hdlc_encode(uint8_t *out, uint32_t accm, const uint8_t *frame,
    size_t length);

struct hdlc_errors {
	uint64_t bad_fcs;
	uint64_t malformed; /* too short, too long, or aborted */
};

/* Start it as {0}. */
struct hdlc_decoder {
	uint32_t accm; /* these, unescaped, are the line's and are dropped */
	struct hdlc_errors errors;

	bool flagged; /* until then, a login's chatter is no error */
	bool escaped, overlong;
	size_t length;
	uint8_t frame[HDLC_FRAME_MAX + HDLC_FCS_BYTES + HDLC_SLACK];
};

/*
 * Reads from *in towards end, advancing *in, until a good frame ends. Returns
 * its length, 2 or more; it is in decoder->frame until the next call. Returns 0
 * once the input is used up. A bad frame is counted and skipped.
 */
size_t hdlc_decode(struct hdlc_decoder *, const uint8_t **in,
    const uint8_t *end);

#endif
