#include "ppp/fcs.h"

#include "base/cpu.h"

#define ETHERNET_POLYNOMIAL UINT32_C(0xedb88320)

enum { STRIDE = 8 };

/* followed[n][b] is the FCS of the byte b with n zero bytes after it. */
static uint16_t followed[STRIDE][256];

static uint32_t
divide(uint32_t remainder, uint32_t polynomial, unsigned bits)
{
	while (bits-- > 0)
		remainder = remainder >> 1 ^ (remainder & 1) * polynomial;
	return remainder;
}

static void
fill_tables(void)
{
	for (uint32_t byte = 0; byte < 256; byte++) {
		uint32_t fcs = byte;

		for (size_t n = 0; n < STRIDE; n++) {
			fcs = divide(fcs, FCS16_POLYNOMIAL, 8);
			followed[n][byte] = (uint16_t)fcs;
		}
	}
}

uint16_t
fcs16_plain(uint16_t fcs, const uint8_t *bytes, size_t length)
{
	if (followed[0][1] == 0)
		fill_tables();
	for (; length >= STRIDE; bytes += STRIDE, length -= STRIDE)
		fcs = followed[7][bytes[0] ^ (fcs & 0xff)] ^
		    followed[6][bytes[1] ^ fcs >> 8] ^ followed[5][bytes[2]] ^
		    followed[4][bytes[3]] ^ followed[3][bytes[4]] ^
		    followed[2][bytes[5]] ^ followed[1][bytes[6]] ^
		    followed[0][bytes[7]];
	for (size_t i = 0; i < length; i++)
		fcs = fcs >> 8 ^ followed[0][(fcs ^ bytes[i]) & 0xff];
	return fcs;
}

uint16_t
fcs16(uint16_t fcs, const uint8_t *bytes, size_t length)
{
#if CPU_X86
	if (length >= FCS16_X86_LEAST && cpu_has(CPU_PCLMUL))
		return fcs16_x86(fcs, bytes, length, cpu_has(CPU_VPCLMUL));
#endif
	return fcs16_plain(fcs, bytes, length);
}

uint32_t
fcs_ethernet(const uint8_t *bytes, size_t length)
{
	static uint32_t table[256];
	uint32_t fcs = UINT32_MAX;

	if (table[1] == 0)
		for (uint32_t byte = 0; byte < 256; byte++)
			table[byte] = divide(byte, ETHERNET_POLYNOMIAL, 8);
	for (size_t i = 0; i < length; i++)
		fcs = fcs >> 8 ^ table[(fcs ^ bytes[i]) & 0xff];
	return ~fcs;
}
