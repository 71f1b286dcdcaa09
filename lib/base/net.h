/* Calling out. Listening is the super-server's job. */
#ifndef BASE_NET_H
#define BASE_NET_H

#include "base/clock.h"
#include "base/fault.h"

struct endpoint {
	char host[256];
	char port[32]; /* a number or a service's name */
};

/* Reads host, host:port, an IPv6 address, or [address]:port. */
bool endpoint_parse(struct endpoint *, const char *text,
    const char *default_port, struct fault *);

/*
 * Tries each address of the host, sharing the time among them. type is
 * SOCK_STREAM or SOCK_DGRAM. Returns a non-blocking socket, or -1. Looking the
 * name up takes the time that resolv.conf allows.
 */
int net_connect(const struct endpoint *, int type, millis deadline,
    struct fault *);

/*
 * Connecting tells nothing of whether an address takes datagrams. This makes a
 * non-blocking socket for each address, and returns how many: 0 on a fault.
 */
size_t net_datagram_sockets(const struct endpoint *, int *fds, size_t most,
    struct fault *);

#endif
