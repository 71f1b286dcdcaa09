#include "signals.h"

#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "base/program.h"

/* Under nohup, a SIGHUP that was blocked would no longer be ignored. */
static bool
is_unwanted(int number)
{
	struct sigaction present;

	return number == SIGHUP && sigaction(number, NULL, &present) == 0 &&
	    present.sa_handler == SIG_IGN;
}

int
signals_trap(const int *numbers)
{
	sigset_t set;

	sigemptyset(&set);
	for (; *numbers != 0; numbers++)
		if (!is_unwanted(*numbers))
			sigaddset(&set, *numbers);
	const int fd = signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
	if (fd == -1 || sigprocmask(SIG_BLOCK, &set, NULL) == -1)
		die_system("cannot trap signals");
	return fd;
}

bool
signals_take(int fd)
{
	struct signalfd_siginfo arrival;

	return read(fd, &arrival, sizeof arrival) == sizeof arrival;
}
