#include "opstat/column.h"

#include <endian.h>
#include <string.h>

/* At any bit offset, a number this wide lies within one 64-bit word. */
enum { WIDTH_MAX = 56 };

/* The packed bits, with room to touch a whole word at the last number. */
enum { BITS_BYTES = COLUMN_NUMBERS_MAX * WIDTH_MAX / 8 + sizeof(uint64_t) };

static unsigned
bit_length(uint64_t number)
{
	return number == 0 ? 0 : 64 - (unsigned)__builtin_clzll(number);
}

/* The width that takes the fewest bits, patches included. */
static unsigned
best_width(const uint64_t *numbers, size_t count, uint64_t least,
    unsigned longest)
{
	uint16_t of_length[65] = {0};
	size_t best_cost = SIZE_MAX, patches = 0;
	unsigned best = 0;

	for (size_t i = 0; i < count; i++)
		of_length[bit_length(numbers[i] - least)]++;
	for (unsigned width = longest + 1; width-- > 0;) {
		const size_t patch_bytes = 1 + (longest - width + 6) / 7;
		const size_t cost = count * width + 8 * patches * patch_bytes;

		if (width <= WIDTH_MAX && cost < best_cost) {
			best_cost = cost;
			best = width;
		}
		patches += of_length[width];
	}
	return best;
}

static uint8_t *
pack_bits(uint8_t *out, const uint64_t *numbers, size_t count, uint64_t least,
    unsigned width)
{
	const uint64_t mask = (UINT64_C(1) << width) - 1;
	const size_t length = (count * width + 7) / 8;
	uint8_t bits[BITS_BYTES], *at = bits;
	uint64_t held = 0;
	unsigned held_bits = 0;

	for (size_t i = 0; i < count; i++) {
		held |= ((numbers[i] - least) & mask) << held_bits;
		held_bits += width;
		memcpy(at, &(uint64_t){htole64(held)}, sizeof held);
		at += held_bits / 8;
		held >>= held_bits / 8 * 8;
		held_bits %= 8;
	}
	memcpy(out, bits, length);
	return out + length;
}

static uint8_t *
pack_patches(uint8_t *out, const uint64_t *numbers, size_t count,
    uint64_t least, unsigned width)
{
	uint8_t positions[COLUMN_NUMBERS_MAX];
	size_t patches = 0;

	for (size_t i = 0; i < count; i++) {
		positions[patches] = (uint8_t)i;
		patches += (numbers[i] - least) >> width != 0;
	}
	out = bytes_put_number(out, patches);
	for (size_t i = 0; i < patches; i++) {
		*out++ = positions[i];
		out = bytes_put_number(out,
		    (numbers[positions[i]] - least) >> width);
	}
	return out;
}

uint8_t *
column_pack(uint8_t *out, const uint64_t *numbers, size_t count)
{
	uint64_t least = UINT64_MAX, most = 0;

	for (size_t i = 0; i < count; i++) {
		least = numbers[i] < least ? numbers[i] : least;
		most = numbers[i] > most ? numbers[i] : most;
	}
	out = bytes_put_number(out, least);
	if (least == most) /* the usual case for times: no bits, no patches */
		return bytes_put_number(bytes_put_number(out, 0), 0);

	const unsigned width =
	    best_width(numbers, count, least, bit_length(most - least));
	out = bytes_put_number(out, width);
	out = pack_bits(out, numbers, count, least, width);
	return pack_patches(out, numbers, count, least, width);
}

static void
unpack_bits(const uint8_t *packed, uint64_t *numbers, size_t count,
    uint64_t least, size_t width)
{
	const uint64_t mask = (UINT64_C(1) << width) - 1;
	const size_t length = (count * width + 7) / 8;
	uint8_t bits[BITS_BYTES];
	uint64_t word;

	memcpy(bits, packed, length);
	memset(bits + length, 0, sizeof word);
	for (size_t i = 0, bit = 0; i < count; i++, bit += width) {
		memcpy(&word, bits + bit / 8, sizeof word);
		numbers[i] = least + (le64toh(word) >> bit % 8 & mask);
	}
}

bool
column_unpack(struct bytes *in, uint64_t *numbers, size_t count)
{
	const uint64_t least = bytes_number(in, UINT64_MAX);
	const size_t width = (size_t)bytes_number(in, WIDTH_MAX);
	const uint8_t *packed = bytes_take(in, (count * width + 7) / 8);

	if (packed == NULL)
		return false;
	if (width > 0)
		unpack_bits(packed, numbers, count, least, width);
	else
		for (size_t i = 0; i < count; i++)
			numbers[i] = least;
	for (uint64_t left = bytes_number(in, count); left > 0; left--) {
		const uint8_t *position = bytes_take(in, 1);

		if (position == NULL || *position >= count)
			return false;
		numbers[*position] += bytes_number(in, UINT64_MAX) << width;
	}
	return !in->bad;
}

bool
column_take_even(struct bytes *in, uint64_t *number)
{
	struct bytes rest = *in;

	*number = bytes_number(&rest, UINT64_MAX);
	bytes_number(&rest, 0); /* the width */
	bytes_number(&rest, 0); /* the patches */
	if (!rest.bad)
		*in = rest;
	return !rest.bad;
}
