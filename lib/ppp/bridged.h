/* Ethernet frames in PPP packets, and back (RFC 3518 section 4, RFC 1220). */
#ifndef PPP_BRIDGED_H
#define PPP_BRIDGED_H

#include <stddef.h>

#include "ppp/frame.h"
#include "ppp/hdlc.h"
#include "ppp/mac_types.h"
#include "ppp/packet.h"

enum {
	BRIDGED_PACKET_MAX = HDLC_FRAME_MAX - PPP_HEADER_MAX,
	BRIDGED_ADDRESS_BYTES = 6
};

/* What the receiving end of one direction asked for, and was granted. */
struct bridged_way {
	bool tinygram, lan_id, tagged, management_inline, indicator;
	struct mac_types types; /* that it accepts; if empty, none */
};

/* What BCP agreed. */
struct bridged_terms {
	struct bridged_way send;    /* from the peer's request */
	struct bridged_way receive; /* from ours */
	bool old_bpdus;             /* 802.1D agreed, or an RFC 1220 peer */
	uint32_t lan_label;
	size_t send_max; /* the peer's MRU, or the operator's override */
	uint8_t peer_address[BRIDGED_ADDRESS_BYTES]; /* or zeros */
};

enum bridged_drop {
	BRIDGED_DROP_CLOSED, /* the caller counts these three */
	BRIDGED_DROP_DEVICE,
	BRIDGED_DROP_CONGESTED,
	BRIDGED_DROP_MALFORMED,
	BRIDGED_DROP_TOO_LONG,
	BRIDGED_DROP_MAC_TYPE,
	BRIDGED_DROP_LAN_ID,
	BRIDGED_DROP_LAN_FCS,
	BRIDGED_DROP_TAGGED,
	BRIDGED_DROP_MANAGEMENT,
	BRIDGED_DROP_KINDS
};

/* For one direction. Bytes are the Ethernet frame's, with no FCS. */
struct bridged_counts {
	uint64_t frames, bytes;
	uint64_t tinygrams, saved_bytes;
	uint64_t drops[BRIDGED_DROP_KINDS];
};

/* Spanning tree, pause, bridge management, GMRP and GVRP. */
bool bridged_is_control(const uint8_t *frame, size_t length);

/* The largest MTU whose frames, tagged ones too, fit in send_max. */
size_t bridged_mtu(const struct bridged_terms *);

/*
 * Makes the packet for a frame, and gives its protocol: PPP_BRIDGED, or
 * PPP_BPDU for the old form. Returns its length, or 0 if the frame is dropped.
 */
size_t bridged_wrap(const struct bridged_terms *, struct bridged_counts *,
    const uint8_t *frame, size_t length, uint8_t packet[BRIDGED_PACKET_MAX],
    uint16_t *protocol);

/* Room for a frame that has to be rebuilt; an 802.3 length is at most 1500. */
struct bridged_spare {
	uint8_t bytes[1514];
};

/*
 * Finds the frame in a packet of either protocol, and changes *length to the
 * frame's. The result points into packet or spare; NULL if it is dropped.
 */
const uint8_t *bridged_unwrap(const struct bridged_terms *,
    struct bridged_counts *, uint16_t protocol, const uint8_t *packet,
    size_t *length, struct bridged_spare *);

#endif
