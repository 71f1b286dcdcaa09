/* EAP packets (RFC 3748, section 4). All that reads their fields is here. */
#ifndef EAP_PACKET_H
#define EAP_PACKET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "auth/digest.h"

enum {
	EAP_HEADER_BYTES = 4,
	EAP_PACKET_MAX = 4096 /* more than RADIUS can relay */
};

enum eap_code { EAP_REQUEST = 1, EAP_RESPONSE, EAP_SUCCESS, EAP_FAILURE };

enum eap_type {
	EAP_NO_TYPE,
	EAP_IDENTITY,
	EAP_NOTIFICATION,
	EAP_NAK,
	EAP_MD5,
	EAP_OTP, /* the draft's S/Key */
	EAP_GTC
};

/* A whole packet, from EAP_HEADER_BYTES up, without padding. */
struct eap_packet {
	size_t length;
	uint8_t bytes[EAP_PACKET_MAX];
};

static inline uint8_t
eap_code(const struct eap_packet *packet)
{
	return packet->bytes[0];
}

static inline uint8_t
eap_id(const struct eap_packet *packet)
{
	return packet->bytes[1];
}

/* What the header claims, which may be anything. */
size_t eap_claimed_length(const uint8_t header[EAP_HEADER_BYTES]);

/* EAP_NO_TYPE, and no data, if the packet is only a header. */
uint8_t eap_type(const struct eap_packet *);
struct bytes eap_data(const struct eap_packet *);

/*
 * The data as a string, less the final NUL that the draft tolerates. Another
 * NUL becomes DEL, and so does the last byte if it had to be cut short: such
 * text can match no name and no answer.
 */
void eap_text(const struct eap_packet *, char *out, size_t size);

/* The Value of an MD5-Challenge. False if it is empty or passes the end. */
bool eap_md5_value(const struct eap_packet *, struct bytes *value);

bool eap_same(const struct eap_packet *, const struct eap_packet *);
void eap_copy(struct eap_packet *to, const struct eap_packet *from);

/* Starts a packet, with EAP_NO_TYPE for a result. What does not fit is cut. */
void eap_begin(struct eap_packet *, enum eap_code, uint8_t id, uint8_t type);
void eap_append(struct eap_packet *, const void *, size_t);
void eap_append_text(struct eap_packet *, const char *);
void eap_append_md5(struct eap_packet *, const uint8_t *value, uint8_t size,
    const char *name);

#endif
