/*
 * The Authenticate phase. Commands speak EAP; this relays their packets, and
 * believes nothing but their verdicts.
 */
#include "ppp/link_private.h"

#include <string.h>

enum { EAP_REQUEST = 1, EAP_RESPONSE, EAP_SUCCESS, EAP_FAILURE };

enum { SUCCESS_REPEATS = 5 };

static void
start_command(struct link *link, enum role role)
{
	struct link_command *command = &link->commands[role];

	command->running = true;
	command->heard = 0;
	command->asked = command->unanswered = false;
	command->length = 0;
	link->host->start_command(role);
}

static void
finish_phase(struct link *link)
{
	link->authentications = link->conversations = 0;
	link->authentication_deadline = NEVER;
	link_networks_up(link);
}

/* Neither haggling nor renegotiating wins more time. */
void
link_eap_start_clock(struct link *link)
{
	if (link->authentication_deadline == NEVER)
		link->authentication_deadline = link->owner.now +
		    link->config.authentication_limit;
}

void
link_eap_begin(struct link *link)
{
	const bool ours = link->lcp.ours.eap, theirs = link->lcp.theirs.eap;

	if (link->config.lcp.eap && !ours) {
		link_close(link, END_THEY_REFUSED);
	} else if (!ours && !theirs) {
		finish_phase(link);
	} else if (++link->authentications > LINK_AUTHENTICATIONS_MAX ||
	    link->conversations >= LINK_CONVERSATIONS_MAX) {
		link_close(link, END_TOO_OFTEN);
	} else {
		link_eap_start_clock(link);
		link_enter(link, PHASE_AUTHENTICATE);
		if (ours)
			start_command(link, ROLE_AUTHENTICATOR);
		if (theirs)
			start_command(link, ROLE_PEER);
	}
}

void
link_eap_stop(struct link *link)
{
	bool conversed = false;

	for (enum role role = 0; role < ROLES; role++) {
		conversed |= link->commands[role].heard != 0;
		link->commands[role].running = false;
		link->commands[role].heard = 0;
	}
	if (conversed && link->phase == PHASE_AUTHENTICATE)
		link->conversations++;
	link->next_success = NEVER;
}

/* A Terminate-Request can follow a result sooner than our command can exit. */
enum link_end
link_eap_why_terminated(const struct link *link)
{
	const uint8_t result = link->commands[ROLE_PEER].heard;

	if (result == EAP_FAILURE)
		return END_WE_FAILED;
	if (result == EAP_SUCCESS &&
	    !link->commands[ROLE_AUTHENTICATOR].running)
		return END_TERMINATED;
	return END_UNAUTHENTICATED;
}

static void
send_result(struct link *link, uint8_t code)
{
	link_send(link, PPP_EAP,
	    &(struct ppp_packet){.code = code,
		.id = link->commands[ROLE_AUTHENTICATOR].id});
}

/*
 * A peer whose Success was lost takes a network packet in its place. While we
 * send none, either both ends would wait or that peer would give up.
 */
static void
repeat_success(struct link *link)
{
	for (enum network network = 0; network < NETWORKS; network++)
		if (link->networks[network].state >= REQ_SENT)
			link->successes_left = 0;
	link->next_success = NEVER;
	if (link->successes_left == 0)
		return;
	link->successes_left--;
	link->next_success = link->owner.now + link->config.restart;
	send_result(link, EAP_SUCCESS);
}

void
link_eap_tick(struct link *link)
{
	if (link->owner.now >= link->authentication_deadline)
		link_close(link, END_TOO_SLOW);
	if (link->owner.now >= link->next_success)
		repeat_success(link);
}

/* The command decides whether it has answered enough to accept a Success. */
void
link_eap_heard_network(struct link *link)
{
	struct link_command *peer = &link->commands[ROLE_PEER];
	const uint8_t success[] = {EAP_SUCCESS, peer->id, 0, PPP_PACKET_HEADER};

	link->next_success = NEVER;
	if (peer->running && peer->unanswered) {
		peer->unanswered = false;
		link->host->to_command(ROLE_PEER, success, sizeof success);
	}
}

static bool
afford_login(struct link *link)
{
	const millis now = link->owner.now;
	const millis from = link->logins_paid_at > now ? link->logins_paid_at
						       : now;

	if (from - now >
	    (millis)(LINK_LOGIN_BURST - 1) * LINK_LOGIN_INTERVAL_MS)
		return false;
	link->logins_paid_at = from + LINK_LOGIN_INTERVAL_MS;
	return true;
}

/* An authenticator may challenge again at any time, but not at any rate. */
static bool
admit_request(struct link *link)
{
	struct link_command *peer = &link->commands[ROLE_PEER];

	if (peer->running && peer->asked)
		return true;
	if (!peer->running &&
	    (link->phase != PHASE_NETWORK || !link->lcp.theirs.eap))
		return false;
	if (!afford_login(link))
		return false;
	if (!peer->running)
		start_command(link, ROLE_PEER);
	peer->asked = true;
	return true;
}

bool
link_eap_receive(struct link *link, const uint8_t *bytes, size_t length)
{
	struct ppp_packet packet;

	if (!ppp_packet_parse(&packet, bytes, length) ||
	    packet.code < EAP_REQUEST || packet.code > EAP_FAILURE ||
	    packet.length > LINK_EAP_MAX - PPP_PACKET_HEADER)
		return false;
	const enum role role = packet.code == EAP_RESPONSE ? ROLE_AUTHENTICATOR
							   : ROLE_PEER;
	struct link_command *command = &link->commands[role];
	if (packet.code == EAP_REQUEST ? !admit_request(link)
				       : !command->running)
		return false;
	command->heard = packet.code;
	if (role == ROLE_PEER)
		command->unanswered = false;
	link->host->to_command(role, bytes, PPP_PACKET_HEADER + packet.length);
	return true;
}

/*
 * A result waits for the exit status: so a Success is never a lie, and a far
 * end that leaves at a Failure cannot cut the command short.
 */
static void
relay(struct link *link, enum role role, const struct ppp_packet *packet)
{
	struct link_command *command = &link->commands[role];
	const bool held = role == ROLE_AUTHENTICATOR &&
	    (packet->code == EAP_SUCCESS || packet->code == EAP_FAILURE);

	command->id = packet->id;
	command->unanswered = held || role == ROLE_PEER;
	if (!held)
		link_send(link, PPP_EAP, packet);
}

/* False if what the command has written cannot be the start of a packet. */
static bool
take_byte(struct link *link, enum role role, uint8_t byte)
{
	struct link_command *command = &link->commands[role];
	struct ppp_packet packet;

	command->output[command->length++] = byte;
	if (command->length < PPP_PACKET_HEADER)
		return true;
	if (ppp_packet_parse(&packet, command->output, command->length)) {
		relay(link, role, &packet);
		command->length = 0;
		return true;
	}
	const uint32_t claimed = ppp_number(command->output + 2, 2);
	return claimed >= PPP_PACKET_HEADER && claimed <= LINK_EAP_MAX;
}

void
link_command_output(struct link *link, enum role role, const uint8_t *bytes,
    size_t length)
{
	for (size_t i = 0; i < length && link->commands[role].running; i++) {
		if (take_byte(link, role, bytes[i]))
			continue;
		link->host->warn("eap", "the command's output is not EAP");
		link_command_ended(link, role, false);
	}
}

void
link_command_ended(struct link *link, enum role role, bool succeeded)
{
	struct link_command *command = &link->commands[role];

	if (!command->running)
		return;
	command->running = false;
	/* Of a later challenge, the far end is the judge. */
	if (link->phase != PHASE_AUTHENTICATE)
		return;
	if (role == ROLE_AUTHENTICATOR && command->unanswered) {
		send_result(link, succeeded ? EAP_SUCCESS : EAP_FAILURE);
		link->successes_left = SUCCESS_REPEATS;
		link->next_success = link->owner.now + link->config.restart;
	}
	if (!succeeded)
		link_close(link,
		    role == ROLE_PEER ? END_WE_FAILED : END_THEY_FAILED);
	else if (!link->commands[ROLE_AUTHENTICATOR].running &&
	    !link->commands[ROLE_PEER].running)
		finish_phase(link);
}
