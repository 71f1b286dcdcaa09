/* Pages in order of when they are due: a binary heap. */
#ifndef SNPP_AGENDA_H
#define SNPP_AGENDA_H

#include "base/clock.h"

struct snpp_appointment {
	millis due;
	uint64_t id;
};

/* Start it as {0}. */
struct snpp_agenda {
	struct snpp_appointment *heap;
	size_t count, capacity;
};

/* False without memory. */
bool snpp_agenda_add(struct snpp_agenda *, millis due, uint64_t id);

/* When the first is due, or NEVER. */
millis snpp_agenda_due(const struct snpp_agenda *);

/* Takes out the first, of which there must be one. A tie goes to the older. */
uint64_t snpp_agenda_take(struct snpp_agenda *);

#endif
