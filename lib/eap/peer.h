/*
 * The peer's side, without I/O. It answers one Type of Request, so that a
 * secret cannot be drawn out by a weaker one.
 */
#ifndef EAP_PEER_H
#define EAP_PEER_H

#include "eap/packet.h"

enum {
	EAP_PEER_REQUESTS_MAX = 100, /* pppd may send one 30 times */
	EAP_PEER_NAKS_MAX = 5        /* pppd asks again for ever */
};

enum eap_peer_step {
	EAP_PEER_DISCARD, /* for `reason` */
	EAP_PEER_SEND,    /* `response` */
	EAP_PEER_NOTICE,  /* send `response`, and show the text of `request` */
	EAP_PEER_ANSWER,  /* call eap_peer_answer, or _refuse, for `request` */
	EAP_PEER_SUCCESS,
	EAP_PEER_FAILURE /* for `reason` */
};

struct eap_peer {
	const char *name;
	enum eap_type type;
	bool owes_answer;
	bool has_answered; /* a method, since its identity was last asked */
	unsigned requests, naks;
	const char *reason;
	struct eap_packet request, response;
};

void eap_peer_start(struct eap_peer *, const char *name, enum eap_type);

enum eap_peer_step eap_peer_receive(struct eap_peer *,
    const struct eap_packet *);

/* `text` is the secret for EAP_MD5; for another Type it is sent as it is. */
enum eap_peer_step eap_peer_answer(struct eap_peer *, const char *text);

/* Declines a challenge of the right Type, with a Nak that offers nothing. */
enum eap_peer_step eap_peer_refuse(struct eap_peer *);

#endif
