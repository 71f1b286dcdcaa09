#include "ppp/packet.h"

#include <string.h>

uint32_t
ppp_number(const uint8_t *bytes, size_t width)
{
	uint32_t number = 0;

	for (size_t i = 0; i < width; i++)
		number = number << 8 | bytes[i];
	return number;
}

void
ppp_put_number(uint8_t *out, uint32_t number, size_t width)
{
	for (; width > 0; number >>= 8)
		out[--width] = (uint8_t)number;
}

bool
ppp_packet_parse(struct ppp_packet *packet, const uint8_t *bytes, size_t size)
{
	if (size < PPP_PACKET_HEADER)
		return false;
	const size_t length = ppp_number(bytes + 2, 2);
	if (length < PPP_PACKET_HEADER || length > size)
		return false;
	*packet = (struct ppp_packet){bytes[0], bytes[1],
	    bytes + PPP_PACKET_HEADER, length - PPP_PACKET_HEADER};
	return true;
}

size_t
ppp_packet_format(uint8_t *out, const struct ppp_packet *packet)
{
	const size_t length = PPP_PACKET_HEADER + packet->length;

	out[0] = packet->code;
	out[1] = packet->id;
	ppp_put_number(out + 2, (uint32_t)length, 2);
	if (packet->length > 0)
		memcpy(out + PPP_PACKET_HEADER, packet->data, packet->length);
	return length;
}

bool
ppp_option_next(const struct ppp_packet *packet, size_t *at,
    struct ppp_option *option)
{
	const uint8_t *start = packet->data + *at;
	const size_t left = packet->length - *at;

	if (left < PPP_OPTION_HEADER || start[1] < PPP_OPTION_HEADER ||
	    start[1] > left)
		return false;
	*option = (struct ppp_option){start[0], start + PPP_OPTION_HEADER,
	    (size_t)start[1] - PPP_OPTION_HEADER};
	*at += start[1];
	return true;
}

bool
ppp_options_valid(const struct ppp_packet *packet)
{
	struct ppp_option option;
	size_t at = 0;

	while (ppp_option_next(packet, &at, &option))
		continue;
	return at == packet->length;
}

bool
ppp_option_find(const struct ppp_packet *packet, uint8_t type,
    struct ppp_option *option)
{
	for (size_t at = 0; ppp_option_next(packet, &at, option);)
		if (option->type == type)
			return true;
	return false;
}

void
ppp_add_bytes(struct ppp_options *options, uint8_t type, const uint8_t *value,
    size_t length)
{
	uint8_t *out = options->bytes + options->length;
	const size_t whole = PPP_OPTION_HEADER + length;

	if (whole > sizeof options->bytes - options->length)
		return;
	out[0] = type;
	out[1] = (uint8_t)whole;
	memcpy(out + PPP_OPTION_HEADER, value, length);
	options->length += whole;
}

void
ppp_add_number(struct ppp_options *options, uint8_t type, uint32_t number,
    size_t width)
{
	uint8_t value[sizeof number];

	ppp_put_number(value, number, width);
	ppp_add_bytes(options, type, value, width);
}
