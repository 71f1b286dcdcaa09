/* Starting a delivery program; see snpp-delivery(5). */
#ifndef SNPP_DELIVERY_H
#define SNPP_DELIVERY_H

#include <sys/types.h>

#include "snpp/directory.h"
#include "snpp/split.h"

/* One part of one page, for one pager. */
struct snpp_delivery {
	const struct snpp_page *page;
	struct snpp_member member;
	const struct snpp_route *route;
	struct snpp_split part;
	bool escalates; /* so it should be acknowledged */
};

/* Starts the route's program in a process group of its own; or returns -1. */
pid_t snpp_delivery_start(const struct snpp_delivery *, struct fault *);

#endif
