#ifndef PPPLINK_OPTIONS_H
#define PPPLINK_OPTIONS_H

#include "ppp/link.h"

/* A string is NULL unless it was given. */
struct options {
	const char *tty;
	uint32_t baud;
	const char *commands[ROLES];
	const char *devices[NETWORKS];
	const char *bridge, *state, *capture;
	const char *up_hook, *down_hook;
	bool verbose;
	struct link_config link;
};

/* Starts the program, and dies of a wrong command line. */
void options_read(struct options *, int argc, char **argv);

#endif
