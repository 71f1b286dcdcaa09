#include <string.h>

#include <skalibs/uint32.h>

#include "auth/entropy.h"
#include "base/log.h"
#include "base/program.h"
#include "eap/authenticator.h"
#include "eap/door.h"
#include "eap/line.h"
#include "eap/options.h"
#include "servers.h"

enum {
	SERVER_TIMEOUT_MS = 3000,
	SERVER_RETRIES = 2,
	ROUNDS_MAX = 100,      /* a TLS method with long chains takes dozens */
	FRAMED_MTU = 1400,     /* what a server may ask the line to carry */
	PEER_SECONDS_MAX = 120 /* that a server may give the peer to answer */
};

static const struct program program = {"eapradius",
    "-s secret-file -S server[:port] [-S ...] [-T seconds] [-R retries]"
    " [-t seconds] [-r retries] [-i identity] [-n name] [program [arg ...]]",
    "Has a RADIUS server authenticate the EAP peer on stdin and stdout. After\n"
    "Success it exits 0, or executes the program with EAP_IDENTITY set.\n"
    "\n"
    "  -s secret-file  the secret shared with the servers that follow\n"
    "  -S server       a server, on port 1812; up to 8, tried in order\n"
    "  -T seconds      wait this long for a server's reply (3)\n"
    "  -R retries      ask a server again this many times (2)\n"
    "  -t seconds      wait this long before sending the peer a Request again (6)\n"
    "  -r retries      send it again this many times (10)\n"
    "  -i identity     presume this one, and do not ask\n"
    "  -n name         our NAS-Identifier (the host's name)\n"};

struct session {
	const char *presumed, *name;
	millis timeout;
	uint8_t radius_id;
	const char *reason; /* for a Failure */
	char identity[USER_NAME_MAX + 1];
	struct servers servers;
	struct eap_line line;
	struct eap_packet request, response, first_response;
	struct radius_packet reply; /* the last, or of length 0 */
};

static void
add_server(struct servers *servers, const char *name, const char *secret_path)
{
	if (servers->count == SERVERS_MAX)
		die(EXIT_USAGE, "-S %s: there may be %d servers at most", name,
		    SERVERS_MAX);
	servers->list[servers->count].name = name;
	servers->list[servers->count++].secret_path = secret_path;
}

/* A server that no -s comes before takes the first that comes after. */
static const char *
take_secret(struct servers *servers, const char *path)
{
	for (size_t i = 0; i < servers->count; i++)
		if (servers->list[i].secret_path == NULL)
			servers->list[i].secret_path = path;
	return path;
}

static void
read_options(struct session *s, struct arguments *arguments)
{
	const char *secret_path = NULL;

	for (int letter;
	     (letter = option_next(arguments, "s:S:T:R:t:r:i:n:")) != 0;)
		if (letter == 's')
			secret_path =
			    take_secret(&s->servers, arguments->value);
		else if (letter == 'S')
			add_server(&s->servers, arguments->value, secret_path);
		else if (letter == 'T')
			s->servers.timeout = option_duration(arguments);
		else if (letter == 'R')
			s->servers.retries = eap_option_retries(arguments);
		else if (letter == 't')
			s->timeout = option_duration(arguments);
		else if (letter == 'r')
			s->line.retries = eap_option_retries(arguments);
		else if (letter == 'i')
			s->presumed = eap_option_name(arguments);
		else
			s->name = eap_option_name(arguments);
	if (s->servers.count == 0)
		die_usage("missing -S server");
	if (secret_path == NULL)
		die_usage("missing -s secret-file");
}

static bool
fail(struct session *s, const char *reason)
{
	s->reason = reason;
	return false;
}

/* Sends `request`, and gets `response`. Its Type is the server's to judge. */
static bool
ask_peer(struct session *s, bool must_be_identity)
{
	const struct eap_packet *packet;

	eap_line_ask(&s->line, &s->request);
	while ((packet = eap_line_await(&s->line)) != NULL) {
		const char *problem =
		    eap_response_problem(packet, eap_id(&s->request));

		if (problem == NULL && must_be_identity &&
		    eap_type(packet) != EAP_IDENTITY)
			problem = "wrong-type";
		if (problem == NULL) {
			eap_copy(&s->response, packet);
			return true;
		}
		eap_line_discard(&s->line, problem);
	}
	return fail(s, s->line.trouble);
}

static bool
learn_identity(struct session *s)
{
	uint8_t id;

	entropy_fill(&id, sizeof id);
	eap_begin(&s->request, EAP_REQUEST, id, EAP_IDENTITY);
	eap_append_text(&s->request, "Name");
	if (s->presumed != NULL) {
		eap_begin(&s->response, EAP_RESPONSE, id, EAP_IDENTITY);
		eap_append_text(&s->response, s->presumed);
	} else if (!ask_peer(s, true)) {
		return false;
	}
	eap_text(&s->response, s->identity, sizeof s->identity);
	eap_copy(&s->first_response, &s->response);
	return true;
}

static bool
wrap_response(struct session *s, struct radius_packet *out)
{
	const struct bytes state = radius_find(&s->reply, RADIUS_STATE);
	uint8_t random[RADIUS_AUTHENTICATOR_BYTES];
	char mtu[4];

	entropy_fill(random, sizeof random);
	uint32_pack_big(mtu, FRAMED_MTU);
	radius_begin_request(out, s->radius_id++, random);
	radius_add(out, RADIUS_USER_NAME, s->identity, strlen(s->identity));
	radius_add(out, RADIUS_NAS_IDENTIFIER, s->name, strlen(s->name));
	radius_add(out, RADIUS_CALLING_STATION_ID, log_peer(),
	    strlen(log_peer()));
	radius_add(out, RADIUS_FRAMED_MTU, mtu, sizeof mtu);
	radius_add(out, RADIUS_STATE, state.data, state.length);
	radius_add(out, RADIUS_EAP_MESSAGE, s->response.bytes,
	    s->response.length);
	return radius_sign(out, s->servers.list[s->servers.current].secret);
}

/* Another server knows nothing of this one's State, so it starts afresh. */
static bool
ask_server(struct session *s)
{
	struct radius_packet request;

	while (s->servers.current < s->servers.count) {
		if (!wrap_response(s, &request))
			return fail(s, "response-too-long");
		if (servers_ask(&s->servers, &request, &s->reply))
			return true;
		s->reply.length = 0;
		eap_copy(&s->response, &s->first_response);
	}
	return fail(s, "no-server");
}

/* A server knows when a person must find a token (RFC 3579, section 2.3). */
static millis
peer_timeout(const struct session *s)
{
	const struct bytes value =
	    radius_find(&s->reply, RADIUS_SESSION_TIMEOUT);
	uint32_t seconds = 0;

	if (value.length == sizeof seconds)
		uint32_unpack_big(value.data, &seconds);
	if (seconds == 0)
		return s->timeout;
	return SECOND *
	    (seconds < PEER_SECONDS_MAX ? seconds : PEER_SECONDS_MAX);
}

/* The server may know the peer by a truer name than the one that it gave. */
static bool
take_accept(struct session *s)
{
	const struct bytes name = radius_find(&s->reply, RADIUS_USER_NAME);
	struct eap_packet eap;

	if (radius_eap(&s->reply, &eap) && eap_code(&eap) != EAP_SUCCESS)
		return fail(s, "accept-without-success");
	if (name.length > 0) {
		eap_begin(&eap, EAP_RESPONSE, 0, EAP_IDENTITY);
		eap_append(&eap, name.data, name.length);
		eap_text(&eap, s->identity, sizeof s->identity);
	}
	return user_name_problem(s->identity) == NULL || fail(s, "bad-name");
}

static bool
relay(struct session *s)
{
	for (unsigned round = 0; round < ROUNDS_MAX; round++) {
		if (!ask_server(s))
			return false;
		if (radius_code(&s->reply) == RADIUS_ACCESS_ACCEPT)
			return take_accept(s);
		if (radius_code(&s->reply) == RADIUS_ACCESS_REJECT)
			return fail(s, "refused");
		radius_eap(&s->reply, &s->request);
		s->line.timeout = peer_timeout(s);
		if (!ask_peer(s, false))
			return false;
	}
	return fail(s, "too-many-rounds");
}

/* The result is made here, so that it cannot disagree with the exit status. */
static enum exit_status
converse(struct session *s)
{
	const bool accepted = learn_identity(s) && relay(s);
	struct eap_packet result;

	eap_begin(&result, accepted ? EAP_SUCCESS : EAP_FAILURE,
	    eap_id(&s->request), EAP_NO_TYPE);
	if (accepted && eap_line_send(&s->line, &result)) {
		log_event("success user=%s server=%s discards=%u", s->identity,
		    s->servers.list[s->servers.current].name, s->line.discards);
		return EXIT_DONE;
	}
	log_event("failure user=%s reason=%s discards=%u", s->identity,
	    accepted ? s->line.trouble : s->reason, s->line.discards);
	if (!accepted)
		eap_line_send_last(&s->line, &result);
	return s->servers.current < s->servers.count ? EXIT_NO : EXIT_SYSTEM;
}

int
main(int argc, char **argv)
{
	static struct session session;
	struct session *s = &session;
	struct arguments arguments;
	struct fault fault = {0};
	struct eap_door door;

	program_start(&program, &arguments, argc, argv);
	s->timeout = EAP_TIMEOUT_MS;
	s->line.retries = EAP_RETRIES;
	s->servers.timeout = SERVER_TIMEOUT_MS;
	s->servers.retries = SERVER_RETRIES;
	s->name = eap_host_name();
	read_options(s, &arguments);
	s->line.timeout = s->timeout;
	if (!eap_door_close(&door, operands_rest(&arguments), &fault))
		die_fault(&fault);
	servers_open(&s->servers);
	if (!eap_line_open(&fault) || !eap_door_confine(&door, NULL, &fault))
		die_fault(&fault);

	const enum exit_status status = converse(s);
	if (status == EXIT_DONE && !eap_door_open(&door, s->identity, &fault))
		die_fault(&fault);
	return (int)status;
}
