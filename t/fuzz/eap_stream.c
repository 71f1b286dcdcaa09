/* A stream of packets, through the framer to both roles. */
#include <string.h>

#include "eap/authenticator.h"
#include "eap/framer.h"
#include "eap/peer.h"
#include "fuzz.h"

static void
require_sound(const struct eap_packet *packet)
{
	REQUIRE(eap_claimed_length(packet->bytes) == packet->length);
}

/* Returns whether the conversation goes on. No answer is ever right. */
static bool
feed_authenticator(struct eap_auth *auth, const struct eap_packet *packet,
    const struct eap_challenge *challenge)
{
	enum eap_auth_step step = eap_auth_receive(auth, packet);

	if (step == EAP_AUTH_LOOK_UP)
		step = eap_auth_challenge(auth, challenge);
	else if (step == EAP_AUTH_CHECK)
		step = eap_auth_verdict(auth, false);
	require_sound(&auth->out);
	REQUIRE(step != EAP_AUTH_SUCCESS && eap_type(&auth->out) != EAP_NAK);
	return step != EAP_AUTH_FAILURE;
}

static bool
feed_peer(struct eap_peer *peer, const struct eap_packet *packet,
    bool *answered)
{
	const enum eap_peer_step step = eap_peer_receive(peer, packet);

	if (step == EAP_PEER_ANSWER) {
		REQUIRE(eap_type(packet) == peer->type);
		eap_peer_answer(peer, "secret");
		require_sound(&peer->response);
		*answered = true;
	}
	REQUIRE(step != EAP_PEER_SUCCESS || *answered);
	return step != EAP_PEER_SUCCESS && step != EAP_PEER_FAILURE;
}

/* The first byte chooses the method, and how much each read gets. */
int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size == 0)
		return 0;

	const struct eap_challenge challenge = {.type = EAP_MD5 + data[0] % 3,
	    .text = "text",
	    .notice = data[0] & 4 ? "notice" : NULL};
	bool auth_goes_on = true, peer_goes_on = true, answered = false;
	struct eap_framer framer = {0};
	struct eap_auth auth;
	struct eap_peer peer;

	eap_auth_start(&auth, 0, 4, NULL);
	eap_peer_start(&peer, "alice", challenge.type);
	for (size_t at = 1, n; at < size; at += n) {
		uint8_t *room = eap_framer_room(&framer, &n);

		REQUIRE(n > 0);
		n = data[0] & 8 ? 1 : n < size - at ? n : size - at;
		memcpy(room, data + at, n);
		if (eap_framer_take(&framer, n) != EAP_FRAMED_PACKET)
			continue;
		require_sound(&framer.packet);
		auth_goes_on = auth_goes_on &&
		    feed_authenticator(&auth, &framer.packet, &challenge);
		peer_goes_on = peer_goes_on &&
		    feed_peer(&peer, &framer.packet, &answered);
	}
	return 0;
}
