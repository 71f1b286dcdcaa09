#include "capture.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <skalibs/djbunix.h>
#include <skalibs/fmtscan.h>

#include "base/log.h"
#include "base/program.h"

enum { LINKTYPE_PPP_WITH_DIR = 204, LOGGED_BYTES = 128 };

/* A pcap is in its writer's byte order. */
static const struct {
	uint32_t magic;
	uint16_t major, minor;
	uint32_t unused[2], longest, link_type;
} file_header = {0xa1b2c3d4, 2, 4, {0}, UINT16_MAX, LINKTYPE_PPP_WITH_DIR};

static const char *const code_names[] = {"?", "configure-request",
    "configure-ack", "configure-nak", "configure-reject", "terminate-request",
    "terminate-ack", "code-reject", "protocol-reject", "echo-request",
    "echo-reply", "discard-request"};
static const char *const eap_code_names[] = {"?", "request", "response",
    "success", "failure"};

static int file = -1;
static bool verbose;

void
capture_open(const struct options *options)
{
	verbose = options->verbose;
	if (options->capture == NULL)
		return;
	/* Private, since it holds the EAP exchange. */
	file = open(options->capture, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC,
	    0600);
	if (file == -1 ||
	    write(file, &file_header, sizeof file_header) !=
		sizeof file_header ||
	    ndelay_on(file) == -1)
		die_system("cannot write %s", options->capture);
}

void
capture_close(void)
{
	if (file != -1)
		close(file);
	file = -1;
}

/* A FIFO whose reader lags loses frames; the link never waits for it. */
static void
record(enum direction direction, const uint8_t *frame, size_t length)
{
	struct timespec now = {0};

	clock_gettime(CLOCK_REALTIME, &now);
	const uint32_t header[] = {(uint32_t)now.tv_sec,
	    (uint32_t)(now.tv_nsec / 1000), (uint32_t)length + 1,
	    (uint32_t)length + 1};
	uint8_t bytes[sizeof header + 1 + HDLC_FRAME_MAX];
	const size_t whole = sizeof header + 1 + length;

	memcpy(bytes, header, sizeof header);
	bytes[sizeof header] = (uint8_t)direction;
	memcpy(bytes + sizeof header + 1, frame, length);
	errno = ENOSPC; /* the cause of a short write */
	if (write(file, bytes, whole) == (ssize_t)whole || errno == EAGAIN)
		return;
	log_event("capture-stopped reason=%s", strerror(errno));
	capture_close();
}

static const char *
name_in(const char *const *names, size_t count, uint8_t code)
{
	return names[code < count ? code : 0];
}

static void
log_packet(const char *way, const char *protocol,
    const struct ppp_packet *packet)
{
	char hex[2 * LOGGED_BYTES];
	const size_t length = packet->length < LOGGED_BYTES ? packet->length
							    : LOGGED_BYTES;

	log_event("%s protocol=%s code=%s id=%u data=%.*s", way, protocol,
	    name_in(code_names, COUNT_OF(code_names), packet->code), packet->id,
	    (int)ucharn_fmt(hex, (const char *)packet->data, length), hex);
}

/* The data of EAP, and of a rejected protocol such as PAP, may be secret. */
static void
log_frame(const char *way, const uint8_t *frame, size_t length)
{
	struct ppp_packet packet;
	uint16_t protocol;
	const size_t header = ppp_frame_parse(frame, length, &protocol);

	if (header == 0 ||
	    !ppp_packet_parse(&packet, frame + header, length - header))
		return;
	if (packet.code == PROTOCOL_REJECT && packet.length > sizeof protocol)
		packet.length = sizeof protocol;
	if (protocol == PPP_LCP)
		log_packet(way, lcp_negotiator.name, &packet);
	else if (protocol == PPP_BCP)
		log_packet(way, bcp_negotiator.name, &packet);
	else if (protocol == PPP_IPCP)
		log_packet(way, ipcp_negotiator.name, &packet);
	else if (protocol == PPP_EAP)
		log_event("%s protocol=eap code=%s id=%u", way,
		    name_in(eap_code_names, COUNT_OF(eap_code_names),
			packet.code),
		    packet.id);
}

void
capture_frame(enum direction direction, const uint8_t *frame, size_t length)
{
	if (file != -1)
		record(direction, frame, length);
	if (verbose)
		log_frame(direction == SENT ? "sent" : "received", frame,
		    length);
}
