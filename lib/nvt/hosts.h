/* The hosts file, which stands for RFC 452's Figure 1: see nvt-hosts(5). */
#ifndef NVT_HOSTS_H
#define NVT_HOSTS_H

#include "base/net.h"
#include "base/text.h"

#define NVT_PORT "23"

struct nvt_host {
	struct endpoint endpoint;
	bool old, ebcdic, half_duplex;
};

/* The value of one or two hexadecimal digits, or -1. */
int nvt_host_number(const char *);

/*
 * Looks for a name or, failing that, a number. False if there is neither, or on
 * a fault: a mistake anywhere in the file, or a host that has no address.
 */
bool nvt_hosts_find(struct text *, const char *wanted, struct nvt_host *);

#endif
