/* The commands of RFC 854, and options negotiated as in RFC 1143. */
#ifndef NVT_TELNET_H
#define NVT_TELNET_H

#include <arpa/telnet.h>
#include <stdbool.h>

#include "nvt/outbox.h"
#include "nvt/signal.h"

enum {
	NVT_OPTIONS = 32,              /* any above these is always refused */
	NVT_TYPE_MAX = 40,             /* RFC 1091 */
	NVT_SUBNEGOTIATION_MAX = 4096, /* those that we use have two bytes */
};

enum nvt_side { NVT_US, NVT_HIM };

/* RFC 1143, section 7, with the queue bit folded in. */
enum nvt_option_state {
	NVT_NO,
	NVT_YES,
	NVT_WANTNO,
	NVT_WANTNO_OPPOSITE,
	NVT_WANTYES,
	NVT_WANTYES_OPPOSITE
};

enum nvt_phase {
	NVT_IN_DATA,
	NVT_AFTER_IAC,
	NVT_AFTER_VERB,
	NVT_IN_SUBNEGOTIATION,
	NVT_AFTER_SUBNEGOTIATION_IAC
};

/* Start it as {0}: it refuses everything. */
struct nvt_telnet {
	enum nvt_phase phase;
	uint8_t verb;
	uint8_t subject[2]; /* how a subnegotiation began */
	uint16_t subject_length;
	uint8_t options[2][NVT_OPTIONS]; /* an nvt_option_state, by side */
	uint32_t welcome[2];             /* a bit for each that we agree to */
	char type[NVT_TYPE_MAX + 1];
	uint16_t columns, rows;
};

/* Agrees to an option from now on, should the peer propose it. */
void nvt_telnet_welcome(struct nvt_telnet *, enum nvt_side, uint8_t option);

/* Asks for an option on or off, unless it is so or has been asked for. */
void nvt_telnet_ask(struct nvt_telnet *, enum nvt_side, uint8_t option, bool on,
    struct nvt_outbox *);

bool nvt_telnet_enabled(const struct nvt_telnet *, enum nvt_side,
    uint8_t option);

/* Notes the window's size, and tells a peer that has asked (RFC 1073). */
void nvt_telnet_resize(struct nvt_telnet *, uint16_t columns, uint16_t rows,
    struct nvt_outbox *);

/* Whether this byte, if it came next, would be data. */
bool nvt_telnet_is_data(const struct nvt_telnet *, uint8_t byte);

/* Takes the next byte, data or not. The outbox needs NVT_OUTBOX_STEP. */
enum nvt_signal nvt_telnet_receive(struct nvt_telnet *, uint8_t byte,
    struct nvt_outbox *);

#endif
