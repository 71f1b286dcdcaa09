#include "eap/peer.h"

#include <string.h>

/* pppd's results carry the Response's id plus 1 or 2. */
enum { RESULT_ID_SLACK = 2 };

void
eap_peer_start(struct eap_peer *peer, const char *name, enum eap_type type)
{
	memset(peer, 0, offsetof(struct eap_peer, request));
	peer->name = name;
	peer->type = type;
	peer->request.length = peer->response.length = 0;
}

static enum eap_peer_step
because(struct eap_peer *peer, enum eap_peer_step step, const char *reason)
{
	peer->reason = reason;
	return step;
}

static void
begin_response(struct eap_peer *peer, enum eap_type type)
{
	eap_begin(&peer->response, EAP_RESPONSE, eap_id(&peer->request),
	    (uint8_t)type);
	peer->owes_answer = false;
	if (type != EAP_NOTIFICATION)
		peer->has_answered = type == peer->type;
}

static const char *
nak_reason(const struct eap_peer *peer)
{
	return eap_type(&peer->request) == peer->type ? "declined"
						      : "no-common-method";
}

static enum eap_peer_step
nak(struct eap_peer *peer, enum eap_type wanted)
{
	if (++peer->naks > EAP_PEER_NAKS_MAX)
		return because(peer, EAP_PEER_FAILURE, nak_reason(peer));
	begin_response(peer, EAP_NAK);
	eap_append(&peer->response, &(uint8_t){(uint8_t)wanted}, 1);
	return EAP_PEER_SEND;
}

static enum eap_peer_step
take_new_request(struct eap_peer *peer, uint8_t type)
{
	if (type == EAP_IDENTITY) {
		begin_response(peer, EAP_IDENTITY);
		eap_append_text(&peer->response, peer->name);
		return EAP_PEER_SEND;
	}
	if (type == EAP_NOTIFICATION) {
		begin_response(peer, EAP_NOTIFICATION);
		return EAP_PEER_NOTICE;
	}
	if (type != peer->type)
		return nak(peer, peer->type);
	peer->owes_answer = true;
	peer->has_answered = false;
	return EAP_PEER_ANSWER;
}

static enum eap_peer_step
take_request(struct eap_peer *peer, const struct eap_packet *packet)
{
	const uint8_t type = eap_type(packet);
	struct bytes value;

	if (type == EAP_NO_TYPE || type == EAP_NAK ||
	    (type == EAP_MD5 && !eap_md5_value(packet, &value)))
		return because(peer, EAP_PEER_DISCARD, "malformed");
	if (++peer->requests > EAP_PEER_REQUESTS_MAX)
		return because(peer, EAP_PEER_FAILURE, "too-many-requests");
	/* Not by the id alone: pppd keeps it and changes the challenge. */
	if (eap_same(packet, &peer->request))
		return peer->owes_answer
		    ? because(peer, EAP_PEER_DISCARD, "duplicate")
		    : EAP_PEER_SEND;
	eap_copy(&peer->request, packet);
	return take_new_request(peer, type);
}

static enum eap_peer_step
take_result(struct eap_peer *peer, const struct eap_packet *packet)
{
	if (eap_code(packet) == EAP_SUCCESS && !peer->has_answered)
		return because(peer, EAP_PEER_DISCARD, "early-success");
	if (peer->request.length == 0 ||
	    (uint8_t)(eap_id(packet) - eap_id(&peer->request)) >
		RESULT_ID_SLACK)
		return because(peer, EAP_PEER_DISCARD, "wrong-id");
	if (eap_code(packet) == EAP_SUCCESS)
		return EAP_PEER_SUCCESS;
	return because(peer, EAP_PEER_FAILURE,
	    eap_type(&peer->response) == EAP_NAK ? nak_reason(peer)
						 : "refused");
}

enum eap_peer_step
eap_peer_receive(struct eap_peer *peer, const struct eap_packet *packet)
{
	switch (eap_code(packet)) {
	case EAP_REQUEST:
		return take_request(peer, packet);
	case EAP_SUCCESS:
	case EAP_FAILURE:
		return take_result(peer, packet);
	default:
		return because(peer, EAP_PEER_DISCARD, "not-a-request");
	}
}

enum eap_peer_step
eap_peer_answer(struct eap_peer *peer, const char *text)
{
	uint8_t digest[MD5_BYTES];
	struct bytes challenge;

	begin_response(peer, peer->type);
	if (peer->type != EAP_MD5) {
		eap_append_text(&peer->response, text);
	} else if (eap_md5_value(&peer->request, &challenge)) {
		digest_chap(eap_id(&peer->request), text, challenge, digest);
		/* pppd finds the secret by this Name. */
		eap_append_md5(&peer->response, digest, sizeof digest,
		    peer->name);
	}
	return EAP_PEER_SEND;
}

enum eap_peer_step
eap_peer_refuse(struct eap_peer *peer)
{
	return nak(peer, EAP_NO_TYPE);
}
