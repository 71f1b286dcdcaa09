#include "auth/secret.h"

#include <string.h>
#include <unistd.h>

#include "base/confine.h"
#include "base/text.h"
#include "base/tty.h"
#include "base/words.h"

void
secret_trim(char *secret)
{
	const char *trimmed = words_trim(secret);

	memmove(secret, trimmed, strlen(trimmed) + 1);
}

bool
secret_read(const char *prompt, char secret[USER_SECRET_MAX + 1],
    struct fault *fault)
{
	confine_memory();
	if (!isatty(STDIN_FILENO))
		return text_secret_or_none("-", secret, USER_SECRET_MAX + 1,
		    fault);
	if (!tty_ask(prompt, false, secret, USER_SECRET_MAX + 1, fault))
		return false;
	secret_trim(secret);
	return true;
}
