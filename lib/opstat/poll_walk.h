/* What net-snmp's snmpwalk prints with -On -Oe -Ot -Ox and no MIBs. */
#ifndef OPSTAT_POLL_WALK_H
#define OPSTAT_POLL_WALK_H

#include "base/text.h"
#include "opstat/poll.h"

/* What to walk, ending in NULL. */
extern const char *const poll_walk_roots[];

/*
 * Fills an empty list from the output of all those walks. It passes over
 * objects that it does not need, and values that their type cannot have.
 */
bool poll_walk_read(struct text *, genalloc *records);

#endif
