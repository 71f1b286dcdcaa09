/* Serves statistics to one client, on stdin and stdout (RFC 1856). */
#include <errno.h>
#include <unistd.h>

#include "base/confine.h"
#include "base/program.h"
#include "session.h"

enum { USUAL_TIMEOUT_SECONDS = 300 };

static const struct program opstatd = {
    "opstatd",
    "-d store -u users [-t seconds]",
    "Serve traffic statistics to one client on stdin and stdout (RFC 1856).\n"
    "  -d store    the statistics, which it only reads\n"
    "  -u users    who may log in and what they may see, from nocpasswd\n"
    "  -t seconds  how long to wait for the client (300)\n",
};

static const char *
read_options(struct session *session, int argc, char **argv)
{
	struct arguments arguments;
	const char *users_path = NULL;

	program_start(&opstatd, &arguments, argc, argv);
	session->timeout = USUAL_TIMEOUT_SECONDS * SECOND;
	for (int letter; (letter = option_next(&arguments, "d:u:t:")) != 0;)
		if (letter == 'd')
			session->store_path = arguments.value;
		else if (letter == 'u')
			users_path = arguments.value;
		else
			session->timeout = option_duration(&arguments);
	operands_end(&arguments);
	if (session->store_path == NULL)
		die_usage("missing -d store");
	if (users_path == NULL)
		die_usage("missing -u users");
	return users_path;
}

/* A store that came later would be out of reach, so it must be there now. */
static void
confine_to(struct session *session, const char *users_path)
{
	struct fault fault = {0};

	if (access(session->store_path, F_OK) == -1 && errno == ENOENT)
		die(EXIT_USAGE, "there is no store at %s", session->store_path);
	if (!users_open(&session->users, users_path, &fault) ||
	    !confine_user(users_path, &fault) ||
	    !confine_path(users_path, PATH_WRITE, &fault) ||
	    !confine_path(session->store_path, PATH_READ, &fault) ||
	    !confine(CALLS_FILES, &fault))
		die_fault(&fault);
}

int
main(int argc, char **argv)
{
	static struct session session;
	const char *users_path = read_options(&session, argc, argv);

	if (!channel_open(&session.channel, STDIN_FILENO, STDOUT_FILENO))
		die_system("cannot use the connection");
	confine_to(&session, users_path);
	state_login(&session);
	state_process(&session);
	channel_hang_up(&session.channel);
	return (int)session.status;
}
