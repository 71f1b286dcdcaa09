/* A Telnet client, for people and for scripts, and a gateway to one host. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/confine.h"
#include "base/log.h"
#include "holder.h"
#include "nvt/hosts.h"
#include "nvtgw.h"

#define USER_HOSTS "/.config/nocutils/nvt-hosts"
#define SYSTEM_HOSTS "/etc/nocutils/nvt-hosts"

enum { UCSPI_READ = 6, UCSPI_WRITE = 7 };

static const struct program program = {
    "nvtgw",
    "[option ...] [host [port]] [RESUME] [EBCDIC] [HALFDUP]",
    "Talks Telnet to a host, or on descriptors 6 and 7. Started on a network\n"
    "connection, it is a gateway to that one host.\n"
    "\n"
    "  -c char     the control character; `char HELP` then lists the commands\n"
    "  -o          the old protocol (RFC 318)\n"
    "  -L          the 1973 command (RFC 452), old protocol and -x included\n"
    "  -n tag      the name that QUIT holds the connection under (1)\n"
    "  -t seconds  the wait for a prompt (30), or for more after the input (5)\n"
    "  -w prompt   wait for this regular expression before each line\n"
    "  -m pager    answer this one with a space, as in -m --More--\n"
    "  -l user     log in with this name\n"
    "  -p file     log in with the password in this file\n"
    "  -d seconds  pause after each byte sent\n"
    "  -D seconds  pause after each line sent\n"
    "  -E end      end lines with crlf, crnul, cr or lf\n"
    "  -T table    for EBCDIC: rfc452 (the default), cp037 or cp1047\n"
    "  -y type     the terminal type to report ($TERM on a terminal, or dumb)\n"
    "  -H file     the hosts file\n"
    "  -R port     the [host:]port of the card reader\n"
    "  -P port     of the printer\n"
    "  -U port     of the punch\n"
    "  -j seconds  the pause that ends a printed or punched job (2)\n"
    "  -x          allow CMS, which runs local programs\n"
    "  -g          be a gateway, whatever stdin is\n",
};

static const char *
hosts_file(const struct settings *settings)
{
	static char path[PATH_MAX];
	const char *home = getenv("HOME");

	if (settings->hosts_file != NULL)
		return settings->hosts_file;
	if (home != NULL &&
	    snprintf(path, sizeof path, "%s" USER_HOSTS, home) < PATH_MAX &&
	    access(path, F_OK) == 0)
		return path;
	return access(SYSTEM_HOSTS, F_OK) == 0 ? SYSTEM_HOSTS : NULL;
}

static bool
look_up(const struct settings *settings, struct nvt_host *host,
    struct fault *fault)
{
	static struct text text;
	const char *path = hosts_file(settings);

	if (path == NULL || !text_open(&text, path, fault))
		return false;
	const bool found = nvt_hosts_find(&text, settings->host, host);
	return text_close(&text) && found;
}

static struct nvt_host
find_host(const struct settings *settings)
{
	struct nvt_host host = {0};
	struct fault fault = {0};
	const char *name = settings->host;

	if (name == NULL)
		return host;
	if (!look_up(settings, &host, &fault)) {
		/* The resolver would take 10 for the address 0.0.0.10. */
		if (nvt_host_number(name) != -1 && name[0] <= '9')
			fault_input(&fault,
			    "host number %s is in no hosts file: see nvt-hosts(5)",
			    name);
		endpoint_parse(&host.endpoint, name,
		    settings->resume ? "*" : NVT_PORT, &fault);
	}
	if (settings->port != NULL) {
		char both[sizeof host.endpoint + 8];

		snprintf(both, sizeof both, "[%s]:%s", host.endpoint.host,
		    settings->port);
		endpoint_parse(&host.endpoint, both, NULL, &fault);
	}
	if (fault.status != EXIT_DONE)
		die_fault(&fault);
	return host;
}

static void
open_connection(struct session *session)
{
	const struct settings *settings = session->settings;
	struct fault fault = {0};

	if (settings->host == NULL) {
		if (fcntl(UCSPI_READ, F_SETFD, FD_CLOEXEC) == -1 ||
		    fcntl(UCSPI_WRITE, F_SETFD, FD_CLOEXEC) == -1)
			die_usage(
			    "missing host, and descriptors 6 and 7 are not open");
		session->from_host = UCSPI_READ;
		session->to_host = UCSPI_WRITE;
		return;
	}
	session->from_host = session->to_host =
	    net_connect(&session->state.host, SOCK_STREAM,
		clock_now() + settings->patience, &fault);
	if (session->to_host != -1)
		return;
	if (settings->gateway) {
		log_message("%s", fault.text);
		notice(session, "the host cannot be reached");
		hang_up(STDIN_FILENO, STDOUT_FILENO);
		exit((int)fault.status);
	}
	die_fault(&fault);
}

/* The command line overrides the hosts file, and what QUIT kept. */
static void
apply(const struct settings *settings, struct nvt_state *state)
{
	state->wire.old |= settings->old;
	state->keyboard.is_2741 |= settings->as_1973;
	if (settings->ebcdic != NOT_GIVEN)
		state->wire.ebcdic = settings->ebcdic;
	if (settings->half_duplex != NOT_GIVEN)
		state->half_duplex = settings->half_duplex;
	if (settings->table != NOT_GIVEN)
		state->wire.table = (enum nvt_table)settings->table;
	if (settings->line_end != NOT_GIVEN)
		state->wire.line_end = (enum nvt_line_end)settings->line_end;
	if (settings->control != NULL)
		nvt_keyboard_set_control(&state->keyboard, settings->control);
	state->keyboard.keeps_cr = state->wire.line_end == NVT_END_LF;
	/* An EBCDIC host has the first turn. */
	if (!settings->resume)
		state->locked = state->wire.ebcdic;
	state->locked &= state->half_duplex;
}

static void
confine_gateway(const struct session *session)
{
	struct fault fault = {0};

	if (!confine_user(NULL, &fault) || !confine(CALLS_BASIC, &fault))
		die_fault(&fault);
	log_event("joined host=%s port=%s", session->state.host.host,
	    session->state.host.port);
}

int
main(int argc, char **argv)
{
	static struct settings settings;
	static struct session session;
	struct nvt_state *state = &session.state;
	struct arguments arguments;

	holder_restore_stdin();
	program_start(&program, &arguments, argc, argv);
	options_read(&settings, &arguments);
	session.settings = &settings;
	login_start(&settings);

	const struct nvt_host host = find_host(&settings);
	snprintf(state->tag, sizeof state->tag, "%s", settings.tag);
	state->host = host.endpoint;
	state->wire.old = host.old;
	state->wire.ebcdic = host.ebcdic;
	state->half_duplex = host.half_duplex;

	signal(SIGPIPE, SIG_IGN);
	if (settings.gateway)
		caller_start(&settings);
	if (settings.resume)
		hold_retrieve(&session, arguments.words);
	else
		open_connection(&session);
	apply(&settings, state);
	if (settings.gateway)
		confine_gateway(&session);
	return (int)session_run(&session);
}
