#include "base/cpu.h"

#if CPU_X86
#include <cpuid.h>

static bool
all(unsigned have, unsigned wanted)
{
	return (have & wanted) == wanted;
}

static unsigned
detect(void)
{
	unsigned a, b, c, d, found = 0;

	__cpuid(1, a, b, c, d);
	if (!all(c, bit_SSSE3 | bit_SSE4_2 | bit_POPCNT | bit_PCLMUL))
		return found;
	found |= CPU_PCLMUL;
	if (!all(c, bit_OSXSAVE | bit_AVX))
		return found;
	/* The kernel must save the SSE and AVX registers, bits 1 and 2. */
	__asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
	const bool saved = all(a, 6);
	__cpuid_count(7, 0, a, b, c, d);
	if (!saved || !all(b, bit_AVX2 | bit_BMI | bit_BMI2))
		return found;
	return found | CPU_AVX2 | (all(c, bit_VPCLMULQDQ) ? CPU_VPCLMUL : 0);
}
#else
static unsigned
detect(void)
{
	return 0;
}
#endif

bool
cpu_has(enum cpu_feature feature)
{
	static unsigned features;
	static bool detected;

	if (!detected) {
		features = detect();
		detected = true;
	}
	return (features & feature) != 0;
}
