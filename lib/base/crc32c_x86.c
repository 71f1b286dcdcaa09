#include "base/cpu.h"
#include "base/crc32c.h"

#if CPU_X86
#include <nmmintrin.h>
#include <string.h>

__attribute__((target("sse4.2"))) uint32_t
crc32c_x86(uint32_t crc, const uint8_t *bytes, size_t length)
{
	uint64_t sum = ~crc, word;
	size_t i = 0;

	for (; i + sizeof word <= length; i += sizeof word) {
		memcpy(&word, bytes + i, sizeof word);
		sum = _mm_crc32_u64(sum, word);
	}
	for (; i < length; i++)
		sum = _mm_crc32_u8((uint32_t)sum, bytes[i]);
	return ~(uint32_t)sum;
}
#endif
