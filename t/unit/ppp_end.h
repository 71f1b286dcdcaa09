/* A link with a host that records what it is asked to do. */
#ifndef T_PPP_END_H
#define T_PPP_END_H

#include <stdlib.h>

#include "ppp/link.h"
#include "unit.h"

enum { QUEUE_FRAMES = 256, FRAME_BYTES = 1600, RESTART = 3000 };

struct frame {
	size_t length;
	uint32_t accm;
	uint8_t bytes[FRAME_BYTES];
};

struct end {
	struct link link;
	size_t sent, taken;
	struct frame queue[QUEUE_FRAMES];
	unsigned starts[ROLES], inputs[ROLES];
	struct frame input[ROLES]; /* the last */
	char warnings[400];        /* each ends in a semicolon */
};

static struct end a, b;
static struct end *acting;

static inline void
keep(struct frame *frame, const uint8_t *bytes, size_t length)
{
	if (length > sizeof frame->bytes)
		abort();
	frame->length = length;
	memcpy(frame->bytes, bytes, length);
}

static inline void
on_send(uint32_t accm, const uint8_t *bytes, size_t length)
{
	struct frame *frame = &acting->queue[acting->sent++ % QUEUE_FRAMES];

	keep(frame, bytes, length);
	frame->accm = accm;
}

static inline void
on_phase(enum phase before)
{
	(void)before;
}

static inline void
on_network(enum network network)
{
	(void)network;
}

static inline void
on_start(enum role role)
{
	acting->starts[role]++;
}

static inline void
on_input(enum role role, const uint8_t *packet, size_t length)
{
	acting->inputs[role]++;
	keep(&acting->input[role], packet, length);
}

static inline void
on_warning(const char *protocol, const char *text)
{
	const size_t used = strlen(acting->warnings);

	snprintf(acting->warnings + used, sizeof acting->warnings - used,
	    "%s: %s;", protocol, text);
}

/* Every call into a link goes through this, so that its host is known. */
static inline struct link *
at(struct end *end)
{
	acting = end;
	return &end->link;
}

/* It asks for nothing but the magic number 11111111. */
static inline struct link_config
plain(void)
{
	return (struct link_config){
	    .lcp = {PPP_DEFAULT_MRU, LCP_DEFAULT_ACCM, 0x11111111, 0, 0, 0},
	    .seed = (uint32_t)seeded(),
	    .restart = RESTART,
	    .authentication_limit = 180 * SECOND,
	    .max_configure = 10,
	    .max_echoes = 4,
	    .bcp = {.address_use = ADDRESS_UNSAID, .lan_label = 1},
	    .settings = link_settings_default(),
	};
}

static inline struct link_config
bridging(void)
{
	struct link_config config = plain();

	config.wanted[NETWORK_BRIDGE] = true;
	return config;
}

static inline void
start(struct end *end, struct link_config config)
{
	static const struct link_host host = {on_send, on_phase, on_network,
	    on_start, on_input, on_warning};

	memset(end, 0, sizeof *end);
	link_start(at(end), &config, &host, 0);
}

static inline void
wait_ms(struct end *end, millis time)
{
	const millis until = end->link.owner.now + time;

	while (link_deadline(&end->link) <= until)
		link_tick(at(end), link_deadline(&end->link));
	link_tick(at(end), until);
}

/* Blanks are ignored, and LLLL is the length of the packet that it is in. */
static inline struct frame
from_hex(const char *hex)
{
	struct frame frame = {0};
	size_t field = 0;

	for (; *(hex += strspn(hex, " ")) != '\0'; hex += 2) {
		if (*hex == 'L' && field == 0)
			field = frame.length;
		frame.bytes[frame.length++] =
		    (uint8_t)strtoul((char[]){hex[0], hex[1], 0}, NULL, 16);
	}
	if (field != 0)
		ppp_put_number(frame.bytes + field,
		    (uint32_t)(frame.length - field + 2), 2);
	return frame;
}

static inline void
say(struct end *end, const char *hex)
{
	const struct frame frame = from_hex(hex);

	link_receive(at(end), frame.bytes, frame.length);
}

static inline void
command_says(struct end *end, enum role role, const char *hex)
{
	const struct frame frame = from_hex(hex);

	link_command_output(at(end), role, frame.bytes, frame.length);
}

/* The next frame that it sent, which is empty if there is none. */
static inline const struct frame *
take(struct end *end)
{
	static const struct frame none;

	return end->taken == end->sent
	    ? &none
	    : &end->queue[end->taken++ % QUEUE_FRAMES];
}

static inline bool
check_frame(const struct frame *got, const char *hex, int line)
{
	const struct frame want = from_hex(hex);

	return check_bytes(got->bytes, got->length, want.bytes, want.length,
	    hex, line);
}

#define CHECK_FRAME(frame, hex) check_frame(frame, hex, __LINE__)
#define HEAR(end, hex) CHECK_FRAME(take(end), hex)
#define HEAR_NOTHING(end) HEAR(end, "")
#define CHECK_WARNED(end, text) CHECK(strstr((end)->warnings, text) != NULL)

/* Takes its next frame, an uncompressed Configure-Request, and acks it. */
static inline void
ack_request(struct end *end)
{
	struct frame frame = *take(end);

	CHECK_NUMBER(frame.bytes[PPP_HEADER_MAX], CONFIGURE_REQUEST);
	frame.bytes[PPP_HEADER_MAX] = CONFIGURE_ACK;
	link_receive(at(end), frame.bytes, frame.length);
}

/* Opens, or reopens, LCP by asking for these options. */
static inline void
open_lcp(struct end *end, const char *options)
{
	char request[200];

	snprintf(request, sizeof request, "ff03 c021 01 42 LLLL %s", options);
	say(end, request);
	struct frame ack = *take(end);
	CHECK_NUMBER(take(end)->bytes[PPP_HEADER_MAX], CONFIGURE_ACK);
	ack.bytes[PPP_HEADER_MAX] = CONFIGURE_ACK;
	link_receive(at(end), ack.bytes, ack.length);
}

static inline bool
pass_one(struct end *from, struct end *to)
{
	const struct frame frame = *take(from);

	if (frame.length > 0)
		link_receive(at(to), frame.bytes, frame.length);
	return frame.length > 0;
}

/* Lets a and b talk until both are silent. */
static inline void
converse(void)
{
	for (bool more = true; more;) {
		more = pass_one(&a, &b);
		more |= pass_one(&b, &a);
	}
}

static inline void
lose_some(struct end *from, struct end *to)
{
	while (from->taken < from->sent)
		if (seeded_below(100) < 30)
			take(from);
		else
			pass_one(from, to);
}

static inline void
start_pair(struct link_config first, struct link_config second)
{
	second.lcp.magic = 0x22222222;
	start(&a, first);
	start(&b, second);
	converse();
}

#endif
