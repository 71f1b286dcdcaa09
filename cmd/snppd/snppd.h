/*
 * snppd is one confined process that talks to the client and keeps the spool,
 * and, if there is any program to run, a helper that runs it.
 */
#ifndef SNPPD_H
#define SNPPD_H

#include "snpp/session.h"
#include "snpp/spool.h"

struct settings {
	const char *spool, *pagers, *users, *down;
	bool anonymous;
	millis timeout;
	struct snpp_route route;
};

/* gateway.c: opens all that a session needs, then gives up the rest. */
const struct snpp_gateway *gateway_open(const struct settings *,
    struct fault *);

/* send.c: the gateway's `send`. The spool is NULL if there is none. */
void send_pages(struct snpp_sending *, const struct snpp_directory *,
    struct snpp_spool *);

/* helper.c: forks it. It runs as confine_user would have it, and no less. */
bool helper_start(const struct snpp_directory *, const char *owned,
    struct fault *);

/* Gives it pages, has it deliver them, then reads each one's results. */
void helper_add(const struct snpp_page *);
void helper_go(void);

/* False if the helper is gone. */
bool helper_results(struct snpp_result results[SNPP_MEMBERS_MAX],
    size_t *count);

void helper_stop(void);

#endif
