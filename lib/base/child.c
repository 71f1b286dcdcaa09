#include "base/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/djbunix.h>
#include <skalibs/env.h>
#include <skalibs/exec.h>

/* Without a pidfd (before Linux 5.3), look this often. */
enum { LOOK_AGAIN_MS = 10 };

/* A copy above 2, where placing the other one cannot clobber it. */
static int
set_aside(int fd)
{
	if (fd == CHILD_DEV_NULL)
		return open("/dev/null", O_RDWR | O_CLOEXEC);
	return fcntl(fd, F_DUPFD_CLOEXEC, 3);
}

/* Returns only on failure. */
static void
become(const struct child_setup *setup)
{
	const int in = set_aside(setup->in), out = set_aside(setup->out);
	sigset_t none;

	if (in == -1 || out == -1 || dup2(in, STDIN_FILENO) == -1 ||
	    dup2(out, STDOUT_FILENO) == -1)
		return;
	if (setup->session == CHILD_OWN_GROUP && setpgid(0, 0) == -1)
		return;
	if (setup->session == CHILD_OWN_TERMINAL &&
	    (setsid() == -1 || ioctl(STDIN_FILENO, TIOCSCTTY, 0) == -1))
		return;
	for (size_t i = 0; setup->environment && setup->environment[i]; i++)
		if (!env_mexec(setup->environment[i], NULL))
			return;
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGPIPE, SIG_DFL);
	mexec(setup->argv);
}

/* Whoever started us may have ignored SIGCHLD, which discards them. */
static void
keep_statuses(void)
{
	struct sigaction action;

	if (sigaction(SIGCHLD, NULL, &action) == 0 &&
	    action.sa_handler == SIG_IGN)
		signal(SIGCHLD, SIG_DFL);
}

pid_t
child_start(const struct child_setup *setup, struct fault *fault)
{
	int report[2], error = 0; /* an exec that works closes the pipe */

	keep_statuses();
	if (pipecoe(report) == -1) {
		fault_system(fault, "cannot run %s", setup->argv[0]);
		return -1;
	}
	pid_t pid = fork();
	if (pid == 0) {
		become(setup);
		error = errno;
		fd_write(report[1], (const char *)&error, sizeof error);
		_exit(EXIT_SYSTEM);
	}
	fd_close(report[1]);
	if (pid != -1 && fd_read(report[0], (char *)&error, sizeof error) > 0) {
		wait_pid(pid, &(int){0});
		pid = -1;
		errno = error;
	}
	fd_close(report[0]);
	if (pid == -1)
		fault_system(fault, "cannot run %s", setup->argv[0]);
	return pid;
}

bool
child_wait(pid_t pid, millis deadline, int *status)
{
	const int fd = (int)syscall(SYS_pidfd_open, pid, 0);
	pid_t ended;

	while ((ended = waitpid(pid, status, WNOHANG)) == 0 &&
	    clock_now() < deadline)
		wait_for(fd, POLLIN,
		    fd == -1 ? clock_now() + LOOK_AGAIN_MS : deadline);
	if (fd != -1)
		fd_close(fd);
	return ended == pid;
}
