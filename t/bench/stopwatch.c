/* Times a program without the shell's fork, which is as long as a short job. */
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include <skalibs/djbunix.h>

#include "base/program.h"

static const struct program program = {"stopwatch", "file program [arg ...]",
    "Runs the program with its output in the file, and prints the milliseconds\n"
    "from its start to its end. It fails if the program does.\n"};

static double
milliseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

int
main(int argc, char **argv)
{
	struct arguments arguments;
	posix_spawn_file_actions_t actions;
	pid_t child;
	int status;

	program_start(&program, &arguments, argc, argv);
	const char *path = operand_required(&arguments, "file");
	const char *name = operand_required(&arguments, "program");
	const int output =
	    open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
	if (output == -1 || posix_spawn_file_actions_init(&actions) != 0 ||
	    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO))
		die_system("cannot write %s", path);

	const double start = milliseconds();
	if (posix_spawnp(&child, name, &actions, NULL, argv + 2, environ) != 0)
		die(EXIT_SYSTEM, "cannot run %s", name);
	if (wait_pid(child, &status) == -1 || status != 0)
		die(EXIT_NO, "%s failed", name);
	printf("%.3f\n", milliseconds() - start);
	return program_finish(EXIT_DONE);
}
