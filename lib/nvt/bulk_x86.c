#include "base/cpu.h"
#include "nvt/bulk.h"

#if CPU_X86
#include <arpa/telnet.h>
#include <immintrin.h>

enum {
	WIDTH = sizeof(__m256i),
	BLOCK = 2 * WIDTH,
	ROW = 16,         /* the entries that one shuffle chooses from */
	ROWS = 128 / ROW, /* in half a table */
};

AVX2 static __m256i
load(const uint8_t *bytes)
{
	return _mm256_loadu_si256((const void *)bytes);
}

/* Keeps each row of half a table as its difference from the row before. */
AVX2 static void
prepare(const uint8_t *half, __m256i steps[ROWS])
{
	__m256i before = _mm256_setzero_si256();

	for (size_t i = 0; i < ROWS; i++) {
		const __m256i row = _mm256_broadcastsi128_si256(
		    _mm_loadu_si128((const void *)(half + i * ROW)));

		steps[i] = row ^ before;
		before = row;
	}
}

/*
 * A shuffle gives zero for a negative index. So a byte, counted down a row at a
 * time, collects the differences up to its own row, and they sum to its entry.
 * A byte with the high bit gives nonsense.
 */
AVX2 static inline __m256i
look_up(const __m256i steps[ROWS], __m256i bytes)
{
	__m256i found = _mm256_setzero_si256();

#pragma GCC unroll 8
	for (size_t i = 0; i < ROWS; i++) {
		found ^= _mm256_shuffle_epi8(steps[i], bytes);
		bytes = _mm256_sub_epi8(bytes, _mm256_set1_epi8(ROW));
	}
	return found;
}

AVX2 size_t
nvt_translate_x86(const struct nvt_map *map, const uint8_t *in, size_t length,
    uint8_t *out)
{
	const bool from_ascii = map->from_ascii;
	__m256i low[ROWS], high[ROWS];
	size_t done = 0;

	prepare(map->to, low);
	prepare(map->to + NVT_HIGH_BIT, high);
	for (; done + WIDTH <= length; done += WIDTH) {
		const __m256i bytes = load(in + done);
		const __m256i index = bytes & _mm256_set1_epi8(INT8_MAX);
		const __m256i found = from_ascii
		    ? look_up(low, index)
		    : _mm256_blendv_epi8(look_up(low, index),
			  look_up(high, index), bytes);

		_mm256_storeu_si256((void *)(out + done), found);
		const uint32_t stops = (uint32_t)_mm256_movemask_epi8(
		    from_ascii ? bytes : found);
		if (stops != 0)
			return done + _tzcnt_u32(stops);
	}
	return done;
}

/* A bit for each byte of a block that has this value. */
AVX2 static inline uint64_t
find(const uint8_t *block, uint8_t value)
{
	const __m256i wanted = _mm256_set1_epi8((char)value);
	const uint32_t first = (uint32_t)_mm256_movemask_epi8(
	    _mm256_cmpeq_epi8(load(block), wanted));
	const uint64_t second = (uint32_t)_mm256_movemask_epi8(
	    _mm256_cmpeq_epi8(load(block + WIDTH), wanted));

	return first | second << WIDTH;
}

AVX2 static inline void
copy_block(uint8_t *out, const uint8_t *in)
{
	_mm256_storeu_si256((void *)out, load(in));
	_mm256_storeu_si256((void *)(out + WIDTH), load(in + WIDTH));
}

/* Copies a block whole, then for each CR copies what follows it over it. */
AVX2 size_t
nvt_fold_lines_x86(const uint8_t *in, size_t length, uint8_t *out, size_t *made)
{
	size_t used = 0, dropped = 0;

	for (; used + 2 * BLOCK <= length; used += BLOCK) {
		uint64_t returns = find(in + used, '\r');

		if (find(in + used, IAC) |
		    (returns & ~find(in + used + 1, '\n')))
			break;
		copy_block(out + used - dropped, in + used);
		for (; returns != 0; returns = _blsr_u64(returns)) {
			const size_t at = used + _tzcnt_u64(returns);

			copy_block(out + at - dropped++, in + at + 1);
		}
	}
	*made = used - dropped;
	return used;
}
#endif
