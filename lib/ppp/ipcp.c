#include "ppp/ipcp.h"

#include <skalibs/fmtscan.h>

enum { IPCP_ADDRESS = 3, ADDRESS_BYTES = 4 };
enum { LOOPBACK_NETWORK = 127, FIRST_MULTICAST_NETWORK = 224 };

bool
ipcp_is_host_address(uint32_t address)
{
	const uint32_t network = address >> 24;

	return network != 0 && network != LOOPBACK_NETWORK &&
	    network < FIRST_MULTICAST_NETWORK;
}

char *
ipcp_format(char out[ADDRESS_TEXT_BYTES], uint32_t address)
{
	out[address == 0 ? 0 : ip4_fmtu32(out, address)] = '\0';
	return out;
}

static bool
is_address(const struct ppp_option *option)
{
	return option->type == IPCP_ADDRESS && option->length == ADDRESS_BYTES;
}

static void
begin(void *self)
{
	struct ipcp *ipcp = self;

	ipcp->agreed = ipcp->fixed;
	ipcp->asking = true;
	ipcp->raised = false;
}

static void
request(const void *self, struct ppp_options *out)
{
	const struct ipcp *ipcp = self;

	if (ipcp->asking)
		ppp_add_number(out, IPCP_ADDRESS, ipcp->agreed.local,
		    ADDRESS_BYTES);
}

static void
naked(void *self, const struct ppp_option *option)
{
	struct ipcp *ipcp = self;
	const uint32_t address = ppp_number(option->value, option->length);

	if (is_address(option) && ipcp->fixed.local == 0 &&
	    ipcp_is_host_address(address))
		ipcp->agreed.local = address;
}

static void
rejected(void *self, const struct ppp_option *option)
{
	(void)option; /* we ask for only one */
	((struct ipcp *)self)->asking = false;
}

static void
consider(void *self, const struct ppp_packet *packet)
{
	struct ipcp *ipcp = self;

	(void)packet;
	ipcp->agreed.remote = ipcp->fixed.remote;
}

static enum verdict
judge(void *self, const struct ppp_option *option, struct ppp_options *nak)
{
	struct ipcp *ipcp = self;
	const uint32_t address = ppp_number(option->value, option->length);

	if (!is_address(option))
		return VERDICT_REJECT;
	ipcp->raised = true;
	if (ipcp->fixed.remote != 0 && address != ipcp->fixed.remote) {
		ppp_add_number(nak, IPCP_ADDRESS, ipcp->fixed.remote,
		    ADDRESS_BYTES);
		/* After a Reject it would go on with the wrong address. */
		return VERDICT_INSIST;
	}
	if (!ipcp_is_host_address(address) || address == ipcp->agreed.local)
		return VERDICT_REJECT;
	ipcp->agreed.remote = address;
	return VERDICT_ACK;
}

/* A peer that does not ask is offered its address, once (RFC 1332, 3.3). */
static void
prompt(void *self, struct ppp_options *nak)
{
	struct ipcp *ipcp = self;

	if (!ipcp->raised && ipcp->fixed.remote != 0)
		ppp_add_number(nak, IPCP_ADDRESS, ipcp->fixed.remote,
		    ADDRESS_BYTES);
	ipcp->raised = true;
}

const struct negotiator ipcp_negotiator = {PPP_IPCP, "ipcp", begin, request,
    naked, rejected, consider, judge, prompt};
