#ifndef OPSTAT_POLLER_H
#define OPSTAT_POLLER_H

#include "base/clock.h"
#include "opstat/poll.h"

enum { PATTERNS_MAX = 64 };

struct agent {
	const char *address; /* or NULL, for this machine */
	const char *configuration;
	bool is_version_1;
	millis patience;
};

struct poller {
	const char *store;
	struct series_id id; /* the network, device and granularity */
	const char *patterns[PATTERNS_MAX];
	size_t pattern_count;
	struct agent agent;
};

/* Each fills an empty list, but for the time. */
bool read_kernel(genalloc *records, struct fault *);
bool read_agent(const struct agent *, genalloc *records, struct fault *);

/* Reads the device, and stores what it counted since the last poll. */
bool poll_once(const struct poller *, struct fault *);

#endif
