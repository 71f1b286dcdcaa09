/* Answers a host's questions for a name and a password. */
#include <skalibs/bytestr.h>

#include "nvt/pattern.h"
#include "nvtgw.h"

#define ASKS_NAME "(login|user ?(name|id)?) ?: *$"
#define TELLS_OF_LOGIN "last .*login"
#define ASKS_PASSWORD "pass(word|code|phrase)[^:]*: *$"

enum { PASSWORD_BYTES = 256 };

static enum { OVER, WAITING, NAMED, ANSWERED } stage;
static char password[PASSWORD_BYTES];

void
login_start(const struct settings *settings)
{
	struct fault fault = {0};

	/* A held connection has been through this. */
	if ((settings->user == NULL && settings->password_file == NULL) ||
	    settings->resume)
		return;
	if (settings->password_file != NULL &&
	    !text_secret(settings->password_file, password, sizeof password,
		&fault))
		die_fault(&fault);
	stage = WAITING;
}

bool
login_pending(void)
{
	return stage != OVER;
}

/* Whether all that we have to give has been given. */
bool
login_answered(void)
{
	return stage == ANSWERED;
}

/* From here on, no question of the host's can draw the password out. */
void
login_end(void)
{
	byte_zzero(password, sizeof password);
	stage = OVER;
}

static bool
asks_name(const char *question)
{
	return nvt_pattern_matches_any_case(ASKS_NAME, question) &&
	    !nvt_pattern_matches_any_case(TELLS_OF_LOGIN, question);
}

static bool
asks_password(const struct settings *settings, const char *question)
{
	return settings->password_file != NULL &&
	    nvt_pattern_matches_any_case(ASKS_PASSWORD, question);
}

/* The reply to a line, or NULL. A second try could lock the account. */
const char *
login_answer(const struct settings *settings, const char *question)
{
	if (stage == WAITING && asks_name(question)) {
		if (settings->user == NULL)
			die(EXIT_USAGE,
			    "the host asks for a name: -l gives one");
		stage = settings->password_file != NULL ? NAMED : ANSWERED;
		return settings->user;
	}
	if ((stage != WAITING && stage != NAMED) ||
	    !asks_password(settings, question))
		return NULL;
	stage = ANSWERED;
	return password;
}

/* What it means that this is asked again; NULL if it is no such question. */
const char *
login_refusal(const struct settings *settings, const char *question)
{
	if (stage == OVER)
		return NULL;
	if (asks_name(question))
		return "the host refused the login";
	return asks_password(settings, question)
	    ? "the host refused the password"
	    : NULL;
}
