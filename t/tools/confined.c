/* Confines itself as the servers do, then says how each attempt ends. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/confine.h"
#include "base/durable.h"
#include "base/log.h"
#include "base/program.h"

static const struct program program = {"confined", "[-bn] directory [file ...]",
    "Keeps the directory, with -n the network, or with -b neither; then opens\n"
    "each file.\n"};

static void
report(const char *attempt, bool worked)
{
	printf("%s: %s\n", attempt, worked ? "ok" : strerror(errno));
}

int
main(int argc, char **argv)
{
	struct arguments arguments;
	struct fault fault = {0};
	unsigned calls = CALLS_FILES;
	const pid_t parent = getppid();
	const char *file;

	program_start(&program, &arguments, argc, argv);
	for (int letter; (letter = option_next(&arguments, "bn")) != 0;)
		calls = letter == 'b' ? CALLS_BASIC : calls | CALLS_NETWORK;
	const char *path = operand_required(&arguments, "directory");
	const int directory = durable_directory(AT_FDCWD, path, 0700);
	if (!confine_user(path, &fault) ||
	    !confine_path(path, PATH_WRITE, &fault) || !confine(calls, &fault))
		die_fault(&fault);

	log_event("confined directory=%s uid=%u sign=%d", path, geteuid(), -1);
	report("replace", durable_replace(directory, "kept", "new\n", 4, 0600));
	while ((file = operand_next(&arguments)) != NULL)
		report(file, open(file, O_RDONLY) != -1);
	report("socket", socket(AF_INET, SOCK_STREAM, 0) != -1);
	report("signal", kill(parent, 0) == 0);
	report("signal by descriptor", fcntl(directory, F_SETOWN, parent) == 0);
	report("flags", fcntl(directory, F_GETFL) != -1);
	report("exec", execl("/bin/false", "false", (char *)NULL) != -1);
	return program_finish(EXIT_DONE);
}
