/*
 * One PPP link through its phases (RFC 1661, 3). It is given frames, the time
 * and what the EAP commands say, and answers through a struct link_host.
 * Network data does not pass through here: see link.carrying.
 */
#ifndef PPP_LINK_H
#define PPP_LINK_H

#include "ppp/bcp.h"
#include "ppp/frame.h"
#include "ppp/ipcp.h"
#include "ppp/lcp.h"

enum phase {
	PHASE_DEAD,
	PHASE_ESTABLISH,
	PHASE_AUTHENTICATE,
	PHASE_NETWORK,
	PHASE_TERMINATE
};

enum network { NETWORK_BRIDGE, NETWORK_IP, NETWORKS };

/* Our part in one direction of authentication. */
enum role { ROLE_AUTHENTICATOR, ROLE_PEER, ROLES };

/* Why a link ends. The first reason stands. */
enum link_end {
	END_NONE,
	END_STOPPED,
	END_TERMINATED,
	END_HANGUP,
	END_NO_ANSWER,
	END_NO_AGREEMENT,
	END_NO_ECHO,
	END_LOOPED,
	END_NO_DEVICE,
	/* From here on, authentication was the cause. */
	END_THEY_REFUSED,
	END_THEY_FAILED,
	END_WE_REFUSED,
	END_WE_FAILED,
	END_UNAUTHENTICATED,
	END_TOO_SLOW,
	END_TOO_OFTEN,
	LINK_ENDS
};

enum {
	LINK_EAP_MAX = 4096, /* the most that a RADIUS packet could relay */
	/* Renegotiating restarts the authenticator, and its count of tries. */
	LINK_CONVERSATIONS_MAX = 5,
	/* With those the far end never joined, as when our Ack was lost. */
	LINK_AUTHENTICATIONS_MAX = 30,
	/* Each login of ours may use up a one-time password. */
	LINK_LOGIN_BURST = 5,
	LINK_LOGIN_INTERVAL_MS = 30000
};

struct link_config {
	struct lcp_options lcp;
	bool can_authenticate;
	uint32_t seed; /* random */
	millis restart, authentication_limit;
	millis echo_interval;   /* 0 for none */
	unsigned max_configure; /* 0 for no limit */
	unsigned max_echoes;    /* unanswered */
	size_t mtu;             /* 0 to follow the peer's MRU */
	bool wanted[NETWORKS];
	struct bcp_config bcp;
	struct link_settings settings;
	struct ipcp_addresses addresses;
};

/* None of these may call back into the link. */
struct link_host {
	void (*send)(uint32_t accm, const uint8_t *frame, size_t length);
	/* Unless the new phase is Network, it ends the commands that run. */
	void (*phase_changed)(enum phase before);
	void (*network_changed)(enum network);
	void (*start_command)(enum role);
	void (*to_command)(enum role, const uint8_t *packet, size_t length);
	void (*warn)(const char *protocol, const char *text);
};

struct link_command {
	bool running;
	bool asked;      /* it has been given a Request */
	uint8_t heard;   /* the code of the last packet for it, or 0 */
	bool unanswered; /* a Response or a result of its has had no sequel */
	uint8_t id;      /* of that packet */
	size_t length;
	uint8_t output[LINK_EAP_MAX]; /* the start of its next packet */
};

/* A Configure-Request that overtook our own command's exit. */
struct link_early_request {
	size_t length;
	uint8_t bytes[PPP_DEFAULT_MRU];
};

struct link {
	/* For the host to read. */
	enum phase phase;
	enum link_end end;
	bool carrying[NETWORKS]; /* its data may pass, in both directions */
	millis opened_at[NETWORKS];
	struct ppp_framing framing;
	uint32_t receive_accm;
	struct bridged_terms terms;
	uint64_t discards; /* control packets, silently */
	char farewell[80]; /* the text of the peer's Terminate-Request */
	struct lcp lcp;
	struct bcp bcp;
	struct ipcp ipcp;
	struct automaton control, networks[NETWORKS];

	struct link_config config;
	const struct link_host *host;
	struct automaton_owner owner;
	const char *last_warning;
	unsigned collisions, echoes;
	millis next_echo;
	bool has_carried;
	struct link_command commands[ROLES];
	struct link_early_request early[NETWORKS];
	unsigned authentications, conversations, successes_left;
	millis authentication_deadline, next_success;
	millis logins_paid_at; /* each login puts it off by the interval */
};

/* Begins to negotiate. The link must not move in memory afterwards. */
void link_start(struct link *, const struct link_config *,
    const struct link_host *, millis now);

/* Sets the time for the calls that follow, and runs what is due. */
void link_tick(struct link *, millis now);

/* When link_tick must next be called, or NEVER. */
millis link_deadline(const struct link *);

/* Takes any frame but the data of a network that is carrying. */
void link_receive(struct link *, const uint8_t *frame, size_t length);

/* Takes what a command wrote, cut anywhere; and at last, its verdict. */
void link_command_output(struct link *, enum role, const uint8_t *, size_t);
void link_command_ended(struct link *, enum role, bool succeeded);

/* Gives BCP an Open or a Close event. */
void link_set_bridging(struct link *, bool open);

/* Says goodbye, and is dead once that is answered or has timed out. */
void link_close(struct link *, enum link_end);

/* Is dead at once. */
void link_abandon(struct link *, enum link_end);

/* The MTU for a network's device, while it is carrying. */
size_t link_mtu(const struct link *, enum network);

/* The longest IP packet that may be sent. */
size_t link_ip_max(const struct link *);

const char *link_end_text(enum link_end);

#endif
