/* The negotiation of BCP and IPCP. */
#include "ppp_end.h"

#define BCP "ff03 8031 "
#define IPCP "ff03 8021 "

static void
start_networks(struct link_config config)
{
	start(&a, config);
	open_lcp(&a, "");
}

static bool
both_bridge(void)
{
	return a.link.carrying[NETWORK_BRIDGE] &&
	    b.link.carrying[NETWORK_BRIDGE];
}

static void
each_bcp_option_gets_its_answer(void)
{
	static const char *const exchanges[][2] = {
	    {"030301 03030b 040302 050301 080302 0902 0a02", "02"},
	    {"0608 020000000001", "02"},
	    {"070300", "02"},
	    {"070301", "02"},
	    {"0104 abc5", "02"},
	    {"0204 123f", "02"},
	    {"0608 000000000000", "03 01 LLLL 0608 feaabbccddee"},
	    {"070303", "03 01 LLLL 070301"},
	    {"0704 0103", "03 01 LLLL 070301"},
	    {"0104 abc4", "03 01 LLLL 0104 abc5"},
	    {"0204 122f", "03 01 LLLL 0204 123f"},
	    {"070301 0902", "04 01 LLLL 070301"},
	    {"0104 abc5 0204 123f", "04 01 LLLL 0204 123f"},
	    {"0608 010000000001", "04"},
	    {"040300 050303 0803ff", "04"},
	    {"0002 0102 0302 0402 0602 0702 090301 0b02", "04"},
	};
	struct link_config config = bridging();
	char frame[200];

	config.settings.ring_id = config.settings.line_id = true;
	config.bcp.ring = 0x0015;
	config.bcp.line = 0x1231;
	config.bcp.indicator = true;
	memcpy(config.bcp.spare_address, "\xfd\xaa\xbb\xcc\xdd\xee", 6);
	for (size_t i = 0; i < COUNT_OF(exchanges); i++) {
		const char *options = exchanges[i][0],
			   *answer = exchanges[i][1];

		start_networks(config);
		take(&a);
		snprintf(frame, sizeof frame, BCP "01 01 LLLL %s", options);
		say(&a, frame);
		if (strlen(answer) == 2) /* a code, for all the options */
			memcpy(frame + strlen(BCP), answer, 2);
		else
			snprintf(frame, sizeof frame, BCP "%s", answer);
		HEAR(&a, frame);
	}
}

static void
source_routing_is_rejected_unless_set(void)
{
	start_networks(bridging());
	take(&a);
	say(&a, BCP "01 01 LLLL 0104 0011 0204 0011");
	HEAR(&a, BCP "04 01 LLLL 0104 0011 0204 0011");
	say(&a, BCP "09 01 LLLL 00000000");
	HEAR(&a, BCP "07 02 LLLL 09 01 0008 00000000");
}

static void
the_directions_are_independent(void)
{
	struct link_config other = bridging();

	other.settings.tinygram = false;
	other.settings.lan_id = true;
	start_pair(bridging(), other);
	CHECK(both_bridge());
	CHECK(a.link.terms.receive.tinygram && b.link.terms.send.tinygram);
	CHECK(!a.link.terms.send.tinygram && !b.link.terms.receive.tinygram);
	CHECK(a.link.terms.send.lan_id && b.link.terms.receive.lan_id);
	CHECK(!a.link.terms.receive.lan_id && !b.link.terms.send.lan_id);
}

static void
two_on_the_wire_means_off(void)
{
	struct link_config config = bridging();

	config.bcp.tagged = true;
	start_networks(config);
	ack_request(&a);
	say(&a, BCP "01 01 LLLL 040302 050302 080302");
	const struct bridged_way *send = &a.link.terms.send;
	CHECK(a.link.carrying[NETWORK_BRIDGE]);
	CHECK(!send->tinygram && !send->lan_id && !send->tagged);
}

static void
refusing_every_type_is_not_accepting_all(void)
{
	struct link_config none = bridging();

	none.settings.types = (struct mac_types){0};
	start_pair(bridging(), none);
	CHECK(both_bridge());
	CHECK(!mac_types_has(&a.link.terms.send.types, MAC_TYPE_ETHERNET));
	CHECK(!mac_types_has(&b.link.terms.receive.types, MAC_TYPE_ETHERNET));
}

static void
an_rfc_1220_peer_gets_old_bpdus_and_a_warning(void)
{
	struct link_config config = bridging();

	config.bcp.tagged = config.bcp.indicator = true;
	config.bcp.address_use = ADDRESS_ANNOUNCE;
	memcpy(config.bcp.address, "\2\0\0\0\0\1", 6);
	start_networks(config);
	HEAR(&a,
	    BCP "01 01 LLLL 030301 040301 0608020000000001 080301 0902 0a02");
	say(&a, BCP "04 01 LLLL 030301 0608020000000001 080301 0902 0a02");
	HEAR(&a, BCP "01 02 LLLL 040301 070301");
	say(&a, BCP "04 02 LLLL 070301");
	ack_request(&a);
	say(&a, BCP "01 01 0004");

	const struct bridged_terms *terms = &a.link.terms;
	CHECK(a.link.carrying[NETWORK_BRIDGE]);
	CHECK_WARNED(&a, "the far end negotiates no spanning tree");
	CHECK(terms->old_bpdus && !terms->send.management_inline);
	CHECK(mac_types_has(&terms->send.types, 4));
	CHECK(!mac_types_has(&terms->send.types, 11));
	CHECK(mac_types_has(&terms->receive.types, MAC_TYPE_ETHERNET));
	CHECK_NUMBER(link_mtu(&a.link, NETWORK_BRIDGE), 1484);
	say(&a, "ff03 c021 08 01 LLLL 0201 0000");
	CHECK(a.link.carrying[NETWORK_BRIDGE] && !terms->old_bpdus);
}

static void
bpdus_take_the_form_that_both_allow(void)
{
	struct link_config first = bridging(), second = bridging();

	for (enum bcp_bpdus i = BPDUS_INLINE; i <= BPDUS_NONE; i++) {
		for (enum bcp_bpdus j = BPDUS_INLINE; j <= BPDUS_NONE; j++) {
			const enum bcp_bpdus form = i > j ? i : j;

			first.bcp.bpdus = i;
			second.bcp.bpdus = j;
			start_pair(first, second);
			CHECK(both_bridge());
			CHECK_NUMBER(a.link.terms.send.management_inline,
			    form == BPDUS_INLINE);
			CHECK_NUMBER(a.link.terms.old_bpdus, form == BPDUS_OLD);
		}
	}
}

static void
the_lower_number_moves_up(void)
{
	struct link_config low = bridging(), high;

	low.settings.ring_id = true;
	high = low;
	low.bcp.ring = 0xbbb1;
	high.bcp.ring = 0xaaa2;
	start_pair(low, high);
	CHECK(both_bridge());
	CHECK_NUMBER(a.link.bcp.ours.ring, 0xbbb2);
	CHECK_NUMBER(b.link.bcp.ours.ring, 0xaaa2);
	CHECK_WARNED(&b, "the two ends have different bridge numbers");

	/* Where the ring is rejected, the line is tried. */
	low.settings.line_id = high.settings.line_id = true;
	high.settings.ring_id = false;
	low.bcp.line = 0x0012;
	high.bcp.line = 0x0021;
	start_pair(low, high);
	CHECK(both_bridge() && a.link.bcp.ours.has[BCP_LINE_ID]);
	CHECK_NUMBER(a.link.bcp.ours.line, 0x0022);
	CHECK_NUMBER(b.link.bcp.ours.line, 0x0021);
}

static void
a_mismatch_never_opens(void)
{
	static const char *const requests[] = {BCP "01 01 LLLL 0104 0011",
	    BCP "01 01 LLLL 070304"};
	struct link_config config = bridging();

	config.settings.ring_id = true;
	config.bcp.ring = 0x0012;
	for (size_t i = 0; i < COUNT_OF(requests); i++) {
		start_networks(config);
		ack_request(&a);
		for (size_t j = 1; j < MAX_HAGGLING; j++) {
			say(&a, requests[i]);
			CHECK_NUMBER(take(&a)->bytes[4], CONFIGURE_NAK);
		}
		say(&a, requests[i]);
		CHECK_WARNED(&a, "the two ends cannot agree");
		CHECK(!a.link.carrying[NETWORK_BRIDGE]);
	}
}

static void
an_address_is_assigned_only_to_one_who_asks(void)
{
	struct link_config asking = bridging(), giving = bridging();

	asking.bcp.address_use = ADDRESS_ASK;
	giving.bcp.address_use = ADDRESS_ANNOUNCE;
	memcpy(giving.bcp.address, "\2aaaaa", 6);
	memcpy(giving.bcp.spare_address, "\1bbbbb", 6);
	start_pair(asking, giving);
	CHECK_BYTES(bcp_assigned_address(&a.link.bcp), 6, "\2bbbbb", 6);
	CHECK_BYTES(a.link.terms.peer_address, 6, "\2aaaaa", 6);

	start_networks(giving);
	take(&a);
	say(&a, BCP "03 01 LLLL 0608 020000000009");
	HEAR(&a, BCP "01 02 LLLL 030301 040301 0608026161616161 0902");
	CHECK(bcp_assigned_address(&a.link.bcp) == NULL);
}

static void
switch_off_tinygrams(struct link_settings *settings)
{
	settings->tinygram = false;
}

static void
bcp_closes_and_reopens_at_once_with_new_settings(void)
{
	start_pair(bridging(), bridging());
	b.link.bcp.config.refresh = switch_off_tinygrams;
	link_set_bridging(at(&a), true);
	HEAR_NOTHING(&a);
	link_set_bridging(at(&a), false);
	CHECK(!a.link.carrying[NETWORK_BRIDGE]);
	converse();
	CHECK(!b.link.carrying[NETWORK_BRIDGE]);
	CHECK_NUMBER(b.link.phase, PHASE_NETWORK);
	link_set_bridging(at(&a), true);
	converse();
	CHECK(both_bridge() && !a.link.terms.send.tinygram);
}

/* The second change is on the line before the far end has seen the first. */
static void
bcp_survives_a_close_and_an_open_together(void)
{
	start_pair(bridging(), bridging());
	link_set_bridging(at(&a), false);
	link_set_bridging(at(&a), true);
	converse();
	CHECK(both_bridge());
}

static void
a_link_set_to_closed_opens_only_when_told(void)
{
	struct link_config closed = bridging();

	closed.settings.open = false;
	start_pair(closed, bridging());
	wait_ms(&b, 10 * RESTART);
	converse();
	CHECK(!a.link.carrying[NETWORK_BRIDGE]);
	CHECK_WARNED(&b, "the far end does not open it");
	link_set_bridging(at(&a), true);
	converse();
	CHECK(both_bridge());
}

static void
a_peer_without_bcp_leaves_the_link_up(void)
{
	start_pair(bridging(), plain());
	CHECK_WARNED(&a, "the far end does not speak it");
	wait_ms(&a, 20 * RESTART);
	HEAR_NOTHING(&a);
	CHECK_NUMBER(a.link.phase, PHASE_NETWORK);
}

static struct link_config
routing(uint32_t local, uint32_t remote)
{
	struct link_config config = plain();

	config.wanted[NETWORK_IP] = true;
	config.addresses = (struct ipcp_addresses){local, remote};
	return config;
}

static void
ipcp_fills_in_what_is_not_fixed(void)
{
	enum { ONE = 0x0a000001, TWO = 0x0a000002 };
	static const uint32_t fixed[][4] = {{ONE, TWO, 0, 0}, {ONE, 0, TWO, 0},
	    {0, TWO, 0, ONE}, {ONE, TWO, TWO, ONE}};

	for (size_t i = 0; i < COUNT_OF(fixed); i++) {
		start_pair(routing(fixed[i][0], fixed[i][1]),
		    routing(fixed[i][2], fixed[i][3]));
		CHECK(
		    a.link.carrying[NETWORK_IP] && b.link.carrying[NETWORK_IP]);
		CHECK_NUMBER(a.link.ipcp.agreed.local, ONE);
		CHECK_NUMBER(a.link.ipcp.agreed.remote, TWO);
		CHECK_NUMBER(b.link.ipcp.agreed.local, TWO);
	}
	start_pair(routing(0, 0), routing(0, 0));
	CHECK(!a.link.carrying[NETWORK_IP]);
	CHECK_WARNED(&a, "we have no address, and the far end gave none");

	start_pair(routing(ONE, TWO), routing(TWO + 1, 0));
	CHECK(!a.link.carrying[NETWORK_IP]);
}

static void
ipcp_takes_only_a_hosts_address(void)
{
	start_networks(routing(0, 0));
	take(&a);
	say(&a, IPCP "01 01 LLLL 03067f000001 0306e0000001 0302 810600000000");
	HEAR(&a, IPCP "04 01 LLLL 03067f000001 0306e0000001 0302 810600000000");
	say(&a, IPCP "03 01 LLLL 0306ffffffff");
	HEAR(&a, IPCP "01 02 LLLL 030600000000");
}

static void
a_peer_that_asks_for_no_address_is_offered_one_once(void)
{
	start_networks(routing(0x0a000001, 0x0a000002));
	ack_request(&a);
	say(&a, IPCP "01 01 LLLL 0206002d0f01");
	HEAR(&a, IPCP "04 01 LLLL 0206002d0f01");
	say(&a, IPCP "01 02 0004");
	HEAR(&a, IPCP "03 02 LLLL 03060a000002");
	say(&a, IPCP "01 03 0004");
	HEAR(&a, IPCP "02 03 0004");
	CHECK(a.link.carrying[NETWORK_IP]);
}

static void
a_small_mru_earns_a_warning_unless_overridden(void)
{
	struct link_config roomy = bridging(), overriding = bridging();

	roomy.lcp.mru = 1600;
	start_pair(roomy, bridging());
	CHECK_WARNED(&a, "bcp: the far end's MRU is too small for full frames");
	CHECK_STRING(b.warnings, "");
	overriding.mtu = 1500;
	start_pair(overriding, bridging());
	CHECK_STRING(a.warnings, "");
	CHECK_NUMBER(link_mtu(&a.link, NETWORK_BRIDGE), 1500);
	CHECK(bridged_mtu(&a.link.terms) >= 1500);
}

int
main(void)
{
	RUN(each_bcp_option_gets_its_answer);
	RUN(source_routing_is_rejected_unless_set);
	RUN(the_directions_are_independent);
	RUN(two_on_the_wire_means_off);
	RUN(refusing_every_type_is_not_accepting_all);
	RUN(an_rfc_1220_peer_gets_old_bpdus_and_a_warning);
	RUN(bpdus_take_the_form_that_both_allow);
	RUN(the_lower_number_moves_up);
	RUN(a_mismatch_never_opens);
	RUN(an_address_is_assigned_only_to_one_who_asks);
	RUN(bcp_closes_and_reopens_at_once_with_new_settings);
	RUN(bcp_survives_a_close_and_an_open_together);
	RUN(a_link_set_to_closed_opens_only_when_told);
	RUN(a_peer_without_bcp_leaves_the_link_up);
	RUN(ipcp_fills_in_what_is_not_fixed);
	RUN(ipcp_takes_only_a_hosts_address);
	RUN(a_peer_that_asks_for_no_address_is_offered_one_once);
	RUN(a_small_mru_earns_a_warning_unless_overridden);
	return finish();
}
