/* The one option of IPCP that a link needs: IP-Address (RFC 1332, 3.3). */
#ifndef PPP_IPCP_H
#define PPP_IPCP_H

#include "ppp/automaton.h"

/* In host order. 0 is not known. */
struct ipcp_addresses {
	uint32_t local, remote;
};

struct ipcp {
	struct ipcp_addresses fixed; /* the peer chooses only those left 0 */
	struct ipcp_addresses agreed;
	bool asking; /* the peer has not rejected the option */
	bool raised; /* either end has brought up the peer's address */
};

extern const struct negotiator ipcp_negotiator;

/* Can an interface have this address? */
bool ipcp_is_host_address(uint32_t);

enum { ADDRESS_TEXT_BYTES = sizeof "255.255.255.255" };

/* Writes an address, or "" for one not known, and returns out. */
char *ipcp_format(char out[ADDRESS_TEXT_BYTES], uint32_t);

#endif
