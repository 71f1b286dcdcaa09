/* As much of IP and TCP as it takes to cut and join segments. */
#ifndef PPP_TCPIP_H
#define PPP_TCPIP_H

#include <stddef.h>

#include "ppp/wire.h"

/* Where the fields are. */
enum {
	IP4_LENGTH = 2,
	IP4_ID = 4,
	IP4_FRAGMENT = 6,
	IP4_PROTOCOL = 9,
	IP4_CHECKSUM = 10,
	IP4_ADDRESSES = 12,
	IP4_HEADER = 20,

	IP6_LENGTH = 4,
	IP6_NEXT = 6,
	IP6_ADDRESSES = 8,
	IP6_HEADER = 40,

	TCP_SEQUENCE = 4,
	TCP_OFFSET = 12,
	TCP_FLAGS = 13,
	TCP_CHECKSUM = 16,
	TCP_HEADER = 20
};

enum { TCP_FIN = 0x01, TCP_PSH = 0x08, TCP_ACK = 0x10, TCP_CWR = 0x80 };

/* Where the parts of a frame start. */
struct tcpip_layout {
	bool ip6;
	size_t ip, tcp, payload;
};

/*
 * Finds the IP header, which for a TUN is at the start, and takes TCP to be at
 * `tcp`, or with 0 right after it. False unless all the headers are there.
 */
bool tcpip_locate(struct tcpip_layout *, const uint8_t *frame, size_t length,
    bool ethernet, size_t tcp);

/* Adds bytes to a ones' complement sum (RFC 1071). */
uint16_t tcpip_sum(uint32_t sum, const uint8_t *, size_t);

/* Makes the IP header that of a frame of this length, with its checksum. */
void tcpip_set_length(const struct tcpip_layout *, uint8_t *frame,
    size_t length);

#endif
