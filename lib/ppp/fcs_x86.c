/*
 * The FCS by carry-less multiplication. A block of 16 bytes, multiplied by
 * x^n modulo the polynomial, can be added to the block n bits further on
 * without changing the FCS. So a frame folds into one block, for the tables.
 */
#include "base/cpu.h"
#include "ppp/fcs.h"

#if CPU_X86
#include <immintrin.h>

/* Four sums at once keep the multiplier busy. */
enum { BLOCK = 16, ROUND = 4 * BLOCK };

/* x^n modulo the polynomial, in the top of a word whose top bit is x^0. */
static long long
power_of_x(unsigned n)
{
	uint64_t power = 0x8000;

	while (n-- > 0)
		power = power >> 1 ^ (power & 1) * FCS16_POLYNOMIAL;
	power <<= 48;
	return (long long)power;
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

/* Folds whole rounds into the four sums of the last. */
PCLMUL static void
fold_rounds(__m128i sums[4], __m128i by, uint16_t fcs, const uint8_t *bytes,
    size_t length)
{
	__m128i a = load(bytes) ^ _mm_cvtsi32_si128(fcs);
	__m128i b = load(bytes + BLOCK);
	__m128i c = load(bytes + 2 * BLOCK);
	__m128i d = load(bytes + 3 * BLOCK);

	for (size_t at = ROUND; at < length; at += ROUND) {
		a = fold(a, by, load(bytes + at));
		b = fold(b, by, load(bytes + at + BLOCK));
		c = fold(c, by, load(bytes + at + 2 * BLOCK));
		d = fold(d, by, load(bytes + at + 3 * BLOCK));
	}
	sums[0] = a;
	sums[1] = b;
	sums[2] = c;
	sums[3] = d;
}

VPCLMUL static __m256i
load_pair(const uint8_t *bytes)
{
	return _mm256_loadu_si256((const __m256i_u *)bytes);
}

VPCLMUL static __m256i
fold_pair(__m256i pair, __m256i by, __m256i onto)
{
	return _mm256_clmulepi64_epi128(pair, by, 0x00) ^ onto ^
	    _mm256_clmulepi64_epi128(pair, by, 0x11);
}

/* The same, two blocks to an instruction. */
VPCLMUL static void
fold_rounds_in_pairs(__m128i sums[4], __m128i by, uint16_t fcs,
    const uint8_t *bytes, size_t length)
{
	const __m256i by_both = _mm256_broadcastsi128_si256(by);
	__m256i ab = load_pair(bytes) ^ _mm256_set_epi64x(0, 0, 0, fcs);
	__m256i cd = load_pair(bytes + 2 * BLOCK);

	for (size_t at = ROUND; at < length; at += ROUND) {
		ab = fold_pair(ab, by_both, load_pair(bytes + at));
		cd = fold_pair(cd, by_both, load_pair(bytes + at + 2 * BLOCK));
	}
	_mm256_storeu2_m128i(&sums[1], &sums[0], ab);
	_mm256_storeu2_m128i(&sums[3], &sums[2], cd);
}

PCLMUL uint16_t
fcs16_x86(uint16_t fcs, const uint8_t *bytes, size_t length, bool in_pairs)
{
	static __m128i by_block, by_round;
	size_t at = length - length % ROUND;
	uint8_t folded[BLOCK];
	__m128i sums[4];

	if (by_block[0] == 0) {
		by_block = multipliers(BLOCK);
		by_round = multipliers(ROUND);
	}
	if (in_pairs)
		fold_rounds_in_pairs(sums, by_round, fcs, bytes, at);
	else
		fold_rounds(sums, by_round, fcs, bytes, at);

	__m128i sum = sums[0];
	for (size_t i = 1; i < 4; i++)
		sum = fold(sum, by_block, sums[i]);
	for (; at + BLOCK <= length; at += BLOCK)
		sum = fold(sum, by_block, load(bytes + at));
	_mm_storeu_si128((__m128i_u *)folded, sum);
	return fcs16_plain(fcs16_plain(0, folded, BLOCK), bytes + at,
	    length - at);
}
#endif
