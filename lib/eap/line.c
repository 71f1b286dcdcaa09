#include "eap/line.h"

#include <errno.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>

#include "base/borrow.h"
#include "base/log.h"
#include "base/tty.h"

enum {
	DISCARDS_LOGGED = 10,
	DISCARDS_MAX = 200,
	GAP_MS = 2500, /* ends a packet; less than pppd takes to ask again */
	LINGER_MS = 200
};

bool
eap_line_open(struct fault *fault)
{
	if (isatty(STDIN_FILENO)) {
		if (!tty_raw(STDIN_FILENO, 0, fault))
			return false;
		log_avoid(STDIN_FILENO);
	}
	signal(SIGPIPE, SIG_IGN);
	return (borrow_nonblocking(STDIN_FILENO) &&
		   borrow_nonblocking(STDOUT_FILENO)) ||
	    fault_system(fault, "cannot use stdin and stdout");
}

static bool
give_up(struct eap_line *line, const char *trouble)
{
	if (line->trouble == NULL)
		line->trouble = trouble;
	return false;
}

static bool
send_until(struct eap_line *line, const struct eap_packet *packet,
    millis deadline)
{
	for (size_t sent = 0; sent < packet->length;) {
		const ssize_t n = fd_write(STDOUT_FILENO,
		    (const char *)packet->bytes + sent, packet->length - sent);

		if (n >= 0)
			sent += (size_t)n;
		else if (errno != EAGAIN)
			return give_up(line, "closed");
		else if (!wait_for(STDOUT_FILENO, POLLOUT, deadline))
			return give_up(line, "stalled");
	}
	return true;
}

bool
eap_line_send(struct eap_line *line, const struct eap_packet *packet)
{
	return send_until(line, packet, clock_now() + line->timeout);
}

/* The data is not logged: it may be someone's password. */
void
eap_line_discard(struct eap_line *line, const char *reason)
{
	const struct eap_packet *packet = &line->framer.packet;

	if (++line->discards <= DISCARDS_LOGGED)
		log_event("discard reason=%s code=%u id=%u type=%u length=%zu",
		    reason, eap_code(packet), eap_id(packet), eap_type(packet),
		    packet->length);
	if (line->discards >= DISCARDS_MAX)
		give_up(line, "flood");
}

/* A packet whose end was lost must not swallow the next one. */
static void
wait_for_more(struct eap_line *line, millis deadline)
{
	struct eap_framer *framer = &line->framer;
	const millis gap = line->heard_at + GAP_MS;
	const bool is_inside = framer->held > 0 || framer->to_drop > 0;

	if (!is_inside || deadline < gap) {
		wait_for(STDIN_FILENO, POLLIN, deadline);
	} else if (!wait_for(STDIN_FILENO, POLLIN, gap)) {
		framer->packet.length = framer->held;
		if (eap_framer_reset(framer))
			eap_line_discard(line, "truncated");
	}
}

const struct eap_packet *
eap_line_receive(struct eap_line *line, millis deadline)
{
	while (line->trouble == NULL) {
		size_t most;
		uint8_t *room = eap_framer_room(&line->framer, &most);
		const ssize_t n = fd_read(STDIN_FILENO, (char *)room, most);

		if (n > 0) {
			const enum eap_framed framed =
			    eap_framer_take(&line->framer, (size_t)n);

			line->heard_at = clock_now();
			if (framed == EAP_FRAMED_PACKET)
				return &line->framer.packet;
			if (framed == EAP_FRAMED_RUBBISH)
				eap_line_discard(line, "bad-length");
		} else if (n == 0 || errno != EAGAIN) {
			give_up(line, "closed");
		} else if (clock_now() < deadline) {
			wait_for_more(line, deadline);
		} else {
			break;
		}
	}
	return NULL;
}

static void
transmit(struct eap_line *line)
{
	eap_line_send(line, line->request);
	line->retry_at = clock_now() + line->timeout;
}

void
eap_line_ask(struct eap_line *line, const struct eap_packet *request)
{
	line->request = request;
	line->retries_left = line->retries;
	transmit(line);
}

const struct eap_packet *
eap_line_await(struct eap_line *line)
{
	const struct eap_packet *packet;

	while ((packet = eap_line_receive(line, line->retry_at)) == NULL &&
	    line->trouble == NULL)
		if (line->retries_left-- == 0)
			give_up(line, "timeout");
		else
			transmit(line);
	return packet;
}

void
eap_line_send_last(struct eap_line *line, const struct eap_packet *packet)
{
	const millis deadline = clock_now() + LINGER_MS;
	char unread[512];

	if (!send_until(line, packet, deadline) ||
	    shutdown(STDOUT_FILENO, SHUT_WR) == -1)
		return;
	while (clock_now() < deadline &&
	    wait_for(STDIN_FILENO, POLLIN, deadline) &&
	    fd_read(STDIN_FILENO, unread, sizeof unread) > 0)
		continue;
}
