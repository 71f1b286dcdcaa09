#include "auth/secret.h"

#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "base/tty.h"
#include "base/words.h"

bool
secret_ask(const char *prompt, bool echo, char secret[USER_SECRET_MAX + 1],
    struct fault *fault)
{
	if (!tty_ask(prompt, echo, secret, USER_SECRET_MAX + 1, fault))
		return false;
	const char *trimmed = words_trim(secret);
	memmove(secret, trimmed, strlen(trimmed) + 1);
	return true;
}

bool
secret_read(const char *prompt, char secret[USER_SECRET_MAX + 1],
    struct fault *fault)
{
	if (isatty(STDIN_FILENO))
		return secret_ask(prompt, false, secret, fault);
	return text_secret_or_none("-", secret, USER_SECRET_MAX + 1, fault);
}
