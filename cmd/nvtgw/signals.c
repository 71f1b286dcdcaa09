/* The signals that mean something to a session. base/borrow has the fatal. */
#include <signal.h>
#include <unistd.h>

#include <skalibs/selfpipe.h>

#include "base/borrow.h"
#include "nvtgw.h"

static int pipe_fd = -1;

int
signals_start(const struct session *session)
{
	const struct nvt_state *state = &session->state;
	sigset_t wanted;

	/* A plain filter has nothing to interrupt but itself. */
	if (session->settings->gateway ||
	    (!session->on_terminal && !state->half_duplex &&
		!state->keyboard.is_2741 && state->keyboard.control[0] == '\0'))
		return -1;
	sigemptyset(&wanted);
	sigaddset(&wanted, SIGINT);
	if (session->on_terminal) {
		sigaddset(&wanted, SIGWINCH);
		sigaddset(&wanted, SIGTSTP);
	}
	if ((pipe_fd = selfpipe_init()) == -1 || !selfpipe_trapset(&wanted))
		die_system("cannot catch signals");
	return pipe_fd;
}

void
signals_handle(struct session *session)
{
	int number;

	while ((number = selfpipe_read()) > 0) {
		if (number == SIGINT)
			session_interrupt(session);
		if (number == SIGTSTP) {
			terminal_set(session, BY_LINE);
			raise(SIGSTOP);
		}
		terminal_resize(session);
	}
}

/* Those that came while a local program ran were meant for it. */
void
signals_forget(struct session *session)
{
	while (pipe_fd != -1 && selfpipe_read() > 0)
		continue;
	terminal_resize(session);
}

/* Ends as the signal would have, so that a shell knows. */
void
signals_die(int number)
{
	sigset_t none;

	borrow_give_back();
	signal(number, SIG_DFL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	raise(number);
	_exit(EXIT_SYSTEM);
}
