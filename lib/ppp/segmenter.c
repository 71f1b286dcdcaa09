#include <string.h>

#include "ppp/offload.h"

/* The field holds the sum of the pseudo-header already. */
static void
finish_checksum(uint8_t *bytes, size_t length, size_t field)
{
	const uint16_t checksum = (uint16_t)~tcpip_sum(0, bytes, length);

	/* To UDP, 0 says that there is none; TCP never computes 0xffff. */
	wire_put16(bytes + field,
	    checksum == 0 && field != TCP_CHECKSUM ? UINT16_MAX : checksum);
}

static bool
start_whole(struct offload_frame *frame, size_t length)
{
	const size_t start = frame->note.csum_start;
	const size_t field = frame->note.csum_offset;

	if (!(frame->note.flags & VIRTIO_NET_HDR_F_NEEDS_CSUM))
		return true;
	if (start + field + 2 > length)
		return false;
	finish_checksum(frame->bytes + start, length - start, field);
	return true;
}

static bool
start_cutting(struct segmenter *cutter, size_t length)
{
	const struct virtio_net_hdr *note = &cutter->frame.note;
	struct tcpip_layout *at = &cutter->at;

	if ((note->gso_type != VIRTIO_NET_HDR_GSO_TCPV4 &&
		note->gso_type != VIRTIO_NET_HDR_GSO_TCPV6) ||
	    !(note->flags & VIRTIO_NET_HDR_F_NEEDS_CSUM) ||
	    note->gso_size == 0 ||
	    !tcpip_locate(at, cutter->frame.bytes, length, cutter->ethernet,
		note->csum_start) ||
	    at->payload > sizeof cutter->headers ||
	    length - at->tcp > OFFLOAD_IP_MAX)
		return false;
	memcpy(cutter->headers, cutter->frame.bytes, at->payload);
	cutter->next = at->payload;
	return true;
}

bool
segmenter_start(struct segmenter *cutter, size_t length)
{
	cutter->next = 0;
	const bool sound = cutter->frame.note.gso_type ==
		VIRTIO_NET_HDR_GSO_NONE
	    ? start_whole(&cutter->frame, length)
	    : start_cutting(cutter, length);

	cutter->length = sound ? length : 0;
	return sound;
}

/* Turns the whole frame's headers into those of one segment of it. */
static void
fit_headers(const struct segmenter *cutter, uint8_t *segment, size_t size)
{
	const struct tcpip_layout *at = &cutter->at;
	const size_t before = cutter->next - at->payload;
	const size_t tcp_length = at->payload - at->tcp + size;
	const uint16_t whole_length = (uint16_t)(cutter->length - at->tcp);
	uint8_t *id = segment + at->ip + IP4_ID, *tcp = segment + at->tcp;

	if (!at->ip6)
		wire_put16(id,
		    (uint16_t)(wire_get16(id) +
			before / cutter->frame.note.gso_size));
	tcpip_set_length(at, segment, at->payload + size);
	wire_put32(tcp + TCP_SEQUENCE,
	    wire_get32(tcp + TCP_SEQUENCE) + (uint32_t)before);
	if (before > 0)
		tcp[TCP_FLAGS] &= (uint8_t)~TCP_CWR;
	if (cutter->next + size < cutter->length)
		tcp[TCP_FLAGS] &= (uint8_t) ~(TCP_FIN | TCP_PSH);

	/* Of the pseudo-header, only the length changes. */
	const uint32_t change = (uint32_t)tcp_length + (uint16_t)~whole_length;
	wire_put16(tcp + TCP_CHECKSUM,
	    tcpip_sum(change, tcp + TCP_CHECKSUM, 2));
	finish_checksum(tcp, tcp_length, TCP_CHECKSUM);
}

const uint8_t *
segmenter_next(struct segmenter *cutter, size_t *length)
{
	const struct virtio_net_hdr *note = &cutter->frame.note;

	if (cutter->next >= cutter->length)
		return NULL;
	if (note->gso_type == VIRTIO_NET_HDR_GSO_NONE) {
		*length = cutter->next = cutter->length;
		return cutter->frame.bytes;
	}

	/* The payload stays put: headers go over what was already sent. */
	const size_t headers = cutter->at.payload;
	const size_t left = cutter->length - cutter->next;
	const size_t size = left < note->gso_size ? left : note->gso_size;
	uint8_t *segment = cutter->frame.bytes + (cutter->next - headers);

	memcpy(segment, cutter->headers, headers);
	fit_headers(cutter, segment, size);
	cutter->next += size;
	*length = headers + size;
	return segment;
}
