#include "base/utf8.h"

/* Where Windows-1252 differs from Latin-1: bytes 0x80 to 0x9f. */
static const uint16_t windows_1252[32] = {0x20ac, 0x0081, 0x201a, 0x0192,
    0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160, 0x2039, 0x0152,
    0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e,
    0x0178};

size_t
utf8_length(char first)
{
	const uint8_t byte = (uint8_t)first;

	if (byte < 0x80)
		return 1;
	if (byte < 0xc2 || byte > 0xf4)
		return 0;
	return byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
}

size_t
utf8_decode(const char *text, size_t length, uint32_t *character)
{
	static const uint8_t first_bits[] = {0, 0x7f, 0x1f, 0x0f, 0x07};
	static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
	const size_t n = length == 0 ? 0 : utf8_length(text[0]);

	if (n == 0 || n > length)
		return 0;
	uint32_t c = (uint8_t)text[0] & first_bits[n];
	for (size_t i = 1; i < n; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		c = c << 6 | (text[i] & 0x3f);
	}
	if (c < least[n] || c > 0x10ffff || (c >= 0xd800 && c <= 0xdfff))
		return 0;
	*character = c;
	return n;
}

size_t
utf8_encode(char out[UTF8_MAX], uint32_t c)
{
	static const uint8_t first_mark[] = {0, 0, 0xc0, 0xe0, 0xf0};
	const size_t n = c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;

	for (size_t i = n - 1; i > 0; i--, c >>= 6)
		out[i] = (char)(0x80 | (c & 0x3f));
	out[0] = (char)(first_mark[n] | c);
	return n;
}

size_t
utf8_count(const char *text, size_t length)
{
	size_t count = 0;

	for (size_t i = 0; i < length; i++)
		count += (text[i] & 0xc0) != 0x80;
	return count;
}

size_t
utf8_decode_lenient(const char *text, size_t length, uint32_t *character)
{
	const size_t n = utf8_decode(text, length, character);
	const uint8_t byte = (uint8_t)text[0];

	if (n > 0)
		return n;
	*character = byte < 0xa0 ? windows_1252[byte & 0x1f] : byte;
	return 1;
}

size_t
utf8_repair(char *out, const char *text, size_t length)
{
	size_t written = 0;

	for (size_t at = 0; at < length;) {
		uint32_t c;

		at += utf8_decode_lenient(text + at, length - at, &c);
		written += utf8_encode(out + written, c);
	}
	return written;
}
