/*
 * In the keeper: the up and down hooks. One runs at a time, and for each
 * subject they alternate. Changes that come faster than that are merged.
 */
#ifndef PPPLINK_HOOKS_H
#define PPPLINK_HOOKS_H

#include <sys/types.h>

#include "message.h"
#include "options.h"

#define HOOK_LIMIT (60 * SECOND)
/* For each network: a late down hook, then an up and a down. */
#define HOOKS_LIMIT (HOOK_LIMIT * 3 * NETWORKS)

void hooks_open(const struct options *);

void hooks_up(unsigned subject, const struct facts *, const char *identity);

/* The facts, which may be NULL, give the final byte counts. */
void hooks_down(unsigned subject, const struct facts *);

/* Starts what is due. Returns the deadline of the one running, or NEVER. */
millis hooks_run(void);

/* Takes the end of any child. */
void hooks_ended(pid_t, int status);

#endif
