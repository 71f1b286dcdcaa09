/* Talking to RADIUS servers. */
#ifndef SERVERS_H
#define SERVERS_H

#include "auth/user.h"
#include "base/clock.h"
#include "eap/radius.h"

enum { SERVERS_MAX = 8 };

struct server {
	const char *name, *secret_path;
	int fd; /* or -1, if it could not be found */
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
 * genuine reply comes. If none does, the next server becomes the current one.
 */
bool servers_ask(struct servers *, const struct radius_packet *request,
    struct radius_packet *reply);

#endif
