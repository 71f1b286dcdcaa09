/* Where the lines of an answer go. */
#ifndef OPSTAT_SINK_H
#define OPSTAT_SINK_H

#include <stdbool.h>
#include <stddef.h>

/* When `write` returns false, the writer stops, and sets no fault. */
struct sink {
	bool (*write)(void *context, const char *bytes, size_t length);
	void *context;
};

#endif
