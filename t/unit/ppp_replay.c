/* Conversations recorded from other implementations, with us as one side. */
#include "ppp_end.h"

struct recording {
	size_t count;
	struct frame frames[20];
};

static struct recording theirs, ours;

static void
load(struct recording *recording, const char *name)
{
	static uint8_t bytes[16384];
	static struct hdlc_decoder decoder;
	const uint8_t *next = bytes;
	char path[100];
	size_t length;

	snprintf(path, sizeof path, "t/data/ppp/%s.hdlc", name);
	FILE *file = fopen(path, "rb");
	if (file == NULL) {
		perror(path);
		exit(EXIT_SYSTEM);
	}
	const uint8_t *end = bytes + fread(bytes, 1, sizeof bytes, file);
	fclose(file);
	recording->count = 0;
	while ((length = hdlc_decode(&decoder, &next, end)) > 0)
		keep(&recording->frames[recording->count++], decoder.frame,
		    length);
	CHECK_NUMBER(decoder.errors.bad_fcs, 0);
}

static void
replay(size_t index)
{
	link_receive(at(&a), theirs.frames[index].bytes,
	    theirs.frames[index].length);
}

/* We must send, byte for byte, what the second pppd sent. */
static void
hear_as_recorded(size_t index)
{
	const struct frame *sent = take(&a);

	CHECK_BYTES(sent->bytes, sent->length, ours.frames[index].bytes,
	    ours.frames[index].length);
}

/* Two EAP packets each way. The command repeats what pppd said. */
static void
replay_up_to_the_result(enum role role, uint32_t magic)
{
	struct link_config config = plain();
	const bool asking = role == ROLE_AUTHENTICATOR;

	config.lcp = (struct lcp_options){1500, 0, magic, asking, true, true};
	config.can_authenticate = !asking;
	config.wanted[NETWORK_IP] = true;
	if (asking)
		config.addresses =
		    (struct ipcp_addresses){0xc0000201, 0xc0000202};
	start(&a, config);
	for (size_t i = 0; i < 2; i++) {
		hear_as_recorded(i);
		replay(i);
	}
	CHECK_NUMBER(a.starts[role], 1);
	for (size_t i = 2; i < 4; i++) {
		link_command_output(at(&a), role, ours.frames[i].bytes + 2,
		    ours.frames[i].length - 2);
		hear_as_recorded(i);
		replay(i);
		CHECK_BYTES(a.input[role].bytes, a.input[role].length,
		    theirs.frames[i].bytes + 2, theirs.frames[i].length - 2);
	}
}

static void
pppd_accepts_us(void)
{
	load(&theirs, "pppd-ok.auth-to-peer");
	load(&ours, "pppd-ok.peer-to-auth");
	replay_up_to_the_result(ROLE_PEER, 0xa8508d50);
	replay(4);
	CHECK_FRAME(&a.input[ROLE_PEER], "03 c5 0004");
	replay(5);
	link_command_ended(at(&a), ROLE_PEER, true);
	/* Here we part from the recording, having no header compression. */
	HEAR(&a, "8021 01 01 LLLL 030600000000");
	HEAR(&a, "8021 04 01 LLLL 0206002d0f01");
	replay(6);
	HEAR(&a, "8021 01 02 LLLL 0306c0000202");
	replay(8);
	hear_as_recorded(7);
	CHECK_NUMBER(a.link.end, END_TERMINATED);
	CHECK_STRING(a.link.farewell, "Connect time expired");
}

static void
we_accept_pppd(void)
{
	load(&theirs, "pppd-ok.peer-to-auth");
	load(&ours, "pppd-ok.auth-to-peer");
	replay_up_to_the_result(ROLE_AUTHENTICATOR, 0x35f7efb1);
	command_says(&a, ROLE_AUTHENTICATOR, "03 c5 0004");
	link_command_ended(at(&a), ROLE_AUTHENTICATOR, true);
	hear_as_recorded(4);
	HEAR(&a, "8021 01 01 LLLL 0306c0000201");
	replay(4);
	HEAR(&a, "8021 04 01 LLLL 0206002d0f01");
	say(&a, "8021 01 01 LLLL 030600000000");
	hear_as_recorded(6);
}

static void
pppd_refuses_us(void)
{
	load(&theirs, "pppd-fail.auth-to-peer");
	load(&ours, "pppd-fail.peer-to-auth");
	replay_up_to_the_result(ROLE_PEER, 0xd1672df9);
	replay(4);
	link_command_ended(at(&a), ROLE_PEER, false);
	CHECK_NUMBER(take(&a)->bytes[4], TERMINATE_REQUEST);
	replay(5);
	hear_as_recorded(5);
	replay(6);
	CHECK_NUMBER(a.link.phase, PHASE_DEAD);
	CHECK_NUMBER(a.link.end, END_WE_FAILED);
}

static void
check_freertr_frames(size_t first)
{
	struct bridged_counts counts = {0};
	struct bridged_spare spare;
	size_t length = 0;

	for (size_t i = first; i < theirs.count; i++) {
		length = theirs.frames[i].length - PPP_HEADER_MAX;
		bridged_unwrap(&a.link.terms, &counts, PPP_BRIDGED,
		    theirs.frames[i].bytes + PPP_HEADER_MAX, &length, &spare);
	}
	CHECK_NUMBER(counts.frames, 9);
	CHECK_NUMBER(length, 1514);
}

static void
freertr_opens_bcp(void)
{
	struct link_config config = bridging();
	const struct bridged_terms *terms = &a.link.terms;

	config.lcp = (struct lcp_options){1600, 0, 0x12345678, 0, 0, 0};
	config.settings.lan_id = true;
	config.bcp.tagged = config.bcp.indicator = true;
	load(&theirs, "freertr-bcp.rx");
	start(&a, config);
	a.link.networks[NETWORK_BRIDGE].last_id = 1; /* as it was recorded */
	for (size_t i = 0; i < 6; i++)
		replay(i);
	HEAR(&a, "ff03 c021 01 01 LLLL 01040640 020600000000 050612345678");
	HEAR(&a, "ff03 c021 02 45 LLLL 05066c785cfb");
	HEAR(&a, "ff03 8031 01 02 LLLL 030301 040301 050301 080301 0902 0a02");
	HEAR(&a, "ff03 c021 0a 19 LLLL 12345678 721bf519");
	HEAR(&a, "ff03 8031 01 03 LLLL 030301 050301 080301 0902 0a02");
	HEAR(&a, "ff03 8031 02 17 LLLL 080301 0902 0a02");
	CHECK(a.link.carrying[NETWORK_BRIDGE]);
	CHECK(!terms->send.tinygram && !terms->receive.tinygram);
	/* It acks a LAN ID that it could not read, but asks for none. */
	CHECK(!terms->send.lan_id && terms->receive.lan_id);
	CHECK(terms->send.tagged && terms->send.management_inline);
	CHECK_NUMBER(link_mtu(&a.link, NETWORK_BRIDGE), 1480);
	check_freertr_frames(6);
}

int
main(void)
{
	RUN(pppd_accepts_us);
	RUN(we_accept_pppd);
	RUN(pppd_refuses_us);
	RUN(freertr_opens_bcp);
	return finish();
}
