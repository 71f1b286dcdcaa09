#include "opstat/rate.h"

#include <stdlib.h>

bool
rate_summary_start(struct rate_summary *summary, size_t count)
{
	*summary = (struct rate_summary){.room = count / 20 + 1};
	summary->highest = calloc(summary->room, sizeof *summary->highest);
	return summary->highest != NULL;
}

/* The heap starts full of zeros, which no rate is below. */
static void
replace_least(double *heap, size_t size, double value)
{
	size_t at = 0;

	for (size_t child = 1; child < size; child = 2 * at + 1) {
		if (child + 1 < size && heap[child + 1] < heap[child])
			child++;
		if (heap[child] >= value)
			break;
		heap[at] = heap[child];
		at = child;
	}
	heap[at] = value;
}

void
rate_summary_add(struct rate_summary *summary, struct rate rate)
{
	if (summary->count++ == 0 || rate.value > summary->peak.value)
		summary->peak = rate;
	summary->seconds += rate.interval;
	summary->area += (long double)rate.value * rate.interval;
	if (rate.value > summary->highest[0])
		replace_least(summary->highest, summary->room, rate.value);
}

void
rate_summary_finish(struct rate_summary *summary)
{
	summary->mean = (double)(summary->area / (long double)summary->seconds);
	summary->percentile = summary->highest[0];
	free(summary->highest);
	summary->highest = NULL;
}
