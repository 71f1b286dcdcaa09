/* RADIUS packets that carry EAP (RFC 2865, RFC 3579), without I/O. */
#ifndef EAP_RADIUS_H
#define EAP_RADIUS_H

#include "eap/packet.h"

enum {
	RADIUS_PACKET_MAX = 4096,
	RADIUS_VALUE_MAX = 253,
	RADIUS_AUTHENTICATOR_BYTES = 16
};

enum radius_code {
	RADIUS_ACCESS_REQUEST = 1,
	RADIUS_ACCESS_ACCEPT = 2,
	RADIUS_ACCESS_REJECT = 3,
	RADIUS_ACCESS_CHALLENGE = 11
};

enum radius_attribute {
	RADIUS_USER_NAME = 1,
	RADIUS_FRAMED_MTU = 12,
	RADIUS_STATE = 24,
	RADIUS_SESSION_TIMEOUT = 27,
	RADIUS_CALLING_STATION_ID = 31,
	RADIUS_NAS_IDENTIFIER = 32,
	RADIUS_EAP_MESSAGE = 79,
	RADIUS_MESSAGE_AUTHENTICATOR = 80
};

struct radius_packet {
	size_t length;
	bool overflowed;
	uint8_t bytes[RADIUS_PACKET_MAX];
};

static inline uint8_t
radius_code(const struct radius_packet *packet)
{
	return packet->bytes[0];
}

void radius_begin_request(struct radius_packet *, uint8_t id,
    const uint8_t random[RADIUS_AUTHENTICATOR_BYTES]);
void radius_begin_reply(struct radius_packet *, enum radius_code,
    const struct radius_packet *request);

/* A long value is split among several attributes; an empty one is left out. */
void radius_add(struct radius_packet *, enum radius_attribute, const void *,
    size_t);

/* Finishes the packet. False if what was added did not fit. */
bool radius_sign(struct radius_packet *, const char *secret);

/*
 * Checks the form and signatures of a datagram: a reply to `request`, or with
 * NULL a request. Returns NULL, or why it is to be discarded.
 */
const char *radius_verify(struct radius_packet *,
    const struct radius_packet *request, const char *secret);

/* The first such value in a verified packet, or one of length 0. */
struct bytes radius_find(const struct radius_packet *, enum radius_attribute);

/* Joins its EAP-Messages. False unless they hold a whole EAP packet. */
bool radius_eap(const struct radius_packet *, struct eap_packet *);

#endif
