#include "holder.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/djbunix.h>
#include <skalibs/env.h>
#include <skalibs/exec.h>
#include <skalibs/socket.h>
#include <skalibs/uint32.h>

#include "base/child.h"
#include "base/program.h"

/* The direction whose descriptor is on stdin, in a run that retrieves. */
#define RETRIEVED "NVTGW_RETRIEVED"
#define PATIENCE_MS "30000"

enum { FROM_HOST_FD = 6, TO_HOST_FD = 7, STDIN_ASIDE_FD = 8, BACKLOG = 16 };
enum { PID_BYTES = 16 };

static const char *
inside(const char *place, const char *name)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof path, "%s/%s", place, name);
	return path;
}

/* The directory's mode is what keeps other users out. */
static bool
write_rules(const char *place)
{
	static const char *const directories[] = {"uid", "uid/default",
	    "uid/default/env"};
	static const char *const files[] = {
	    "uid/default/allow",
	    "uid/default/env/S6_FDHOLDER_STORE_REGEX",
	    "uid/default/env/S6_FDHOLDER_RETRIEVE_REGEX",
	};

	for (size_t i = 0; i < COUNT_OF(directories); i++)
		if (mkdir(inside(place, directories[i]), 0700) == -1)
			return false;
	for (size_t i = 0; i < COUNT_OF(files); i++)
		if (!openwritenclose_unsafe(inside(place, files[i]), ".\n", 2))
			return false;
	return true;
}

static bool
write_pid(void)
{
	char line[PID_BYTES];
	const int length = snprintf(line, sizeof line, "%d\n", (int)getpid());

	return openwritenclose_unsafe("pid", line, (size_t)length);
}

/* It outlives us, so it must keep neither our terminal nor a pipe of ours. */
static _Noreturn void
become_holder(const char *place, int listener)
{
	const int nowhere = open("/dev/null", O_WRONLY);
	sigset_t none;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	if (setsid() == -1 || chdir(place) == -1 || !write_pid() ||
	    dup2(listener, STDIN_FILENO) == -1 ||
	    dup2(nowhere, STDOUT_FILENO) == -1 ||
	    dup2(nowhere, STDERR_FILENO) == -1)
		_exit(EXIT_SYSTEM);
	for (int fd = STDERR_FILENO + 1; fd < FD_SETSIZE; fd++)
		close(fd);
	execlp("s6-fdholderd", "s6-fdholderd", "-n", "8", "-i", ".",
	    (char *)NULL);
	_exit(EXIT_SYSTEM);
}

bool
holder_start(const char *place, struct fault *fault)
{
	const int listener = ipc_stream_nbcoe();
	int started[2] = {-1, -1}; /* closed once its pid is on file */
	pid_t pid = -1;

	if (listener != -1 && pipecoe(started) == 0 && write_rules(place) &&
	    ipc_bind(listener, inside(place, "socket")) == 0 &&
	    listen(listener, BACKLOG) == 0)
		pid = fork();
	if (pid == 0)
		become_holder(place, listener);
	if (pid == -1)
		fault_system(fault, "cannot start a holder in %s", place);
	fd_close(listener);
	fd_close(started[1]);
	fd_read(started[0], &(char){0}, 1);
	fd_close(started[0]);
	return pid != -1;
}

static bool
store(const char *place, const char *direction, int fd, struct fault *fault)
{
	const char *const argv[] = {"s6-fdholder-store", "-t", PATIENCE_MS,
	    inside(place, "socket"), direction, NULL};
	const pid_t pid = child_start(&(struct child_setup){.argv = argv,
					  .in = fd,
					  .out = CHILD_DEV_NULL},
	    fault);
	int status;

	return pid != -1 &&
	    ((wait_pid(pid, &status) == pid && status == 0) ||
		fault_set(fault, EXIT_SYSTEM,
		    "s6-fdholderd did not take the connection"));
}

bool
holder_store(const char *place, int from, int to, struct fault *fault)
{
	return store(place, "from", from, fault) &&
	    store(place, "to", to, fault);
}

bool
holder_is_gone(const char *place)
{
	const int fd = ipc_stream_nbcoe();
	const bool gone = !ipc_connect(fd, inside(place, "socket")) &&
	    (errno == ECONNREFUSED || errno == ENOENT);

	fd_close(fd);
	return gone;
}

static _Noreturn void
run_again(const char *place, const char *direction, const char *const *argv)
{
	char self[PATH_MAX] = "";
	const bool found = readlink("/proc/self/exe", self, sizeof self - 1) >
	    0;
	const char *const first[] = {"s6-fdholder-retrieve", "-t", PATIENCE_MS,
	    inside(place, "socket"), direction, found ? self : argv[0]};
	/* Less its name, and with the NULL. */
	const size_t count = env_len(argv);
	const char **whole = calloc(COUNT_OF(first) + count, sizeof *whole);

	if (whole != NULL && setenv(RETRIEVED, direction, true) == 0) {
		memcpy(whole, first, sizeof first);
		memcpy(whole + COUNT_OF(first), argv + 1,
		    count * sizeof *whole);
		exec(whole);
	}
	die_system("cannot run %s", first[0]);
}

static void
copy(int from, int to)
{
	if (dup2(from, to) == -1)
		die_system("cannot take the connection up");
}

void
holder_restore_stdin(void)
{
	const char *retrieved = getenv(RETRIEVED);

	if (retrieved == NULL)
		return;
	copy(STDIN_FILENO,
	    strcmp(retrieved, "from") == 0 ? FROM_HOST_FD : TO_HOST_FD);
	copy(STDIN_ASIDE_FD, STDIN_FILENO);
	close(STDIN_ASIDE_FD);
}

void
holder_retrieve(const char *place, const char *const *argv, int *from, int *to)
{
	const char *retrieved = getenv(RETRIEVED);

	if (retrieved == NULL || strcmp(retrieved, "from") == 0) {
		copy(STDIN_FILENO, STDIN_ASIDE_FD);
		run_again(place, retrieved == NULL ? "from" : "to", argv);
	}
	unsetenv(RETRIEVED);
	*from = FROM_HOST_FD;
	*to = TO_HOST_FD;
	coe(*from);
	coe(*to);
}

void
holder_remove(const char *place)
{
	char line[PID_BYTES] = "";
	uint32_t pid = 0;

	openreadnclose(inside(place, "pid"), line, sizeof line - 1);
	uint32_scan(line, &pid);
	/* SIGTERM would only have it wait until it held nothing. */
	if ((pid_t)pid > 1 && !holder_is_gone(place))
		kill((pid_t)pid, SIGKILL);
	rm_rf(place);
}
