/* The connection to the host. */
#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/borrow.h"
#include "nvtgw.h"

enum { READ_BYTES = 128 * 1024 };

static size_t purging; /* bytes still to come whose text is dropped */
static millis last_progress, next_byte;
static bool was_urgent, warned_of_sub;

static const char *
terminal_type(const struct session *session)
{
	const char *type = session->settings->terminal_type;

	if (type == NULL && session->on_terminal)
		type = getenv("TERM");
	return type != NULL && *type != '\0' ? type : "dumb";
}

void
host_start(struct session *session)
{
	struct nvt_telnet *telnet = &session->state.wire.telnet;
	const int on = 1;

	if (!borrow_nonblocking(session->from_host) ||
	    !borrow_nonblocking(session->to_host))
		die_system("cannot use the connection");
	/* These fail on a pipe, which needs none of them. */
	setsockopt(session->from_host, SOL_SOCKET, SO_OOBINLINE, &on,
	    sizeof on);
	setsockopt(session->to_host, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
	setsockopt(session->to_host, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);

	snprintf(telnet->type, sizeof telnet->type, "%s",
	    terminal_type(session));
	nvt_telnet_welcome(telnet, NVT_US, TELOPT_TTYPE);
	nvt_telnet_welcome(telnet, NVT_US, TELOPT_SGA);
	nvt_telnet_welcome(telnet, NVT_HIM, TELOPT_SGA);
	nvt_telnet_welcome(telnet, NVT_HIM, TELOPT_ECHO);
	/* A gateway passes lines, which binary mode does not have. */
	if (!session->settings->gateway) {
		nvt_telnet_welcome(telnet, NVT_US, TELOPT_BINARY);
		nvt_telnet_welcome(telnet, NVT_HIM, TELOPT_BINARY);
	}
	terminal_resize(session);
	last_progress = session->last_heard = clock_now();
}

static size_t
unread(const struct session *session)
{
	int count;

	return ioctl(session->from_host, FIONREAD, &count) == 0 ? (size_t)count
								: 0;
}

static void
deliver(struct session *session, struct nvt_text *text)
{
	if (text->length > 0 && purging == 0) {
		const millis before = clock_now();

		/* Echo goes off before a password is seen to be asked for. */
		terminal_follow(session);
		paging_heard(session, text->bytes, text->length);
		last_progress = session->last_heard = clock_now();
		/* A slow reader of our output is no fault of the host's. */
		turn_extend(session->last_heard - before);
	}
	text->length = 0;
}

static const char *
notice_for(const struct session *session, enum nvt_signal signal)
{
	switch (signal) {
	case NVT_BREAK:
		return "break received";
	case NVT_ECHO:
		return "echo received";
	case NVT_INTERRUPT:
		return "interrupt received";
	case NVT_DATA_MARK:
		/* A host that takes each key answers every ^C with one. */
		return session->state.wire.tell_line_feeds
		    ? NULL
		    : "data mark received";
	default:
		return NULL;
	}
}

static void
obey(struct session *session, enum nvt_signal signal, struct nvt_text *text)
{
	struct nvt_state *state = &session->state;
	const char *message = notice_for(session, signal);

	if (signal == NVT_GO_AHEAD ||
	    (signal == NVT_BREAK && state->half_duplex && state->wire.ebcdic)) {
		state->locked = false;
	} else if (signal == NVT_ANSWERED) {
		host_make_room(session);
	} else if (signal == NVT_LINE_FEED) {
		deliver(session, text);
		turn_heard(session, (const uint8_t *)"\n", 1);
		if (purging == 0 &&
		    transcript_received(session, (const uint8_t *)"\n", 1))
			terminal_line_feed(session);
	} else if (signal == NVT_ENDLESS) {
		deliver(session, text);
		paging_release(session);
		die(EXIT_SYSTEM,
		    "the host sent a subnegotiation of over %d bytes",
		    NVT_SUBNEGOTIATION_MAX);
	} else if (message != NULL) {
		deliver(session, text);
		notice(session, "%s", message);
	}
}

static void
decode_all(struct session *session, const uint8_t *in, const uint8_t *end)
{
	static uint8_t decoded[NVT_WIRE_GROWTH * READ_BYTES + 1];
	struct nvt_text text = {decoded, 0};

	host_make_room(session);
	while (in < end)
		obey(session,
		    nvt_wire_receive(&session->state.wire, &in, end, &text,
			&session->outbox),
		    &text);
	deliver(session, &text);
}

void
host_receive(struct session *session, short events)
{
	static uint8_t raw[READ_BYTES];
	const bool urgent = (events & POLLPRI) != 0;
	const ssize_t n = read(session->from_host, raw,
	    purging > 0 && purging < sizeof raw ? purging : sizeof raw);

	/* Many hosts end with a reset, and a pty ends with EIO. */
	if (n == -1 && errno != EAGAIN && errno != ECONNRESET && errno != EIO)
		die_system("cannot read from the host");
	if (n <= 0) {
		session->host_closed = n == 0 || errno != EAGAIN;
		session->phase_began = clock_now();
		return;
	}
	/* Urgent data is the nearest that TCP has to NCP's interrupt. */
	if (urgent && !was_urgent && session->state.wire.old)
		notice(session, "interrupt received");
	was_urgent = urgent;
	decode_all(session, raw, raw + n);
	purging -= purging > 0 ? (size_t)n : 0;
	if (session->state.keyboard.is_2741 && (size_t)n == sizeof raw)
		session->line_entered = true;
	if (turn_is_watching(session) && unread(session) == 0)
		turn_look(session);
}

/* The 1973 command shows that a piece of output ended in CR. */
void
host_end_piece(struct session *session)
{
	const struct nvt_keyboard *keyboard = &session->state.keyboard;

	paging_release(session);
	if (!nvt_wire_take_cr(&session->state.wire) ||
	    !transcript_received(session, (const uint8_t *)"\r", 1))
		return;
	terminal_write(session, "\r", 1);
	if (keyboard->is_2741) {
		terminal_write(session, "\n", 1);
		terminal_write(session, keyboard->control,
		    strlen(keyboard->control));
		terminal_write(session, "\n", 1);
	}
}

/* What waits must still be decoded, for the negotiations in it. */
void
host_purge(struct session *session)
{
	purging = unread(session);
	while (purging > 0 && !session->host_closed &&
	    wait_for(session->from_host, POLLIN, 0))
		host_receive(session, 0);
	purging = 0;
	nvt_wire_take_cr(&session->state.wire);
}

void
host_send_text(struct session *session, const uint8_t *text, size_t length)
{
	if (nvt_wire_send_text(&session->state.wire, text, length,
		&session->outbox) > 0 &&
	    !warned_of_sub) {
		notice(session,
		    "the host's code lacks a character: SUB goes in the place of such");
		warned_of_sub = true;
	}
	session->text_unsent = true;
}

void
host_send_newline(struct session *session)
{
	nvt_wire_send_newline(&session->state.wire, &session->outbox);
	session->text_unsent = true;
}

void
host_send_signal(struct session *session, enum nvt_signal signal)
{
	struct nvt_wire *wire = &session->state.wire;
	struct fault fault = {0};

	host_make_room(session);
	if (nvt_wire_send_signal(wire, signal, &session->outbox))
		return;
	fault_input(&fault, "table %s has no Telnet controls: rfc452 has",
	    nvt_code(wire->table)->name);
	session_complain(session, &fault);
}

bool
host_may_write(const struct session *session)
{
	return nvt_outbox_length(&session->outbox) > 0 &&
	    !session->host_closed && clock_now() >= next_byte;
}

/* The kernel marks the last byte of an urgent send, so that byte goes alone. */
static ssize_t
write_some(int fd, const struct nvt_outbox *outbox, size_t length)
{
	const uint8_t *bytes = outbox->bytes + outbox->start;

	if (outbox->urgent_end == outbox->start + 1) {
		const ssize_t n = send(fd, bytes, 1, MSG_OOB);

		if (n != -1 || (errno != ENOTSOCK && errno != EOPNOTSUPP))
			return n;
	} else if (outbox->urgent_end != 0 &&
	    outbox->start + length >= outbox->urgent_end) {
		length = outbox->urgent_end - 1 - outbox->start;
	}
	return write(fd, bytes, length);
}

void
host_write(struct session *session)
{
	struct nvt_outbox *outbox = &session->outbox;
	const millis gap =
	    session->text_unsent ? session->settings->character_gap : 0;
	const ssize_t n = write_some(session->to_host, outbox,
	    gap > 0 ? 1 : nvt_outbox_length(outbox));

	if (n == -1 && (errno == EPIPE || errno == ECONNRESET)) {
		/* The host has gone, but its last words are yet to be read. */
		session->text_lost |= session->text_unsent;
		nvt_outbox_drop(outbox, nvt_outbox_length(outbox));
	} else if (n == -1 && errno != EAGAIN) {
		die_system("cannot write to the host");
	} else if (n > 0) {
		nvt_outbox_drop(outbox, (size_t)n);
		last_progress = clock_now();
		next_byte = last_progress + gap;
		if (session->text_unsent)
			session->last_sent = last_progress;
	}
	session->text_unsent &= nvt_outbox_length(outbox) > 0;
}

static _Noreturn void
die_unread(const struct session *session)
{
	die(EXIT_SYSTEM, "the host has read nothing for %s",
	    seconds(session->settings->patience));
}

/* Typed text leaves room to spare, so only a flood of questions waits here. */
void
host_make_room(struct session *session)
{
	while (nvt_outbox_room(&session->outbox) < NVT_OUTBOX_STEP) {
		if (!wait_for(session->to_host, POLLOUT,
			clock_now() + session->settings->patience))
			die_unread(session);
		host_write(session);
	}
}

millis
host_check(struct session *session)
{
	const millis now = clock_now();

	if (nvt_outbox_length(&session->outbox) == 0) {
		last_progress = NEVER;
		return NEVER;
	}
	if (now < next_byte)
		return next_byte;
	last_progress = later(earlier(last_progress, now), next_byte);
	if (now >= last_progress + session->settings->patience &&
	    !wait_for(session->to_host, POLLOUT, 0))
		die_unread(session);
	return last_progress + session->settings->patience;
}
