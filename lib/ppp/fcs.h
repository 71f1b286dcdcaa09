/* Frame check sequences: PPP's (RFC 1662, appendix C.2) and Ethernet's. */
#ifndef PPP_FCS_H
#define PPP_FCS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	FCS16_POLYNOMIAL = 0x8408, /* less x^16; the top bit is x^0 */
	FCS16_START = 0xffff,
	FCS16_GOOD = 0xf0b8, /* what a frame and its FCS come to */
	FCS16_X86_LEAST = 64 /* bytes that the vector version needs */
};

/* Goes on from `fcs`. A sender appends the complement, low byte first. */
uint16_t fcs16(uint16_t fcs, const uint8_t *, size_t);

/* The versions that it chooses from. Pairs take CPU_VPCLMUL. */
uint16_t fcs16_plain(uint16_t fcs, const uint8_t *, size_t);
uint16_t fcs16_x86(uint16_t fcs, const uint8_t *, size_t, bool in_pairs);

/* As it follows an Ethernet frame, low byte first. */
uint32_t fcs_ethernet(const uint8_t *, size_t);

#endif
