/*
 * The FCS by carry-less multiplication. A block of 16 bytes, multiplied by
 * x^n modulo the polynomial, can be added to the block n bits further on
 * without changing the FCS. So a frame folds into one block, for the tables.
 */
#include "base/cpu.h"
#include "ppp/fcs.h"

#if CPU_X86
#include <immintrin.h>

#define PCLMUL __attribute__((target("sse4.2,pclmul")))

/* Four sums at once keep the multiplier busy. */
enum { BLOCK = 16, ROUND = 4 * BLOCK };

/* x^n modulo the polynomial, in the top of a word whose top bit is x^0. */
static long long
power_of_x(unsigned n)
{
	uint64_t power = 0x8000;

	while (n-- > 0)
		power = power >> 1 ^ (power & 1) * FCS16_POLYNOMIAL;
	return (long long)(power << 48);
}

/* One for each half of a block. In this bit order a product gains an x. */
PCLMUL static __m128i
multipliers(unsigned bytes)
{
	return _mm_set_epi64x(power_of_x(8 * bytes - 1),
	    power_of_x(8 * bytes + 64 - 1));
}

PCLMUL static __m128i
load(const uint8_t *bytes)
{
	return _mm_loadu_si128((const __m128i_u *)bytes);
}

PCLMUL static __m128i
fold(__m128i block, __m128i by, __m128i onto)
{
	return _mm_clmulepi64_si128(block, by, 0x00) ^
	    _mm_clmulepi64_si128(block, by, 0x11) ^ onto;
}

PCLMUL uint16_t
fcs16_x86(uint16_t fcs, const uint8_t *bytes, size_t length)
{
	static __m128i by_block, by_round;
	__m128i a = load(bytes) ^ _mm_cvtsi32_si128(fcs);
	__m128i b = load(bytes + BLOCK);
	__m128i c = load(bytes + 2 * BLOCK);
	__m128i d = load(bytes + 3 * BLOCK);
	uint8_t folded[BLOCK];
	size_t at = ROUND;

	if (by_block[0] == 0) {
		by_block = multipliers(BLOCK);
		by_round = multipliers(ROUND);
	}
	for (; at + ROUND <= length; at += ROUND) {
		a = fold(a, by_round, load(bytes + at));
		b = fold(b, by_round, load(bytes + at + BLOCK));
		c = fold(c, by_round, load(bytes + at + 2 * BLOCK));
		d = fold(d, by_round, load(bytes + at + 3 * BLOCK));
	}
	a = fold(a, by_block, b);
	a = fold(a, by_block, c);
	a = fold(a, by_block, d);
	for (; at + BLOCK <= length; at += BLOCK)
		a = fold(a, by_block, load(bytes + at));
	_mm_storeu_si128((__m128i_u *)folded, a);
	return fcs16_plain(fcs16_plain(0, folded, BLOCK), bytes + at,
	    length - at);
}
#endif
