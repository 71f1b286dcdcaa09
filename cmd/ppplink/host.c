#include "host.h"

#include <errno.h>
#include <string.h>

#include "base/log.h"
#include "base/program.h"
#include "management.h"
#include "message.h"
#include "ppp/status.h"

enum { SHELL_CANNOT_RUN = 126, SHELL_NOT_FOUND = 127 };

static const char *const role_names[ROLES] =
    {[ROLE_AUTHENTICATOR] = "authenticator", [ROLE_PEER] = "peer"};

static const char *const cause_names[] = {
    [CAUSE_LOWER_DOWN] = "lcp-down",
    [CAUSE_CLOSED] = "closed-here",
    [CAUSE_TERMINATED] = "closed-there",
    [CAUSE_RENEGOTIATED] = "renegotiating",
    [CAUSE_NO_ANSWER] = "no-answer",
    [CAUSE_NO_AGREEMENT] = "no-agreement",
    [CAUSE_REJECTED] = "rejected",
};

static struct traffic *traffic;
static struct link *link;
static int keeper;
static unsigned runs[ROLES];
static int command_status; /* of the one whose failure ended the link */

static void
tell_keeper(const struct message *message)
{
	if (!message_send(keeper, message))
		die_system("cannot reach the process that runs commands");
}

static void
send_frame(uint32_t accm, const uint8_t *frame, size_t length)
{
	line_send(traffic->line, accm, frame, length);
}

static void
start_command(enum role role)
{
	tell_keeper(&(struct message){.kind = MESSAGE_START,
	    .subject = role,
	    .run = ++runs[role]});
}

static void
to_command(enum role role, const uint8_t *packet, size_t length)
{
	struct message message = {.kind = MESSAGE_INPUT,
	    .subject = role,
	    .length = length};

	memcpy(message.bytes, packet, length);
	tell_keeper(&message);
}

static void
announce(unsigned subject, bool up, struct facts facts)
{
	facts.bytes_in = traffic->line->bytes_in;
	facts.bytes_out = traffic->line->bytes_out;
	tell_keeper(&(struct message){.kind = up ? MESSAGE_UP : MESSAGE_DOWN,
	    .subject = subject,
	    .facts = facts});
}

static bool
is_open(enum phase phase)
{
	return phase == PHASE_AUTHENTICATE || phase == PHASE_NETWORK;
}

static void
phase_changed(enum phase before)
{
	const bool *wanted = link->config.wanted;
	const bool up = link->phase == PHASE_NETWORK;

	if (!is_open(before) && is_open(link->phase))
		log_event("lcp-up mru=%u remote-mru=%u", link->lcp.ours.mru,
		    link->lcp.theirs.mru);
	if (is_open(before) && !is_open(link->phase)) {
		log_event("lcp-down reason=%s",
		    link->control.cause == CAUSE_LOWER_DOWN
			? "line"
			: cause_names[link->control.cause]);
		tell_keeper(&(struct message){.kind = MESSAGE_STOP});
		management_set_identity("");
	}
	if (before == PHASE_NETWORK)
		line_discard(traffic->line);
	if ((up || before == PHASE_NETWORK) && !wanted[NETWORK_BRIDGE] &&
	    !wanted[NETWORK_IP])
		announce(BARE_LINK, up,
		    (struct facts){.mtu = link->lcp.theirs.mru});
}

static struct facts
bridge_up(const char *device)
{
	struct facts facts = {.mtu = (uint32_t)link_mtu(link, NETWORK_BRIDGE)};
	const uint8_t *assigned = bcp_assigned_address(&link->bcp);

	memcpy(facts.remote_mac, link->terms.peer_address,
	    sizeof facts.remote_mac);
	if (assigned != NULL)
		memcpy(facts.assigned_mac, assigned, sizeof facts.assigned_mac);
	log_event("bcp-up interface=%s mtu=%u", device, facts.mtu);
	return facts;
}

static struct facts
ip_up(const char *device)
{
	const struct facts facts = {.mtu = (uint32_t)link_mtu(link, NETWORK_IP),
	    .addresses = link->ipcp.agreed};
	char local[ADDRESS_TEXT_BYTES], remote[ADDRESS_TEXT_BYTES];

	log_event("ipcp-up interface=%s mtu=%u local=%s remote=%s", device,
	    facts.mtu, ipcp_format(local, facts.addresses.local),
	    ipcp_format(remote, facts.addresses.remote));
	return facts;
}

static void
network_changed(enum network network)
{
	const struct tap *device = &traffic->devices[network];
	const bool up = link->carrying[network];
	const bool bridge = network == NETWORK_BRIDGE;
	struct facts facts = {0};

	if (device->fd != -1 && !tap_set_carrier(device, up))
		log_event("no-carrier-control interface=%s reason=%s",
		    device->name, strerror(errno));
	if (up)
		facts = bridge ? bridge_up(device->name) : ip_up(device->name);
	else
		log_event("%s interface=%s reason=%s",
		    bridge ? "bcp-down" : "ipcp-down", device->name,
		    cause_names[link->networks[network].cause]);
	announce(network, up, facts);
}

static void
warn(const char *protocol, const char *text)
{
	log_event("warning protocol=%s reason=%s", protocol, text);
}

void
host_start(const struct options *options, struct traffic *given, int socket)
{
	static const struct link_host host = {send_frame, phase_changed,
	    network_changed, start_command, to_command, warn};

	traffic = given;
	link = traffic->link;
	keeper = socket;
	link_start(link, &options->link, &host, clock_now());
}

static void
command_ended(enum role role, const struct message *message)
{
	char identity[LINK_IDENTITY_BYTES] = "";

	if (message->status != EXIT_DONE) {
		log_event("authentication-failed role=%s status=%d",
		    role_names[role], message->status);
		if (link->phase == PHASE_AUTHENTICATE)
			command_status = message->status;
	} else if (role == ROLE_PEER) {
		log_event("authenticated role=peer");
	} else {
		memcpy(identity, message->bytes, message->length);
		management_set_identity(identity);
		log_event("authenticated role=authenticator identity=%s",
		    identity);
	}
	link_command_ended(link, role, message->status == EXIT_DONE);
}

void
host_hear_keeper(void)
{
	struct message message;

	if (!message_receive(keeper, &message))
		die(EXIT_SYSTEM, "the process that runs commands has gone");
	const enum role role = message.subject;
	if (message.run != runs[role] || !link->commands[role].running)
		return;
	if (message.kind == MESSAGE_OUTPUT)
		link_command_output(link, role, message.bytes, message.length);
	else
		command_ended(role, &message);
}

static enum exit_status
status_of_end(void)
{
	if (command_status == EXIT_USAGE ||
	    command_status == SHELL_CANNOT_RUN ||
	    command_status == SHELL_NOT_FOUND)
		return EXIT_USAGE;
	if (command_status == EXIT_SYSTEM)
		return EXIT_SYSTEM;
	if (link->end == END_STOPPED || link->end == END_TERMINATED)
		return EXIT_DONE;
	return link->end >= END_THEY_REFUSED ? EXIT_NO : EXIT_SYSTEM;
}

enum exit_status
host_finish(void)
{
	const struct line *line = traffic->line;

	if (link->farewell[0] != '\0')
		log_event("farewell text=%s", link->farewell);
	log_event("ended reason=%s bytes-in=%llu bytes-out=%llu bad-fcs=%llu "
		  "malformed=%llu discarded=%llu",
	    link_end_text(link->end), (unsigned long long)line->bytes_in,
	    (unsigned long long)line->bytes_out,
	    (unsigned long long)line->decoder.errors.bad_fcs,
	    (unsigned long long)line->decoder.errors.malformed,
	    (unsigned long long)link->discards);
	return status_of_end();
}
