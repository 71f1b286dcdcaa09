/* A gateway's caller, to whom we are a Telnet server. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/borrow.h"
#include "base/log.h"
#include "nvtgw.h"

enum { PIECE_BYTES = 4096 };

static struct nvt_wire wire = {.from_keyboard = true};
static struct nvt_outbox outbox;
static millis patience, last_typed;

static _Noreturn void
drop(enum exit_status status, const char *reason)
{
	log_event("ended by=%s", reason);
	exit((int)status);
}

void
caller_start(const struct settings *settings)
{
	const int on = 1;

	log_avoid(STDOUT_FILENO);
	if (!borrow_nonblocking(STDIN_FILENO) ||
	    !borrow_nonblocking(STDOUT_FILENO))
		die_system("cannot use the caller's connection");
	setsockopt(STDIN_FILENO, SOL_SOCKET, SO_OOBINLINE, &on, sizeof on);
	setsockopt(STDIN_FILENO, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
	nvt_telnet_welcome(&wire.telnet, NVT_US, TELOPT_SGA);
	nvt_telnet_welcome(&wire.telnet, NVT_HIM, TELOPT_SGA);
	patience = settings->patience;
	last_typed = clock_now();
}

static void
flush(void)
{
	const millis deadline = clock_now() + patience;

	while (nvt_outbox_length(&outbox) > 0) {
		const ssize_t n = write(STDOUT_FILENO,
		    outbox.bytes + outbox.start, nvt_outbox_length(&outbox));

		if (n > 0)
			nvt_outbox_drop(&outbox, (size_t)n);
		else if (errno != EAGAIN)
			drop(EXIT_DONE, "caller");
		else if (!wait_for(STDOUT_FILENO, POLLOUT, deadline))
			drop(EXIT_SYSTEM, "caller-not-reading");
	}
}

static void
make_room(void)
{
	if (nvt_outbox_room(&outbox) <
	    NVT_WIRE_GROWTH * PIECE_BYTES + NVT_OUTBOX_STEP)
		flush();
}

/* A client hides its typing for WILL ECHO, and sends each key for WILL SGA. */
void
caller_set(enum terminal_mode mode)
{
	nvt_telnet_ask(&wire.telnet, NVT_US, TELOPT_ECHO, mode != BY_LINE,
	    &outbox);
	nvt_telnet_ask(&wire.telnet, NVT_US, TELOPT_SGA, mode == BY_KEY,
	    &outbox);
	flush();
}

void
caller_write(const uint8_t *text, size_t length)
{
	for (const uint8_t *end = text + length; text < end;) {
		const size_t most = end - text < PIECE_BYTES
		    ? (size_t)(end - text)
		    : PIECE_BYTES;
		const uint8_t *newline = memchr(text, '\n', most);

		make_room();
		nvt_wire_send_text(&wire, text,
		    newline ? (size_t)(newline - text) : most, &outbox);
		if (newline != NULL)
			nvt_wire_send_newline(&wire, &outbox);
		text = newline ? newline + 1 : text + most;
	}
	flush();
}

void
caller_line_feed(void)
{
	nvt_outbox_put_byte(&outbox, '\n');
	flush();
}

static void
obey(struct session *session, enum nvt_signal signal)
{
	if (signal == NVT_ENDLESS) {
		notice(session, "a subnegotiation of over %d bytes",
		    NVT_SUBNEGOTIATION_MAX);
		drop(EXIT_NO, "endless-subnegotiation");
	}
	if (signal == NVT_ARE_YOU_THERE)
		notice(session, "yes");
	if (signal != NVT_INTERRUPT && signal != NVT_BREAK &&
	    signal != NVT_DATA_MARK)
		return;
	/* What was typed first goes first. */
	typing_take(session);
	if (signal == NVT_INTERRUPT)
		session_interrupt(session);
	else
		host_send_signal(session, signal);
}

void
caller_read(struct session *session)
{
	uint8_t raw[PIECE_BYTES], typed[NVT_WIRE_GROWTH * PIECE_BYTES + 1];
	const size_t room = typing_room();
	const ssize_t n =
	    read(STDIN_FILENO, raw, room < sizeof raw ? room : sizeof raw);

	if (n == -1 && errno != EAGAIN)
		drop(EXIT_DONE, "caller");
	if (n == 0)
		typing_end(session);
	for (const uint8_t *in = raw; in - raw < n;) {
		struct nvt_text text = {typed, 0};
		const enum nvt_signal signal =
		    nvt_wire_receive(&wire, &in, raw + n, &text, &outbox);

		if (text.length > 0) {
			typing_add(session, text.bytes, text.length);
			last_typed = clock_now();
		}
		obey(session, signal);
		make_room();
	}
	flush();
}

/* Only text counts, so that a trickle of commands cannot keep the host. */
millis
caller_check(const struct session *session)
{
	const millis idle = session->settings->idle;
	const millis deadline = later(last_typed, session->last_heard) + idle;

	if (session->phase > TALKING)
		return NEVER;
	if (clock_now() < deadline)
		return deadline;
	notice(session, "closed after %s with nothing said", seconds(idle));
	drop(EXIT_NO, "idle");
}
