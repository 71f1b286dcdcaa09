/* Bytes from a line: as HDLC, as a bridged packet, and as a frame to send. */
#include <string.h>

#include "fuzz.h"
#include "ppp/bridged.h"

static struct hdlc_decoder decoder;

/* A byte at a time never reaches the vector code, so this compares the two. */
static void
decode_both_ways(uint32_t accm, const uint8_t *data, size_t size)
{
	static struct hdlc_decoder slow;
	const uint8_t *at = data, *end = data + size;

	decoder = slow = (struct hdlc_decoder){.accm = accm};
	while (at < end) {
		const size_t length = hdlc_decode(&decoder, &at, end);
		size_t slow_length = 0;

		while (data < at)
			slow_length = hdlc_decode(&slow, &data, data + 1);
		REQUIRE(length == slow_length && slow.length == decoder.length);
		REQUIRE(memcmp(decoder.frame, slow.frame,
			    length + slow.length) == 0);
	}
	REQUIRE(decoder.errors.bad_fcs == slow.errors.bad_fcs);
	REQUIRE(decoder.errors.malformed == slow.errors.malformed);
}

static void
encode_and_decode(uint32_t accm, const uint8_t *data, size_t size)
{
	uint8_t *line = malloc(HDLC_ENCODED_MAX(size));
	const uint8_t *at = line;

	REQUIRE(line != NULL);
	decoder = (struct hdlc_decoder){.accm = accm};
	const size_t encoded = hdlc_encode(line, accm, data, size);
	const size_t length = hdlc_decode(&decoder, &at, line + encoded);
	REQUIRE(length == (size >= 2 && size <= HDLC_FRAME_MAX ? size : 0));
	REQUIRE(memcmp(decoder.frame, data, length) == 0);
	free(line);
}

static void
bridge(uint8_t choice, const uint8_t *data, size_t size)
{
	static uint8_t packet[BRIDGED_PACKET_MAX];
	struct bridged_terms terms = {
	    .send.tinygram = choice & 1,
	    .send.lan_id = choice & 2,
	    .send.tagged = choice & 4,
	    .send.management_inline = choice & 8,
	    .send.indicator = true,
	    .old_bpdus = choice & 16,
	    .send_max = choice & 32 ? 64 : 1600,
	};
	struct bridged_counts counts = {0};
	struct bridged_spare spare;
	uint16_t protocol = choice & 64 ? PPP_BPDU : PPP_BRIDGED;
	size_t length = size;

	mac_types_add(&terms.send.types, MAC_TYPE_ETHERNET);
	terms.receive = terms.send;

	const uint8_t *frame =
	    bridged_unwrap(&terms, &counts, protocol, data, &length, &spare);
	if (frame == NULL) {
		frame = data;
		length = size;
	}
	length =
	    bridged_wrap(&terms, &counts, frame, length, packet, &protocol);
	REQUIRE(length <= terms.send_max);
	REQUIRE(length == 0 ||
	    bridged_unwrap(&terms, &counts, protocol, packet, &length, &spare));
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size == 0)
		return 0;

	const uint32_t accm = data[0] & 128 ? data[0] * 0x01030507U : 0;
	decode_both_ways(accm, data + 1, size - 1);
	encode_and_decode(accm, data + 1, size - 1);
	bridge(data[0], data + 1, size - 1);
	return 0;
}
