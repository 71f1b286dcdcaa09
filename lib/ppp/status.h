/* What a link says of itself, and the text that it says it in. */
#ifndef PPP_STATUS_H
#define PPP_STATUS_H

#include "base/fault.h"
#include "ppp/bridged.h"

enum { LINK_IDENTITY_BYTES = 256, LINK_STATUS_BYTES = 8192 };

enum link_state {
	LINK_DOWN, /* no process runs the link */
	LINK_ESTABLISHING,
	LINK_AUTHENTICATING,
	LINK_NEGOTIATING, /* LCP is up; BCP is wanted but is not Opened */
	LINK_CLOSED,      /* LCP is up; BCP is closed by AdminStatus */
	LINK_OPENED,
	LINK_STATES
};

struct link_status {
	enum link_state state;
	uint32_t index;     /* the TAP's ifIndex */
	uint64_t opened_at; /* clock_now() when BCP last opened */
	char identity[LINK_IDENTITY_BYTES]; /* the peer's, or "" */
	struct bridged_terms terms;         /* only while opened */
	struct bridged_counts sent, received;
	struct hdlc_errors line;
};

extern const char *const link_state_names[LINK_STATES];
extern const char *const link_drop_names[BRIDGED_DROP_KINDS];

/* Returns the length. */
size_t link_status_format(char out[LINK_STATUS_BYTES],
    const struct link_status *);

enum link_status_result {
	LINK_STATUS_OK,
	LINK_STATUS_TORN, /* being written, or damaged */
	LINK_STATUS_UNKNOWN_VERSION
};

/* Reads text that ends in a NUL, and changes it. */
enum link_status_result link_status_parse(char *text, struct link_status *);

#endif
