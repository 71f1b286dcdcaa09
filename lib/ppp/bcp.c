#include "ppp/bcp.h"

#include <string.h>

enum { ENABLED = 1, DISABLED = 2 }; /* the MIB has these the other way round */
enum { TREE_NONE = 0, TREE_802_1D = 1 };
enum { SEGMENT_BITS = 0xfff0, BRIDGE_BITS = 0x000f };
enum { MULTICAST_BIT = 1, LOCAL_BIT = 2 }; /* of an address's first byte */

static const uint8_t no_address[BRIDGED_ADDRESS_BYTES];

/* Of each option's value. Spanning-Tree-Protocol's may be longer. */
static const uint8_t lengths[BCP_OPTIONS] = {
    [BCP_RING_ID] = 2,
    [BCP_LINE_ID] = 2,
    [BCP_MAC_SUPPORT] = 1,
    [BCP_TINYGRAM] = 1,
    [BCP_LAN_ID] = 1,
    [BCP_MAC_ADDRESS] = BRIDGED_ADDRESS_BYTES,
    [BCP_SPANNING_TREE] = 1,
    [BCP_TAGGED] = 1,
};

static bool
is_understood(const struct ppp_option *option)
{
	if (option->type == BCP_SPANNING_TREE)
		return option->length >= lengths[BCP_SPANNING_TREE];
	return option->type >= BCP_RING_ID && option->type < BCP_OPTIONS &&
	    option->length == lengths[option->type];
}

static bool
is_zero(const uint8_t address[BRIDGED_ADDRESS_BYTES])
{
	return memcmp(address, no_address, sizeof no_address) == 0;
}

/* A list of spanning trees counts as one number (RFC 3518, 5.6). */
static bool
tree_is(const struct ppp_option *option, uint8_t tree)
{
	for (size_t i = 0; i + 1 < option->length; i++)
		if (option->value[i] != 0)
			return false;
	return option->value[option->length - 1] == tree;
}

static void
begin(void *self)
{
	struct bcp *bcp = self;
	const struct bcp_config *config = &bcp->config;
	const struct link_settings *settings = &bcp->settings;

	if (config->refresh != NULL)
		config->refresh(&bcp->settings);
	bcp->warning = NULL;
	bcp->theirs = (struct bcp_request){0};
	bcp->ours = (struct bcp_request){
	    .has[BCP_RING_ID] = settings->ring_id,
	    /* The two may not share a request. */
	    .has[BCP_LINE_ID] = settings->line_id && !settings->ring_id,
	    .has[BCP_MAC_SUPPORT] = true,
	    .has[BCP_TINYGRAM] = settings->tinygram,
	    .has[BCP_LAN_ID] = settings->lan_id,
	    .has[BCP_MAC_ADDRESS] = config->address_use != ADDRESS_UNSAID,
	    .has[BCP_SPANNING_TREE] = config->bpdus != BPDUS_INLINE,
	    .has[BCP_TAGGED] = config->tagged,
	    .has[BCP_INLINE] = config->bpdus == BPDUS_INLINE,
	    .has[BCP_INDICATOR] = config->indicator,
	    .ring = config->ring,
	    .line = config->line,
	    .types = settings->types,
	    .no_tree = config->bpdus == BPDUS_NONE,
	};
	if (config->address_use == ADDRESS_ANNOUNCE)
		memcpy(bcp->ours.address, config->address,
		    sizeof config->address);
}

static void
add_types(const struct mac_types *types, struct ppp_options *out)
{
	const size_t before = out->length;

	for (unsigned type = 0; type <= MAC_TYPE_MAX; type++)
		if (mac_types_has(types, (uint8_t)type))
			ppp_add_number(out, BCP_MAC_SUPPORT, type, 1);
	/* To announce nothing would be to accept everything. */
	if (out->length == before)
		ppp_add_number(out, BCP_MAC_SUPPORT, MAC_TYPE_NONE, 1);
}

static uint32_t
number_for(const struct bcp_request *ours, enum bcp_option type)
{
	switch (type) {
	case BCP_RING_ID:
		return ours->ring;
	case BCP_LINE_ID:
		return ours->line;
	case BCP_SPANNING_TREE:
		return ours->no_tree ? TREE_NONE : TREE_802_1D;
	default:
		return ENABLED;
	}
}

static void
request(const void *self, struct ppp_options *out)
{
	const struct bcp_request *ours = &((const struct bcp *)self)->ours;

	for (enum bcp_option type = BCP_RING_ID; type < BCP_OPTIONS; type++) {
		if (!ours->has[type])
			continue;
		if (type == BCP_MAC_SUPPORT)
			add_types(&ours->types, out);
		else if (type == BCP_MAC_ADDRESS)
			ppp_add_bytes(out, BCP_MAC_ADDRESS, ours->address,
			    lengths[type]);
		else
			ppp_add_number(out, (uint8_t)type,
			    number_for(ours, type), lengths[type]);
	}
}

static void
rejected(void *self, const struct ppp_option *option)
{
	struct bcp *bcp = self;
	bool *has = bcp->ours.has;

	has[option->type] = false;
	if (option->type == BCP_RING_ID)
		has[BCP_LINE_ID] = bcp->settings.line_id;
	else if (option->type == BCP_INLINE)
		has[BCP_SPANNING_TREE] = true;
	else if (option->type == BCP_SPANNING_TREE && !bcp->ours.no_tree)
		bcp->warning = "the far end negotiates no spanning tree";
}

/* The half of a ring's or line's number that both ends must share. */
static uint16_t
shared_bits(const struct ppp_option *option)
{
	return option->type == BCP_RING_ID ? BRIDGE_BITS : SEGMENT_BITS;
}

static uint16_t *
number_in(struct bcp_request *request, const struct ppp_option *option)
{
	return option->type == BCP_RING_ID ? &request->ring : &request->line;
}

static void
warn_of_mismatch(struct bcp *bcp, const struct ppp_option *option)
{
	bcp->warning = option->type == BCP_RING_ID
	    ? "the two ends have different bridge numbers"
	    : "the two ends have different segment numbers";
}

/* The lower end may move up; the higher never down (RFC 3518, 5.1, 5.2). */
static void
move_up(struct bcp *bcp, const struct ppp_option *option)
{
	const uint16_t bits = shared_bits(option);
	const uint32_t proposed = ppp_number(option->value, 2) & bits;
	uint16_t *ours = number_in(&bcp->ours, option);

	warn_of_mismatch(bcp, option);
	if (proposed > (*ours & bits) && !bcp->theirs.has[option->type])
		*ours = (uint16_t)((*ours & ~(uint32_t)bits) | proposed);
}

static void
naked(void *self, const struct ppp_option *option)
{
	struct bcp *bcp = self;
	struct bcp_request *ours = &bcp->ours;

	/* Prompts go unheeded: we ask for all that we are set to take. */
	if (!is_understood(option) || !ours->has[option->type])
		return;
	switch (option->type) {
	case BCP_RING_ID:
	case BCP_LINE_ID:
		move_up(bcp, option);
		break;
	case BCP_MAC_ADDRESS:
		if (is_zero(ours->address) &&
		    !(option->value[0] & MULTICAST_BIT))
			memcpy(ours->address, option->value, option->length);
		break;
	case BCP_SPANNING_TREE:
		ours->no_tree |= tree_is(option, TREE_NONE);
		break;
	default:
		if (option->length != 1 || option->value[0] != ENABLED)
			rejected(self, option);
	}
}

static void
consider(void *self, const struct ppp_packet *packet)
{
	struct bcp *bcp = self;
	struct ppp_option option;

	bcp->theirs = (struct bcp_request){0};
	bcp->offered_inline = ppp_option_find(packet, BCP_INLINE, &option) &&
	    is_understood(&option);
}

static enum verdict
judge_number(struct bcp *bcp, const struct ppp_option *option,
    struct ppp_options *nak)
{
	const bool is_ring = option->type == BCP_RING_ID;
	const uint32_t bits = shared_bits(option);
	const uint32_t theirs = ppp_number(option->value, 2);
	const uint32_t ours = *number_in(&bcp->ours, option);

	if (!(is_ring ? bcp->settings.ring_id : bcp->settings.line_id) ||
	    bcp->theirs.has[is_ring ? BCP_LINE_ID : BCP_RING_ID])
		return VERDICT_REJECT;
	if ((theirs & bits) == (ours & bits))
		return VERDICT_ACK;
	warn_of_mismatch(bcp, option);
	ppp_add_number(nak, option->type, (theirs & ~bits) | (ours & bits), 2);
	return VERDICT_INSIST;
}

static enum verdict
judge_address(struct bcp *bcp, const struct ppp_option *option,
    struct ppp_options *nak)
{
	uint8_t *spare = bcp->config.spare_address;

	if (option->value[0] & MULTICAST_BIT)
		return VERDICT_REJECT;
	if (!is_zero(option->value)) {
		memcpy(bcp->theirs.address, option->value, option->length);
		return VERDICT_ACK;
	}
	spare[0] = (uint8_t)((spare[0] & ~MULTICAST_BIT) | LOCAL_BIT);
	ppp_add_bytes(nak, BCP_MAC_ADDRESS, spare, BRIDGED_ADDRESS_BYTES);
	return VERDICT_NAK;
}

static enum verdict
judge_tree(struct bcp *bcp, const struct ppp_option *option,
    struct ppp_options *nak)
{
	if (bcp->offered_inline && bcp->config.bpdus == BPDUS_INLINE)
		return VERDICT_REJECT;
	bcp->theirs.no_tree = tree_is(option, TREE_NONE);
	if (bcp->theirs.no_tree || bcp->config.bpdus == BPDUS_NONE ||
	    tree_is(option, TREE_802_1D))
		return VERDICT_ACK;
	bcp->warning = "the far end's spanning tree is not IEEE 802.1D";
	ppp_add_number(nak, BCP_SPANNING_TREE, TREE_802_1D, 1);
	return VERDICT_INSIST;
}

static enum verdict
judge_value(struct bcp *bcp, const struct ppp_option *option,
    struct ppp_options *nak)
{
	switch (option->type) {
	case BCP_RING_ID:
	case BCP_LINE_ID:
		return judge_number(bcp, option, nak);
	case BCP_MAC_SUPPORT:
		mac_types_add(&bcp->theirs.types, option->value[0]);
		return VERDICT_ACK;
	case BCP_MAC_ADDRESS:
		return judge_address(bcp, option, nak);
	case BCP_SPANNING_TREE:
		return judge_tree(bcp, option, nak);
	case BCP_INLINE:
		return bcp->config.bpdus == BPDUS_INLINE ? VERDICT_ACK
							 : VERDICT_REJECT;
	case BCP_INDICATOR:
		return bcp->config.indicator ? VERDICT_ACK : VERDICT_REJECT;
	default:
		return option->value[0] == ENABLED ||
			option->value[0] == DISABLED
		    ? VERDICT_ACK
		    : VERDICT_REJECT;
	}
}

static bool
is_switched_off(const struct ppp_option *option)
{
	return (option->type == BCP_TINYGRAM || option->type == BCP_LAN_ID ||
		   option->type == BCP_TAGGED) &&
	    option->value[0] == DISABLED;
}

static enum verdict
judge(void *self, const struct ppp_option *option, struct ppp_options *nak)
{
	struct bcp *bcp = self;

	if (!is_understood(option))
		return VERDICT_REJECT;
	const enum verdict verdict = judge_value(bcp, option, nak);
	bcp->theirs.has[option->type] = verdict == VERDICT_ACK &&
	    !is_switched_off(option);
	return verdict;
}

const struct negotiator bcp_negotiator = {PPP_BCP, "bcp", begin, request, naked,
    rejected, consider, judge, NULL};

static struct bridged_way
way_of(const struct bcp_request *request)
{
	return (struct bridged_way){
	    .tinygram = request->has[BCP_TINYGRAM],
	    .lan_id = request->has[BCP_LAN_ID],
	    .tagged = request->has[BCP_TAGGED],
	    .management_inline = request->has[BCP_INLINE],
	    .indicator = request->has[BCP_INDICATOR],
	    .types = request->types,
	};
}

struct bridged_terms
bcp_terms(const struct bcp *bcp)
{
	const struct bcp_request *ours = &bcp->ours, *theirs = &bcp->theirs;
	struct bridged_terms terms = {
	    .send = way_of(theirs),
	    .receive = way_of(ours),
	    .old_bpdus = !ours->no_tree && !theirs->no_tree &&
		!(ours->has[BCP_INLINE] && theirs->has[BCP_INLINE]),
	    .lan_label = bcp->config.lan_label,
	};

	if (!theirs->has[BCP_MAC_SUPPORT])
		for (unsigned type = 1; type <= MAC_TYPE_IMPLIED_MAX; type++)
			mac_types_add(&terms.send.types, (uint8_t)type);
	terms.send.tagged &= bcp->config.tagged;
	memcpy(terms.peer_address, theirs->address, sizeof theirs->address);
	return terms;
}

const uint8_t *
bcp_assigned_address(const struct bcp *bcp)
{
	return bcp->config.address_use == ADDRESS_ASK &&
		bcp->ours.has[BCP_MAC_ADDRESS] && !is_zero(bcp->ours.address)
	    ? bcp->ours.address
	    : NULL;
}
