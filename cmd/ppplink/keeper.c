#include "keeper.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include <skalibs/djbunix.h>

#include "base/log.h"
#include "base/program.h"
#include "commands.h"
#include "hooks.h"
#include "ppp/tap.h"
#include "signals.h"

enum { WATCH_LINK = ROLES, WATCH_SIGNALS, WATCH_ERRORS, WATCHED };

/* Where our stderr was the line, children's goes through us to syslog. */
static int
collect_errors(void)
{
	int ends[2];

	if (!log_is_syslog())
		return -1;
	if (pipecoe(ends) == -1 || ndelay_on(ends[0]) == -1 ||
	    dup2(ends[1], STDERR_FILENO) == -1)
		die_system("cannot make a pipe");
	close(ends[1]);
	return ends[0];
}

static void
relay_errors(int fd)
{
	char text[4096], *rest;
	const ssize_t got = read(fd, text, sizeof text - 1);

	text[got > 0 ? got : 0] = '\0';
	for (const char *line = strtok_r(text, "\n", &rest); line != NULL;
	     line = strtok_r(NULL, "\n", &rest))
		log_message("%s", line);
}

static void
configure(const struct options *options, enum network network,
    const struct facts *facts)
{
	static const uint8_t no_mac[sizeof facts->assigned_mac];
	const char *device = options->devices[network];
	struct fault fault = {0};

	tap_set_mtu(device, facts->mtu, &fault);
	if (network == NETWORK_IP)
		tap_set_addresses(device, facts->addresses.local,
		    facts->addresses.remote, &fault);
	else if (options->link.bcp.address_use == ADDRESS_ASK &&
	    memcmp(facts->assigned_mac, no_mac, sizeof no_mac) != 0)
		tap_set_mac(device, facts->assigned_mac, &fault);
	if (fault.status != EXIT_DONE)
		log_event("unconfigured reason=%s", fault.text);
}

static bool has_addresses;

static void
remove_addresses(const struct options *options)
{
	/* It fails if the device went with a link that was killed. */
	if (has_addresses)
		tap_set_addresses(options->devices[NETWORK_IP], 0, 0,
		    &(struct fault){0});
	has_addresses = false;
}

static void
follow(const struct options *options, const struct message *message)
{
	const unsigned subject = message->subject;

	if (subject > BARE_LINK ||
	    (subject != BARE_LINK && options->devices[subject] == NULL))
		return;
	if (message->kind == MESSAGE_UP) {
		if (subject != BARE_LINK)
			configure(options, subject, &message->facts);
		has_addresses |= subject == NETWORK_IP;
		hooks_up(subject, &message->facts, commands_identity());
	} else {
		if (subject == NETWORK_IP)
			remove_addresses(options);
		hooks_down(subject, &message->facts);
	}
}

/* False once the link is gone. */
static bool
obey(int socket, const struct options *options)
{
	struct message message;

	if (!message_receive(socket, &message))
		return false;
	if (message.kind == MESSAGE_UP || message.kind == MESSAGE_DOWN)
		follow(options, &message);
	else if (message.kind == MESSAGE_STOP)
		commands_stop();
	else if (message.kind == MESSAGE_START && message.subject < ROLES)
		commands_start(message.subject, message.run);
	else if (message.kind == MESSAGE_INPUT && message.subject < ROLES)
		commands_write(message.subject, message.bytes, message.length);
	return true;
}

static void
reap(int signals)
{
	pid_t pid;
	int status;

	while (signals_take(signals))
		continue;
	while ((pid = waitpid(-1, &status, WNOHANG)) > 0) {
		commands_ended(pid, wait_estatus(status));
		hooks_ended(pid, wait_estatus(status));
	}
}

static void
wind_up(const struct options *options)
{
	commands_stop();
	remove_addresses(options);
	for (unsigned subject = 0; subject < HOOK_SUBJECTS; subject++)
		hooks_down(subject, NULL);
}

/*
 * The link may be waiting for us to read, so we must never wait for it: while
 * it lags, what the commands write stays in their ptys.
 */
static void
watch_commands(struct pollfd watched[WATCHED], int socket)
{
	const bool lagging = !wait_for(socket, POLLOUT, 0);

	watched[WATCH_LINK].events = lagging ? POLLIN | POLLOUT : POLLIN;
	for (enum role role = 0; role < ROLES; role++)
		watched[role] = (struct pollfd){
		    lagging ? -1 : commands_fd(role), POLLIN, 0};
}

void
keeper_main(int socket, const struct options *options)
{
	struct pollfd watched[WATCHED] = {
	    [WATCH_LINK] = {socket, POLLIN, 0},
	    [WATCH_SIGNALS] = {signals_trap((int[]){SIGCHLD, 0}), POLLIN, 0},
	    [WATCH_ERRORS] = {collect_errors(), POLLIN, 0},
	};
	millis deadline;

	signal(SIGCHLD, SIG_DFL); /* were it ignored, statuses would be lost */
	commands_open(socket, options);
	hooks_open(options);
	while (
	    (deadline = hooks_run()) != NEVER || watched[WATCH_LINK].fd != -1) {
		watch_commands(watched, socket);
		if (wait_until(watched, WATCHED, deadline) == -1)
			die_system("cannot wait");
		for (enum role role = 0; role < ROLES; role++)
			if (watched[role].revents != 0)
				commands_read(role);
		if (watched[WATCH_ERRORS].revents != 0)
			relay_errors(watched[WATCH_ERRORS].fd);
		if (watched[WATCH_SIGNALS].revents != 0)
			reap(watched[WATCH_SIGNALS].fd);
		if ((watched[WATCH_LINK].revents & ~POLLOUT) != 0 &&
		    !obey(socket, options)) {
			watched[WATCH_LINK].fd = -1;
			wind_up(options);
		}
	}
	_exit(EXIT_DONE);
}
