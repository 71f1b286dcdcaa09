/*
 * A block is copied whole; then, for each escape, the rest is copied again one
 * byte over. One block in five of random data has an escape, which no branch
 * can predict. So that step runs at least once: with no escape it works on the
 * byte after the block, and the next block overwrites the result.
 */
#include "base/cpu.h"
#include "ppp/stuffing.h"

#if CPU_X86
#include <immintrin.h>

enum {
	BLOCK = 32,
	REACH = 2 * BLOCK, /* a step may read up to here, and this byte too */
	ORDINARY = '.'     /* a byte that is never escaped */
};

AVX2 static __m256i
load(const uint8_t *bytes)
{
	return _mm256_loadu_si256((const __m256i_u *)bytes);
}

AVX2 static void
store(uint8_t *out, __m256i block)
{
	_mm256_storeu_si256((__m256i_u *)out, block);
}

/* These give a bit for each byte of the block, the lowest for the first. */
AVX2 static uint32_t
find(__m256i block, char byte)
{
	return (uint32_t)_mm256_movemask_epi8(
	    _mm256_cmpeq_epi8(block, _mm256_set1_epi8(byte)));
}

AVX2 static uint32_t
find_mapped(__m256i block, uint32_t accm)
{
	if (accm == 0)
		return 0;

	const __m256i powers_of_two = _mm256_set1_epi64x(
	    (long long)0x8040201008040201);
	const __m256i bit = _mm256_shuffle_epi8(powers_of_two, block);
	const __m256i eighth = _mm256_srli_epi16(block, 3) &
	    _mm256_set1_epi8(3);
	const __m256i map =
	    _mm256_shuffle_epi8(_mm256_set1_epi32((int)accm), eighth);
	const uint32_t controls = find(block & _mm256_set1_epi8(~31), 0);

	return controls & ~find(map & bit, 0);
}

AVX2 static inline uint8_t *
stuff_blocks(uint8_t *out, uint32_t accm, const uint8_t *at, size_t count)
{
	for (; count > 0; count--, at += BLOCK, out += BLOCK) {
		const __m256i block = load(at);
		uint32_t special = find(block, HDLC_FLAG) |
		    find(block, HDLC_ESCAPE) | find_mapped(block, accm);

		store(out, block);
		do {
			const size_t i = _tzcnt_u32(special);

			store(out + i + 1, load(at + i));
			out[i] = HDLC_ESCAPE;
			out[i + 1] = at[i] ^ HDLC_FLIP;
			out += special != 0;
			special = _blsr_u32(special);
		} while (special != 0);
	}
	return out;
}

AVX2 uint8_t *
stuff_x86(uint8_t *out, uint32_t accm, const uint8_t **in, const uint8_t *end)
{
	const size_t length = (size_t)(end - *in);
	uint8_t copy[2 * REACH];

	if (length < REACH)
		return out;

	/* The last two blocks come from a copy, which can be read beyond. */
	const size_t blocks = length / BLOCK - 1;
	const size_t left = length - blocks * BLOCK, filler = REACH - left;

	store(copy, load(end - REACH));
	store(copy + BLOCK, load(end - BLOCK));
	store(copy + REACH, _mm256_set1_epi8(ORDINARY));
	store(copy + REACH + BLOCK, _mm256_set1_epi8(ORDINARY));
	out = stuff_blocks(out, accm, *in, blocks);
	*in = end;
	return stuff_blocks(out, accm, copy + filler, 2) - filler;
}

/* Copies a block without the given escapes, and returns their number. */
AVX2 static inline size_t
remove_escapes(uint8_t *out, const uint8_t *block, uint32_t escapes)
{
	size_t removed = 0;

	store(out, load(block));
	do {
		const size_t i = _tzcnt_u32(escapes);

		store(out + (i - removed), load(block + i + 1));
		out[i - removed] = block[i + 1] ^ HDLC_FLIP;
		removed += escapes != 0;
		escapes = _blsr_u32(escapes);
	} while (escapes != 0);
	return removed;
}

AVX2 uint8_t *
unstuff_x86(uint8_t *out, uint32_t accm, const uint8_t **in, const uint8_t *end)
{
	const uint32_t last = UINT32_C(1) << (BLOCK - 1);
	const uint8_t *at = *in;

	while (end - at > REACH) {
		const __m256i block = load(at);
		const uint32_t escapes = find(block, HDLC_ESCAPE);
		const uint32_t ends = find(block, HDLC_FLAG) |
		    find_mapped(block, accm);
		const uint32_t stops = ends |
		    (escapes & ((ends | escapes) >> 1 | last));

		if (stops == 0) {
			out += BLOCK - remove_escapes(out, at, escapes);
			at += BLOCK;
			continue;
		}
		const uint32_t before = _tzcnt_u32(stops);
		out += before -
		    remove_escapes(out, at, _bzhi_u32(escapes, before));
		at += before;
		/* An escape in the last byte starts the next block. */
		if (before != BLOCK - 1)
			break;
	}
	*in = at;
	return out;
}
#endif
