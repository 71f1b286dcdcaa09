/*
 * The inner loops of hdlc.c. Each reads from *in towards end, advances *in, and
 * returns the end of its output, past which it may spoil HDLC_SLACK bytes. The
 * vector versions may stop early, and leave the rest to the plain ones.
 */
#ifndef PPP_STUFFING_H
#define PPP_STUFFING_H

#include "ppp/hdlc.h"

static inline bool
accm_has(uint32_t accm, uint8_t byte)
{
	return byte < 32 && (accm >> byte & 1) != 0;
}

/* Escapes flags, escapes and the ACCM's bytes. */
uint8_t *stuff_plain(uint8_t *out, uint32_t accm, const uint8_t **in,
    const uint8_t *end);
uint8_t *stuff_x86(uint8_t *out, uint32_t accm, const uint8_t **in,
    const uint8_t *end);

/*
 * Undoes that, up to a flag, a byte of the ACCM, or an escape that is not
 * followed by an ordinary byte.
 */
uint8_t *unstuff_plain(uint8_t *out, uint32_t accm, const uint8_t **in,
    const uint8_t *end);
uint8_t *unstuff_x86(uint8_t *out, uint32_t accm, const uint8_t **in,
    const uint8_t *end);

#endif
