#include "ppp/lcp.h"

enum lcp_option {
	LCP_MRU = 1,
	LCP_ACCM = 2,
	LCP_AUTHENTICATION = 3,
	LCP_MAGIC = 5,
	LCP_PFC = 7,
	LCP_ACFC = 8
};

/* Xorshift, which never gives 0. A magic number need only differ. */
static uint32_t
new_magic(struct lcp *lcp)
{
	uint32_t x = lcp->magic_seed | (lcp->magic_seed == 0);

	x ^= x << 13;
	x ^= x >> 17;
	x ^= x << 5;
	return lcp->magic_seed = x;
}

static void
begin(void *self)
{
	struct lcp *lcp = self;

	lcp->ours = lcp->wanted;
}

static void
request(const void *self, struct ppp_options *out)
{
	const struct lcp_options *ours = &((const struct lcp *)self)->ours;

	if (ours->mru != PPP_DEFAULT_MRU)
		ppp_add_number(out, LCP_MRU, ours->mru, 2);
	if (ours->accm != LCP_DEFAULT_ACCM)
		ppp_add_number(out, LCP_ACCM, ours->accm, 4);
	if (ours->eap)
		ppp_add_number(out, LCP_AUTHENTICATION, PPP_EAP, 2);
	if (ours->magic != 0)
		ppp_add_number(out, LCP_MAGIC, ours->magic, 4);
	if (ours->pfc)
		ppp_add_number(out, LCP_PFC, 0, 0);
	if (ours->acfc)
		ppp_add_number(out, LCP_ACFC, 0, 0);
}

/* Giving up EAP lets LCP open, so that the link can say why it ends. */
static void
rejected(void *self, const struct ppp_option *option)
{
	struct lcp_options *ours = &((struct lcp *)self)->ours;

	switch (option->type) {
	case LCP_MRU:
		ours->mru = PPP_DEFAULT_MRU;
		break;
	case LCP_ACCM:
		ours->accm = LCP_DEFAULT_ACCM;
		break;
	case LCP_AUTHENTICATION:
		ours->eap = false;
		break;
	case LCP_MAGIC:
		ours->magic = 0;
		break;
	case LCP_PFC:
		ours->pfc = false;
		break;
	case LCP_ACFC:
		ours->acfc = false;
		break;
	default:
		break;
	}
}

static void
naked(void *self, const struct ppp_option *option)
{
	struct lcp *lcp = self;
	const uint32_t value = ppp_number(option->value, option->length);

	if (option->type == LCP_MRU && option->length == 2 &&
	    value >= LCP_MRU_MIN && value <= lcp->wanted.mru)
		lcp->ours.mru = (uint16_t)value;
	else if (option->type == LCP_ACCM && option->length == 4)
		lcp->ours.accm |= value;
	else if (option->type == LCP_MAGIC && option->length == 4)
		lcp->ours.magic = new_magic(lcp);
	else
		rejected(self, option);
}

static void
consider(void *self, const struct ppp_packet *packet)
{
	struct lcp *lcp = self;

	(void)packet;
	lcp->theirs = (struct lcp_options){.mru = PPP_DEFAULT_MRU,
	    .accm = LCP_DEFAULT_ACCM};
}

static enum verdict
suggest(struct ppp_options *nak, uint8_t type, uint32_t value, size_t width)
{
	ppp_add_number(nak, type, value, width);
	return VERDICT_NAK;
}

static enum verdict
judge_authentication(struct lcp *lcp, const struct ppp_option *option,
    struct ppp_options *nak)
{
	lcp->declined = true;
	if (!lcp->can_authenticate || option->length < 2)
		return VERDICT_REJECT;
	if (option->length > 2 || ppp_number(option->value, 2) != PPP_EAP)
		return suggest(nak, LCP_AUTHENTICATION, PPP_EAP, 2);
	lcp->theirs.eap = true;
	lcp->declined = false;
	return VERDICT_ACK;
}

static enum verdict
judge(void *self, const struct ppp_option *option, struct ppp_options *nak)
{
	struct lcp *lcp = self;
	const uint32_t value = ppp_number(option->value, option->length);

	switch (option->type) {
	case LCP_MRU:
		if (option->length != 2)
			return suggest(nak, LCP_MRU, PPP_DEFAULT_MRU, 2);
		if (value < LCP_MRU_MIN)
			return suggest(nak, LCP_MRU, LCP_MRU_MIN, 2);
		lcp->theirs.mru = (uint16_t)value;
		return VERDICT_ACK;
	case LCP_ACCM:
		if (option->length != 4)
			return suggest(nak, LCP_ACCM, LCP_DEFAULT_ACCM, 4);
		lcp->theirs.accm = value;
		return VERDICT_ACK;
	case LCP_AUTHENTICATION:
		return judge_authentication(lcp, option, nak);
	case LCP_MAGIC:
		if (option->length != 4 || value == 0 ||
		    value == lcp->ours.magic)
			return suggest(nak, LCP_MAGIC, new_magic(lcp), 4);
		lcp->theirs.magic = value;
		return VERDICT_ACK;
	case LCP_PFC:
		lcp->theirs.pfc = true;
		return option->length == 0 ? VERDICT_ACK : VERDICT_REJECT;
	case LCP_ACFC:
		lcp->theirs.acfc = true;
		return option->length == 0 ? VERDICT_ACK : VERDICT_REJECT;
	default:
		return VERDICT_REJECT;
	}
}

const struct negotiator lcp_negotiator = {PPP_LCP, "lcp", begin, request, naked,
    rejected, consider, judge, NULL};

bool
lcp_is_our_request(const struct lcp *lcp, const struct ppp_packet *packet)
{
	struct ppp_option magic;

	return lcp->ours.magic != 0 &&
	    ppp_option_find(packet, LCP_MAGIC, &magic) && magic.length == 4 &&
	    ppp_number(magic.value, 4) == lcp->ours.magic;
}
