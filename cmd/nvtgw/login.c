/* Answers a host's questions for a name and a password. */
#include <ctype.h>

#include <skalibs/bytestr.h>

#include "nvt/pattern.h"
#include "nvtgw.h"

#define ASKS_NAME "(login|user ?(name|id)?) ?: *$"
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
asks(const char *pattern, const char *question)
{
	char lower[NVT_CURSOR_BYTES] = "";

	for (size_t i = 0; question[i] != '\0'; i++)
		lower[i] = (char)tolower((unsigned char)question[i]);
	return nvt_pattern_matches(pattern, lower);
}

/* The reply to a line, or NULL. A second try could lock the account. */
const char *
login_answer(const struct settings *settings, const char *question)
{
	if (stage == OVER)
		return NULL;
	if (asks(ASKS_NAME, question)) {
		if (stage != WAITING)
			die(EXIT_NO, "the host refused the login");
		if (settings->user == NULL)
			die(EXIT_USAGE,
			    "the host asks for a name: -l gives one");
		stage = settings->password_file != NULL ? NAMED : ANSWERED;
		return settings->user;
	}
	if (settings->password_file == NULL || !asks(ASKS_PASSWORD, question))
		return NULL;
	if (stage == ANSWERED)
		die(EXIT_NO, "the host refused the password");
	stage = ANSWERED;
	return password;
}
