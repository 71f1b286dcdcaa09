#include "traffic.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/program.h"

enum {
	IP_VERSION = 4,
	/* Frames that are dropped fill no batch, and timers must still run. */
	BATCH_FRAMES = 1024,
	/* How much may pass the backlog, on top of a batch. */
	URGENT_BYTES = 4096
};

void
traffic_open(struct traffic *traffic, const struct options *options)
{
	static const enum tap_kind kinds[NETWORKS] =
	    {[NETWORK_BRIDGE] = TAP_ETHERNET, [NETWORK_IP] = TAP_IP};
	struct fault fault = {0};

	for (enum network network = 0; network < NETWORKS; network++) {
		struct tap *device = &traffic->devices[network];
		const char *name = options->devices[network];

		device->fd = -1;
		if (name != NULL &&
		    !tap_open(device, kinds[network], name, &fault))
			die_fault(&fault);
	}
	if (options->bridge != NULL &&
	    !tap_join_bridge(options->devices[NETWORK_BRIDGE], options->bridge,
		&fault))
		die_fault(&fault);
}

void
traffic_close(struct traffic *traffic)
{
	for (enum network network = 0; network < NETWORKS; network++)
		if (traffic->devices[network].fd != -1)
			close(traffic->devices[network].fd);
}

/* A TUN tells the protocol by this alone, and only IPv4 was agreed. */
static bool
is_ipv4(const uint8_t *packet, size_t length)
{
	return length > 0 && packet[0] >> 4 == IP_VERSION;
}

static void
deliver_bridged(struct traffic *traffic, uint16_t protocol,
    const uint8_t *packet, size_t length)
{
	struct bridged_spare spare;
	const uint8_t *frame = bridged_unwrap(&traffic->link->terms,
	    &traffic->received, protocol, packet, &length, &spare);

	if (frame != NULL)
		tap_write(&traffic->devices[NETWORK_BRIDGE], frame, length);
}

/* False if the frame is not the data of a network that is carrying. */
static bool
deliver(struct traffic *traffic, const uint8_t *frame, size_t length)
{
	const bool *carrying = traffic->link->carrying;
	uint16_t protocol;
	const size_t header = ppp_frame_parse(frame, length, &protocol);

	if (header == 0)
		return false;
	frame += header;
	length -= header;
	if (protocol == PPP_BRIDGED || protocol == PPP_BPDU) {
		if (carrying[NETWORK_BRIDGE])
			deliver_bridged(traffic, protocol, frame, length);
		else
			traffic->received.drops[BRIDGED_DROP_CLOSED]++;
		return carrying[NETWORK_BRIDGE];
	}
	if (protocol != PPP_IP || !carrying[NETWORK_IP])
		return false;
	if (is_ipv4(frame, length))
		tap_write(&traffic->devices[NETWORK_IP], frame, length);
	return true;
}

static void
flush_devices(struct traffic *traffic)
{
	for (enum network network = 0; network < NETWORKS; network++)
		if (traffic->link->carrying[network])
			tap_flush(&traffic->devices[network]);
}

/* On a quiet link a frame is likely to be alone, and someone waits for it. */
static bool
is_quiet(const struct traffic *traffic)
{
	return traffic->link->owner.now > traffic->sent_at + 1 &&
	    line_is_idle(traffic->line);
}

void
traffic_receive(struct traffic *traffic)
{
	const uint8_t *frame;
	size_t length;

	line_read(traffic->line);
	while ((frame = line_next_frame(traffic->line,
		    traffic->link->receive_accm, &length)) != NULL) {
		if (deliver(traffic, frame, length))
			continue;
		flush_devices(traffic); /* this frame may close them */
		link_receive(traffic->link, frame, length);
	}
	flush_devices(traffic);

	/* The kernel may have answered. If a device is gone, poll will say. */
	for (enum network network = 0; network < NETWORKS; network++)
		if (traffic->link->carrying[network] && is_quiet(traffic))
			traffic_send(traffic, network);
}

static void
send_frame(struct traffic *traffic, enum network network, const uint8_t *data,
    size_t length)
{
	const struct link *link = traffic->link;
	uint8_t room[PPP_HEADER_MAX + BRIDGED_PACKET_MAX];
	uint8_t *const packet = room + PPP_HEADER_MAX;
	uint16_t protocol = PPP_IP;

	if (network == NETWORK_BRIDGE)
		length = bridged_wrap(&link->terms, &traffic->sent, data,
		    length, packet, &protocol);
	else if (is_ipv4(data, length) && length <= link_ip_max(link))
		memcpy(packet, data, length);
	else
		return;
	if (length == 0)
		return;
	const uint8_t *frame =
	    ppp_frame_prepend(packet, protocol, &link->framing);
	traffic->sent_at = link->owner.now;
	line_send(traffic->line, link->framing.accm, frame,
	    (size_t)(packet - frame) + length);
}

static bool
is_slow(const struct traffic *traffic)
{
	return line_slow_at(traffic->line) <= traffic->link->owner.now;
}

/* Whether its frames go into the backlog now, and none come out. */
static bool
is_held_up(const struct traffic *traffic, enum network network)
{
	return traffic->link->carrying[network] && is_slow(traffic);
}

bool
traffic_wants(const struct traffic *traffic, enum network network)
{
	/* What comes while it is closed is read, so as not to be sent later. */
	return traffic->devices[network].fd != -1 &&
	    (!traffic->link->carrying[network] || line_is_idle(traffic->line) ||
		is_slow(traffic));
}

bool
traffic_holds(const struct traffic *traffic, enum network network)
{
	return tap_pending(&traffic->devices[network]) ||
	    (!is_held_up(traffic, network) &&
		!backlog_is_empty(&traffic->backlogs[network]));
}

millis
traffic_deadline(const struct traffic *traffic)
{
	for (enum network network = 0; network < NETWORKS; network++)
		if (traffic_wants(traffic, network) &&
		    traffic_holds(traffic, network))
			return 0;
	return is_slow(traffic) ? NEVER : line_slow_at(traffic->line);
}

/* Late BPDUs would let a loop form, so they go first (RFC 3518, 3.5). */
static void
hold_frame(struct traffic *traffic, enum network network, const uint8_t *frame,
    size_t length)
{
	const struct line *line = traffic->line;

	if (network == NETWORK_BRIDGE && bridged_is_control(frame, length) &&
	    line->queued - line->written < line->batch + URGENT_BYTES)
		send_frame(traffic, network, frame, length);
	else
		backlog_add(&traffic->backlogs[network],
		    traffic->link->owner.now, frame, length);
}

bool
traffic_send(struct traffic *traffic, enum network network)
{
	const bool carrying = traffic->link->carrying[network];
	const bool holding = is_held_up(traffic, network);
	const size_t most = is_quiet(traffic) ? 1 : BATCH_FRAMES;

	for (size_t i = 0; i < most; i++) {
		const uint8_t *frame = NULL;
		size_t length;

		if (!holding)
			frame = backlog_take(&traffic->backlogs[network],
			    traffic->link->owner.now, &length);
		if (frame == NULL)
			frame = tap_read(&traffic->devices[network], &length);
		if (frame == NULL)
			return errno == EAGAIN;
		if (holding) {
			hold_frame(traffic, network, frame, length);
		} else if (carrying) {
			send_frame(traffic, network, frame, length);
			if (!line_has_room(traffic->line))
				break;
		} else if (network == NETWORK_BRIDGE) {
			traffic->sent.drops[BRIDGED_DROP_CLOSED]++;
		}
	}
	return true;
}
