/* Talking to RADIUS servers. */
#ifndef SERVERS_H
#define SERVERS_H

#include "auth/user.h"
#include "base/clock.h"
#include "eap/radius.h"

enum { SERVERS_MAX = 8, ADDRESSES_MAX = 4 };

struct server {
	const char *name, *secret_path;
	size_t address_count, address; /* none, if it could not be found */
	int fds[ADDRESSES_MAX];
	char secret[USER_SECRET_MAX + 1];
};

struct servers {
	millis timeout;
	unsigned retries;
	size_t count, current;
	struct server list[SERVERS_MAX];
};

/* Reads the secrets and opens the sockets, or dies. */
void servers_open(struct servers *);

/*
 * Sends a signed request to the current server, again if need be, until a
 * genuine reply comes. If none does, its next address, or the next server,
 * takes its place.
 */
bool servers_ask(struct servers *, const struct radius_packet *request,
    struct radius_packet *reply);

#endif
