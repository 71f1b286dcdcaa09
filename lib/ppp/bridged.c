#include "ppp/bridged.h"

#include <string.h>

#include <skalibs/uint32.h>

#include "ppp/fcs.h"
#include "ppp/wire.h"

enum flag {
	FLAG_LAN_FCS = 0x80,
	FLAG_LAN_ID = 0x40,
	FLAG_TINYGRAM = 0x20,
	FLAG_CONTROL = 0x10,
	FLAG_PADS = 0x0f
};

enum {
	HEADER = 2, /* the flags and the MAC type */
	LAN_ID = 4,
	LAN_FCS = 4,
	FRAME_MIN = 60,
	LLC = 3,
	LENGTH_FIELD_MAX = 1500 /* more is an EtherType */
};

static const uint8_t stp_group[] = {0x01, 0x80, 0xc2, 0x00, 0x00, 0x00};
static const uint8_t stp_llc[LLC] = {0x42, 0x42, 0x03};

static size_t
drop(struct bridged_counts *counts, enum bridged_drop why)
{
	counts->drops[why]++;
	return 0;
}

bool
bridged_is_control(const uint8_t *frame, size_t length)
{
	static const uint8_t groups[] = {0x00, 0x01, 0x10, 0x20, 0x21};

	return length >= ETHERNET_HEADER && memcmp(frame, stp_group, 5) == 0 &&
	    memchr(groups, frame[5], sizeof groups) != NULL;
}

static size_t
packet_max(const struct bridged_terms *terms)
{
	return terms->send_max < BRIDGED_PACKET_MAX ? terms->send_max
						    : BRIDGED_PACKET_MAX;
}

size_t
bridged_mtu(const struct bridged_terms *terms)
{
	size_t headers = HEADER + ETHERNET_HEADER;

	if (terms->send.lan_id)
		headers += LAN_ID;
	if (terms->send.tagged)
		headers += ETHERNET_TAG;
	return packet_max(terms) > headers ? packet_max(terms) - headers : 0;
}

/* The old form is the BPDU alone: no MAC header, LLC or padding. */
static size_t
wrap_bpdu(const struct bridged_terms *terms, struct bridged_counts *counts,
    const uint8_t *frame, size_t length, uint8_t *packet)
{
	const size_t data = wire_get16(frame + ETHERNET_TYPE);

	if (!terms->old_bpdus || data <= LLC || data > LENGTH_FIELD_MAX ||
	    ETHERNET_HEADER + data > length ||
	    memcmp(frame, stp_group, sizeof stp_group) != 0 ||
	    memcmp(frame + ETHERNET_HEADER, stp_llc, LLC) != 0)
		return drop(counts, BRIDGED_DROP_MANAGEMENT);
	if (data - LLC > packet_max(terms))
		return drop(counts, BRIDGED_DROP_TOO_LONG);
	memcpy(packet, frame + ETHERNET_HEADER + LLC, data - LLC);
	return data - LLC;
}

static size_t
without_trailing_zeros(const uint8_t *frame, size_t length)
{
	while (length > ETHERNET_HEADER && frame[length - 1] == 0)
		length--;
	return length;
}

static size_t
wrap_frame(const struct bridged_terms *terms, struct bridged_counts *counts,
    const uint8_t *frame, size_t length, uint8_t *packet)
{
	const size_t header = terms->send.lan_id ? HEADER + LAN_ID : HEADER;
	/* A TAP gives short frames unpadded; a LAN needs them whole. */
	size_t sent = length < FRAME_MIN ? FRAME_MIN : length;

	if (header + sent > packet_max(terms))
		return drop(counts, BRIDGED_DROP_TOO_LONG);
	packet[0] = 0;
	packet[1] = MAC_TYPE_ETHERNET;
	if (terms->send.lan_id) {
		packet[0] |= FLAG_LAN_ID;
		wire_put32(packet + HEADER, terms->lan_label);
	}
	if (terms->send.indicator && terms->receive.indicator &&
	    bridged_is_control(frame, length))
		packet[0] |= FLAG_CONTROL;
	memcpy(packet + header, frame, length);
	if (length < sent)
		memset(packet + header + length, 0, sent - length);
	if (terms->send.tinygram && sent == FRAME_MIN) {
		packet[0] |= FLAG_TINYGRAM;
		sent = without_trailing_zeros(frame, length);
		counts->tinygrams++;
		counts->saved_bytes += FRAME_MIN - sent;
	}
	return header + sent;
}

size_t
bridged_wrap(const struct bridged_terms *terms, struct bridged_counts *counts,
    const uint8_t *frame, size_t length, uint8_t packet[BRIDGED_PACKET_MAX],
    uint16_t *protocol)
{
	if (length < ETHERNET_HEADER)
		return drop(counts, BRIDGED_DROP_MALFORMED);
	if (!mac_types_has(&terms->send.types, MAC_TYPE_ETHERNET))
		return drop(counts, BRIDGED_DROP_MAC_TYPE);
	if (!terms->send.tagged && wire_is_tag(frame + ETHERNET_TYPE))
		return drop(counts, BRIDGED_DROP_TAGGED);

	const bool old = !terms->send.management_inline &&
	    bridged_is_control(frame, length);
	const size_t made = old
	    ? wrap_bpdu(terms, counts, frame, length, packet)
	    : wrap_frame(terms, counts, frame, length, packet);

	*protocol = old ? PPP_BPDU : PPP_BRIDGED;
	if (made > 0) {
		counts->frames++;
		counts->bytes += length < FRAME_MIN ? FRAME_MIN : length;
	}
	return made;
}

/* A bridge ignores a frame that does not come from one station. */
static const uint8_t *
bpdu_source(const struct bridged_terms *terms)
{
	static const uint8_t none[BRIDGED_ADDRESS_BYTES];
	static const uint8_t local[] = {0x02, 0x00, 0x00, 0x00, 0x02, 0x01};
	const uint8_t *peer = terms->peer_address;
	const bool is_group = (peer[0] & 1) != 0;

	return is_group || memcmp(peer, none, sizeof none) == 0 ? local : peer;
}

static size_t
unwrap_bpdu(const struct bridged_terms *terms, struct bridged_counts *counts,
    const uint8_t *bpdu, size_t length, uint8_t *frame)
{
	const size_t whole = ETHERNET_HEADER + LLC + length;

	if (!terms->old_bpdus)
		return drop(counts, BRIDGED_DROP_MANAGEMENT);
	if (length == 0 || LLC + length > LENGTH_FIELD_MAX)
		return drop(counts, BRIDGED_DROP_MALFORMED);
	memset(frame, 0, FRAME_MIN);
	memcpy(frame, stp_group, sizeof stp_group);
	memcpy(frame + ETHERNET_SOURCE, bpdu_source(terms),
	    BRIDGED_ADDRESS_BYTES);
	wire_put16(frame + ETHERNET_TYPE, (uint16_t)(LLC + length));
	memcpy(frame + ETHERNET_HEADER, stp_llc, LLC);
	memcpy(frame + ETHERNET_HEADER + LLC, bpdu, length);
	return whole < FRAME_MIN ? FRAME_MIN : whole;
}

static bool
lan_fcs_matches(const uint8_t *frame, size_t length, const uint8_t *fcs)
{
	uint32_t given;

	uint32_unpack((const char *)fcs, &given);
	return given == fcs_ethernet(frame, length);
}

/* Tinygrams and inline BPDUs that were not asked for do no harm, and pass. */
static size_t
unwrap_frame(const struct bridged_terms *terms, struct bridged_counts *counts,
    const uint8_t *packet, size_t length, uint8_t *spare, const uint8_t **frame)
{
	if (length < HEADER)
		return drop(counts, BRIDGED_DROP_MALFORMED);

	const uint8_t flags = packet[0];
	const size_t header = flags & FLAG_LAN_ID ? HEADER + LAN_ID : HEADER;
	const size_t trailer = (flags & FLAG_LAN_FCS ? LAN_FCS : 0) +
	    (size_t)(flags & FLAG_PADS);

	if (packet[1] != MAC_TYPE_ETHERNET)
		return drop(counts, BRIDGED_DROP_MAC_TYPE);
	if (length < header + ETHERNET_HEADER + trailer)
		return drop(counts, BRIDGED_DROP_MALFORMED);
	if (flags & FLAG_LAN_ID &&
	    (!terms->receive.lan_id ||
		wire_get32(packet + HEADER) != terms->lan_label))
		return drop(counts, BRIDGED_DROP_LAN_ID);

	const size_t carried = length - header - trailer;
	const bool tinygram = flags & FLAG_TINYGRAM && carried <= FRAME_MIN;
	const size_t whole = tinygram ? FRAME_MIN : carried;

	*frame = packet + header;
	if (tinygram) {
		memset(spare, 0, FRAME_MIN);
		*frame = memcpy(spare, *frame, carried);
	}
	if (flags & FLAG_LAN_FCS &&
	    !lan_fcs_matches(*frame, whole, packet + header + carried))
		return drop(counts, BRIDGED_DROP_LAN_FCS);
	if (!terms->receive.tagged && wire_is_tag(*frame + ETHERNET_TYPE))
		return drop(counts, BRIDGED_DROP_TAGGED);
	counts->tinygrams += tinygram;
	counts->saved_bytes += whole - carried;
	return whole;
}

const uint8_t *
bridged_unwrap(const struct bridged_terms *terms, struct bridged_counts *counts,
    uint16_t protocol, const uint8_t *packet, size_t *length,
    struct bridged_spare *spare)
{
	const uint8_t *frame = spare->bytes;

	if (!mac_types_has(&terms->receive.types, MAC_TYPE_ETHERNET))
		*length = drop(counts, BRIDGED_DROP_MAC_TYPE);
	else if (protocol == PPP_BPDU)
		*length =
		    unwrap_bpdu(terms, counts, packet, *length, spare->bytes);
	else
		*length = unwrap_frame(terms, counts, packet, *length,
		    spare->bytes, &frame);
	if (*length == 0)
		return NULL;
	counts->frames++;
	counts->bytes += *length;
	return frame;
}
