/* The options of the Link Control Protocol (RFC 1661, 6; RFC 1662, 7). */
#ifndef PPP_LCP_H
#define PPP_LCP_H

#include "ppp/automaton.h"

enum { LCP_MRU_MIN = 128 }; /* room for an EAP challenge, or an IP header */

#define LCP_DEFAULT_ACCM UINT32_MAX

/* What one end asks for. */
struct lcp_options {
	uint16_t mru;
	uint32_t accm;
	uint32_t magic; /* 0 for none */
	bool eap;       /* the other end must authenticate itself */
	bool pfc, acfc;
};

struct lcp {
	struct lcp_options wanted; /* its magic number is the first to try */
	bool can_authenticate;     /* we have a way to answer EAP */
	struct lcp_options ours, theirs;
	uint32_t magic_seed;
	bool declined; /* to authenticate ourselves as the peer asked */
};

extern const struct negotiator lcp_negotiator;

/* Does this Configure-Request carry our own magic number? */
bool lcp_is_our_request(const struct lcp *, const struct ppp_packet *);

#endif
