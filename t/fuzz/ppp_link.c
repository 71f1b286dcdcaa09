/*
 * A whole link. The input is a byte of configuration, and then steps: a byte
 * for the kind, a byte for the length, and the data.
 */
#include <string.h>

#include "fuzz.h"
#include "ppp/link.h"

enum step {
	STEP_FRAME,
	STEP_PACKET, /* as a frame, but with a protocol and a right length */
	STEP_LONG_PACKET,
	STEP_ANSWER, /* our last request, with the code that the data gives */
	STEP_OUTPUT,
	STEP_VERDICT,
	STEP_WAIT,
	STEP_ADMINISTER,
	STEPS
};

static struct link link;
static bool accepted; /* by the authenticator, since LCP last opened */
static uint8_t request[PPP_HEADER_MAX + PPP_DEFAULT_MRU];
static size_t request_length, request_header;

static void
on_send(uint32_t accm, const uint8_t *frame, size_t length)
{
	struct ppp_packet packet;
	uint16_t protocol;
	const size_t header = ppp_frame_parse(frame, length, &protocol);

	REQUIRE(header > 0);
	REQUIRE(ppp_packet_parse(&packet, frame + header, length - header));
	REQUIRE(header + PPP_PACKET_HEADER + packet.length == length);
	REQUIRE(protocol >= PPP_LCP || accepted || !link.config.lcp.eap);
	REQUIRE(protocol != PPP_LCP || accm == LCP_DEFAULT_ACCM);
	if (protocol == PPP_EAP || packet.code > CONFIGURE_REJECT)
		return;
	REQUIRE(ppp_options_valid(&packet));
	if (packet.code == CONFIGURE_REQUEST) {
		memcpy(request, frame, length);
		request_length = length;
		request_header = header;
	}
}

static void
on_phase(enum phase before)
{
	REQUIRE(before != PHASE_TERMINATE || link.phase == PHASE_DEAD);
	if (link.phase != PHASE_NETWORK)
		accepted = false;
}

static void
on_network(enum network network)
{
	REQUIRE(!link.carrying[network] || accepted || !link.config.lcp.eap);
	REQUIRE(!link.carrying[network] || link_mtu(&link, network) >= 68);
}

static void
on_start(enum role role)
{
	REQUIRE(role == ROLE_PEER ? link.config.can_authenticate
				  : link.config.lcp.eap);
}

static void
on_input(enum role role, const uint8_t *bytes, size_t length)
{
	REQUIRE(link.commands[role].running && length <= LINK_EAP_MAX);
	REQUIRE(ppp_number(bytes + 2, 2) == length);
}

static void
on_warning(const char *protocol, const char *text)
{
	REQUIRE(*protocol != '\0' && *text != '\0');
}

static void
start(uint8_t choices)
{
	static const struct link_host host = {on_send, on_phase, on_network,
	    on_start, on_input, on_warning};
	struct link_config config = {
	    .lcp = {1600, 0, 0x11111111, choices & 1, true, true},
	    .can_authenticate = choices & 2,
	    .restart = 3 * SECOND,
	    .authentication_limit = 60 * SECOND,
	    .echo_interval = 10 * SECOND,
	    .max_configure = 10,
	    .max_echoes = 4,
	    .wanted = {true, choices & 4},
	    .bcp = {.tagged = true,
		.indicator = true,
		.bpdus = (choices >> 6) % 3,
		.address_use = choices & 8 ? ADDRESS_ASK : ADDRESS_ANNOUNCE},
	    .settings = link_settings_default(),
	    .addresses.remote = choices & 8 ? 0 : 0x0a000002,
	};

	config.settings.ring_id = choices & 16;
	config.settings.line_id = config.settings.lan_id = choices & 32;
	link_start(&link, &config, &host, 0);
}

/* On the heap and exact, so that a read past the end is caught. */
static void
receive_packet(const uint8_t *data, size_t size, size_t repeats)
{
	static const uint16_t protocols[] = {PPP_LCP, PPP_BCP, PPP_IPCP,
	    PPP_EAP};

	if (size < 3)
		return;
	const size_t body = size - 3, length = 6 + body * repeats;
	uint8_t *frame = malloc(length);
	REQUIRE(frame != NULL);
	ppp_put_number(frame, protocols[data[0] % COUNT_OF(protocols)], 2);
	memcpy(frame + 2, data + 1, 2);
	ppp_put_number(frame + 4, (uint32_t)length - 2, 2);
	for (size_t i = 0; i < repeats; i++)
		memcpy(frame + 6 + i * body, data + 3, body);
	link_receive(&link, frame, length);
	free(frame);
}

static void
answer(uint8_t code)
{
	uint8_t frame[sizeof request];

	memcpy(frame, request, request_length);
	frame[request_header] = code;
	link_receive(&link, frame, request_length);
}

static void
give_verdict(enum role role, bool succeeded)
{
	if (role == ROLE_AUTHENTICATOR && link.commands[role].running)
		accepted = succeeded;
	link_command_ended(&link, role, succeeded);
}

static void
take_step(enum step step, const uint8_t *data, size_t size)
{
	if (step == STEP_FRAME)
		link_receive(&link, data, size);
	else if (step == STEP_PACKET || step == STEP_LONG_PACKET)
		receive_packet(data, size, step == STEP_PACKET ? 1 : 40);
	else if (step == STEP_ANSWER)
		answer(data[0]);
	else if (step == STEP_OUTPUT)
		link_command_output(&link, data[0] & 1, data + 1, size - 1);
	else if (step == STEP_VERDICT)
		give_verdict(data[0] & 1, data[0] & 2);
	else if (step == STEP_WAIT)
		link_tick(&link, link.owner.now + data[0] * 100);
	else if (data[0] == 0xff)
		link_close(&link, END_STOPPED);
	else
		link_set_bridging(&link, data[0] & 1);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size == 0)
		return 0;
	start(data[0]);
	for (size_t at = 1; size - at > 2 && data[at + 1] <= size - at - 2;
	     at += 2 + data[at + 1]) {
		if (data[at + 1] > 0)
			take_step(data[at] % STEPS, data + at + 2,
			    data[at + 1]);
		/* A link that is not at rest always has a timer running. */
		REQUIRE(link.phase == PHASE_DEAD ||
		    link.phase == PHASE_NETWORK ||
		    link_deadline(&link) != NEVER);
	}
	return 0;
}
