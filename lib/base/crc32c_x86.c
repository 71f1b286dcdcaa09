#include "base/cpu.h"
#include "base/crc32c.h"

#if CPU_X86
#include <immintrin.h>
#include <string.h>

enum { WORD = sizeof(uint64_t), LANE = 16 * WORD };

/* x^(8n - 33) modulo the polynomial, reflected, for n bytes. */
static const uint32_t PAST_ONE_LANE = 0xd3b6092, PAST_TWO_LANES = 0xb9e02b86;

PCLMUL static inline uint64_t
add_word(uint64_t sum, const uint8_t *bytes)
{
	uint64_t word;

	memcpy(&word, bytes, WORD);
	return _mm_crc32_u64(sum, word);
}

/* The sum as it would be after some zeros. */
PCLMUL static inline uint64_t
carry(uint64_t sum, uint32_t past)
{
	const __m128i product = _mm_clmulepi64_si128(
	    _mm_cvtsi64_si128((long long)sum), _mm_cvtsi64_si128(past), 0);

	return _mm_crc32_u64(0, (uint64_t)_mm_cvtsi128_si64(product));
}

/* A step takes three cycles, but one can start in each: three run abreast. */
PCLMUL static inline uint64_t
add_lanes(uint64_t first, const uint8_t *bytes)
{
	uint64_t second = 0, third = 0;

	for (size_t i = 0; i < LANE; i += WORD) {
		first = add_word(first, bytes + i);
		second = add_word(second, bytes + LANE + i);
		third = add_word(third, bytes + 2 * LANE + i);
	}
	return carry(first, PAST_TWO_LANES) ^ carry(second, PAST_ONE_LANE) ^
	    third;
}

PCLMUL uint32_t
crc32c_x86(uint32_t crc, const uint8_t *bytes, size_t length)
{
	uint64_t sum = ~crc;
	size_t i = 0;

	for (; i + 3 * LANE <= length; i += 3 * LANE)
		sum = add_lanes(sum, bytes + i);
	for (; i + WORD <= length; i += WORD)
		sum = add_word(sum, bytes + i);
	for (; i < length; i++)
		sum = _mm_crc32_u8((uint32_t)sum, bytes[i]);
	return ~(uint32_t)sum;
}
#endif
