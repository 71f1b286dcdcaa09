/* The poll loop, and how a session ends. */
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/log.h"
#include "nvtgw.h"

enum {
	LINGER = SECOND,  /* after a script's CLOSE, for the last reply */
	PARTING_MS = 200, /* for the peer to see that we have gone */
};

enum slot {
	FROM_HOST,
	TO_HOST,
	TYPING,
	SIGNALS,
	FIRST_DEVICE,
	SLOTS = FIRST_DEVICE + DEVICES
};

void
session_enter(struct session *session, enum phase phase)
{
	session->phase = phase;
	session->phase_began = clock_now();
}

bool
session_is_script(const struct session *session)
{
	return !session->on_terminal && !session->settings->gateway;
}

/* A person sees the notice and tries again; a script has only the status. */
void
session_complain(struct session *session, const struct fault *fault)
{
	notice(session, "%s", fault->text);
	if (session_is_script(session) && session->status == EXIT_DONE)
		session->status = fault->status;
}

/* RFC 452's external interrupt. */
void
session_interrupt(struct session *session)
{
	struct nvt_state *state = &session->state;

	if (script_running() || state->locked) {
		script_interrupt(session);
		state->locked = false;
	} else if (!session->settings->gateway &&
	    (!session->on_terminal || session->phase != TALKING ||
		!turn_is_ours(session))) {
		devices_close(session);
		paging_release(session);
		transcript_end_piece(session);
		signals_die(SIGINT);
	} else if (state->keyboard.is_2741) {
		notice(session, "nothing to interrupt: %s CLOSE leaves",
		    state->keyboard.control);
	} else {
		host_send_signal(session, NVT_INTERRUPT);
	}
}

/* Closing with unread input would reset the connection, and our last words. */
void
hang_up(int from, int to)
{
	const millis deadline = clock_now() + PARTING_MS;
	char unwanted[4096];

	if (shutdown(to, SHUT_WR) == -1)
		return;
	while (clock_now() < deadline && wait_for(from, POLLIN, deadline) &&
	    read(from, unwanted, sizeof unwanted) > 0)
		continue;
}

/* A 2741 cannot print while its keyboard is open. */
static bool
is_listening(const struct session *session)
{
	if (session->host_closed || session->phase == ASKING_CONTROL)
		return false;
	return !session->state.keyboard.is_2741 || session->line_entered ||
	    session->phase != TALKING || session->text_unsent ||
	    script_running() || !turn_is_ours(session);
}

static millis
end_time(const struct session *session)
{
	const struct settings *settings = session->settings;
	const millis began = later(session->phase_began, session->last_sent);
	const bool prompted = settings->prompt != NULL;

	if (devices_busy())
		return NEVER;
	if (session->host_closed)
		return 0;
	if (session->phase <= TALKING ||
	    nvt_outbox_length(&session->outbox) > 0)
		return NEVER;
	if (session->phase == QUITTING)
		return 0;
	if (session->phase == CLOSING)
		return prompted || !session_is_script(session)
		    ? 0
		    : began + earlier(LINGER, settings->quiet);
	if (prompted || login_pending())
		return turn_is_ours(session) ? 0 : NEVER;
	return later(began, session->last_heard) + settings->quiet;
}

/* Does all that is due, and returns when there will be more. */
static millis
catch_up(struct session *session)
{
	if (session->host_closed)
		return devices_check(session);
	millis next = typing_take(session);
	next = earlier(next, turn_check(session));
	next = earlier(next, paging_check(session));
	next = earlier(next, host_check(session));
	next = earlier(next, devices_check(session));
	if (session->settings->gateway)
		next = earlier(next, caller_check(session));
	terminal_follow(session);
	return session->line_entered ? 0 : next;
}

static struct pollfd
watch(bool wanted, int fd, short events)
{
	return (struct pollfd){.fd = wanted ? fd : -1, .events = events};
}

static void
wait_and_serve(struct session *session, int signals, millis deadline)
{
	struct pollfd fds[SLOTS] = {
	    [FROM_HOST] = watch(is_listening(session), session->from_host,
		POLLIN | POLLPRI),
	    [TO_HOST] =
		watch(host_may_write(session), session->to_host, POLLOUT),
	    [TYPING] = watch(session->phase <= TALKING &&
		    !session->host_closed && typing_room() > 0,
		STDIN_FILENO, POLLIN),
	    [SIGNALS] = watch(true, signals, POLLIN),
	};

	devices_watch(fds + FIRST_DEVICE);
	if (wait_until(fds, SLOTS, deadline) == -1)
		die_system("cannot wait");
	session->last_polled = clock_now();
	session->line_entered = false;
	if (fds[SIGNALS].revents != 0)
		signals_handle(session);
	if (fds[FROM_HOST].revents != 0)
		host_receive(session, fds[FROM_HOST].revents);
	if (fds[TO_HOST].revents != 0)
		host_write(session);
	if (fds[FROM_HOST].fd != -1 && !is_listening(session))
		host_end_piece(session);
	if (fds[TYPING].revents != 0)
		typing_read(session);
	devices_serve(session, fds + FIRST_DEVICE);
}

/* False if the connection could not be held, and the session must go on. */
static bool
quit(struct session *session)
{
	struct fault fault = {0};

	paging_release(session);
	transcript_end_piece(session);
	if (hold_store(session, &fault))
		return true;
	session_complain(session, &fault);
	session_enter(session, TALKING);
	return false;
}

static void
converse(struct session *session)
{
	const int signals = signals_start(session);

	for (;;) {
		const millis next = catch_up(session), end = end_time(session);

		if (end > session->last_polled)
			wait_and_serve(session, signals, earlier(next, end));
		else if (session->phase != QUITTING || session->host_closed ||
		    quit(session))
			return;
	}
}

static void
report_close(struct session *session)
{
	if (!session_is_script(session)) {
		notice(session, "the host closed the connection");
		return;
	}
	turn_host_closed(session);
	if (session->text_unsent || session->text_lost ||
	    (session->phase == TALKING && typing_has_text(session)))
		die(EXIT_NO,
		    "the host closed the connection before all the input was sent");
	if (session->phase == QUITTING)
		die(EXIT_NO,
		    "the host closed the connection before it could be held");
}

enum exit_status
session_run(struct session *session)
{
	terminal_start(session);
	host_start(session);
	transcript_resume(session);
	typing_start(session);
	turn_start(session);
	converse(session);

	devices_close(session);
	if (session->phase == QUITTING && !session->host_closed)
		return session->status;
	host_end_piece(session);
	transcript_end_piece(session);
	if (session->host_closed)
		report_close(session);
	else
		hang_up(session->from_host, session->to_host);
	if (session->settings->gateway) {
		log_event("ended by=%s",
		    session->host_closed ? "host" : "caller");
		hang_up(STDIN_FILENO, STDOUT_FILENO);
	}
	return session->status;
}
