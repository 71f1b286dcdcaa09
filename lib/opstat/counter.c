#include "opstat/counter.h"

enum counter_step
counter_step(uint64_t before, uint64_t after, unsigned bits, uint64_t most,
    uint64_t *increase)
{
	const uint64_t top = bits == 32 ? UINT32_MAX : UINT64_MAX;

	*increase = after - before;
	if (after >= before)
		return COUNTER_ROSE;
	*increase &= top;
	return before <= top && *increase <= most ? COUNTER_WRAPPED
						  : COUNTER_RESET;
}

uint64_t
counter_most(uint64_t rate, uint64_t seconds)
{
	uint64_t most;

	return __builtin_mul_overflow(rate, seconds, &most) ? UINT64_MAX : most;
}
