/* A RADIUS reply: as a forger sends it, and as the true server signs it. */
#include <string.h>

#include "eap/radius.h"
#include "fuzz.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct radius_packet request, reply = {.length = size};
	struct eap_packet eap;

	if (size > sizeof reply.bytes)
		return 0;
	radius_begin_request(&request, 1, (const uint8_t *)"0123456789abcdef");
	memcpy(reply.bytes, data, size);
	REQUIRE(radius_verify(&reply, &request, "secret") != NULL);

	radius_begin_reply(&reply, RADIUS_ACCESS_CHALLENGE, &request);
	if (size > sizeof reply.bytes - reply.length)
		return 0;
	memcpy(reply.bytes + reply.length, data, size);
	reply.length += size;
	radius_sign(&reply, "secret");
	if (radius_verify(&reply, &request, "secret") != NULL)
		return 0;
	REQUIRE(radius_find(&reply, RADIUS_STATE).length <= RADIUS_VALUE_MAX);
	if (radius_eap(&reply, &eap))
		REQUIRE(eap.length >= EAP_HEADER_BYTES && eap.length <= size);
	return 0;
}
