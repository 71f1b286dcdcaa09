#include "ppp/automaton.h"

#include <limits.h>
#include <string.h>

#include "ppp/transitions.h"

void
automaton_start(struct automaton *automaton,
    const struct negotiator *negotiator, void *self,
    const struct automaton_owner *owner)
{
	*automaton = (struct automaton){
	    .negotiator = negotiator,
	    .self = self,
	    .owner = owner,
	    .farewell = "",
	    .deadline = NEVER,
	};
}

static bool
is_negotiating(enum automaton_state state)
{
	return state == REQ_SENT || state == ACK_RCVD || state == ACK_SENT;
}

static void
send_packet(const struct automaton *automaton, const struct ppp_packet *packet)
{
	automaton->owner->send(automaton->owner->context,
	    automaton->negotiator->protocol, packet);
}

void
automaton_send(struct automaton *automaton, enum ppp_code code,
    const uint8_t *data, size_t length)
{
	send_packet(automaton,
	    &(struct ppp_packet){(uint8_t)code, ++automaton->last_id, data,
		length});
}

static void
tell(struct automaton *automaton, enum layer_change change)
{
	automaton->owner->changed(automaton->owner->context, automaton, change);
}

static void
reset_restart_count(struct automaton *automaton)
{
	const unsigned limit = automaton->owner->max_configure;

	if (automaton->state == CLOSING || automaton->state == STOPPING)
		automaton->restarts_left = MAX_TERMINATE;
	else
		automaton->restarts_left = limit == 0 ? UINT_MAX : limit;
}

/*
 * The pause lets a Terminate-Ack leave before the line is dropped. A network
 * protocol drops no line, and would only be deaf to being opened again.
 */
static void
zero_restart_count(struct automaton *automaton)
{
	automaton->restarts_left = 0;
	automaton->deadline = automaton->owner->now;
	if (automaton->negotiator->protocol == PPP_LCP)
		automaton->deadline += automaton->owner->restart;
}

static void
start_timer(struct automaton *automaton)
{
	if (automaton->restarts_left > 0)
		automaton->restarts_left--;
	automaton->deadline = automaton->owner->now + automaton->owner->restart;
}

/* A repeat keeps its identifier, so that a slow line's late reply counts. */
static void
send_request(struct automaton *automaton)
{
	struct ppp_options *request = &automaton->request;

	if (!automaton->awaiting_reply) {
		request->length = 0;
		automaton->negotiator->request(automaton->self, request);
		automaton->request_id = ++automaton->last_id;
		automaton->awaiting_reply = true;
	}
	start_timer(automaton);
	send_packet(automaton,
	    &(struct ppp_packet){CONFIGURE_REQUEST, automaton->request_id,
		request->bytes, request->length});
}

static void
send_terminate(struct automaton *automaton)
{
	start_timer(automaton);
	automaton_send(automaton, TERMINATE_REQUEST,
	    (const uint8_t *)automaton->farewell, strlen(automaton->farewell));
}

static void
begin_negotiation(struct automaton *automaton)
{
	automaton->naks_sent = automaton->haggling = 0;
	automaton->awaiting_reply = false;
	automaton->negotiator->begin(automaton->self);
}

static enum automaton_cause
cause_of(const struct automaton *automaton, enum automaton_event event)
{
	switch (event) {
	case EVENT_DOWN:
		return CAUSE_LOWER_DOWN;
	case EVENT_CLOSE:
		return CAUSE_CLOSED;
	case EVENT_TERMINATE:
		return CAUSE_TERMINATED;
	case EVENT_LAST_TIMEOUT:
		return automaton->haggling > MAX_HAGGLING ? CAUSE_NO_AGREEMENT
							  : CAUSE_NO_ANSWER;
	case EVENT_FATAL_REJECT:
		return CAUSE_REJECTED;
	default:
		return CAUSE_RENEGOTIATED;
	}
}

/* For SCA and SCN the packet is the answer; else it is what was received. */
static void
act(struct automaton *automaton, unsigned actions,
    const struct ppp_packet *packet)
{
	if (actions & TLD)
		tell(automaton, LAYER_DOWN);
	/* With TLD the RFC keeps the count that opening had just set. */
	if (actions & (IRC | TLD))
		reset_restart_count(automaton);
	if (actions & ZRC)
		zero_restart_count(automaton);
	if (actions & SCR)
		send_request(automaton);
	if (actions & (SCA | SCN))
		send_packet(automaton, packet);
	if (actions & STR)
		send_terminate(automaton);
	if (actions & STA)
		send_packet(automaton,
		    &(struct ppp_packet){TERMINATE_ACK, packet->id, NULL, 0});
	if (actions & SCJ)
		automaton_send(automaton, CODE_REJECT,
		    packet->data - PPP_PACKET_HEADER,
		    packet->length + PPP_PACKET_HEADER);
	if (actions & SER)
		automaton->owner->echo(automaton->owner->context, packet);
	if (actions & TLU)
		tell(automaton, LAYER_UP);
	if (actions & TLF)
		tell(automaton, LAYER_FINISHED);
}

static void
step(struct automaton *automaton, enum automaton_event event,
    const struct ppp_packet *packet)
{
	const enum automaton_state before = automaton->state;
	const unsigned entry = automaton_transitions[event][before];

	if (entry == ILLEGAL)
		return;
	automaton->state = entry & NEXT_STATE;
	if (automaton->state < CLOSING || automaton->state == OPENED)
		automaton->deadline = NEVER;
	if ((entry & TLD) ||
	    (is_negotiating(before) && automaton->state < REQ_SENT))
		automaton->cause = cause_of(automaton, event);
	/* For a request it was begun already, ahead of the judging. */
	if ((entry & SCR) && !is_negotiating(before) &&
	    event != EVENT_GOOD_REQUEST && event != EVENT_BAD_REQUEST)
		begin_negotiation(automaton);
	act(automaton, entry, packet);
}

void
automaton_event(struct automaton *automaton, enum automaton_event event)
{
	static const uint8_t empty[PPP_PACKET_HEADER];

	step(automaton, event,
	    &(struct ppp_packet){.data = empty + sizeof empty});
}

void
automaton_open(struct automaton *automaton)
{
	automaton_event(automaton, EVENT_OPEN);
	if (automaton->state == STOPPED || automaton->state == STOPPING) {
		automaton_event(automaton, EVENT_DOWN);
		automaton_event(automaton, EVENT_UP);
	}
}

void
automaton_tick(struct automaton *automaton)
{
	if (automaton->owner->now >= automaton->deadline)
		automaton_event(automaton,
		    automaton->restarts_left > 0 ? EVENT_TIMEOUT
						 : EVENT_LAST_TIMEOUT);
}

/* Sorts the options that we cannot take into the two lists. */
static void
judge_options(struct automaton *automaton, const struct ppp_packet *request,
    struct ppp_options *nak, struct ppp_options *reject)
{
	struct ppp_option option;

	nak->length = reject->length = 0;
	automaton->negotiator->consider(automaton->self, request);
	for (size_t at = 0; ppp_option_next(request, &at, &option);) {
		const enum verdict verdict =
		    automaton->negotiator->judge(automaton->self, &option, nak);

		if (verdict == VERDICT_REJECT ||
		    (verdict == VERDICT_NAK &&
			automaton->naks_sent >= MAX_FAILURE))
			ppp_add_bytes(reject, option.type, option.value,
			    option.length);
	}
	if (reject->length + nak->length == 0 &&
	    automaton->negotiator->prompt != NULL)
		automaton->negotiator->prompt(automaton->self, nak);
}

static void
receive_request(struct automaton *automaton, const struct ppp_packet *request)
{
	struct ppp_options nak, reject;
	struct ppp_packet answer = *request;

	if (automaton->state == STOPPED || automaton->state == OPENED)
		begin_negotiation(automaton);
	judge_options(automaton, request, &nak, &reject);
	if (reject.length > 0) {
		answer = (struct ppp_packet){CONFIGURE_REJECT, request->id,
		    reject.bytes, reject.length};
	} else if (nak.length > 0) {
		answer = (struct ppp_packet){CONFIGURE_NAK, request->id,
		    nak.bytes, nak.length};
		automaton->naks_sent++;
	} else {
		answer.code = CONFIGURE_ACK;
		automaton->naks_sent = 0;
	}
	step(automaton,
	    answer.code == CONFIGURE_ACK ? EVENT_GOOD_REQUEST
					 : EVENT_BAD_REQUEST,
	    &answer);
}

static bool
was_requested(const struct automaton *automaton,
    const struct ppp_option *option)
{
	const struct ppp_packet request = {.data = automaton->request.bytes,
	    .length = automaton->request.length};
	struct ppp_option ours;

	for (size_t at = 0; ppp_option_next(&request, &at, &ours);)
		if (ours.type == option->type &&
		    ours.length == option->length &&
		    memcmp(ours.value, option->value, ours.length) == 0)
			return true;
	return false;
}

/* Only the first reply to our last request counts (RFC 1661, 5.2 to 5.4). */
static bool
answers_request(const struct automaton *automaton,
    const struct ppp_packet *reply)
{
	const struct ppp_options *request = &automaton->request;
	struct ppp_option option;

	if (!automaton->awaiting_reply || reply->id != automaton->request_id)
		return false;
	if (reply->code == CONFIGURE_ACK)
		return reply->length == request->length &&
		    memcmp(reply->data, request->bytes, reply->length) == 0;
	if (reply->code == CONFIGURE_REJECT)
		for (size_t at = 0; ppp_option_next(reply, &at, &option);)
			if (!was_requested(automaton, &option))
				return false;
	return true;
}

static bool
receive_reply(struct automaton *automaton, const struct ppp_packet *reply)
{
	const struct negotiator *negotiator = automaton->negotiator;
	struct ppp_option option;

	if (automaton->state >= REQ_SENT && !answers_request(automaton, reply))
		return false;
	automaton->awaiting_reply = false;
	for (size_t at = 0; is_negotiating(automaton->state) &&
	     ppp_option_next(reply, &at, &option);)
		if (reply->code == CONFIGURE_NAK)
			negotiator->naked(automaton->self, &option);
		else if (reply->code == CONFIGURE_REJECT)
			negotiator->rejected(automaton->self, &option);
	step(automaton, reply->code == CONFIGURE_ACK ? EVENT_ACK : EVENT_NAK,
	    reply);
	return true;
}

static bool
receive_configure(struct automaton *automaton, const struct ppp_packet *packet)
{
	if (packet->length > PPP_DATA_MAX || !ppp_options_valid(packet))
		return false;
	if (is_negotiating(automaton->state) &&
	    ++automaton->haggling > MAX_HAGGLING)
		automaton_event(automaton, EVENT_LAST_TIMEOUT);
	else if (packet->code == CONFIGURE_REQUEST)
		receive_request(automaton, packet);
	else
		return receive_reply(automaton, packet);
	return true;
}

static bool
receive_code_reject(struct automaton *automaton,
    const struct ppp_packet *packet)
{
	if (packet->length == 0)
		return false;
	const uint8_t code = packet->data[0];
	automaton_event(automaton,
	    code >= CONFIGURE_REQUEST && code <= CODE_REJECT
		? EVENT_FATAL_REJECT
		: EVENT_HARMLESS_REJECT);
	return true;
}

bool
automaton_receive(struct automaton *automaton, const struct ppp_packet *packet)
{
	enum automaton_event event = EVENT_UNKNOWN_CODE;

	if (automaton->state == INITIAL || automaton->state == STARTING)
		return false;
	switch (packet->code) {
	case CONFIGURE_REQUEST:
	case CONFIGURE_ACK:
	case CONFIGURE_NAK:
	case CONFIGURE_REJECT:
		return receive_configure(automaton, packet);
	case CODE_REJECT:
		return receive_code_reject(automaton, packet);
	case TERMINATE_REQUEST:
		event = EVENT_TERMINATE;
		break;
	case TERMINATE_ACK:
		event = EVENT_TERMINATED;
		break;
	case ECHO_REQUEST:
	case ECHO_REPLY:
	case DISCARD_REQUEST:
		if (automaton->negotiator->protocol == PPP_LCP)
			event = EVENT_ECHO;
		break;
	default:
		break;
	}
	step(automaton, event, packet);
	return true;
}
