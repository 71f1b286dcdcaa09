#include "base/crc32c.h"

#include "base/cpu.h"

enum { WORTH_ASKING_THE_CPU = 512 };

uint32_t
crc32c_plain(uint32_t crc, const uint8_t *bytes, size_t length)
{
	static uint32_t table[256];

	if (table[1] == 0)
		for (uint32_t i = 0; i < 256; i++) {
			table[i] = i;
			for (int bit = 0; bit < 8; bit++)
				table[i] = table[i] >> 1 ^
				    (table[i] & 1) * 0x82f63b78;
		}
	crc = ~crc;
	for (size_t i = 0; i < length; i++)
		crc = crc >> 8 ^ table[(crc ^ bytes[i]) & 0xff];
	return ~crc;
}

uint32_t
crc32c_update(uint32_t crc, const void *bytes, size_t length)
{
#if CPU_X86
	static uint64_t summed;

	summed += length;
	if (summed >= WORTH_ASKING_THE_CPU && cpu_has(CPU_PCLMUL))
		return crc32c_x86(crc, bytes, length);
#endif
	return crc32c_plain(crc, bytes, length);
}
