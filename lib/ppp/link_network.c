/* The Network-Layer Protocol phase. */
#include "ppp/link_private.h"

#include <string.h>

enum {
	ETHERNET_MTU = 1500,
	/* BCP's flags and type, a LAN ID, Ethernet's header and a VLAN tag. */
	BRIDGING_OVERHEAD = 2 + 4 + 14 + 4
};

void
link_networks_start(struct link *link)
{
	const struct link_config *config = &link->config;

	link->bcp.config = config->bcp;
	link->bcp.settings = config->settings;
	link->ipcp.fixed = config->addresses;
	automaton_start(&link->networks[NETWORK_BRIDGE], &bcp_negotiator,
	    &link->bcp, &link->owner);
	automaton_start(&link->networks[NETWORK_IP], &ipcp_negotiator,
	    &link->ipcp, &link->owner);
	link_set_bridging(link, config->settings.open);
	if (config->wanted[NETWORK_IP])
		automaton_open(&link->networks[NETWORK_IP]);
}

void
link_set_bridging(struct link *link, bool open)
{
	struct automaton *bcp = &link->networks[NETWORK_BRIDGE];

	if (open && link->config.wanted[NETWORK_BRIDGE])
		automaton_open(bcp);
	else
		automaton_event(bcp, EVENT_CLOSE);
}

static bool
receive_control(struct link *link, enum network network, const uint8_t *bytes,
    size_t length)
{
	struct ppp_packet packet;
	const bool taken = ppp_packet_parse(&packet, bytes, length) &&
	    automaton_receive(&link->networks[network], &packet);
	const char *warning = link->bcp.warning;

	/* Its timer may be due at once, ahead of the packet behind this one. */
	automaton_tick(&link->networks[network]);
	if (warning != NULL && warning != link->last_warning)
		link->host->warn(bcp_negotiator.name, warning);
	link->last_warning = warning;
	return taken;
}

void
link_networks_up(struct link *link)
{
	link_enter(link, PHASE_NETWORK);
	for (enum network network = 0; network < NETWORKS; network++) {
		struct link_early_request *early = &link->early[network];

		automaton_event(&link->networks[network], EVENT_UP);
		receive_control(link, network, early->bytes, early->length);
		early->length = 0;
	}
}

void
link_networks_down(struct link *link)
{
	for (enum network network = 0; network < NETWORKS; network++) {
		automaton_event(&link->networks[network], EVENT_DOWN);
		link->early[network].length = 0;
	}
}

/* The peer's MRU, unless the operator knows that it takes more. */
static size_t
send_max(const struct link *link, size_t overhead)
{
	const size_t mtu = link->config.mtu, mru = link->lcp.theirs.mru;

	if (mtu != 0 && mtu + overhead > mru)
		return mtu + overhead;
	return mru < BRIDGED_PACKET_MAX ? mru : BRIDGED_PACKET_MAX;
}

size_t
link_ip_max(const struct link *link)
{
	return send_max(link, 0);
}

size_t
link_mtu(const struct link *link, enum network network)
{
	if (link->config.mtu != 0)
		return link->config.mtu;
	const size_t most = network == NETWORK_BRIDGE
	    ? bridged_mtu(&link->terms)
	    : link->lcp.theirs.mru;
	return most < ETHERNET_MTU ? most : ETHERNET_MTU;
}

static void
set_carrying(struct link *link, enum network network, bool carrying)
{
	if (link->carrying[network] == carrying)
		return;
	link->carrying[network] = carrying;
	link->has_carried = true;
	if (carrying)
		link->opened_at[network] = link->owner.now;
	link->host->network_changed(network);
}

/* A bridge cannot fragment, and tells no host that it lost a long frame. */
static void
open_bridge(struct link *link)
{
	link->terms = bcp_terms(&link->bcp);
	link->terms.send_max = send_max(link, BRIDGING_OVERHEAD);
	if (link->config.mtu == 0 && bridged_mtu(&link->terms) < ETHERNET_MTU)
		link->host->warn(bcp_negotiator.name,
		    "the far end's MRU is too small for full frames");
	set_carrying(link, NETWORK_BRIDGE, true);
}

static void
warn_of_giving_up(const struct link *link, const struct automaton *automaton)
{
	const char *name = automaton->negotiator->name;

	if (automaton->cause == CAUSE_NO_ANSWER)
		link->host->warn(name, "the far end does not open it");
	else if (automaton->cause == CAUSE_NO_AGREEMENT)
		link->host->warn(name, "the two ends cannot agree");
	else if (automaton->cause == CAUSE_REJECTED)
		link->host->warn(name, "the far end does not speak it");
}

void
link_network_changed(struct link *link, struct automaton *automaton,
    enum layer_change change)
{
	const enum network network = (enum network)(automaton - link->networks);

	if (change == LAYER_FINISHED) {
		if (automaton->state == STOPPED)
			warn_of_giving_up(link, automaton);
	} else if (change == LAYER_DOWN) {
		set_carrying(link, network, false);
	} else if (network == NETWORK_BRIDGE) {
		open_bridge(link);
	} else if (link->ipcp.agreed.local != 0) {
		set_carrying(link, network, true);
	} else {
		link->host->warn(automaton->negotiator->name,
		    "we have no address, and the far end gave none");
		automaton_event(automaton, EVENT_CLOSE);
	}
}

/* The network that a protocol serves, or NETWORKS if it is not one of ours. */
static enum network
network_of(const struct link *link, uint16_t protocol)
{
	enum network network;

	if (protocol == PPP_BCP || protocol == PPP_BRIDGED ||
	    protocol == PPP_BPDU)
		network = NETWORK_BRIDGE;
	else if (protocol == PPP_IPCP || protocol == PPP_IP)
		network = NETWORK_IP;
	else
		return NETWORKS;
	return link->config.wanted[network] ? network : NETWORKS;
}

void
link_network_rejected(struct link *link, uint16_t protocol)
{
	const enum network network = network_of(link, protocol);

	if (protocol == PPP_BPDU)
		link->terms.old_bpdus = false;
	else if (network != NETWORKS)
		automaton_event(&link->networks[network], EVENT_FATAL_REJECT);
}

static void
reject_protocol(struct link *link, uint16_t protocol, const uint8_t *bytes,
    size_t length)
{
	uint8_t data[PPP_DATA_MAX];
	const size_t most = sizeof data - sizeof protocol;
	const size_t quoted = length < most ? length : most;

	ppp_put_number(data, protocol, sizeof protocol);
	memcpy(data + sizeof protocol, bytes, quoted);
	automaton_send(&link->control, PROTOCOL_REJECT, data,
	    sizeof protocol + quoted);
}

/*
 * An authenticator's first request follows right behind its Success, while our
 * command is still exiting. To drop it would cost each login a restart time.
 */
static bool
keep_early_request(struct link *link, enum network network,
    const uint8_t *bytes, size_t length)
{
	struct link_early_request *early = &link->early[network];

	if (link->commands[ROLE_AUTHENTICATOR].running || length == 0 ||
	    bytes[0] != CONFIGURE_REQUEST || length > sizeof early->bytes)
		return false;
	memcpy(early->bytes, bytes, length);
	early->length = length;
	return true;
}

bool
link_network_receive(struct link *link, uint16_t protocol, const uint8_t *bytes,
    size_t length)
{
	const enum network network = network_of(link, protocol);

	if (network == NETWORKS) {
		if (link->phase == PHASE_NETWORK)
			reject_protocol(link, protocol, bytes, length);
		return link->phase == PHASE_NETWORK;
	}
	if (protocol != link->networks[network].negotiator->protocol)
		return false;
	if (link->phase != PHASE_NETWORK)
		return keep_early_request(link, network, bytes, length);
	return receive_control(link, network, bytes, length);
}
