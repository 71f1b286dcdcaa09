/* The framer, the authenticator and RADIUS, without I/O. */
#include <skalibs/fmtscan.h>

#include "eap/authenticator.h"
#include "eap/framer.h"
#include "eap/radius.h"
#include "unit.h"

enum { PACKETS = 20, STREAM_BYTES = PACKETS * (EAP_PACKET_MAX + 8) };

static const struct eap_packet *
from_hex(const char *hex)
{
	static struct eap_packet packet;

	packet.length = strlen(hex) / 2;
	ucharn_scan(hex, (char *)packet.bytes, packet.length);
	return &packet;
}

static void
make_packet(struct eap_packet *packet, size_t most)
{
	uint8_t data[EAP_PACKET_MAX];
	const size_t length = seeded_below(seeded_below(2) ? 8 : most);

	seeded_bytes(data, length);
	eap_begin(packet, (enum eap_code)(1 + seeded_below(4)),
	    (uint8_t)seeded(), EAP_NO_TYPE);
	eap_append(packet, data, length);
}

static void
check_split(const uint8_t *stream, size_t length, const struct eap_packet *sent,
    size_t most)
{
	struct eap_framer framer = {0};
	size_t found = 0, room;

	for (size_t at = 0, n; at < length; at += n) {
		uint8_t *to = eap_framer_room(&framer, &room);

		n = 1 + seeded_below(room < most ? room : most);
		if (!CHECK(
			at + n <= length)) /* it must not want what follows */
			return;
		memcpy(to, stream + at, n);
		if (eap_framer_take(&framer, n) == EAP_FRAMED_PACKET)
			CHECK(found < PACKETS &&
			    eap_same(&framer.packet, &sent[found++]));
	}
	CHECK_NUMBER(found, PACKETS);
}

static void
any_split_of_a_padded_stream_gives_the_same_packets(void)
{
	static struct eap_packet sent[PACKETS];
	static uint8_t stream[STREAM_BYTES];

	for (int round = 0; round < 50; round++) {
		size_t length = 0;

		memset(stream, 0, sizeof stream);
		for (size_t i = 0; i < PACKETS; i++) {
			make_packet(&sent[i], EAP_PACKET_MAX);
			length += seeded_below(8);
			memcpy(stream + length, sent[i].bytes, sent[i].length);
			length += sent[i].length;
		}
		check_split(stream, length, sent, 1);
		check_split(stream, length, sent, EAP_PACKET_MAX);
	}
}

/* Recorded between two of pppd 2.4.9, where alice's secret is s3cret. */
static void
pppds_recorded_answer_is_judged_as_pppd_did(void)
{
	static const struct {
		const char *identity, *challenge, *response;
		bool accepted;
	} calls[] = {
	    {"02c3000a01616c696365", "85c92b7eaa0c123a33362dbec7494ba3ee652a",
		"02c4001b0410a14606e3b12b253b417229c136b2c570616c696365", true},
	    {"0285000a01616c696365", "9e14c30e3af51d36eea09b62b5169e0865e9",
		"0286001b041016d11870a4325a2893a23830ecea0ea5616c696365",
		false},
	};
	const struct eap_challenge ours = {.type = EAP_MD5, .text = "srv"};
	uint8_t wanted[MD5_BYTES];
	struct eap_auth auth;

	for (size_t i = 0; i < COUNT_OF(calls); i++) {
		const struct eap_packet *packet = from_hex(calls[i].identity);

		eap_auth_start(&auth, (uint8_t)(eap_id(packet) - 1), 1, NULL);
		CHECK_NUMBER(eap_auth_receive(&auth, packet), EAP_AUTH_LOOK_UP);
		CHECK_STRING(auth.identity, "alice");
		eap_auth_challenge(&auth, &ours);
		packet = from_hex(calls[i].response);
		CHECK_NUMBER(eap_auth_receive(&auth, packet), EAP_AUTH_CHECK);
		CHECK_NUMBER(eap_auth_receive(&auth, packet), EAP_AUTH_DISCARD);
		packet = from_hex(calls[i].challenge);
		digest_chap(auth.id, "s3cret",
		    (struct bytes){packet->bytes, packet->length}, wanted);
		CHECK(digest_equal(wanted, auth.answer, MD5_BYTES) ==
		    calls[i].accepted);
	}
}

static void
make_exchange(struct radius_packet *request, struct radius_packet *reply,
    const struct eap_packet *eap)
{
	uint8_t random[RADIUS_AUTHENTICATOR_BYTES];

	seeded_bytes(random, sizeof random);
	radius_begin_request(request, 7, random);
	radius_begin_reply(reply, RADIUS_ACCESS_CHALLENGE, request);
	radius_add(reply, RADIUS_EAP_MESSAGE, eap->bytes, eap->length);
	radius_add(reply, RADIUS_STATE, "state", 5);
	CHECK(radius_sign(request, "secret") && radius_sign(reply, "secret"));
}

static void
packets_survive_radius(void)
{
	struct radius_packet request, reply;
	struct eap_packet sent, got;

	for (int round = 0; round < 500; round++) {
		make_packet(&sent, 4000);
		make_exchange(&request, &reply, &sent);
		reply.length += seeded_below(4); /* padding */
		CHECK(radius_verify(&reply, &request, "secret") == NULL);
		CHECK(radius_eap(&reply, &got) && eap_same(&got, &sent));
		CHECK_NUMBER(radius_find(&reply, RADIUS_STATE).length, 5);
	}
}

static void
a_reply_is_good_only_untouched_and_for_its_request(void)
{
	struct radius_packet request, reply, changed;

	make_exchange(&request, &reply, from_hex("0101000501"));
	for (size_t bit = 0; bit < 8 * reply.length; bit++) {
		changed = reply;
		changed.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
		CHECK(radius_verify(&changed, &request, "secret") != NULL);
	}
	CHECK_STRING(radius_verify(&reply, &request, "other"),
	    "wrong-signature");
	CHECK_STRING(radius_verify(&request, &request, "secret"), "wrong-code");
	make_exchange(&request, &changed, from_hex("0101000501"));
	CHECK_STRING(radius_verify(&reply, &request, "secret"),
	    "wrong-signature");
}

int
main(void)
{
	RUN(any_split_of_a_padded_stream_gives_the_same_packets);
	RUN(pppds_recorded_answer_is_judged_as_pppd_did);
	RUN(packets_survive_radius);
	RUN(a_reply_is_good_only_untouched_and_for_its_request);
	return finish();
}
