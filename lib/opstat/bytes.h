/* The numbers of the store's files: seven bits a byte, low bits first. */
#ifndef OPSTAT_BYTES_H
#define OPSTAT_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NUMBER_BYTES_MAX = 10 };

/* Bytes being read. A read that cannot be right sets `bad`, for good. */
struct bytes {
	const uint8_t *at, *end;
	bool bad;
};

/* Returns where the next thing goes. */
static inline uint8_t *
bytes_put_number(uint8_t *out, uint64_t number)
{
	for (; number >= 0x80; number >>= 7)
		*out++ = (uint8_t)(number | 0x80);
	*out++ = (uint8_t)number;
	return out;
}

/* The next number, or 0 if it is cut short or over `most`. */
static inline uint64_t
bytes_number(struct bytes *in, uint64_t most)
{
	uint64_t number = 0;

	for (unsigned shift = 0; shift < 64 && in->at < in->end; shift += 7) {
		const uint8_t byte = *in->at++;

		number |= (uint64_t)(byte & 0x7f) << shift;
		if (number > most)
			break;
		if (byte < 0x80)
			return number;
	}
	in->bad = true;
	return 0;
}

/* The next `length` bytes, or NULL if anything has been bad. */
static inline const uint8_t *
bytes_take(struct bytes *in, size_t length)
{
	in->bad |= length > (size_t)(in->end - in->at);
	if (in->bad)
		return NULL;
	in->at += length;
	return in->at - length;
}

/* Was all of it read, and good? */
static inline bool
bytes_done(const struct bytes *in)
{
	return !in->bad && in->at == in->end;
}

#endif
