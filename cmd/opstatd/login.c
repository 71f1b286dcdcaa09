/* RFC 1856, section 3.2. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/log.h"
#include "session.h"

struct attempt {
	/* A longer name is cut to one byte more than any user's. */
	char name[USER_NAME_MAX + 2];
	char type[32];
	char contact[128];  /* what a user with no secret says of themselves */
	const char *reason; /* NULL once accepted */
	struct fault fault;
};

/* A type that is not here has no method, which gets a decoy. */
static unsigned
methods_of(const char *type)
{
	static const struct {
		const char *name;
		unsigned methods;
	} types[] = {
	    {"none", ONLY(METHOD_NONE)},
	    {"password", ONLY(METHOD_PASSWORD)},
	    {"skey", ANY_OTP},
	    {"s/key", ANY_OTP},
	    {"totp", ONLY(METHOD_TOTP)},
	};

	for (size_t i = 0; i < COUNT_OF(types); i++)
		if (strcasecmp(type, types[i].name) == 0)
			return types[i].methods;
	return 0;
}

static bool
malformed(struct session *session, struct attempt *attempt, const char *problem)
{
	session_reply(session, LOGIN_MALFORMED, "%s", problem);
	attempt->reason = "malformed";
	return false;
}

static bool
take_login(struct session *session, struct attempt *attempt,
    const struct command *command)
{
	char *words[REQUEST_WORDS_MAX];
	size_t count;

	if (strcasecmp(command->verb, "LOGIN") != 0) {
		attempt->reason = "not-login";
		return false;
	}

	const char *problem = session_split(command, words, &count);
	if (problem != NULL)
		return malformed(session, attempt, problem);
	if (count > 0)
		snprintf(attempt->name, sizeof attempt->name, "%s", words[0]);
	if (count != 2)
		return malformed(session, attempt,
		    "LOGIN takes a name and an authentication type");
	snprintf(attempt->type, sizeof attempt->type, "%s", words[1]);
	return true;
}

static const char *
read_answer(struct session *session, struct attempt *attempt)
{
	const millis most = LOGIN_ANSWER_SECONDS * SECOND;
	const millis wait = session->timeout < most ? session->timeout : most;
	struct command command;

	attempt->reason = "no-answer";
	if (!session_read(session, &command, clock_now() + wait,
		LOGIN_MALFORMED) ||
	    strcasecmp(command.verb, "AUTH") != 0)
		return NULL;

	const char *answer = command.is_too_long ? NULL
						 : request_answer(command.rest);
	if (answer == NULL)
		malformed(session, attempt, "AUTH takes one quoted string");
	return answer;
}

static void
authenticate(struct session *session, struct attempt *attempt)
{
	struct login *login = &session->login;
	bool accepted = false;

	if (login_start(login, &session->users, attempt->name,
		methods_of(attempt->type), &attempt->fault)) {
		session_line(session, "CHAL \"%s\"", login->challenge);

		const char *answer = read_answer(session, attempt);
		if (answer == NULL)
			return;
		accepted = login_check(login, answer, &attempt->fault);
		if (accepted && login->method == METHOD_NONE)
			snprintf(attempt->contact, sizeof attempt->contact,
			    "%s", answer);
	}
	if (attempt->fault.status != EXIT_DONE)
		attempt->reason = attempt->fault.text;
	else
		attempt->reason = accepted ? NULL : login->reason;
	if (accepted)
		session_reply(session, LOGIN_ACCEPTED, "Login accepted");
	else
		session_reply(session, LOGIN_INVALID, "Login invalid");
}

static void
log_attempt(const struct attempt *attempt)
{
	if (attempt->reason != NULL)
		log_event("login user=%s type=%s result=refused reason=%s",
		    attempt->name, attempt->type, attempt->reason);
	else if (attempt->contact[0] != '\0')
		log_event("login user=%s type=%s result=accepted contact=%s",
		    attempt->name, attempt->type, attempt->contact);
	else
		log_event("login user=%s type=%s result=accepted",
		    attempt->name, attempt->type);
}

void
state_login(struct session *session)
{
	struct attempt attempt = {0};
	struct command command;

	if (!session_read(session, &command, clock_now() + session->timeout,
		LOGIN_MALFORMED))
		return;
	if (take_login(session, &attempt, &command))
		authenticate(session, &attempt);
	explicit_bzero(session->line, sizeof session->line);
	log_attempt(&attempt);
	if (attempt.reason != NULL) {
		session->is_over = true;
		session->status =
		    attempt.fault.status == EXIT_DONE ? EXIT_NO : EXIT_SYSTEM;
	}
}
