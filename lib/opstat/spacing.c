#include "opstat/spacing.h"

#include <stdbool.h>
#include <stdlib.h>

#include "base/status.h"

enum { JITTER_PARTS = 20, STRAY_PARTS = 6, CONVINCING_STEPS = 5 };

static const uint32_t round_periods[] = {20, 30, 60, 120, 180, 300, 600, 900,
    1200, 1800, 3600, 7200, 10800, 14400, 21600, 43200, 86400, 604800};

static int
compare_steps(const void *a, const void *b)
{
	const uint32_t first = *(const uint32_t *)a;
	const uint32_t second = *(const uint32_t *)b;

	return (first > second) - (first < second);
}

static bool
is_near(uint32_t step, uint32_t period)
{
	return llabs((long long)step - period) <= period / JITTER_PARTS;
}

static uint32_t
round_off(uint32_t step)
{
	for (size_t i = 0; i < COUNT_OF(round_periods); i++)
		if (is_near(step, round_periods[i]))
			return round_periods[i];
	return step;
}

static size_t
count_near(const uint32_t *steps, size_t count, uint32_t period)
{
	size_t near = 0;

	for (size_t i = 0; i < count; i++)
		near += is_near(steps[i], period);
	return near;
}

static bool
all_multiples(const uint32_t *steps, size_t count, uint32_t period)
{
	for (size_t i = 0; i < count; i++)
		if (steps[i] % period != 0)
			return false;
	return true;
}

uint32_t
spacing_find(uint32_t *steps, size_t count, uint32_t known)
{
	if (count == 0)
		return known;
	qsort(steps, count, sizeof *steps, compare_steps);
	const uint32_t usual = round_off(steps[(count - 1) / 2]);
	const size_t agreeing = count_near(steps, count, usual);
	const bool is_even = agreeing > count / 2;

	if (known != 0 && usual >= known &&
	    (!is_even || agreeing < CONVINCING_STEPS))
		return known;
	/* Rows with many gaps. One stray short step shows no finer period. */
	if (steps[0] > 1 && all_multiples(steps, count, steps[0]) &&
	    count_near(steps, count, steps[0]) > count / STRAY_PARTS)
		return round_off(steps[0]);
	return usual;
}
