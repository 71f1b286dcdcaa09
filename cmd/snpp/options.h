#ifndef SNPP_OPTIONS_H
#define SNPP_OPTIONS_H

#include "base/net.h"
#include "snpp/client.h"

enum { SERVERS_MAX = 8, PAGERS_MAX = 1000 };

struct options {
	struct endpoint servers[SERVERS_MAX];
	size_t server_count;
	const char *login, *password;
	millis timeout, wait;
	bool verbose;
	bool delivering; /* started by snppd or snppq */
	struct client_page page;
	struct client_ticket ticket; /* to ask after, in place of a page */
};

/* Reads the command line, the environment and the message; or dies. */
void options_read(struct options *, int argc, char **argv);

#endif
