/*
 * One end of a Telnet connection, old or new, in ASCII or EBCDIC. Our side of
 * it is UTF-8 with lines that end in LF, and signals.
 */
#ifndef NVT_WIRE_H
#define NVT_WIRE_H

#include "nvt/code.h"
#include "nvt/telnet.h"

enum { NVT_WIRE_GROWTH = 2 }; /* bytes out for a byte in, either way */

enum nvt_line_end {
	NVT_END_USUAL, /* CR LF; NL in EBCDIC; CR in binary, as a key sends */
	NVT_END_CRLF,
	NVT_END_CRNUL,
	NVT_END_CR,
	NVT_END_LF
};

/* Start it as {0}: RFC 854, in ASCII. */
struct nvt_wire {
	bool old; /* RFC 318 */
	bool ebcdic;
	enum nvt_table table;
	enum nvt_line_end line_end;
	bool from_keyboard;   /* any CR that arrives is the Enter key */
	bool tell_line_feeds; /* a bare LF is a signal rather than a line end */

	bool after_cr;
	bool told_echo, told_hide; /* by RFC 318's controls */
	struct nvt_telnet telnet;
};

/* Text as it is received. It needs NVT_WIRE_GROWTH a byte, and one more. */
struct nvt_text {
	uint8_t *bytes;
	size_t length;
};

/*
 * Reads from *in towards end, adding to the text, and stops after a signal. The
 * outbox needs NVT_OUTBOX_STEP. A CR waits for the byte that gives it meaning.
 */
enum nvt_signal nvt_wire_receive(struct nvt_wire *, const uint8_t **in,
    const uint8_t *end, struct nvt_text *, struct nvt_outbox *);

/* Stops waiting for what follows a CR. True if there was one. */
bool nvt_wire_take_cr(struct nvt_wire *);

/*
 * Sends whole characters, LF among them as itself. Returns how many the code
 * lacks: each goes as SUB.
 */
size_t nvt_wire_send_text(const struct nvt_wire *, const uint8_t *, size_t,
    struct nvt_outbox *);

void nvt_wire_send_newline(const struct nvt_wire *, struct nvt_outbox *);

/* Sends one of the six controls, or NVT_INTERRUPT. False if it has no code. */
bool nvt_wire_send_signal(struct nvt_wire *, enum nvt_signal,
    struct nvt_outbox *);

/* Whether the peer has taken over the echo. It may be hiding a password. */
bool nvt_wire_peer_echoes(const struct nvt_wire *);

/* Whether, besides, it wants each key as it is struck (RFC 858). */
bool nvt_wire_peer_wants_keys(const struct nvt_wire *);

#endif
