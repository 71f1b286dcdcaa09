#include "base/borrow.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/status.h"

enum { DRAIN_MS = 2000, DRAIN_LOOK_MS = 20 };

struct loan {
	int fd;
	bool is_terminal; /* else it was blocking */
	struct termios modes;
};

static struct loan loans[8];
static volatile sig_atomic_t loan_count;
static pid_t borrower; /* a forked child has nothing to give back */

/*
 * A change of speed would garble what is still to be sent. TCSADRAIN alone
 * could wait for ever on a line that flow control has stopped.
 */
static int
when_to_restore(const struct loan *loan)
{
	struct termios now;
	int unsent;

	if (tcgetattr(loan->fd, &now) == -1 ||
	    cfgetospeed(&now) == cfgetospeed(&loan->modes))
		return TCSANOW;
	for (int waited = 0; waited < DRAIN_MS; waited += DRAIN_LOOK_MS) {
		if (ioctl(loan->fd, TIOCOUTQ, &unsent) == 0 && unsent == 0)
			return TCSADRAIN;
		poll(NULL, 0, DRAIN_LOOK_MS);
	}
	return TCSANOW;
}

void
borrow_give_back(void)
{
	if (getpid() != borrower)
		return;
	for (; loan_count > 0; loan_count--) {
		const struct loan *loan = &loans[loan_count - 1];

		if (loan->is_terminal)
			tcsetattr(loan->fd, when_to_restore(loan),
			    &loan->modes);
		else
			fcntl(loan->fd, F_SETFL,
			    fcntl(loan->fd, F_GETFL) & ~O_NONBLOCK);
	}
}

static void
give_back_and_die(int number)
{
	borrow_give_back();
	raise(number); /* SA_RESETHAND made it fatal again */
}

static void
give_back_on(const int *fatal, size_t count)
{
	const struct sigaction action = {
	    .sa_handler = give_back_and_die,
	    .sa_flags = (int)SA_RESETHAND,
	};
	struct sigaction before;

	for (size_t i = 0; i < count; i++)
		if (sigaction(fatal[i], NULL, &before) == 0 &&
		    before.sa_handler == SIG_DFL)
			sigaction(fatal[i], &action, NULL);
}

static bool
record(const struct loan *loan)
{
	static const int usual[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM};
	/* A server would pay for these on every call, and has no terminal. */
	static const int rare[] = {SIGABRT, SIGALRM, SIGSEGV, SIGUSR1, SIGUSR2,
	    SIGXCPU, SIGXFSZ};

	for (int i = 0; i < loan_count; i++)
		if (loans[i].fd == loan->fd &&
		    loans[i].is_terminal == loan->is_terminal)
			return true;
	if (loan_count == COUNT_OF(loans)) {
		errno = EMFILE;
		return false;
	}
	if (borrower == 0) {
		borrower = getpid();
		atexit(borrow_give_back);
		give_back_on(usual, COUNT_OF(usual));
	}
	if (loan->is_terminal)
		give_back_on(rare, COUNT_OF(rare));
	loans[loan_count] = *loan;
	loan_count++;
	return true;
}

bool
borrow_nonblocking(int fd)
{
	const int flags = fcntl(fd, F_GETFL);

	if (flags == -1 || (flags & O_NONBLOCK) != 0)
		return flags != -1;
	return record(&(struct loan){.fd = fd}) &&
	    fcntl(fd, F_SETFL, flags | O_NONBLOCK) == 0;
}

bool
borrow_terminal(int fd, struct termios *modes)
{
	return tcgetattr(fd, modes) == 0 &&
	    record(
		&(struct loan){.fd = fd, .is_terminal = true, .modes = *modes});
}
