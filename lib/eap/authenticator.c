#include "eap/authenticator.h"

#include <string.h>

static enum eap_auth_step
ask(struct eap_auth *auth, enum eap_type type, const char *text)
{
	auth->awaited = type;
	eap_begin(&auth->out, EAP_REQUEST, ++auth->id, (uint8_t)type);
	if (type == EAP_MD5)
		eap_append_md5(&auth->out, auth->challenge.random,
		    EAP_CHALLENGE_BYTES, text);
	else
		eap_append_text(&auth->out, text);
	return EAP_AUTH_ASK;
}

static enum eap_auth_step
hand_over(struct eap_auth *auth, enum eap_auth_step step)
{
	auth->awaited = EAP_NO_TYPE; /* one verdict for one challenge */
	return step;
}

static enum eap_auth_step
discard(struct eap_auth *auth, const char *reason)
{
	auth->reason = reason;
	return EAP_AUTH_DISCARD;
}

static enum eap_auth_step
begin_try(struct eap_auth *auth, const char *prompt)
{
	auth->tries_left--;
	return auth->is_presumed ? EAP_AUTH_LOOK_UP
				 : ask(auth, EAP_IDENTITY, prompt);
}

enum eap_auth_step
eap_auth_start(struct eap_auth *auth, uint8_t random_id, unsigned tries,
    const char *presumed)
{
	memset(auth, 0, offsetof(struct eap_auth, out));
	auth->id = random_id;
	auth->tries_left = tries;
	auth->is_presumed = presumed != NULL;
	if (presumed != NULL)
		memcpy(auth->identity, presumed,
		    strnlen(presumed, USER_NAME_MAX));
	return begin_try(auth, "Name");
}

enum eap_auth_step
eap_auth_challenge(struct eap_auth *auth, const struct eap_challenge *challenge)
{
	auth->challenge = *challenge;
	if (challenge->notice != NULL)
		return ask(auth, EAP_NOTIFICATION, challenge->notice);
	return ask(auth, challenge->type, challenge->text);
}

const char *
eap_response_problem(const struct eap_packet *packet, uint8_t id)
{
	if (eap_code(packet) != EAP_RESPONSE)
		return "not-a-response";
	if (eap_id(packet) != id)
		return "wrong-id";
	return eap_type(packet) == EAP_NO_TYPE ? "malformed" : NULL;
}

/* The Name is ignored: only the Identity says whose secret to use. */
static enum eap_auth_step
take_md5(struct eap_auth *auth, const struct eap_packet *packet)
{
	struct bytes value;

	if (!eap_md5_value(packet, &value) || value.length != MD5_BYTES)
		return discard(auth, "malformed");
	memcpy(auth->answer, value.data, value.length);
	return hand_over(auth, EAP_AUTH_CHECK);
}

enum eap_auth_step
eap_auth_receive(struct eap_auth *auth, const struct eap_packet *packet)
{
	const char *problem = eap_response_problem(packet, auth->id);
	const uint8_t type = eap_type(packet);

	if (problem != NULL)
		return discard(auth, problem);
	/* A user has one method, so there is nothing else to offer. */
	if (type == EAP_NAK && auth->awaited >= EAP_MD5)
		return eap_auth_fail(auth, "nak");
	if (type != auth->awaited)
		return discard(auth, "wrong-type");
	switch (type) {
	case EAP_IDENTITY:
		eap_text(packet, auth->identity, sizeof auth->identity);
		return hand_over(auth, EAP_AUTH_LOOK_UP);
	case EAP_NOTIFICATION:
		return ask(auth, auth->challenge.type, auth->challenge.text);
	case EAP_MD5:
		return take_md5(auth, packet);
	default:
		eap_text(packet, auth->answer, sizeof auth->answer);
		return hand_over(auth, EAP_AUTH_CHECK);
	}
}

enum eap_auth_step
eap_auth_verdict(struct eap_auth *auth, bool accepted)
{
	explicit_bzero(auth->answer, sizeof auth->answer);
	if (accepted) {
		eap_begin(&auth->out, EAP_SUCCESS, auth->id, EAP_NO_TYPE);
		return EAP_AUTH_SUCCESS;
	}
	if (auth->tries_left == 0)
		return eap_auth_fail(auth, "refused");
	return begin_try(auth, "Login incorrect. Name");
}

enum eap_auth_step
eap_auth_fail(struct eap_auth *auth, const char *reason)
{
	auth->reason = reason;
	eap_begin(&auth->out, EAP_FAILURE, auth->id, EAP_NO_TYPE);
	return hand_over(auth, EAP_AUTH_FAILURE);
}
