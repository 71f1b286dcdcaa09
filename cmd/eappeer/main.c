#include <string.h>

#include "answers.h"
#include "base/confine.h"
#include "base/log.h"
#include "base/program.h"
#include "eap/line.h"
#include "eap/method.h"

enum {
	PATIENCE_MS = 90000, /* outlasts the authenticator's retransmissions */
	COUNT_FLOOR = 5
};

static const struct program program = {"eappeer",
    "-m method [-s secret-file] [-c state-file] [-f count] [-t seconds] [-x] name",
    "Proves to the EAP authenticator on stdin and stdout that we are `name`.\n"
    "\n"
    "  -m method       md5, skey, otp-md5, otp-sha1, hotp, totp or gtc\n"
    "  -s secret-file  the secret, pass phrase or base32 key (ask on the terminal)\n"
    "  -c state-file   where to remember counts (secret-file.state)\n"
    "  -f count        answer no one-time challenge below this (5)\n"
    "  -t seconds      give up after this long without a Request (90)\n"
    "  -x              send one-time passwords in hex\n"};

struct session {
	struct fault fault;
	struct answers answers;
	struct eap_line line;
	struct eap_peer peer;
	const char *pending; /* an answer that is yet to be sent */
	millis deadline;
};

static enum eap_type
choose_method(struct answers *answers, const char *name)
{
	if (name == NULL)
		die_usage("missing -m method");
	if (strcmp(name, "gtc") == 0) {
		answers->method = METHOD_PASSWORD;
		return EAP_GTC;
	}
	if (!method_parse(name, &answers->method) ||
	    !method_in(answers->method, EAP_METHODS))
		die(EXIT_USAGE,
		    "-m %s: use md5, skey, otp-md5, otp-sha1, hotp, totp or gtc",
		    name);
	return eap_type_of(answers->method);
}

static void
read_arguments(struct session *s, struct arguments *arguments)
{
	struct answers *answers = &s->answers;
	const char *method = NULL;

	answers->patience = PATIENCE_MS;
	answers->floor = COUNT_FLOOR;
	for (int letter; (letter = option_next(arguments, "m:s:c:f:t:x")) != 0;)
		if (letter == 'm')
			method = arguments->value;
		else if (letter == 's')
			answers->secret_path = arguments->value;
		else if (letter == 'c')
			answers->state_path = arguments->value;
		else if (letter == 'f')
			answers->floor = (unsigned)option_number(arguments, 0,
			    OTP_COUNT_MAX);
		else if (letter == 't')
			answers->patience = option_duration(arguments);
		else
			answers->in_hex = true;
	const enum eap_type type = choose_method(answers, method);
	const char *name = operand_required(arguments, "name");
	operands_end(arguments);
	if (user_name_problem(name) != NULL)
		die(EXIT_USAGE, "%s", user_name_problem(name));
	eap_peer_start(&s->peer, name, type);
	s->line.timeout = answers->patience;
}

static bool
confine_peer(bool may_ask, struct fault *fault)
{
	return confine_user(NULL, fault) &&
	    (!may_ask || confine_path("/dev/tty", PATH_WRITE, fault)) &&
	    confine(may_ask ? CALLS_FILES : CALLS_BASIC, fault);
}

static enum eap_peer_step
fail(struct session *s, const char *reason)
{
	s->peer.reason = reason;
	return EAP_PEER_FAILURE;
}

/*
 * What came while a person was typing is read before the answer goes, so that
 * duplicates are discarded, and a newer Request takes the old one's place.
 */
static enum eap_peer_step
next_step(struct session *s)
{
	const bool is_ready = s->peer.owes_answer;
	const struct eap_packet *packet =
	    eap_line_receive(&s->line, is_ready ? 0 : s->deadline);

	if (packet != NULL)
		return eap_peer_receive(&s->peer, packet);
	if (s->line.trouble != NULL)
		return fail(s, s->line.trouble);
	return is_ready ? eap_peer_answer(&s->peer, s->pending)
			: fail(s, "timeout");
}

static enum eap_peer_step
answer(struct session *s)
{
	const bool is_typed = s->answers.secret_path == NULL;

	s->pending = answers_find(&s->answers, &s->peer.request, &s->fault);
	if (s->fault.status != EXIT_DONE)
		die_fault(&s->fault);
	if (s->pending == NULL)
		return eap_peer_refuse(&s->peer);
	return is_typed ? next_step(s) : eap_peer_answer(&s->peer, s->pending);
}

static void
respond(struct session *s)
{
	eap_line_send(&s->line, &s->peer.response);
	s->deadline = clock_now() + s->answers.patience;
}

static void
show_notice(const struct eap_packet *request)
{
	char text[256];

	eap_text(request, text, sizeof text);
	log_event("notification text=%s", text);
}

static bool
converse(struct session *s)
{
	s->deadline = clock_now() + s->answers.patience;
	for (enum eap_peer_step step = next_step(s);;) {
		if (step == EAP_PEER_ANSWER) {
			step = answer(s);
			continue;
		}
		if (step == EAP_PEER_SUCCESS || step == EAP_PEER_FAILURE)
			return step == EAP_PEER_SUCCESS;
		if (step == EAP_PEER_DISCARD)
			eap_line_discard(&s->line, s->peer.reason);
		else
			respond(s);
		if (step == EAP_PEER_NOTICE)
			show_notice(&s->peer.request);
		step = next_step(s);
	}
}

int
main(int argc, char **argv)
{
	static struct session session;
	struct session *s = &session;
	struct arguments arguments;

	program_start(&program, &arguments, argc, argv);
	read_arguments(s, &arguments);
	answers_prepare(&s->answers);
	if (!eap_line_open(&s->fault) ||
	    !confine_peer(s->answers.secret_path == NULL, &s->fault))
		die_fault(&s->fault);
	if (!converse(s)) {
		log_event("failure user=%s reason=%s discards=%u", s->peer.name,
		    s->peer.reason, s->line.discards);
		return EXIT_NO;
	}
	log_event("success user=%s discards=%u", s->peer.name,
	    s->line.discards);
	return EXIT_DONE;
}
