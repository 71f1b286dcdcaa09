/*
 * The option negotiation automaton (RFC 1661, 4). LCP, BCP and IPCP each run
 * one, and differ only in their struct negotiator.
 */
#ifndef PPP_AUTOMATON_H
#define PPP_AUTOMATON_H

#include "base/clock.h"
#include "ppp/packet.h"

enum automaton_state {
	INITIAL,
	STARTING,
	CLOSED,
	STOPPED,
	CLOSING,
	STOPPING,
	REQ_SENT,
	ACK_RCVD,
	ACK_SENT,
	OPENED,
	AUTOMATON_STATES
};

enum automaton_event {
	EVENT_UP,
	EVENT_DOWN,
	EVENT_OPEN,
	EVENT_CLOSE,
	EVENT_TIMEOUT,         /* TO+ */
	EVENT_LAST_TIMEOUT,    /* TO- */
	EVENT_GOOD_REQUEST,    /* RCR+ */
	EVENT_BAD_REQUEST,     /* RCR- */
	EVENT_ACK,             /* RCA */
	EVENT_NAK,             /* RCN: a Configure-Reject too */
	EVENT_TERMINATE,       /* RTR */
	EVENT_TERMINATED,      /* RTA */
	EVENT_UNKNOWN_CODE,    /* RUC */
	EVENT_HARMLESS_REJECT, /* RXJ+ */
	EVENT_FATAL_REJECT,    /* RXJ- */
	EVENT_ECHO,            /* RXR */
	AUTOMATON_EVENTS
};

enum {
	MAX_TERMINATE = 2, /* these two as RFC 1661, 4.6 suggests */
	MAX_FAILURE = 5,
	/* Each Nak renews the restart counter: ends could haggle for ever. */
	MAX_HAGGLING = 100
};

/* The answer to one option. With either kind of Nak goes a suggestion. */
enum verdict {
	VERDICT_ACK,
	VERDICT_NAK,
	VERDICT_INSIST, /* a Nak that Max-Failure never turns into a Reject */
	VERDICT_REJECT
};

/* What a protocol knows of its options. `self` is its own state. */
struct negotiator {
	enum ppp_protocol protocol;
	const char *name;
	/* A negotiation begins: want again all that is configured. */
	void (*begin)(void *self);
	void (*request)(const void *self, struct ppp_options *out);
	/* The peer's answer to one option of our request. */
	void (*naked)(void *self, const struct ppp_option *);
	void (*rejected)(void *self, const struct ppp_option *);
	/* The peer's request replaces its last; then each option is judged. */
	void (*consider)(void *self, const struct ppp_packet *request);
	enum verdict (*judge)(void *self, const struct ppp_option *,
	    struct ppp_options *nak);
	/* If not NULL, suggests what an otherwise good request left out. */
	void (*prompt)(void *self, struct ppp_options *nak);
};

/* Why an automaton last left Opened, or gave up on reaching it. */
enum automaton_cause {
	CAUSE_LOWER_DOWN,
	CAUSE_CLOSED,
	CAUSE_TERMINATED,
	CAUSE_RENEGOTIATED,
	CAUSE_NO_ANSWER,
	CAUSE_NO_AGREEMENT,
	CAUSE_REJECTED
};

enum layer_change { LAYER_UP, LAYER_DOWN, LAYER_FINISHED };

struct automaton;

/* What the automata of a link share. A callback may cause further events. */
struct automaton_owner {
	millis now, restart;
	unsigned max_configure; /* 0 for no limit */
	void *context;
	/* Each is given the context first. */
	void (*send)(void *, enum ppp_protocol, const struct ppp_packet *);
	void (*changed)(void *, struct automaton *, enum layer_change);
	void (*echo)(void *, const struct ppp_packet *);
};

struct automaton {
	const struct negotiator *negotiator;
	void *self;
	const struct automaton_owner *owner;
	enum automaton_state state;
	enum automaton_cause cause;
	const char *farewell; /* the text of a Terminate-Request */
	millis deadline;      /* of the restart timer, or NEVER */
	unsigned restarts_left, naks_sent, haggling;
	uint8_t last_id, request_id;
	bool awaiting_reply;
	struct ppp_options request;
};

void automaton_start(struct automaton *, const struct negotiator *, void *self,
    const struct automaton_owner *);

/* An event that answers no packet. One that the state forbids is ignored. */
void automaton_event(struct automaton *, enum automaton_event);

/* The Open event, with the restart option for one that has stopped. */
void automaton_open(struct automaton *);

/* Takes a packet of any code. False if it was silently discarded. */
bool automaton_receive(struct automaton *, const struct ppp_packet *);

/* Runs the restart timer, if the owner's time has reached it. */
void automaton_tick(struct automaton *);

/* Sends a packet with a new identifier. */
void automaton_send(struct automaton *, enum ppp_code, const uint8_t *, size_t);

#endif
