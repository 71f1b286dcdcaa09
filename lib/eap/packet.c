#include "eap/packet.h"

#include <string.h>

enum { DATA_AT = EAP_HEADER_BYTES + 1, DEL = 0x7f };

size_t
eap_claimed_length(const uint8_t header[EAP_HEADER_BYTES])
{
	return (size_t)header[2] << 8 | header[3];
}

uint8_t
eap_type(const struct eap_packet *packet)
{
	return packet->length < DATA_AT ? EAP_NO_TYPE
					: packet->bytes[EAP_HEADER_BYTES];
}

struct bytes
eap_data(const struct eap_packet *packet)
{
	return (struct bytes){packet->bytes + DATA_AT,
	    packet->length < DATA_AT ? 0 : packet->length - DATA_AT};
}

void
eap_text(const struct eap_packet *packet, char *out, size_t size)
{
	const char *text = eap_data(packet).data;
	size_t length = eap_data(packet).length, i;

	if (length > 0 && text[length - 1] == '\0')
		length--;
	for (i = 0; i < length && i + 1 < size; i++)
		out[i] = text[i] != '\0' ? text[i] : DEL;
	if (i < length)
		out[i - 1] = DEL;
	out[i] = '\0';
}

bool
eap_md5_value(const struct eap_packet *packet, struct bytes *value)
{
	const uint8_t *data = eap_data(packet).data;
	const size_t length = eap_data(packet).length;

	if (length == 0 || data[0] == 0 || data[0] >= length)
		return false;
	*value = (struct bytes){data + 1, data[0]};
	return true;
}

bool
eap_same(const struct eap_packet *a, const struct eap_packet *b)
{
	return a->length == b->length &&
	    memcmp(a->bytes, b->bytes, a->length) == 0;
}

void
eap_copy(struct eap_packet *to, const struct eap_packet *from)
{
	to->length = from->length;
	memcpy(to->bytes, from->bytes, from->length);
}

void
eap_begin(struct eap_packet *packet, enum eap_code code, uint8_t id,
    uint8_t type)
{
	packet->bytes[0] = (uint8_t)code;
	packet->bytes[1] = id;
	packet->length = EAP_HEADER_BYTES;
	eap_append(packet, &type, type != EAP_NO_TYPE);
}

void
eap_append(struct eap_packet *packet, const void *data, size_t length)
{
	const size_t room = sizeof packet->bytes - packet->length;

	if (length > room)
		length = room;
	memcpy(packet->bytes + packet->length, data, length);
	packet->length += length;
	packet->bytes[2] = (uint8_t)(packet->length >> 8);
	packet->bytes[3] = (uint8_t)packet->length;
}

void
eap_append_text(struct eap_packet *packet, const char *text)
{
	eap_append(packet, text, strlen(text));
}

void
eap_append_md5(struct eap_packet *packet, const uint8_t *value, uint8_t size,
    const char *name)
{
	eap_append(packet, &size, 1);
	eap_append(packet, value, size);
	eap_append_text(packet, name);
}
