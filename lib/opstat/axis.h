/* Round places for the marks on a chart's axes. */
#ifndef OPSTAT_AXIS_H
#define OPSTAT_AXIS_H

#include <stddef.h>
#include <stdint.h>

/* From zero to steps * step. */
struct axis_scale {
	double step;
	int steps;
};

/* The finest scale of at most that many steps that reaches the peak. */
struct axis_scale axis_scale(double peak, int most);

enum { AXIS_TICKS_MAX = 64, AXIS_SPAN_BYTES = 64 };

struct axis_tick {
	int64_t time;
	char label[sizeof "Jan 31"];
};

/* Marks at most that many round times, in UTC. Returns how many. */
size_t axis_ticks(struct axis_tick[AXIS_TICKS_MAX], int64_t start, int64_t end,
    size_t most);

/* Writes `2026-11-01 00:00 to 2026-12-01 00:00 UTC`, and returns out. */
char *axis_span(char out[AXIS_SPAN_BYTES], int64_t start, int64_t end);

#endif
