/*
 * Finds packets that come back to back in a stream. It never asks for a byte
 * past the packet's end, so what follows is left for the next program.
 */
#ifndef EAP_FRAMER_H
#define EAP_FRAMER_H

#include "eap/packet.h"

enum eap_framed {
	EAP_FRAMED_NOTHING,
	EAP_FRAMED_PACKET, /* it stands until the next bytes are stored */
	EAP_FRAMED_RUBBISH /* a packet's worth was dropped */
};

/* Start it as {0}. */
struct eap_framer {
	size_t held;    /* of the packet that is coming */
	size_t to_drop; /* of one that is too long */
	size_t skipped; /* padding since the last packet */
	struct eap_packet packet;
};

/* Where to store the next bytes, and how many at most. */
uint8_t *eap_framer_room(struct eap_framer *, size_t *most);

/* Takes that many, from 1 up, which the caller has stored there. */
enum eap_framed eap_framer_take(struct eap_framer *, size_t);

/* Forgets a packet that was begun. False if there was none. */
bool eap_framer_reset(struct eap_framer *);

#endif
