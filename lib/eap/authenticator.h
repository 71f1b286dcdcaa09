/*
 * The authenticator's side, without I/O. Each call returns what the caller is
 * to do next.
 */
#ifndef EAP_AUTHENTICATOR_H
#define EAP_AUTHENTICATOR_H

#include "auth/user.h"
#include "eap/packet.h"

enum { EAP_CHALLENGE_BYTES = 16 };

enum eap_auth_step {
	EAP_AUTH_ASK,     /* send `out`, and pass on what comes back */
	EAP_AUTH_DISCARD, /* for `reason`; go on waiting */
	EAP_AUTH_LOOK_UP, /* find `identity`; call eap_auth_challenge */
	EAP_AUTH_CHECK,   /* judge `answer`; call eap_auth_verdict */
	EAP_AUTH_SUCCESS, /* send `out`, and end */
	EAP_AUTH_FAILURE  /* the same; `reason` says why */
};

struct eap_challenge {
	enum eap_type type;
	const char *text;   /* the prompt; for EAP_MD5, our name */
	const char *notice; /* a Notification to send first, or NULL */
	uint8_t random[EAP_CHALLENGE_BYTES]; /* for EAP_MD5 */
};

struct eap_auth {
	unsigned tries_left;
	bool is_presumed;
	enum eap_type awaited; /* EAP_NO_TYPE unless a Request is outstanding */
	uint8_t id;            /* of the last Request */
	struct eap_challenge challenge;
	const char *reason;
	char identity[USER_NAME_MAX + 1];
	char answer[USER_SECRET_MAX + 1]; /* text, or an MD5 Value */
	struct eap_packet out;
};

/* `presumed` is an identity that need not be asked for, or NULL. */
enum eap_auth_step eap_auth_start(struct eap_auth *, uint8_t random_id,
    unsigned tries, const char *presumed);

enum eap_auth_step eap_auth_receive(struct eap_auth *,
    const struct eap_packet *);

/* The challenge's strings must last until the verdict. */
enum eap_auth_step eap_auth_challenge(struct eap_auth *,
    const struct eap_challenge *);

enum eap_auth_step eap_auth_verdict(struct eap_auth *, bool accepted);

/* Ends it in Failure, whatever tries are left. */
enum eap_auth_step eap_auth_fail(struct eap_auth *, const char *reason);

/* NULL if it answers a Request with that id; else why it is to be discarded. */
const char *eap_response_problem(const struct eap_packet *, uint8_t id);

#endif
