/* What precedes a packet: address, control and protocol (RFC 1661, 6.5-6). */
#ifndef PPP_FRAME_H
#define PPP_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PPP_ALL_STATIONS = 0xff, PPP_UNNUMBERED = 0x03, PPP_HEADER_MAX = 4 };

/* How the peer has agreed to receive. */
struct ppp_framing {
	uint32_t accm;
	bool pfc, acfc;
};

/* Writes the header so that it ends at `packet`, and returns its start. */
static inline uint8_t *
ppp_frame_prepend(uint8_t *packet, uint16_t protocol,
    const struct ppp_framing *framing)
{
	*--packet = (uint8_t)protocol;
	if (!framing->pfc || protocol > UINT8_MAX)
		*--packet = (uint8_t)(protocol >> 8);
	if (!framing->acfc) {
		*--packet = PPP_UNNUMBERED;
		*--packet = PPP_ALL_STATIONS;
	}
	return packet;
}

/* Reads a header, compressed or not. Returns its length, or 0 for none. */
static inline size_t
ppp_frame_parse(const uint8_t *frame, size_t length, uint16_t *protocol)
{
	size_t at = 0;

	if (length >= 2 && frame[0] == PPP_ALL_STATIONS) {
		if (frame[1] != PPP_UNNUMBERED)
			return 0;
		at = 2;
	}
	/* The last byte of a protocol is the only odd one. */
	*protocol = 0;
	if (at < length && frame[at] % 2 == 0)
		*protocol = (uint16_t)(frame[at++] << 8);
	if (at == length)
		return 0;
	*protocol |= frame[at];
	return at + 1;
}

#endif
