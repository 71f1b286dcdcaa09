#include "ppp_end.h"

#define EAP "ff03 c227 "
#define BCP "ff03 8031 "
#define ASK_FOR_EAP "0304c227"

enum { AUTHENTICATES = 1, ANSWERS = 2 };

static void
start_authenticating(unsigned parts)
{
	struct link_config config = bridging();

	config.lcp.eap = parts & AUTHENTICATES;
	config.can_authenticate = parts & ANSWERS;
	start(&a, config);
	open_lcp(&a, parts & ANSWERS ? ASK_FOR_EAP : "");
	CHECK_NUMBER(a.link.phase, PHASE_AUTHENTICATE);
}

static void
try_to_open_bcp(void)
{
	say(&a, BCP "01 01 0004");
	say(&a, BCP "02 01 LLLL 030301 040301 0902");
	say(&a, "ff03 8057 01 01 0004");
}

static void
nothing_is_answered_until_both_commands_succeed(void)
{
	for (enum role first = 0; first < ROLES; first++) {
		start_authenticating(AUTHENTICATES | ANSWERS);
		try_to_open_bcp();
		link_command_ended(at(&a), first, true);
		link_command_ended(at(&a), first, true);
		try_to_open_bcp();
		HEAR_NOTHING(&a);
		CHECK(!a.link.carrying[NETWORK_BRIDGE]);
		link_command_ended(at(&a), ROLES - 1 - first, true);
		try_to_open_bcp();
		CHECK(a.link.carrying[NETWORK_BRIDGE]);
	}
}

static void
renegotiating_needs_authentication_again(void)
{
	start_authenticating(AUTHENTICATES);
	link_command_ended(at(&a), ROLE_AUTHENTICATOR, true);
	try_to_open_bcp();
	CHECK(a.link.carrying[NETWORK_BRIDGE]);
	a.taken = a.sent;
	open_lcp(&a, "");
	try_to_open_bcp();
	HEAR_NOTHING(&a);
	CHECK(!a.link.carrying[NETWORK_BRIDGE]);
	CHECK_NUMBER(a.starts[ROLE_AUTHENTICATOR], 2);
}

static void
a_peer_cannot_negotiate_authentication_away(void)
{
	static const char *const refusals[] = {"ff03 c021 04 01 LLLL 0304c227",
	    "ff03 c021 03 01 LLLL 0304c023"};
	struct link_config config = bridging();

	config.lcp.eap = true;
	for (size_t i = 0; i < COUNT_OF(refusals); i++) {
		start(&a, config);
		take(&a);
		say(&a, refusals[i]);
		open_lcp(&a, "");
		CHECK_NUMBER(take(&a)->bytes[4], TERMINATE_REQUEST);
		CHECK_NUMBER(a.link.end, END_THEY_REFUSED);
		say(&a, "ff03 c021 01 43 0004");
		try_to_open_bcp();
		HEAR_NOTHING(&a);
	}
}

static void
eap_passes_only_in_a_direction_that_was_agreed(void)
{
	struct link_config config = plain();

	config.lcp.eap = config.can_authenticate = true;
	start(&a, config);
	say(&a, EAP "02 01 LLLL 01 61");
	open_lcp(&a, "");
	say(&a, EAP "01 01 LLLL 01");
	say(&a, EAP "03 01 0004");
	say(&a, EAP "05 01 0004");
	say(&a, EAP "02 01 0009 01 61");
	CHECK_NUMBER(a.inputs[ROLE_PEER] + a.inputs[ROLE_AUTHENTICATOR], 0);
	say(&a, EAP "02 01 0006 01 61 ffff");
	CHECK_FRAME(&a.input[ROLE_AUTHENTICATOR], "02 01 0006 01 61");
	link_command_ended(at(&a), ROLE_AUTHENTICATOR, true);
	say(&a, EAP "01 01 LLLL 01");
	CHECK_NUMBER(a.starts[ROLE_PEER], 0);
}

static void
output_may_be_cut_anywhere(void)
{
	const struct frame output = from_hex("01 01 0005 01  01 02 0006 0400");

	for (size_t cut = 0; cut <= output.length; cut++) {
		start_authenticating(AUTHENTICATES);
		link_command_output(at(&a), ROLE_AUTHENTICATOR, output.bytes,
		    cut);
		link_command_output(at(&a), ROLE_AUTHENTICATOR,
		    output.bytes + cut, output.length - cut);
		HEAR(&a, EAP "01 01 0005 01");
		HEAR(&a, EAP "01 02 0006 0400");
	}
}

static void
output_that_is_not_eap_fails(void)
{
	static const char *const outputs[] = {"01 01 0003", "68 65 6c6c 6f"};

	for (size_t i = 0; i < COUNT_OF(outputs); i++) {
		start_authenticating(AUTHENTICATES);
		command_says(&a, ROLE_AUTHENTICATOR, outputs[i]);
		link_command_ended(at(&a), ROLE_AUTHENTICATOR, true);
		CHECK_NUMBER(a.link.end, END_THEY_FAILED);
	}
}

static void
success_waits_for_the_verdict(void)
{
	for (int succeeded = 0; succeeded <= 1; succeeded++) {
		start_authenticating(AUTHENTICATES);
		command_says(&a, ROLE_AUTHENTICATOR, "03 09 0004");
		HEAR_NOTHING(&a);
		link_command_ended(at(&a), ROLE_AUTHENTICATOR, succeeded);
		HEAR(&a, succeeded ? EAP "03 09 0004" : EAP "04 09 0004");
		CHECK_NUMBER(a.link.phase,
		    succeeded ? PHASE_NETWORK : PHASE_TERMINATE);
		a.taken = a.sent;
		wait_ms(&a, RESTART);
		CHECK(take(&a)->bytes[2] != PPP_EAP >> 8);
		HEAR_NOTHING(&a);
	}
}

static void
failure_waits_for_the_verdict_too(void)
{
	start_authenticating(AUTHENTICATES);
	command_says(&a, ROLE_AUTHENTICATOR, "04 09 0004");
	HEAR_NOTHING(&a);
	link_command_ended(at(&a), ROLE_AUTHENTICATOR, false);
	HEAR(&a, EAP "04 09 0004");
	CHECK_NUMBER(a.link.end, END_THEY_FAILED);
}

static void
success_is_repeated_while_nothing_can_stand_in(void)
{
	start_authenticating(AUTHENTICATES | ANSWERS);
	command_says(&a, ROLE_AUTHENTICATOR, "03 09 0004");
	link_command_ended(at(&a), ROLE_AUTHENTICATOR, true);
	wait_ms(&a, 20 * RESTART);
	for (size_t i = 0; i < 6; i++)
		HEAR(&a, EAP "03 09 0004");
	HEAR_NOTHING(&a);
}

static void
a_network_packet_stands_in_for_success(void)
{
	start_authenticating(ANSWERS);
	say(&a, BCP "01 01 0004");
	CHECK_NUMBER(a.inputs[ROLE_PEER], 0);
	command_says(&a, ROLE_PEER, "02 09 LLLL 04 00");
	take(&a);
	say(&a, BCP "01 05 0004");
	say(&a, BCP "01 05 0004");
	CHECK_NUMBER(a.inputs[ROLE_PEER], 1);
	CHECK_FRAME(&a.input[ROLE_PEER], "03 09 0004");
	HEAR_NOTHING(&a);
	link_command_ended(at(&a), ROLE_PEER, true);
	take(&a);
	HEAR(&a, BCP "02 05 0004");
}

static void
a_terminate_request_stands_in_for_failure(void)
{
	start_authenticating(ANSWERS);
	say(&a, "ff03 c021 05 01 0004");
	link_command_ended(at(&a), ROLE_PEER, true);
	CHECK_NUMBER(a.link.phase, PHASE_TERMINATE);
	CHECK_NUMBER(a.link.end, END_UNAUTHENTICATED);
}

static enum link_end
end_after(unsigned parts, const char *result)
{
	start_authenticating(parts);
	say(&a, result);
	say(&a, "ff03 c021 05 01 0004");
	say(&a, EAP "04 01 0004");
	return a.link.end;
}

static void
a_result_just_before_the_end_names_it(void)
{
	CHECK_NUMBER(end_after(ANSWERS, EAP "04 01 0004"), END_WE_FAILED);
	CHECK_NUMBER(end_after(ANSWERS, EAP "03 01 0004"), END_TERMINATED);
	CHECK_NUMBER(end_after(ANSWERS | AUTHENTICATES, EAP "03 01 0004"),
	    END_UNAUTHENTICATED);
}

static void
a_later_challenge_is_answered_while_traffic_flows(void)
{
	start_authenticating(ANSWERS);
	link_command_ended(at(&a), ROLE_PEER, true);
	try_to_open_bcp();
	say(&a, EAP "03 01 0004");
	CHECK_NUMBER(a.starts[ROLE_PEER], 1);
	say(&a, EAP "01 02 0005 01");
	CHECK_NUMBER(a.starts[ROLE_PEER], 2);
	CHECK_FRAME(&a.input[ROLE_PEER], "01 02 0005 01");
	link_command_ended(at(&a), ROLE_PEER, true);
	CHECK(a.link.carrying[NETWORK_BRIDGE]);
}

static void
challenge(size_t times, bool renegotiating)
{
	for (size_t i = 0; i < times; i++) {
		a.taken = a.sent;
		if (renegotiating)
			open_lcp(&a, ASK_FOR_EAP);
		say(&a, EAP "01 01 0005 01");
		link_command_ended(at(&a), ROLE_PEER, true);
	}
}

static void
a_far_end_cannot_draw_out_logins_at_will(void)
{
	for (int renegotiating = 0; renegotiating <= 1; renegotiating++) {
		start_authenticating(ANSWERS);
		challenge(20, renegotiating);
		CHECK_NUMBER(a.inputs[ROLE_PEER], LINK_LOGIN_BURST);
		wait_ms(&a, LINK_LOGIN_INTERVAL_MS);
		challenge(20, renegotiating);
		CHECK_NUMBER(a.inputs[ROLE_PEER], LINK_LOGIN_BURST + 1);
	}
}

static void
renegotiating_wins_neither_tries_nor_time(void)
{
	start_authenticating(AUTHENTICATES);
	for (size_t i = 0; i < LINK_CONVERSATIONS_MAX; i++) {
		say(&a, EAP "02 01 LLLL 01 61");
		open_lcp(&a, "");
	}
	CHECK_NUMBER(a.starts[ROLE_AUTHENTICATOR], LINK_CONVERSATIONS_MAX);
	CHECK_NUMBER(a.link.end, END_TOO_OFTEN);

	start_authenticating(AUTHENTICATES);
	for (size_t i = 0; i < LINK_AUTHENTICATIONS_MAX; i++)
		open_lcp(&a, "");
	CHECK_NUMBER(a.starts[ROLE_AUTHENTICATOR], LINK_AUTHENTICATIONS_MAX);
	CHECK_NUMBER(a.link.end, END_TOO_OFTEN);

	start_authenticating(AUTHENTICATES);
	wait_ms(&a, 179 * SECOND);
	open_lcp(&a, "");
	wait_ms(&a, SECOND);
	CHECK_NUMBER(a.link.end, END_TOO_SLOW);
}

static void
trickled_naks_do_not_hold_the_line(void)
{
	struct link_config config = plain();

	config.lcp.eap = true;
	start(&a, config);
	while (a.link.end == END_NONE) {
		struct frame nak = *take(&a);

		nak.bytes[PPP_HEADER_MAX] = CONFIGURE_NAK;
		nak.length = PPP_HEADER_MAX + PPP_PACKET_HEADER;
		ppp_put_number(nak.bytes + nak.length - 2, PPP_PACKET_HEADER,
		    2);
		link_receive(at(&a), nak.bytes, nak.length);
		take(&a);
		wait_ms(&a, RESTART);
	}
	CHECK_NUMBER(a.link.end, END_TOO_SLOW);
	CHECK(a.link.owner.now == config.authentication_limit);
}

/* Plays commands that ask until they are answered, and accept any answer. */
static void
play_commands(struct end *end)
{
	const struct link_command *commands = end->link.commands;

	if (commands[ROLE_AUTHENTICATOR].heard == 0) {
		command_says(end, ROLE_AUTHENTICATOR, "01 01 0005 04");
	} else {
		command_says(end, ROLE_AUTHENTICATOR, "03 01 0004");
		link_command_ended(at(end), ROLE_AUTHENTICATOR, true);
	}
	if (end->inputs[ROLE_PEER] == 0)
		return;
	end->inputs[ROLE_PEER] = 0;
	if (end->input[ROLE_PEER].bytes[0] == 1)
		command_says(end, ROLE_PEER, "02 01 0005 04");
	else
		link_command_ended(at(end), ROLE_PEER, true);
}

static void
losses_alone_do_not_use_up_the_tries(void)
{
	struct link_config first = bridging(), second;

	first.max_configure = 0;
	first.authentication_limit = 1000 * SECOND;
	first.lcp.eap = true;
	second = first;
	second.lcp = (struct lcp_options){1500, 0, 0x22222222, 0, 0, 0};
	second.can_authenticate = true;
	for (size_t run = 0; run < 500; run++) {
		start(&a, first);
		start(&b, second);
		for (size_t i = 0; i < 1000; i++) {
			play_commands(&a);
			lose_some(&a, &b);
			play_commands(&b);
			lose_some(&b, &a);
			wait_ms(&a, (millis)seeded_below(SECOND));
			wait_ms(&b, (millis)seeded_below(SECOND));
		}
		CHECK_NUMBER(a.link.end, END_NONE);
		CHECK(a.link.carrying[NETWORK_BRIDGE]);
		CHECK(b.link.carrying[NETWORK_BRIDGE]);
	}
}

int
main(void)
{
	RUN(nothing_is_answered_until_both_commands_succeed);
	RUN(renegotiating_needs_authentication_again);
	RUN(a_peer_cannot_negotiate_authentication_away);
	RUN(eap_passes_only_in_a_direction_that_was_agreed);
	RUN(output_may_be_cut_anywhere);
	RUN(output_that_is_not_eap_fails);
	RUN(success_waits_for_the_verdict);
	RUN(failure_waits_for_the_verdict_too);
	RUN(success_is_repeated_while_nothing_can_stand_in);
	RUN(a_network_packet_stands_in_for_success);
	RUN(a_terminate_request_stands_in_for_failure);
	RUN(a_result_just_before_the_end_names_it);
	RUN(a_later_challenge_is_answered_while_traffic_flows);
	RUN(a_far_end_cannot_draw_out_logins_at_will);
	RUN(renegotiating_wins_neither_tries_nor_time);
	RUN(trickled_naks_do_not_hold_the_line);
	RUN(losses_alone_do_not_use_up_the_tries);
	return finish();
}
