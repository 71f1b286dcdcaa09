#include "eap/framer.h"

#include <string.h>

enum {
	PADDING_MAX = 1500, /* no frame holds more */
	CODE_MAX = 15       /* room for those assigned since */
};

uint8_t *
eap_framer_room(struct eap_framer *framer, size_t *most)
{
	uint8_t *bytes = framer->packet.bytes;

	if (framer->to_drop > 0)
		*most = framer->to_drop < EAP_PACKET_MAX ? framer->to_drop
							 : EAP_PACKET_MAX;
	else if (framer->held < EAP_HEADER_BYTES)
		*most = EAP_HEADER_BYTES - framer->held;
	else
		*most = eap_claimed_length(bytes) - framer->held;
	return bytes + framer->held;
}

/* A stream has no frames, so padding is whatever cannot start a packet. */
static bool
is_padding(const uint8_t header[EAP_HEADER_BYTES])
{
	const size_t length = eap_claimed_length(header);

	return header[0] == 0 ||
	    (header[0] > CODE_MAX &&
		(length < EAP_HEADER_BYTES || length > UINT8_MAX));
}

static enum eap_framed
skip_padding(struct eap_framer *framer)
{
	memmove(framer->packet.bytes, framer->packet.bytes + 1, --framer->held);
	return ++framer->skipped % PADDING_MAX == 0 ? EAP_FRAMED_RUBBISH
						    : EAP_FRAMED_NOTHING;
}

enum eap_framed
eap_framer_take(struct eap_framer *framer, size_t count)
{
	if (framer->to_drop > 0) {
		framer->to_drop -= count;
		return EAP_FRAMED_NOTHING;
	}
	framer->held += count;
	if (framer->held < EAP_HEADER_BYTES)
		return EAP_FRAMED_NOTHING;
	if (is_padding(framer->packet.bytes))
		return skip_padding(framer);

	const size_t length = eap_claimed_length(framer->packet.bytes);
	if (length > framer->held && length <= EAP_PACKET_MAX)
		return EAP_FRAMED_NOTHING;
	const bool is_whole = length == framer->held;
	framer->packet.length = framer->held;
	framer->to_drop = length > framer->held ? length - framer->held : 0;
	framer->held = framer->skipped = 0;
	return is_whole ? EAP_FRAMED_PACKET : EAP_FRAMED_RUBBISH;
}

bool
eap_framer_reset(struct eap_framer *framer)
{
	const bool was_begun = framer->held > 0 && framer->packet.bytes[0] != 0;

	framer->held = framer->to_drop = 0;
	return was_begun;
}
