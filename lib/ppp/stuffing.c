#include "ppp/stuffing.h"

static bool
is_special(uint32_t accm, uint8_t byte)
{
	return byte == HDLC_FLAG || byte == HDLC_ESCAPE ||
	    (accm != 0 && accm_has(accm, byte));
}

uint8_t *
stuff_plain(uint8_t *out, uint32_t accm, const uint8_t **in, const uint8_t *end)
{
	for (const uint8_t *at = *in; at < end; at++) {
		if (is_special(accm, *at)) {
			*out++ = HDLC_ESCAPE;
			*out++ = *at ^ HDLC_FLIP;
		} else {
			*out++ = *at;
		}
	}
	*in = end;
	return out;
}

uint8_t *
unstuff_plain(uint8_t *out, uint32_t accm, const uint8_t **in,
    const uint8_t *end)
{
	const uint8_t *at = *in;

	for (; at < end; at++) {
		if (!is_special(accm, *at))
			*out++ = *at;
		else if (*at == HDLC_ESCAPE && at + 1 < end &&
		    !is_special(accm, at[1]))
			*out++ = *++at ^ HDLC_FLIP;
		else
			break;
	}
	*in = at;
	return out;
}
