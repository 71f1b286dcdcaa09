/* Bridged frames, written out in hexadecimal. */
#include <skalibs/fmtscan.h>

#include "ppp/bridged.h"
#include "unit.h"

#define ADDRESSES "ffffffffffff020000000001"
#define SHORT ADDRESSES "88b5c0ffee"
#define ZEROS_10 "00000000000000000000"
#define ZEROS_40 ZEROS_10 ZEROS_10 ZEROS_10 ZEROS_10
#define PADDED SHORT ZEROS_40 "000000"
#define PADDED_FCS "d3794df1" /* as gzip computes it */
#define TAGGED ADDRESSES "8100000788b5" ZEROS_40 "0102"
#define BPDU \
	"0000000000800002000000000100000000800002000000000180010000140002000f00"
#define STP_FROM(source) \
	"0180c2000000" source "0026424203" BPDU "0000000000000000"
#define STP STP_FROM("020000000001")
#define GVRP "0180c20000210200000000010005424203" ZEROS_40 "000100"

static struct bridged_terms terms;
static struct bridged_counts counts;
static uint16_t protocol;
static uint8_t input[BRIDGED_PACKET_MAX], packet[BRIDGED_PACKET_MAX];
static struct bridged_spare spare;

static void
start(void)
{
	terms = (struct bridged_terms){.send_max = 1600};
	counts = (struct bridged_counts){0};
	mac_types_add(&terms.send.types, MAC_TYPE_ETHERNET);
	terms.receive = terms.send;
}

static size_t
from_hex(const char *hex)
{
	return ucharn_scan(hex, (char *)input, strlen(hex) / 2) / 2;
}

static const char *
to_hex(const uint8_t *bytes, size_t length)
{
	static char hex[2 * BRIDGED_PACKET_MAX + 1];

	hex[ucharn_fmt(hex, (const char *)bytes, length)] = '\0';
	return hex;
}

static size_t
wrap_input(size_t length)
{
	return bridged_wrap(&terms, &counts, input, length, packet, &protocol);
}

/* These give "" for a drop. */
static const char *
wrap(const char *frame)
{
	return to_hex(packet, wrap_input(from_hex(frame)));
}

static const char *
unwrap(uint16_t number, const char *hex)
{
	size_t length = from_hex(hex);
	const uint8_t *frame =
	    bridged_unwrap(&terms, &counts, number, input, &length, &spare);

	return frame == NULL ? "" : to_hex(frame, length);
}

static void
short_frames_are_padded_or_compressed(void)
{
	start();
	terms.receive.tinygram = true;
	CHECK_STRING(wrap(SHORT), "0001" PADDED);
	CHECK_NUMBER(protocol, 0x31);
	terms.send.tinygram = true;
	CHECK_STRING(wrap(SHORT), "2001" SHORT);
	CHECK_STRING(wrap(PADDED), "2001" SHORT);
	CHECK_NUMBER(counts.saved_bytes, 2 * 43);
	CHECK_STRING(wrap(PADDED "00"), "0001" PADDED "00");
	CHECK_STRING(wrap(ADDRESSES "0000" ZEROS_10), "2001" ADDRESSES "0000");
	CHECK_NUMBER(counts.tinygrams, 3);
	CHECK_NUMBER(counts.bytes, 4 * 60 + 61);
}

static void
tinygrams_are_refilled(void)
{
	start();
	CHECK_STRING(unwrap(0x31, "2001" SHORT), PADDED);
	CHECK_NUMBER(counts.saved_bytes, 43);
	CHECK_STRING(unwrap(0x31, "2001" PADDED "01"), PADDED "01");
	CHECK_STRING(unwrap(0x31, "0001" SHORT), SHORT);
	CHECK_NUMBER(counts.tinygrams, 1);
}

static void
pads_and_the_lan_fcs_are_taken_off(void)
{
	start();
	CHECK_STRING(unwrap(0x31, "0301" PADDED "aaaaaa"), PADDED);
	CHECK_STRING(unwrap(0x31, "8001" PADDED PADDED_FCS), PADDED);
	CHECK_STRING(unwrap(0x31, "a201" SHORT PADDED_FCS "aaaa"), PADDED);
	CHECK_STRING(unwrap(0x31, "8001" PADDED "00000000"), "");
	CHECK_NUMBER(counts.drops[BRIDGED_DROP_LAN_FCS], 1);
	CHECK_STRING(unwrap(0x31, "0401" SHORT), "");
	CHECK_STRING(unwrap(0x31, "00"), "");
	CHECK_NUMBER(counts.drops[BRIDGED_DROP_MALFORMED], 2);
	CHECK_NUMBER(counts.frames, 3);
}

static void
only_our_lan_label_passes(void)
{
	start();
	terms.lan_label = 0x01020304;
	terms.send.lan_id = true;
	CHECK_STRING(wrap(SHORT), "400101020304" PADDED);
	CHECK_STRING(unwrap(0x31, "400101020304" PADDED), "");
	terms.receive.lan_id = true;
	CHECK_STRING(unwrap(0x31, "e10101020304" SHORT PADDED_FCS "aa"),
	    PADDED);
	CHECK_STRING(unwrap(0x31, "400101020305" PADDED), "");
	CHECK_STRING(unwrap(0x31, "0001" PADDED), PADDED);
	CHECK_NUMBER(counts.drops[BRIDGED_DROP_LAN_ID], 2);
}

static void
tags_cross_only_where_agreed(void)
{
	start();
	terms.send.tagged = true;
	CHECK_STRING(wrap(TAGGED), "0001" TAGGED);
	CHECK_STRING(unwrap(0x31, "0001" TAGGED), "");
	terms.send.tagged = false;
	terms.receive.tagged = true;
	CHECK_STRING(wrap(TAGGED), "");
	CHECK_STRING(unwrap(0x31, "0001" TAGGED), TAGGED);
	CHECK_NUMBER(counts.drops[BRIDGED_DROP_TAGGED], 2);
}

static void
only_accepted_ethernet_passes(void)
{
	start();
	mac_types_add(&terms.receive.types, 4);
	CHECK_STRING(unwrap(0x31, "0004" PADDED), "");
	terms.send.types = terms.receive.types = (struct mac_types){0};
	CHECK_STRING(unwrap(0x31, "0001" PADDED), "");
	CHECK_STRING(wrap(PADDED), "");
	CHECK_NUMBER(counts.drops[BRIDGED_DROP_MAC_TYPE], 3);
}

static void
bpdus_take_the_agreed_form(void)
{
	start();
	CHECK_STRING(wrap(STP), "");
	CHECK_STRING(unwrap(0x201, BPDU), "");
	terms.old_bpdus = true;
	CHECK_STRING(wrap(GVRP), "");
	CHECK_NUMBER(counts.drops[BRIDGED_DROP_MANAGEMENT], 3);
	CHECK_STRING(wrap(STP), BPDU);
	CHECK_NUMBER(protocol, 0x201);
	CHECK_STRING(unwrap(0x201, BPDU), STP_FROM("020000000201"));
	memcpy(terms.peer_address, "\2\0\0\0\0\1", 6);
	CHECK_STRING(unwrap(0x201, BPDU), STP);

	terms.send.management_inline = terms.send.indicator = true;
	CHECK_STRING(wrap(STP), "0001" STP);
	terms.receive.indicator = true;
	CHECK_STRING(wrap(STP), "1001" STP);
	CHECK_STRING(wrap(GVRP), "1001" GVRP);
	CHECK_STRING(wrap(PADDED), "0001" PADDED);
	CHECK_STRING(unwrap(0x31, "1001" STP), STP);
}

static void
the_mtu_leaves_room_for_every_header(void)
{
	start();
	terms.send_max = 1500;
	CHECK_NUMBER(bridged_mtu(&terms), 1484);
	terms.send.tagged = terms.send.lan_id = true;
	CHECK_NUMBER(bridged_mtu(&terms), 1476);
	from_hex(TAGGED);
	CHECK_NUMBER(wrap_input(18 + 1476), 1500);
	CHECK_NUMBER(wrap_input(18 + 1477), 0);
	CHECK_NUMBER(counts.drops[BRIDGED_DROP_TOO_LONG], 1);
	terms.send_max = 8;
	CHECK_NUMBER(bridged_mtu(&terms), 0);
}

static void
any_frame_comes_back_on_any_terms(void)
{
	start();
	for (int round = 0; round < 5000; round++) {
		const size_t length = 14 + seeded_below(round % 2 ? 60 : 1505);
		size_t n;

		terms.send.tinygram = seeded() & 1;
		terms.send.lan_id = seeded() & 1;
		terms.send.tagged = true;
		terms.receive = terms.send;
		memset(input, 0, sizeof input);
		seeded_bytes(input, seeded_below(length + 1));
		n = wrap_input(length);
		const uint8_t *frame = bridged_unwrap(&terms, &counts, protocol,
		    packet, &n, &spare);
		CHECK_BYTES(frame, n, input, length < 60 ? 60 : length);
	}
}

int
main(void)
{
	RUN(short_frames_are_padded_or_compressed);
	RUN(tinygrams_are_refilled);
	RUN(pads_and_the_lan_fcs_are_taken_off);
	RUN(only_our_lan_label_passes);
	RUN(tags_cross_only_where_agreed);
	RUN(only_accepted_ethernet_passes);
	RUN(bpdus_take_the_agreed_form);
	RUN(the_mtu_leaves_room_for_every_header);
	RUN(any_frame_comes_back_on_any_terms);
	return finish();
}
