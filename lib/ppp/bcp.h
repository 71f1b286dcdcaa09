/* The options of the Bridging Control Protocol (RFC 3518, 1638 and 1220). */
#ifndef PPP_BCP_H
#define PPP_BCP_H

#include "ppp/automaton.h"
#include "ppp/bridged.h"
#include "ppp/settings.h"

enum bcp_option {
	BCP_RING_ID = 1, /* Bridge-Identification, since RFC 1638 */
	BCP_LINE_ID,
	BCP_MAC_SUPPORT,
	BCP_TINYGRAM,
	BCP_LAN_ID,
	BCP_MAC_ADDRESS,
	BCP_SPANNING_TREE,
	BCP_TAGGED,
	BCP_INLINE,
	BCP_INDICATOR,
	BCP_OPTIONS
};

enum bcp_bpdus { BPDUS_INLINE, BPDUS_OLD, BPDUS_NONE };
enum bcp_address { ADDRESS_ANNOUNCE, ADDRESS_ASK, ADDRESS_UNSAID };

/* What the operator chose, beyond what a manager can set. */
struct bcp_config {
	uint16_t ring, line; /* each a 12-bit segment and a 4-bit bridge */
	uint32_t lan_label;
	enum bcp_bpdus bpdus;
	bool tagged, indicator;
	enum bcp_address address_use;
	uint8_t address[BRIDGED_ADDRESS_BYTES];
	uint8_t spare_address[BRIDGED_ADDRESS_BYTES]; /* for a peer that asks */
	/* If not NULL, updates the settings as each negotiation begins. */
	void (*refresh)(struct link_settings *);
};

/* What one end asks for. */
struct bcp_request {
	bool has[BCP_OPTIONS]; /* present, and if it is a switch, enabled */
	uint16_t ring, line;
	struct mac_types types;
	uint8_t address[BRIDGED_ADDRESS_BYTES];
	bool no_tree; /* Spanning-Tree-Protocol names none */
};

struct bcp {
	struct bcp_config config;
	struct link_settings settings;
	struct bcp_request ours, theirs;
	bool offered_inline; /* in the request being judged */
	const char *warning; /* of a misconfiguration in this negotiation */
};

extern const struct negotiator bcp_negotiator;

/* What an Opened BCP agreed. The caller fills in send_max. */
struct bridged_terms bcp_terms(const struct bcp *);

/* The address that the peer assigned us, or NULL. */
const uint8_t *bcp_assigned_address(const struct bcp *);

#endif
