#include "eap/options.h"

#include <limits.h>
#include <unistd.h>

#include "auth/user.h"

enum { RETRIES_MAX = 1000 };

const char *
eap_option_name(const struct arguments *arguments)
{
	const char *problem = user_name_problem(arguments->value);

	if (problem != NULL)
		die(EXIT_USAGE, "-%c: %s", arguments->letter, problem);
	return arguments->value;
}

unsigned
eap_option_retries(const struct arguments *arguments)
{
	return (unsigned)option_number(arguments, 0, RETRIES_MAX);
}

const char *
eap_host_name(void)
{
	static char name[HOST_NAME_MAX + 1];

	return gethostname(name, sizeof name) == 0 ? name : "localhost";
}
