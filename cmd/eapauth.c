#include <stdio.h>

#include "auth/entropy.h"
#include "auth/login.h"
#include "base/log.h"
#include "base/program.h"
#include "eap/authenticator.h"
#include "eap/door.h"
#include "eap/line.h"
#include "eap/method.h"
#include "eap/options.h"

enum {
	TRIES = 4, /* the draft asks for three more after the first */
	TRIES_MAX = 10
};

static const struct program program = {"eapauth",
    "-u users [-t seconds] [-r retries] [-a attempts] [-i identity]"
    " [-n name] [program [arg ...]]",
    "Authenticates the EAP peer on stdin and stdout. After Success it exits 0, or\n"
    "executes the program with EAP_IDENTITY set.\n"
    "\n"
    "  -u users     the store that nocpasswd keeps\n"
    "  -t seconds   wait this long before sending a Request again (6)\n"
    "  -r retries   send it again this many times (10)\n"
    "  -a attempts  allow this many at logging in (4)\n"
    "  -i identity  presume this one, and do not ask\n"
    "  -n name      our name in an MD5-Challenge (the host's)\n"};

struct session {
	const char *path, *presumed, *name;
	unsigned tries;
	char notice[80];
	struct fault fault;
	struct users users;
	struct eap_line line;
	struct eap_auth auth;
	struct login login;
};

static void
read_options(struct session *s, struct arguments *arguments)
{
	s->line.timeout = EAP_TIMEOUT_MS;
	s->line.retries = EAP_RETRIES;
	s->tries = TRIES;
	s->name = eap_host_name();
	for (int letter;
	     (letter = option_next(arguments, "u:t:r:a:i:n:")) != 0;)
		if (letter == 'u')
			s->path = arguments->value;
		else if (letter == 't')
			s->line.timeout = option_duration(arguments);
		else if (letter == 'r')
			s->line.retries = eap_option_retries(arguments);
		else if (letter == 'a')
			s->tries =
			    (unsigned)option_number(arguments, 1, TRIES_MAX);
		else if (letter == 'i')
			s->presumed = eap_option_name(arguments);
		else
			s->name = eap_option_name(arguments);
	if (s->path == NULL)
		die_usage("missing -u users");
}

/*
 * Before the challenge, which tells as much: RFC 3748 lets a peer ignore a
 * Notification that comes after its answer.
 */
static const char *
low_count_notice(struct session *s)
{
	const unsigned count = s->login.otp.count;

	if (!method_in(s->login.method, ANY_OTP) || count >= OTP_COUNT_LOW)
		return NULL;
	snprintf(s->notice, sizeof s->notice,
	    "One-time passwords are running out: the count is %u. Ask for new ones.",
	    count);
	return s->notice;
}

static enum eap_auth_step
look_up(struct session *s)
{
	if (!login_start(&s->login, &s->users, s->auth.identity, EAP_METHODS,
		&s->fault))
		return eap_auth_fail(&s->auth, "fault");

	struct eap_challenge challenge = {
	    .type = eap_type_of(s->login.method),
	    .text = s->login.method == METHOD_MD5 ? s->name
						  : s->login.challenge,
	    .notice = low_count_notice(s),
	};
	entropy_fill(challenge.random, sizeof challenge.random);
	return eap_auth_challenge(&s->auth, &challenge);
}

static enum eap_auth_step
check(struct session *s)
{
	struct eap_auth *auth = &s->auth;
	const bool accepted = s->login.method == METHOD_MD5
	    ? login_check_md5(&s->login, auth->id, auth->challenge.random,
		  sizeof auth->challenge.random, (const uint8_t *)auth->answer,
		  &s->fault)
	    : login_check(&s->login, auth->answer, &s->fault);

	if (!accepted)
		log_event("refused user=%s method=%s reason=%s", auth->identity,
		    method_name(s->login.method), s->login.reason);
	/* Another try would only go the same way. */
	if (!s->login.was_checked)
		return eap_auth_fail(auth, s->login.reason);
	return eap_auth_verdict(auth, accepted);
}

static enum eap_auth_step
await_response(struct session *s)
{
	const struct eap_packet *packet = eap_line_await(&s->line);

	return packet != NULL ? eap_auth_receive(&s->auth, packet)
			      : eap_auth_fail(&s->auth, s->line.trouble);
}

/* Returns whether it ended in Success, which is still to be sent. */
static bool
converse(struct session *s)
{
	uint8_t id;

	entropy_fill(&id, sizeof id);
	for (enum eap_auth_step step =
		 eap_auth_start(&s->auth, id, s->tries, s->presumed);
	     ;)
		switch (step) {
		case EAP_AUTH_ASK:
			eap_line_ask(&s->line, &s->auth.out);
			step = await_response(s);
			break;
		case EAP_AUTH_DISCARD:
			eap_line_discard(&s->line, s->auth.reason);
			step = await_response(s);
			break;
		case EAP_AUTH_LOOK_UP:
			step = look_up(s);
			break;
		case EAP_AUTH_CHECK:
			step = check(s);
			break;
		case EAP_AUTH_SUCCESS:
		case EAP_AUTH_FAILURE:
			return step == EAP_AUTH_SUCCESS;
		}
}

static enum exit_status
refuse(struct session *s, const char *reason)
{
	log_event("failure user=%s reason=%s discards=%u", s->auth.identity,
	    reason, s->line.discards);
	login_abandon(&s->login);
	eap_auth_fail(&s->auth, reason);
	eap_line_send_last(&s->line, &s->auth.out);
	if (s->fault.status != EXIT_DONE)
		die_fault(&s->fault);
	return EXIT_NO;
}

int
main(int argc, char **argv)
{
	static struct session session;
	struct session *s = &session;
	struct arguments arguments;
	struct eap_door door;

	program_start(&program, &arguments, argc, argv);
	read_options(s, &arguments);
	if (!eap_door_close(&door, operands_rest(&arguments), &s->fault) ||
	    !users_open(&s->users, s->path, &s->fault) ||
	    !eap_line_open(&s->fault) ||
	    !eap_door_confine(&door, s->path, &s->fault))
		die_fault(&s->fault);
	if (!converse(s))
		return (int)refuse(s, s->auth.reason);
	if (!eap_line_send(&s->line, &s->auth.out))
		return (int)refuse(s, s->line.trouble);
	log_event("success user=%s method=%s discards=%u", s->auth.identity,
	    method_name(s->login.method), s->line.discards);
	if (!eap_door_open(&door, s->auth.identity, &s->fault))
		die_fault(&s->fault);
	return EXIT_DONE;
}
