#include "ppp/hdlc.h"

#include "base/cpu.h"
#include "ppp/fcs.h"
#include "ppp/stuffing.h"

enum {
	HELD_MIN = 2 + HDLC_FCS_BYTES, /* section 4.3 */
	HELD_MAX = HDLC_FRAME_MAX + HDLC_FCS_BYTES
};

size_t
hdlc_encode(uint8_t *out, uint32_t accm, const uint8_t *frame, size_t length)
{
	const uint16_t fcs = (uint16_t)~fcs16(FCS16_START, frame, length);
	const uint8_t trailer[] = {(uint8_t)fcs, (uint8_t)(fcs >> 8)};
	const uint8_t *end = frame + length, *rest = trailer;
	uint8_t *at = out;

	/* Sharing one flag would let noise between frames spoil the second. */
	*at++ = HDLC_FLAG;
#if CPU_X86
	if (cpu_has(CPU_AVX2))
		at = stuff_x86(at, accm, &frame, end);
#endif
	at = stuff_plain(at, accm, &frame, end);
	at = stuff_plain(at, accm, &rest, trailer + sizeof trailer);
	*at++ = HDLC_FLAG;
	return (size_t)(at - out);
}

/* Takes as much as needs no decision. */
static void
take_run(struct hdlc_decoder *decoder, const uint8_t **in, const uint8_t *end)
{
	const size_t room = HELD_MAX - decoder->length;
	uint8_t *out = decoder->frame + decoder->length;

	if ((size_t)(end - *in) > room)
		end = *in + room;
#if CPU_X86
	if (cpu_has(CPU_AVX2))
		out = unstuff_x86(out, decoder->accm, in, end);
#endif
	out = unstuff_plain(out, decoder->accm, in, end);
	decoder->length = (size_t)(out - decoder->frame);
}

static void
take_byte(struct hdlc_decoder *decoder, uint8_t byte)
{
	if (accm_has(decoder->accm, byte))
		return;
	if (byte == HDLC_ESCAPE && !decoder->escaped) {
		decoder->escaped = true;
		return;
	}
	if (decoder->length == HELD_MAX) {
		decoder->overlong = true;
		decoder->length = 0;
	}
	decoder->frame[decoder->length++] = decoder->escaped ? byte ^ HDLC_FLIP
							     : byte;
	decoder->escaped = false;
}

/* Returns the length of the frame that the flag ends, if it is good. */
static size_t
take_flag(struct hdlc_decoder *decoder)
{
	const size_t length = decoder->length;
	const bool malformed = decoder->escaped || decoder->overlong ||
	    length < HELD_MIN;
	const bool counts = decoder->flagged && length > 0;

	decoder->flagged = true;
	decoder->escaped = decoder->overlong = false;
	decoder->length = 0;
	if (malformed)
		decoder->errors.malformed += counts;
	else if (fcs16(FCS16_START, decoder->frame, length) != FCS16_GOOD)
		decoder->errors.bad_fcs += counts;
	else
		return length - HDLC_FCS_BYTES;
	return 0;
}

size_t
hdlc_decode(struct hdlc_decoder *decoder, const uint8_t **in,
    const uint8_t *end)
{
	size_t length = 0;

	while (length == 0 && *in < end) {
		const uint8_t byte = **in;

		++*in;
		if (byte == HDLC_FLAG) {
			length = take_flag(decoder);
			continue;
		}
		take_byte(decoder, byte);
		if (!decoder->escaped)
			take_run(decoder, in, end);
	}
	return length;
}
