/* The user's end: standard output, notices, and a terminal's modes. */
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>

#include "base/borrow.h"
#include "base/escape.h"
#include "base/log.h"
#include "nvtgw.h"

enum { NOTICE_BYTES = 1024 };

static struct termios found;
static enum terminal_mode present = BY_LINE;
static bool shows_on_terminal;

void
terminal_start(struct session *session)
{
	session->on_terminal = !session->settings->gateway &&
	    borrow_terminal(STDIN_FILENO, &found);
	shows_on_terminal = session->on_terminal && isatty(STDOUT_FILENO);
}

/* The 1973 command only tells of ECHO, and goes on printing. */
bool
terminal_hides(const struct session *session)
{
	const struct nvt_state *state = &session->state;

	return state->wire.told_hide ||
	    (!state->keyboard.is_2741 && nvt_wire_peer_echoes(&state->wire));
}

static struct termios
modes_for(enum terminal_mode mode)
{
	struct termios modes = found;

	if (mode != BY_LINE)
		modes.c_lflag &= ~(tcflag_t)(ECHO | ECHONL);
	if (mode == BY_KEY) {
		modes.c_lflag &= ~(tcflag_t)(ICANON | ISIG | IEXTEN);
		modes.c_iflag &= ~(tcflag_t)(IXON | ISTRIP | INLCR | IGNCR);
		modes.c_iflag |= ICRNL;
		modes.c_cc[VMIN] = 1;
		modes.c_cc[VTIME] = 0;
	}
	return modes;
}

void
terminal_set(const struct session *session, enum terminal_mode mode)
{
	if (mode == present)
		return;
	present = mode;
	if (session->settings->gateway) {
		caller_set(mode);
	} else if (session->on_terminal) {
		const struct termios modes = modes_for(mode);

		tcsetattr(STDIN_FILENO, TCSANOW, &modes);
	}
}

static enum terminal_mode
mode_wanted(const struct session *session)
{
	const struct nvt_state *state = &session->state;

	if (session->phase == ASKING_CONTROL || session->typing_command ||
	    !terminal_hides(session))
		return BY_LINE;
	/* By key, ^C would go to the host; these need it as the interrupt. */
	if (state->half_duplex || state->keyboard.is_2741 || script_running())
		return BY_HIDDEN_LINE;
	return nvt_wire_peer_wants_keys(&state->wire) ? BY_KEY : BY_HIDDEN_LINE;
}

void
terminal_follow(struct session *session)
{
	terminal_set(session, mode_wanted(session));
	session->state.wire.tell_line_feeds = present == BY_KEY &&
	    (shows_on_terminal || session->settings->gateway);
}

void
terminal_resize(struct session *session)
{
	struct nvt_telnet *telnet = &session->state.wire.telnet;
	struct winsize size;

	if (!session->on_terminal ||
	    ioctl(STDIN_FILENO, TIOCGWINSZ, &size) == -1)
		return;
	host_make_room(session);
	nvt_telnet_welcome(telnet, NVT_US, TELOPT_NAWS);
	nvt_telnet_resize(telnet, size.ws_col, size.ws_row, &session->outbox);
}

/* Like any filter, it waits for as long as its own user's reader takes. */
void
terminal_write(const struct session *session, const void *text, size_t length)
{
	const char *bytes = text;

	if (session->settings->gateway) {
		caller_write(text, length);
		return;
	}
	for (size_t n; (n = allwrite(STDOUT_FILENO, bytes, length)) < length;
	     bytes += n, length -= n) {
		if (errno == EPIPE)
			signals_die(SIGPIPE);
		if (errno != EAGAIN || !wait_for(STDOUT_FILENO, POLLOUT, NEVER))
			die_system("cannot write to standard output");
	}
}

/* A full-screen program moves down with a bare LF, so no CR may be added. */
void
terminal_line_feed(const struct session *session)
{
	const struct termios usual = modes_for(present);
	struct termios bare = usual;

	if (session->settings->gateway) {
		caller_line_feed();
		return;
	}
	bare.c_oflag &= ~(tcflag_t)ONLCR;
	tcsetattr(STDIN_FILENO, TCSANOW, &bare);
	terminal_write(session, "\n", 1);
	tcsetattr(STDIN_FILENO, TCSANOW, &usual);
}

/* A line of our own, apart from the host's output. */
void
terminal_say(const struct session *session, const char *line)
{
	if (session->settings->gateway) {
		caller_write((const uint8_t *)line, strlen(line));
		caller_write((const uint8_t *)"\n", 1);
	} else {
		fprintf(stderr, "%s\n", line);
	}
}

void
notice(const struct session *session, const char *format, ...)
{
	char text[NOTICE_BYTES], line[NOTICE_BYTES] = "[";
	va_list values;

	va_start(values, format);
	vsnprintf(text, sizeof text, format, values);
	va_end(values);
	if (!session->settings->gateway) {
		log_message("%s", text);
		return;
	}
	line[1 + escape_text(line + 1, sizeof line - 2, text, strlen(text))] =
	    ']';
	terminal_say(session, line);
}
