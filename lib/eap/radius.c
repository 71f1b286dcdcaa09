#include "eap/radius.h"

#include <string.h>

#include "base/status.h"

enum {
	ID_AT = 1,
	LENGTH_AT = 2,
	AUTHENTICATOR_AT = 4,
	HEADER_BYTES = AUTHENTICATOR_AT + RADIUS_AUTHENTICATOR_BYTES,
	ATTRIBUTE_HEADER_BYTES = 2
};

/* Message-Authenticator goes first, where it defeats CVE-2024-3596. */
static void
begin(struct radius_packet *packet, enum radius_code code, uint8_t id,
    const uint8_t *authenticator)
{
	static const uint8_t blank[MD5_BYTES];

	packet->bytes[0] = (uint8_t)code;
	packet->bytes[ID_AT] = id;
	memcpy(packet->bytes + AUTHENTICATOR_AT, authenticator,
	    RADIUS_AUTHENTICATOR_BYTES);
	packet->length = HEADER_BYTES;
	packet->overflowed = false;
	radius_add(packet, RADIUS_MESSAGE_AUTHENTICATOR, blank, sizeof blank);
}

void
radius_begin_request(struct radius_packet *packet, uint8_t id,
    const uint8_t random[RADIUS_AUTHENTICATOR_BYTES])
{
	begin(packet, RADIUS_ACCESS_REQUEST, id, random);
}

void
radius_begin_reply(struct radius_packet *packet, enum radius_code code,
    const struct radius_packet *request)
{
	begin(packet, code, request->bytes[ID_AT],
	    request->bytes + AUTHENTICATOR_AT);
}

void
radius_add(struct radius_packet *packet, enum radius_attribute type,
    const void *value, size_t length)
{
	for (size_t done = 0, n; done < length; done += n) {
		uint8_t *at = packet->bytes + packet->length;

		n = length - done < RADIUS_VALUE_MAX ? length - done
						     : RADIUS_VALUE_MAX;
		if (packet->length + ATTRIBUTE_HEADER_BYTES + n >
		    RADIUS_PACKET_MAX) {
			packet->overflowed = true;
			return;
		}
		at[0] = (uint8_t)type;
		at[1] = (uint8_t)(ATTRIBUTE_HEADER_BYTES + n);
		memcpy(at + ATTRIBUTE_HEADER_BYTES,
		    (const uint8_t *)value + done, n);
		packet->length += at[1];
	}
}

/*
 * Fills in Message-Authenticator, whose value is at `mac_at`, and then a
 * reply's Authenticator. The packet holds the request's Authenticator until
 * then.
 */
static void
sign_at(struct radius_packet *packet, size_t mac_at, const char *secret)
{
	const struct bytes whole = {packet->bytes, packet->length};
	const struct bytes key = {secret, strlen(secret)},
			   both[] = {whole, key};

	memset(packet->bytes + mac_at, 0, MD5_BYTES);
	digest_hmac(DIGEST_MD5, key, whole, packet->bytes + mac_at);
	if (radius_code(packet) != RADIUS_ACCESS_REQUEST)
		digest_parts(DIGEST_MD5, both, COUNT_OF(both),
		    packet->bytes + AUTHENTICATOR_AT);
}

bool
radius_sign(struct radius_packet *packet, const char *secret)
{
	packet->bytes[LENGTH_AT] = (uint8_t)(packet->length >> 8);
	packet->bytes[LENGTH_AT + 1] = (uint8_t)packet->length;
	sign_at(packet, HEADER_BYTES + ATTRIBUTE_HEADER_BYTES, secret);
	return !packet->overflowed;
}

/* Drops padding, and checks that the attributes fill the rest exactly. */
static bool
check_lengths(struct radius_packet *packet)
{
	const uint8_t *bytes = packet->bytes;
	size_t at = HEADER_BYTES;

	if (packet->length < HEADER_BYTES)
		return false;
	const size_t length = (size_t)bytes[LENGTH_AT] << 8 |
	    bytes[LENGTH_AT + 1];
	if (length > packet->length)
		return false;
	packet->length = length;
	while (at + ATTRIBUTE_HEADER_BYTES <= length &&
	    bytes[at + 1] >= ATTRIBUTE_HEADER_BYTES)
		at += bytes[at + 1];
	return at == length;
}

/* The next value of that type, from a cursor that starts at HEADER_BYTES. */
static bool
find_next(const struct radius_packet *packet, enum radius_attribute type,
    size_t *cursor, struct bytes *value)
{
	while (*cursor < packet->length) {
		const uint8_t *at = packet->bytes + *cursor;

		*cursor += at[1];
		if (at[0] == type) {
			*value = (struct bytes){at + ATTRIBUTE_HEADER_BYTES,
			    at[1] - (size_t)ATTRIBUTE_HEADER_BYTES};
			return true;
		}
	}
	return false;
}

static const char *
check_header(const struct radius_packet *packet,
    const struct radius_packet *request)
{
	const uint8_t code = radius_code(packet);

	if (request == NULL)
		return code == RADIUS_ACCESS_REQUEST ? NULL : "wrong-code";
	if (code != RADIUS_ACCESS_ACCEPT && code != RADIUS_ACCESS_REJECT &&
	    code != RADIUS_ACCESS_CHALLENGE)
		return "wrong-code";
	return packet->bytes[ID_AT] == request->bytes[ID_AT] ? NULL
							     : "wrong-id";
}

const char *
radius_verify(struct radius_packet *packet, const struct radius_packet *request,
    const char *secret)
{
	size_t cursor = HEADER_BYTES;
	struct bytes mac;

	if (!check_lengths(packet))
		return "malformed";
	const char *problem = check_header(packet, request);
	if (problem != NULL)
		return problem;
	if (!find_next(packet, RADIUS_MESSAGE_AUTHENTICATOR, &cursor, &mac))
		return "no-message-authenticator";
	const size_t mac_at = cursor - mac.length;
	if (mac.length != MD5_BYTES ||
	    find_next(packet, RADIUS_MESSAGE_AUTHENTICATOR, &cursor, &mac))
		return "malformed";

	struct radius_packet genuine = *packet;
	if (request != NULL)
		memcpy(genuine.bytes + AUTHENTICATOR_AT,
		    request->bytes + AUTHENTICATOR_AT,
		    RADIUS_AUTHENTICATOR_BYTES);
	sign_at(&genuine, mac_at, secret);
	return digest_equal(genuine.bytes, packet->bytes, packet->length)
	    ? NULL
	    : "wrong-signature";
}

struct bytes
radius_find(const struct radius_packet *packet, enum radius_attribute type)
{
	struct bytes value = {"", 0};

	find_next(packet, type, &(size_t){HEADER_BYTES}, &value);
	return value;
}

bool
radius_eap(const struct radius_packet *packet, struct eap_packet *eap)
{
	size_t cursor = HEADER_BYTES, held = 0;
	struct bytes part;

	_Static_assert(sizeof eap->bytes >= sizeof packet->bytes, "it fits");
	while (find_next(packet, RADIUS_EAP_MESSAGE, &cursor, &part)) {
		memcpy(eap->bytes + held, part.data, part.length);
		held += part.length;
	}
	if (held < EAP_HEADER_BYTES)
		return false;
	eap->length = eap_claimed_length(eap->bytes);
	return eap->length >= EAP_HEADER_BYTES && eap->length <= held;
}
