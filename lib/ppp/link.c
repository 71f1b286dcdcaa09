/* The Establish and Terminate phases, and the rest of what LCP does. */
#include "ppp/link_private.h"

#include <string.h>

enum {
	MAGIC_BYTES = 4,
	/* Short of Max-Failure, at which we would reject our own number. */
	COLLISIONS_NAKED = 3,
	/* The rest come a restart time apart: a tty echoes until it is raw. */
	COLLISIONS_MAX = 6
};

static const struct ppp_framing default_framing = {.accm = LCP_DEFAULT_ACCM};

static const char *const end_texts[LINK_ENDS] = {
    [END_NONE] = "",
    [END_STOPPED] = "stopped by a signal",
    [END_TERMINATED] = "the far end closed the link",
    [END_HANGUP] = "the line hung up",
    [END_NO_ANSWER] = "no answer to LCP",
    [END_NO_AGREEMENT] = "no agreement on LCP",
    [END_NO_ECHO] = "no answer to echo requests",
    [END_LOOPED] = "the line is looped back",
    [END_NO_DEVICE] = "the network device was removed",
    [END_THEY_REFUSED] = "the far end will not authenticate itself by EAP",
    [END_THEY_FAILED] = "the far end failed authentication",
    [END_WE_REFUSED] = "the far end wants authentication that we cannot give",
    [END_WE_FAILED] = "our own authentication failed",
    [END_UNAUTHENTICATED] = "the far end left before authentication succeeded",
    [END_TOO_SLOW] = "authentication took too long",
    [END_TOO_OFTEN] = "authentication was restarted too often",
};

const char *
link_end_text(enum link_end end)
{
	return end_texts[end];
}

static void
set_end(struct link *link, enum link_end end)
{
	if (link->end == END_NONE)
		link->end = end;
}

void
link_enter(struct link *link, enum phase phase)
{
	const enum phase before = link->phase;

	link->phase = phase;
	if (phase != before)
		link->host->phase_changed(before);
}

/* These quote the peer, and are cut to what it can take (RFC 1661, 5.6). */
static bool
is_quotation(enum ppp_protocol protocol, uint8_t code)
{
	return protocol != PPP_EAP &&
	    (code == CODE_REJECT || code == PROTOCOL_REJECT ||
		code == ECHO_REPLY);
}

static size_t
quotation_max(const struct link *link)
{
	const size_t mru = link->lcp.theirs.mru;

	return link->control.state == OPENED && mru < PPP_DEFAULT_MRU
	    ? mru - PPP_PACKET_HEADER
	    : PPP_DATA_MAX;
}

void
link_send(struct link *link, enum ppp_protocol protocol,
    const struct ppp_packet *whole)
{
	uint8_t room[PPP_HEADER_MAX + LINK_EAP_MAX];
	uint8_t *const start = room + PPP_HEADER_MAX;
	struct ppp_framing framing = link->framing;
	struct ppp_packet packet = *whole;

	if (is_quotation(protocol, packet.code) &&
	    packet.length > quotation_max(link))
		packet.length = quotation_max(link);
	/* LCP must be understood whatever the peer believes was agreed. */
	if (protocol == PPP_LCP)
		framing = default_framing;
	const uint8_t *end = start + ppp_packet_format(start, &packet);
	const uint8_t *frame =
	    ppp_frame_prepend(start, (uint16_t)protocol, &framing);
	link->host->send(framing.accm, frame, (size_t)(end - frame));
}

static void
send_for_automaton(void *link, enum ppp_protocol protocol,
    const struct ppp_packet *packet)
{
	link_send(link, protocol, packet);
}

static void
schedule_echo(struct link *link)
{
	const millis interval = link->config.echo_interval;

	link->next_echo = interval == 0 ? NEVER : link->owner.now + interval;
}

static void
send_echo(struct link *link)
{
	uint8_t magic[MAGIC_BYTES];

	if (link->echoes++ == link->config.max_echoes) {
		link_close(link, END_NO_ECHO);
		return;
	}
	schedule_echo(link);
	ppp_put_number(magic, link->lcp.ours.magic, sizeof magic);
	automaton_send(&link->control, ECHO_REQUEST, magic, sizeof magic);
}

static void
receive_echo(void *context, const struct ppp_packet *packet)
{
	struct link *link = context;
	const uint32_t magic = link->lcp.ours.magic;
	uint8_t data[PPP_DATA_MAX];
	const size_t length = packet->length < sizeof data ? packet->length
							   : sizeof data;

	if (length < MAGIC_BYTES) {
		link->discards++;
	} else if (magic != 0 &&
	    ppp_number(packet->data, MAGIC_BYTES) == magic) {
		link_abandon(link, END_LOOPED);
	} else if (packet->code == ECHO_REPLY) {
		link->echoes = 0;
	} else if (packet->code == ECHO_REQUEST) {
		memcpy(data, packet->data, length);
		ppp_put_number(data, magic, MAGIC_BYTES);
		link_send(link, PPP_LCP,
		    &(struct ppp_packet){ECHO_REPLY, packet->id, data, length});
	}
}

static void
lcp_up(struct link *link)
{
	const struct lcp_options *theirs = &link->lcp.theirs;

	link->framing =
	    (struct ppp_framing){theirs->accm, theirs->pfc, theirs->acfc};
	link->receive_accm = link->lcp.ours.accm;
	link->echoes = 0;
	schedule_echo(link);
	link_eap_begin(link);
}

static enum link_end
why_terminated(const struct link *link)
{
	if (link->phase == PHASE_AUTHENTICATE)
		return link_eap_why_terminated(link);
	if (link->lcp.declined && !link->has_carried)
		return END_WE_REFUSED;
	return END_TERMINATED;
}

static void
lcp_down(struct link *link)
{
	if (link->control.cause == CAUSE_TERMINATED)
		set_end(link, why_terminated(link));
	link_networks_down(link);
	link_eap_stop(link);
	link->framing = default_framing;
	link->receive_accm = LCP_DEFAULT_ACCM;
	link->next_echo = NEVER;
	link_enter(link,
	    link->control.cause == CAUSE_RENEGOTIATED ? PHASE_ESTABLISH
						      : PHASE_TERMINATE);
}

static void
changed(void *context, struct automaton *automaton, enum layer_change change)
{
	struct link *link = context;

	if (automaton != &link->control) {
		link_network_changed(link, automaton, change);
	} else if (change == LAYER_UP) {
		lcp_up(link);
	} else if (change == LAYER_DOWN) {
		lcp_down(link);
	} else if (automaton->cause == CAUSE_NO_ANSWER) {
		link_abandon(link,
		    link->collisions > 0 ? END_LOOPED : END_NO_ANSWER);
	} else {
		link_abandon(link, END_NO_AGREEMENT);
	}
}

void
link_start(struct link *link, const struct link_config *config,
    const struct link_host *host, millis now)
{
	*link = (struct link){
	    .framing = default_framing,
	    .receive_accm = LCP_DEFAULT_ACCM,
	    .lcp.wanted = config->lcp,
	    .lcp.can_authenticate = config->can_authenticate,
	    .lcp.magic_seed = config->seed,
	    .config = *config,
	    .host = host,
	    .owner = {now, config->restart, config->max_configure, link,
		send_for_automaton, changed, receive_echo},
	    .next_echo = NEVER,
	    .authentication_deadline = NEVER,
	    .next_success = NEVER,
	};
	link_networks_start(link);
	link_enter(link, PHASE_ESTABLISH);
	automaton_start(&link->control, &lcp_negotiator, &link->lcp,
	    &link->owner);
	automaton_open(&link->control);
	automaton_event(&link->control, EVENT_UP);
}

void
link_close(struct link *link, enum link_end end)
{
	if (link->phase == PHASE_DEAD)
		return;
	set_end(link, end);
	link->authentication_deadline = NEVER;
	link->control.farewell = link_end_text(link->end);
	automaton_event(&link->control, EVENT_CLOSE);
	link_enter(link, PHASE_TERMINATE);
}

void
link_abandon(struct link *link, enum link_end end)
{
	set_end(link, end);
	link->authentication_deadline = NEVER;
	automaton_event(&link->control, EVENT_DOWN);
	link_enter(link, PHASE_DEAD);
}

void
link_tick(struct link *link, millis now)
{
	link->owner.now = now;
	automaton_tick(&link->control);
	for (size_t i = 0; i < NETWORKS; i++)
		automaton_tick(&link->networks[i]);
	link_eap_tick(link);
	if (now >= link->next_echo)
		send_echo(link);
}

millis
link_deadline(const struct link *link)
{
	const millis deadlines[] = {link->control.deadline,
	    link->networks[NETWORK_BRIDGE].deadline,
	    link->networks[NETWORK_IP].deadline, link->next_echo,
	    link->authentication_deadline, link->next_success};
	millis first = NEVER;

	for (size_t i = 0; i < COUNT_OF(deadlines); i++)
		if (deadlines[i] < first)
			first = deadlines[i];
	return first;
}

/* Loop detection (RFC 1661, 6.4). True if the request is not worth a Nak. */
static bool
is_looping(struct link *link, const struct ppp_packet *request)
{
	if (!lcp_is_our_request(&link->lcp, request))
		link->collisions = 0;
	else if (++link->collisions >= COLLISIONS_MAX &&
	    link->config.max_configure != 0)
		link_abandon(link, END_LOOPED);
	return link->collisions > COLLISIONS_NAKED;
}

static bool
receive_protocol_reject(struct link *link, const struct ppp_packet *packet)
{
	if (link->control.state != OPENED || packet->length < 2)
		return false;
	const uint16_t protocol = (uint16_t)ppp_number(packet->data, 2);
	if (protocol == PPP_LCP)
		automaton_event(&link->control, EVENT_FATAL_REJECT);
	else if (protocol == PPP_EAP && link->phase == PHASE_AUTHENTICATE)
		link_close(link, END_THEY_REFUSED);
	else
		link_network_rejected(link, protocol);
	return true;
}

static void
keep_farewell(struct link *link, const struct ppp_packet *packet)
{
	const size_t most = sizeof link->farewell - 1;
	const size_t length = packet->length < most ? packet->length : most;

	memcpy(link->farewell, packet->data, length);
	link->farewell[length] = '\0';
}

static bool
receive_lcp(struct link *link, const uint8_t *bytes, size_t length)
{
	struct ppp_packet packet;

	if (!ppp_packet_parse(&packet, bytes, length) ||
	    (packet.code == CONFIGURE_REQUEST && is_looping(link, &packet)))
		return false;
	if (link->phase == PHASE_ESTABLISH && link->config.lcp.eap &&
	    link->config.max_configure != 0)
		link_eap_start_clock(link);
	if (packet.code == PROTOCOL_REJECT)
		return receive_protocol_reject(link, &packet);
	if (packet.code == TERMINATE_REQUEST && link->control.state == OPENED)
		keep_farewell(link, &packet);
	if (packet.code == CODE_REJECT && packet.length > 0 &&
	    packet.data[0] == ECHO_REQUEST)
		link->next_echo = NEVER;
	return automaton_receive(&link->control, &packet);
}

static bool
receive(struct link *link, const uint8_t *frame, size_t length)
{
	uint16_t protocol;
	const size_t header = ppp_frame_parse(frame, length, &protocol);

	if (header == 0)
		return false;
	frame += header;
	length -= header;
	if (protocol == PPP_LCP)
		return receive_lcp(link, frame, length);
	if (link->control.state != OPENED)
		return false;
	if (protocol == PPP_EAP)
		return link_eap_receive(link, frame, length);
	if (protocol < PPP_LCP)
		link_eap_heard_network(link);
	return link_network_receive(link, protocol, frame, length);
}

void
link_receive(struct link *link, const uint8_t *frame, size_t length)
{
	if (!receive(link, frame, length))
		link->discards++;
}
