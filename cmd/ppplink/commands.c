#include "commands.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include <skalibs/djbunix.h>

#include "base/child.h"
#include "base/log.h"
#include "base/peer.h"
#include "message.h"
#include "ppp/status.h"

/* More than a pty holds, yet a grandchild cannot keep us reading. */
enum { LAST_READS = 64 };

struct command {
	pid_t pid; /* 0 if it is not running, and then the rest mean nothing */
	unsigned run;
	int master, slave, identity;
};

static const struct options *options;
static struct command commands[ROLES];
static char identity[LINK_IDENTITY_BYTES];
static int link_socket;

void
commands_open(int socket, const struct options *given)
{
	link_socket = socket;
	options = given;
}

/* We keep the slave open too, so that the master never reads as hung up. */
static bool
open_pty(struct command *command)
{
	struct termios modes;

	command->master = posix_openpt(
	    O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (command->master == -1 || grantpt(command->master) == -1 ||
	    unlockpt(command->master) == -1)
		return false;
	const char *name = ptsname(command->master);
	if (name == NULL)
		return false;
	command->slave = open(name, O_RDWR | O_NOCTTY | O_CLOEXEC);
	if (command->slave == -1 || tcgetattr(command->slave, &modes) == -1)
		return false;
	cfmakeraw(&modes);
	return tcsetattr(command->slave, TCSANOW, &modes) == 0;
}

/* Returns the end for the child to inherit, or -1. */
static int
open_identity_pipe(struct command *command)
{
	int ends[2];

	if (pipenbcoe(ends) == -1)
		return -1;
	command->identity = ends[0];
	if (uncoe(ends[1]) == 0)
		return ends[1];
	fd_close(ends[1]);
	return -1;
}

static void
close_if_open(int fd)
{
	if (fd != -1)
		fd_close(fd);
}

static void
release(struct command *command)
{
	close_if_open(command->master);
	close_if_open(command->slave);
	close_if_open(command->identity);
	command->pid = 0;
}

/* The peer stays in our group, where it may ask at the user's terminal. */
static pid_t
spawn(enum role role, int identity_fd, struct fault *fault)
{
	const char *argv[] = {"/bin/sh", "-c", options->commands[role], NULL};
	char descriptor[sizeof "EAP_IDENTITY_FD=2147483647"] =
	    "EAP_IDENTITY_FD";
	char caller[sizeof "TCPREMOTEIP=" + PEER_BYTES] = "TCPREMOTEIP";
	const char *environment[] = {descriptor, caller, NULL};

	if (identity_fd != -1)
		snprintf(descriptor, sizeof descriptor, "EAP_IDENTITY_FD=%d",
		    identity_fd);
	if (*log_peer() != '\0')
		snprintf(caller, sizeof caller, "TCPREMOTEIP=%s", log_peer());
	return child_start(
	    &(struct child_setup){argv, environment, commands[role].slave,
		commands[role].slave,
		role == ROLE_PEER ? CHILD_OUR_GROUP : CHILD_OWN_GROUP},
	    fault);
}

static void
report_end(enum role role, int status)
{
	struct message message = {.kind = MESSAGE_ENDED,
	    .subject = role,
	    .run = commands[role].run,
	    .status = status};

	if (role == ROLE_AUTHENTICATOR) {
		message.length = strlen(identity);
		memcpy(message.bytes, identity, message.length);
	}
	message_send(link_socket, &message);
}

static void
stop(enum role role)
{
	struct command *command = &commands[role];

	if (command->pid == 0)
		return;
	kill(role == ROLE_PEER ? command->pid : -command->pid, SIGTERM);
	release(command);
}

void
commands_stop(void)
{
	for (enum role role = 0; role < ROLES; role++)
		stop(role);
}

void
commands_start(enum role role, unsigned run)
{
	struct command *command = &commands[role];
	struct fault fault = {0};
	int identity_fd = -1;

	if (options->commands[role] == NULL)
		return;
	stop(role);
	*command = (struct command){-1, run, -1, -1, -1};
	if (role == ROLE_AUTHENTICATOR) {
		identity[0] = '\0';
		/* First, for a number low enough that a shell can name it. */
		identity_fd = open_identity_pipe(command);
	}
	if ((role == ROLE_AUTHENTICATOR && identity_fd == -1) ||
	    !open_pty(command))
		fault_system(&fault, "cannot make a pty for EAP");
	else
		command->pid = spawn(role, identity_fd, &fault);
	close_if_open(identity_fd);
	if (command->pid == -1) {
		log_message("%s", fault.text);
		release(command);
		report_end(role, EXIT_SYSTEM);
	}
}

/* A packet cut short would put the command out of step with all that follow. */
void
commands_write(enum role role, const uint8_t *bytes, size_t length)
{
	if (commands[role].pid == 0 ||
	    write(commands[role].master, bytes, length) == (ssize_t)length)
		return;
	log_event("flooded protocol=eap");
	stop(role);
	report_end(role, EXIT_NO);
}

int
commands_fd(enum role role)
{
	return commands[role].pid == 0 ? -1 : commands[role].master;
}

bool
commands_read(enum role role)
{
	struct message message = {.kind = MESSAGE_OUTPUT,
	    .subject = role,
	    .run = commands[role].run};
	const ssize_t got =
	    read(commands[role].master, message.bytes, sizeof message.bytes);

	if (got <= 0)
		return false;
	message.length = (size_t)got;
	return message_send(link_socket, &message);
}

static void
read_identity(int fd)
{
	ssize_t length = read(fd, identity, sizeof identity - 1);

	if (length > 0 && identity[length - 1] == '\n')
		length--;
	identity[length > 0 ? length : 0] = '\0';
}

void
commands_ended(pid_t pid, int status)
{
	for (enum role role = 0; role < ROLES; role++) {
		if (commands[role].pid != pid)
			continue;
		for (size_t i = 0; i < LAST_READS && commands_read(role); i++)
			continue;
		if (role == ROLE_AUTHENTICATOR && status == EXIT_DONE)
			read_identity(commands[role].identity);
		release(&commands[role]);
		report_end(role, status);
	}
}

const char *
commands_identity(void)
{
	return identity;
}
