/* snppd: a paging gateway, for one client on stdin and stdout. */
#include <string.h>
#include <unistd.h>

#include "base/channel.h"
#include "base/log.h"
#include "base/program.h"
#include "snppd.h"

/* Pipelined commands share a write, unless one has taken this long. */
enum { SLOW_MS = 100 };

static const struct program program = {
    "snppd",
    "[-a] [-q spool] [-c pagers-file] [-u users] [-d file] [-t seconds] [-T seconds] [-r time] [program [arg ...]]",
    "Takes pages by SNPP from one client, and delivers or queues them. The program\n"
    "runs once a recipient, with the message on its stdin.\n"
    "\n"
    "  -q spool        keep held, retried and two-way pages here, for snppq\n"
    "  -c pagers-file  pagers, routes, groups and rotas; try it with snppq check\n"
    "  -u users        check LOGIn against this store, and require it\n"
    "  -a              with -u, let clients page without LOGIn too\n"
    "  -d file         answer 421 while this exists (default: spool/down)\n"
    "  -t seconds      time for each command (default: 60)\n"
    "  -T seconds      time for a delivery program (default: as -t)\n"
    "  -r time         if the program fails, queue the page and retry this long\n",
};

static struct settings
read_settings(struct arguments *arguments)
{
	struct settings settings = {
	    .timeout = 60 * SECOND,
	    .route = {.name = "-", .jobs = SNPP_ROUTE_JOBS},
	};

	for (int letter; (letter = option_next(arguments, "ac:d:q:r:t:T:u:"));)
		switch (letter) {
		case 'a':
			settings.anonymous = true;
			break;
		case 'c':
			settings.pagers = arguments->value;
			break;
		case 'd':
			settings.down = arguments->value;
			break;
		case 'q':
			settings.spool = arguments->value;
			break;
		case 'r':
			settings.route.retry = option_duration(arguments);
			break;
		case 't':
			settings.timeout = option_duration(arguments);
			break;
		case 'T':
			settings.route.timeout = option_duration(arguments);
			break;
		default:
			settings.users = arguments->value;
		}
	if (settings.route.timeout == 0)
		settings.route.timeout = settings.timeout;
	if (*operands_rest(arguments) != NULL)
		settings.route.argv = operands_rest(arguments);
	if (!settings.spool && !settings.pagers && !settings.route.argv)
		die_usage("nowhere to send pages: give a program, -q or -c");
	if (settings.route.retry > 0 && settings.spool == NULL)
		die_usage("-r needs a spool: give -q");
	return settings;
}

/* The next reply, or NULL if there is nobody left to hear one. */
static const char *
listen_once(struct channel *channel, struct snpp_session *session,
    millis deadline)
{
	static char line[SNPP_LINE_MAX + sizeof "\r"];

	switch (channel_read_line(channel, line, sizeof line, deadline)) {
	case CHANNEL_OK:
		return snpp_session_line(session, line, clock_date());
	case CHANNEL_TOO_LONG:
		return snpp_session_bad_line(session, true);
	case CHANNEL_HAS_NUL:
		return snpp_session_bad_line(session, false);
	case CHANNEL_ENDLESS:
		return "421 Line does not end, goodbye\r\n";
	case CHANNEL_TIMEOUT:
		return "421 Timeout, goodbye\r\n";
	default:
		return NULL;
	}
}

static bool
say(struct channel *channel, const char *reply, bool at_once, millis deadline)
{
	return channel_write(channel, reply, strlen(reply), deadline) &&
	    (!at_once || channel_flush(channel, deadline));
}

static enum exit_status
converse(struct channel *channel, const struct snpp_gateway *gateway,
    millis timeout)
{
	static struct snpp_session session;
	const char *reply = snpp_session_start(&session, gateway);
	millis replied = clock_now();

	for (; reply != NULL;
	     reply = listen_once(channel, &session, replied + timeout)) {
		if (*reply == '\0')
			continue; /* all of a DATA has one deadline */
		const millis now = clock_now();
		const bool slow = now - replied >= SLOW_MS;
		const bool last = session.state == SNPP_SESSION_CLOSED;

		replied = now;
		if (*reply == '4' || *reply == '5')
			log_event("refused reply=%.*s", (int)strlen(reply) - 2,
			    reply);
		if (!say(channel, reply, slow || last, now + timeout)) {
			log_event("dropped reason=%s",
			    "the client does not read");
			return EXIT_NO;
		}
		if (*reply == '4') {
			channel_hang_up(channel);
			return EXIT_NO;
		}
		if (last)
			break;
	}
	return EXIT_DONE;
}

int
main(int argc, char **argv)
{
	static const char unavailable[] =
	    "421 Gateway service unavailable, goodbye\r\n";
	static struct channel channel;
	struct arguments arguments;
	struct fault fault = {0};

	program_start(&program, &arguments, argc, argv);
	const struct settings settings = read_settings(&arguments);
	const struct snpp_gateway *gateway = gateway_open(&settings, &fault);

	if (!channel_open(&channel, STDIN_FILENO, STDOUT_FILENO))
		die_system("cannot use stdin and stdout");
	if (gateway == NULL) {
		channel_write(&channel, unavailable, strlen(unavailable), 0);
		channel_hang_up(&channel);
		die_fault(&fault);
	}
	const enum exit_status status =
	    converse(&channel, gateway, settings.timeout);
	helper_stop();
	return (int)status;
}
