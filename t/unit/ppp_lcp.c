#include "ppp_end.h"

#define LCP "ff03 c021 "
#define OUR_MAGIC "0506 11111111"

static void
start_opened(struct link_config config, const char *options)
{
	start(&a, config);
	open_lcp(&a, options);
	CHECK_NUMBER(a.link.phase, PHASE_NETWORK);
}

static void
each_option_gets_its_answer(void)
{
	static const char *const exchanges[][2] = {
	    {"01 01 LLLL 010405dc 0206000a0000 050601020304 0702 0802",
		"02 01 LLLL 010405dc 0206000a0000 050601020304 0702 0802"},
	    {"01 01 LLLL 0104007f", "03 01 LLLL 01040080"},
	    {"01 01 LLLL 010305", "03 01 LLLL 010405dc"},
	    {"01 01 LLLL 0202", "03 01 LLLL 0206ffffffff"},
	    {"01 01 LLLL 0304c023", "03 01 LLLL 0304c227"},
	    {"01 01 LLLL 0305c22305", "03 01 LLLL 0304c227"},
	    {"01 01 LLLL 070300", "04 01 LLLL 070300"},
	    /* A Reject goes before a Nak, and keeps the order. */
	    {"01 01 LLLL 1104 05dc 0104007f 0408c02500000001 0702",
		"04 01 LLLL 1104 05dc 0408c02500000001"},
	    {"01 01 0006 0702 ffff", "02 01 0006 0702"}, /* padding */
	};
	struct link_config config = plain();
	char frame[200];

	config.can_authenticate = true;
	for (size_t i = 0; i < COUNT_OF(exchanges); i++) {
		start(&a, config);
		take(&a);
		snprintf(frame, sizeof frame, LCP "%s", exchanges[i][0]);
		say(&a, frame);
		snprintf(frame, sizeof frame, LCP "%s", exchanges[i][1]);
		HEAR(&a, frame);
	}
}

static void
malformed_and_stray_packets_are_discarded(void)
{
	static const char *const frames[] = {"ff03", "ff03 c0",
	    "ff05 c021 01 01 0004", LCP "01 01 00", LCP "01 01 0003",
	    LCP "01 01 0005", LCP "01 01 LLLL 07", LCP "01 01 LLLL 0700",
	    LCP "01 01 LLLL 0701", LCP "01 01 LLLL 010405", LCP "07 01 0004",
	    LCP "02 02 LLLL" OUR_MAGIC, LCP "02 01 LLLL 0506 11111112",
	    LCP "02 01 0004", LCP "04 01 LLLL 0702", LCP "03 02 LLLL 0702",
	    LCP "08 01 LLLL c021", "ff03 8031 01 01 0004",
	    "ff03 c227 01 01 0005 01"};

	start(&a, bridging());
	take(&a);
	for (size_t i = 0; i < COUNT_OF(frames); i++) {
		say(&a, frames[i]);
		HEAR_NOTHING(&a);
		CHECK_NUMBER(a.link.discards, i + 1);
		CHECK_NUMBER(a.link.control.state, REQ_SENT);
	}
}

static void
naks_and_rejects_change_the_request(void)
{
	struct link_config config = plain();

	config.lcp = (struct lcp_options){1600, 0, 0x11111111, 0, true, true};
	start(&a, config);
	HEAR(&a, LCP "01 01 LLLL 01040640 020600000000" OUR_MAGIC "0702 0802");
	say(&a, LCP "03 01 LLLL 010405f2 0206000a0000");
	HEAR(&a, LCP "01 02 LLLL 010405f2 0206000a0000" OUR_MAGIC "0702 0802");
	say(&a, LCP "04 02 LLLL" OUR_MAGIC "0802");
	HEAR(&a, LCP "01 03 LLLL 010405f2 0206000a0000 0702");
	say(&a, LCP "03 03 LLLL 0104ffff");
	HEAR(&a, LCP "01 04 LLLL 0206000a0000 0702");
}

static void
the_sixth_nak_becomes_a_reject(void)
{
	start(&a, plain());
	take(&a);
	for (size_t i = 0; i < MAX_FAILURE; i++) {
		say(&a, LCP "01 01 LLLL 01040001");
		HEAR(&a, LCP "03 01 LLLL 01040080");
	}
	say(&a, LCP "01 01 LLLL 01040001");
	HEAR(&a, LCP "04 01 LLLL 01040001");
}

static void
endless_naks_end_the_link(void)
{
	size_t naks = 0;

	start(&a, plain());
	for (; a.link.phase != PHASE_DEAD && naks < 1000; naks++) {
		struct frame nak = *take(&a);

		nak.bytes[PPP_HEADER_MAX] = CONFIGURE_NAK;
		link_receive(at(&a), nak.bytes, nak.length);
	}
	CHECK_NUMBER(naks, MAX_HAGGLING + 1);
	CHECK_NUMBER(a.link.end, END_NO_AGREEMENT);
}

static void
silence_gets_ten_requests_or_no_end_of_them(void)
{
	struct link_config patient = plain();

	start(&a, plain());
	wait_ms(&a, 10 * RESTART - 1);
	CHECK_NUMBER(a.link.phase, PHASE_ESTABLISH);
	wait_ms(&a, 1);
	CHECK_NUMBER(a.link.end, END_NO_ANSWER);
	for (size_t i = 0; i < 10; i++)
		HEAR(&a, LCP "01 01 LLLL" OUR_MAGIC);
	HEAR_NOTHING(&a);

	patient.max_configure = 0;
	start(&a, patient);
	wait_ms(&a, 1000 * RESTART);
	CHECK_NUMBER(a.sent, 1001);
}

static void
a_repeated_ack_does_not_renegotiate(void)
{
	start_opened(plain(), "");
	say(&a, LCP "02 01 LLLL" OUR_MAGIC);
	HEAR_NOTHING(&a);
	CHECK_NUMBER(a.link.phase, PHASE_NETWORK);
}

static void
only_other_protocols_use_the_agreed_framing(void)
{
	start_opened(bridging(), "0206000a0000 0702 0802");
	const struct frame *request = take(&a);
	CHECK_FRAME(request, "8031 01 01 LLLL 030301 040301 0902");
	CHECK_NUMBER(request->accm, 0xa0000);

	say(&a, "c021 09 05 LLLL 00000000 abcd");
	const struct frame *reply = take(&a);
	CHECK_FRAME(reply, LCP "0a 05 LLLL 11111111 abcd");
	CHECK_NUMBER(reply->accm, LCP_DEFAULT_ACCM);
}

static void
unknown_codes_and_protocols_are_rejected(void)
{
	start_opened(plain(), "");
	say(&a, LCP "0c 09 0006 abcd");
	HEAR(&a, LCP "07 02 LLLL 0c 09 0006 abcd");
	say(&a, "ff03 8057 01 01 0004");
	HEAR(&a, LCP "08 03 LLLL 8057 01 01 0004");
	say(&a, "21 4500");
	HEAR(&a, LCP "08 04 LLLL 0021 4500");
	say(&a, LCP "0b 01 LLLL 00000000");
	HEAR_NOTHING(&a);
}

static void
a_quotation_is_cut_to_the_peers_mru(void)
{
	static const uint8_t starts[][8] = {
	    {0xff, 3, 0x80, 0x57},
	    {0xff, 3, 0xc0, 0x21, 99, 1, 0x20, 0},
	    {0xff, 3, 0xc0, 0x21, ECHO_REQUEST, 1, 0x20, 0},
	};
	static uint8_t frame[9000];

	for (size_t i = 0; i < COUNT_OF(starts); i++) {
		memcpy(frame, starts[i], sizeof starts[i]);
		start_opened(plain(), "010400c8");
		link_receive(at(&a), frame, sizeof frame);
		CHECK_NUMBER(take(&a)->length, PPP_HEADER_MAX + 200);
	}
}

static void
unanswered_echoes_end_the_link(void)
{
	struct link_config config = plain();

	config.echo_interval = SECOND;
	start_opened(config, "");
	wait_ms(&a, 4 * SECOND);
	HEAR(&a, LCP "09 02 LLLL 11111111");
	say(&a, LCP "0a 05 LLLL 00000000");
	wait_ms(&a, 4 * SECOND);
	CHECK_NUMBER(a.link.phase, PHASE_NETWORK);
	/* That we hear them does not show that they hear us. */
	say(&a, LCP "09 01 LLLL 00000000");
	wait_ms(&a, SECOND);
	CHECK_NUMBER(a.link.end, END_NO_ECHO);

	start_opened(config, "");
	say(&a, LCP "07 01 LLLL 09 02 0008 11111111");
	wait_ms(&a, 60 * SECOND);
	HEAR_NOTHING(&a);
}

static void
reflect(void)
{
	while (pass_one(&a, &a))
		CHECK(a.link.control.state != OPENED);
}

static void
a_loop_is_found_before_and_after_opening(void)
{
	struct link_config config = plain();

	start(&a, config);
	for (size_t i = 0; i < 3; i++) {
		CHECK_NUMBER(a.link.end, END_NONE);
		reflect();
		wait_ms(&a, RESTART);
	}
	CHECK_NUMBER(a.link.end, END_LOOPED);

	config.echo_interval = SECOND;
	start_opened(config, "");
	wait_ms(&a, SECOND);
	reflect();
	CHECK_NUMBER(a.link.end, END_LOOPED);
}

static void
a_passing_loop_or_an_equal_magic_number_does_no_harm(void)
{
	start(&a, plain());
	reflect();
	start(&b, plain());
	wait_ms(&a, RESTART);
	converse();
	CHECK_NUMBER(a.link.phase, PHASE_NETWORK);

	start(&a, plain());
	start(&b, plain());
	converse();
	CHECK_NUMBER(a.link.phase, PHASE_NETWORK);
	CHECK(a.link.lcp.ours.magic != b.link.lcp.ours.magic);
}

static void
closing_waits_for_the_answer_or_two_restarts(void)
{
	start_pair(plain(), plain());
	link_close(at(&a), END_STOPPED);
	converse();
	CHECK_NUMBER(a.link.phase, PHASE_DEAD);
	CHECK_NUMBER(b.link.phase, PHASE_TERMINATE);
	CHECK_STRING(b.link.farewell, "stopped by a signal");
	wait_ms(&b, RESTART);
	CHECK_NUMBER(b.link.phase, PHASE_DEAD);
	CHECK_NUMBER(b.link.end, END_TERMINATED);

	start_opened(plain(), "");
	link_close(at(&a), END_STOPPED);
	wait_ms(&a, 2 * RESTART);
	CHECK_NUMBER(a.sent - a.taken, 2);
	CHECK_NUMBER(a.link.phase, PHASE_DEAD);
	CHECK_NUMBER(a.link.end, END_STOPPED);
}

static void
the_ends_agree_whatever_is_lost(void)
{
	struct link_config first = bridging(), second;

	first.max_configure = 0;
	first.wanted[NETWORK_IP] = true;
	second = first;
	first.addresses = (struct ipcp_addresses){0xc0000201, 0xc0000202};
	second.lcp.magic++;
	for (size_t run = 0; run < 500; run++) {
		start(&a, first);
		start(&b, second);
		for (size_t i = 0; i < 1000; i++) {
			lose_some(&a, &b);
			lose_some(&b, &a);
			wait_ms(&a, (millis)seeded_below(SECOND));
			wait_ms(&b, (millis)seeded_below(SECOND));
		}
		CHECK(a.link.carrying[NETWORK_BRIDGE]);
		CHECK(b.link.carrying[NETWORK_BRIDGE]);
		CHECK(a.link.carrying[NETWORK_IP]);
		CHECK_NUMBER(b.link.ipcp.agreed.local, 0xc0000202);
	}
}

int
main(void)
{
	RUN(each_option_gets_its_answer);
	RUN(malformed_and_stray_packets_are_discarded);
	RUN(naks_and_rejects_change_the_request);
	RUN(the_sixth_nak_becomes_a_reject);
	RUN(endless_naks_end_the_link);
	RUN(silence_gets_ten_requests_or_no_end_of_them);
	RUN(a_repeated_ack_does_not_renegotiate);
	RUN(only_other_protocols_use_the_agreed_framing);
	RUN(unknown_codes_and_protocols_are_rejected);
	RUN(a_quotation_is_cut_to_the_peers_mru);
	RUN(unanswered_echoes_end_the_link);
	RUN(a_loop_is_found_before_and_after_opening);
	RUN(a_passing_loop_or_an_equal_magic_number_does_no_harm);
	RUN(closing_waits_for_the_answer_or_two_restarts);
	RUN(the_ends_agree_whatever_is_lost);
	return finish();
}
