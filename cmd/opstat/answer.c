#include "answer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "auth/otp.h"
#include "auth/token.h"
#include "base/escape.h"
#include "base/program.h"
#include "base/text.h"
#include "base/tty.h"

static void
get_secret(char secret[ANSWER_BYTES], const struct options *options,
    const char *what, const char *challenge)
{
	const char *given = getenv("OPSTAT_PASSWORD");
	struct fault fault = {0};
	char shown[80], prompt[512];

	if (options->secret_file != NULL) {
		if (!text_secret(options->secret_file, secret, ANSWER_BYTES,
			&fault))
			die_fault(&fault);
		return;
	}
	if (given != NULL) {
		if (strlen(given) >= ANSWER_BYTES ||
		    strpbrk(given, "\r\n") != NULL)
			die(EXIT_USAGE,
			    "OPSTAT_PASSWORD is not one line of under %d bytes",
			    ANSWER_BYTES);
		memcpy(secret, given, strlen(given) + 1);
		return;
	}
	escape_text(shown, sizeof shown, challenge, strlen(challenge));
	snprintf(prompt, sizeof prompt, "%s%s%s for %s: ", shown,
	    *shown != '\0' ? "\n" : "", what, options->user);
	if (!tty_ask(prompt, false, secret, ANSWER_BYTES, &fault))
		die(fault.status,
		    "%s; give the secret with -p or in OPSTAT_PASSWORD",
		    fault.text);
}

/* Six words in capitals, or RFC 2243's forms, and so not a pass phrase. */
static bool
is_one_time_password(const char *secret)
{
	uint64_t readings[2];

	if (strncmp(secret, "word:", 5) == 0 || strncmp(secret, "hex:", 4) == 0)
		return otp_readings(secret, readings) > 0;
	return secret[strspn(secret, "ABCDEFGHIJKLMNOPQRSTUVWXYZ ")] == '\0' &&
	    otp_from_words(secret, readings);
}

static void
answer_skey(char answer[ANSWER_BYTES], const struct options *options,
    const char *text)
{
	struct otp_challenge challenge;
	const char *problem = otp_challenge_parse(&challenge, text);

	if (problem != NULL)
		die(EXIT_SYSTEM, "the server's challenge \"%s\": %s", text,
		    problem);
	get_secret(answer, options,
	    "Pass phrase, or the six words in capitals,", text);
	if (is_one_time_password(answer))
		return;
	const uint64_t password = otp_compute(&challenge, answer);
	explicit_bzero(answer, ANSWER_BYTES);
	otp_to_words(answer, password);
}

/* The secret is the token's code, or else its key. */
static void
answer_totp(char answer[ANSWER_BYTES], const struct options *options)
{
	struct token_key key;

	get_secret(answer, options, "Code", "");
	if (answer[strspn(answer, "0123456789 ")] == '\0')
		return;
	const char *problem = token_key_parse(&key, answer);
	if (problem != NULL)
		die(EXIT_USAGE, "the secret is no code, and no key: %s",
		    problem);
	explicit_bzero(answer, ANSWER_BYTES);
	token_code(answer, &key,
	    (uint64_t)(clock_date() / SECOND) / TOKEN_STEP_SECONDS);
	explicit_bzero(&key, sizeof key);
}

void
answer_challenge(char answer[ANSWER_BYTES], const struct options *options,
    const char *challenge)
{
	const char *type = options->login_type;

	if (strcasecmp(type, "none") == 0)
		snprintf(answer, ANSWER_BYTES, "%s", options->user);
	else if (strcasecmp(type, "password") == 0)
		get_secret(answer, options, "Password", "");
	else if (strcasecmp(type, "skey") == 0 ||
	    strcasecmp(type, "s/key") == 0)
		answer_skey(answer, options, challenge);
	else if (strcasecmp(type, "totp") == 0)
		answer_totp(answer, options);
	else
		get_secret(answer, options, "Answer", challenge);
}
