#include <netinet/in.h>
#include <string.h>

#include "ppp/offload.h"

enum {
	IP4_DONT_FRAGMENT = 0x4000,
	/* Smaller segments gain little, and may need padding on a wire. */
	SEGMENT_SIZE_MIN = 128
};

static uint16_t
pseudo_header_sum(const struct tcpip_layout *at, const uint8_t *frame,
    size_t length)
{
	const size_t addresses = at->ip +
	    (at->ip6 ? IP6_ADDRESSES : IP4_ADDRESSES);

	return tcpip_sum((uint32_t)(IPPROTO_TCP + length - at->tcp),
	    frame + addresses, at->tcp - addresses);
}

static bool
is_whole_tcp(const struct tcpip_layout *at, const uint8_t *frame, size_t length)
{
	const uint8_t *ip = frame + at->ip;

	if (at->ip6)
		return ip[IP6_NEXT] == IPPROTO_TCP &&
		    wire_get16(ip + IP6_LENGTH) == length - at->tcp;
	return ip[IP4_PROTOCOL] == IPPROTO_TCP &&
	    wire_get16(ip + IP4_LENGTH) == length - at->ip &&
	    (wire_get16(ip + IP4_FRAGMENT) & ~IP4_DONT_FRAGMENT) == 0 &&
	    tcpip_sum(0, ip, IP4_HEADER) == UINT16_MAX;
}

/* The kernel will not check a run's checksum, so each segment's is checked. */
static bool
is_sound_data(const struct tcpip_layout *at, const uint8_t *frame,
    size_t length)
{
	return length > at->payload &&
	    (frame[at->tcp + TCP_FLAGS] & ~TCP_PSH) == TCP_ACK &&
	    is_whole_tcp(at, frame, length) &&
	    tcpip_sum(pseudo_header_sum(at, frame, length), frame + at->tcp,
		length - at->tcp) == UINT16_MAX;
}

static bool
start(struct coalescer *run, const uint8_t *frame, size_t length)
{
	struct tcpip_layout *at = &run->at;

	if (!tcpip_locate(at, frame, length, run->ethernet, 0) ||
	    at->payload > OFFLOAD_HEADERS_MAX ||
	    length < at->payload + SEGMENT_SIZE_MIN ||
	    frame[at->tcp + TCP_FLAGS] & TCP_PSH ||
	    !is_sound_data(at, frame, length))
		return false;
	memcpy(run->frame.bytes, frame, length);
	run->length = length;
	run->segments = 1;
	run->segment_size = length - at->payload;
	return true;
}

/* Whether the headers are those that cutting the run would give this frame. */
static bool
headers_follow(const struct coalescer *run, const uint8_t *frame, size_t length)
{
	const struct tcpip_layout *at = &run->at;
	uint8_t expected[OFFLOAD_HEADERS_MAX];
	uint8_t *id = expected + at->ip + IP4_ID, *tcp = expected + at->tcp;

	memcpy(expected, run->frame.bytes, at->payload);
	if (!at->ip6)
		wire_put16(id, (uint16_t)(wire_get16(id) + run->segments));
	tcpip_set_length(at, expected, length);
	wire_put32(tcp + TCP_SEQUENCE,
	    wire_get32(tcp + TCP_SEQUENCE) +
		(uint32_t)(run->length - at->payload));
	tcp[TCP_FLAGS] = frame[at->tcp + TCP_FLAGS];
	wire_put16(tcp + TCP_CHECKSUM,
	    wire_get16(frame + at->tcp + TCP_CHECKSUM));
	return memcmp(expected, frame, at->payload) == 0;
}

/* A short segment, or a pushed one, is the last. */
static bool
has_ended(const struct coalescer *run)
{
	return run->length - run->at.payload !=
	    run->segments * run->segment_size ||
	    run->frame.bytes[run->at.tcp + TCP_FLAGS] & TCP_PSH;
}

bool
coalescer_add(struct coalescer *run, const uint8_t *frame, size_t length)
{
	const struct tcpip_layout *at = &run->at;

	if (run->length == 0)
		return start(run, frame, length);
	if (has_ended(run) || length <= at->payload)
		return false;

	const size_t size = length - at->payload;
	if (size > run->segment_size || run->length + size > OFFLOAD_IP_MAX ||
	    !headers_follow(run, frame, length) ||
	    !is_sound_data(at, frame, length))
		return false;
	memcpy(run->frame.bytes + run->length, frame + at->payload, size);
	run->frame.bytes[at->tcp + TCP_FLAGS] = frame[at->tcp + TCP_FLAGS];
	run->length += size;
	run->segments++;
	return true;
}

size_t
coalescer_take(struct coalescer *run)
{
	const struct tcpip_layout *at = &run->at;
	const size_t length = run->length;
	uint8_t *frame = run->frame.bytes;

	run->length = 0;
	run->frame.note = (struct virtio_net_hdr){0};
	if (length == 0 || run->segments == 1)
		return length;
	tcpip_set_length(at, frame, length);
	wire_put16(frame + at->tcp + TCP_CHECKSUM,
	    pseudo_header_sum(at, frame, length));
	run->frame.note = (struct virtio_net_hdr){
	    .flags = VIRTIO_NET_HDR_F_NEEDS_CSUM,
	    .gso_type = at->ip6 ? VIRTIO_NET_HDR_GSO_TCPV6
				: VIRTIO_NET_HDR_GSO_TCPV4,
	    .hdr_len = (uint16_t)at->payload,
	    .gso_size = (uint16_t)run->segment_size,
	    .csum_start = (uint16_t)at->tcp,
	    .csum_offset = TCP_CHECKSUM,
	};
	return length;
}
