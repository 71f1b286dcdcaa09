/* The last poll's readings, as the text that opstat-poll(5) describes. */
#ifndef OPSTAT_POLL_STATE_H
#define OPSTAT_POLL_STATE_H

#include "base/text.h"
#include "opstat/poll.h"

enum poll_state_result {
	POLL_STATE_READ,
	POLL_STATE_DAMAGED, /* or unreadable */
	POLL_STATE_UNKNOWN_VERSION
};

/* Fills an empty list, sorted. Unless it is read, the text's fault is set. */
enum poll_state_result poll_state_read(struct text *, genalloc *records);

/* False if there is no memory. */
bool poll_state_format(const genalloc *records, stralloc *out);

#endif
