#include "base/decoder.h"

#include <stdint.h>
#include <string.h>

#include "base/utf8.h"

enum { BYTE_ORDER_MARK = 0xfeff, DOS_END_OF_FILE = 0x1a };

static enum encoding
detect(uint8_t first, uint8_t second)
{
	if ((first == 0xff && second == 0xfe) || (first != 0 && second == 0))
		return ENCODING_UTF16_LITTLE;
	if ((first == 0xfe && second == 0xff) || (first == 0 && second != 0))
		return ENCODING_UTF16_BIG;
	return ENCODING_BYTES;
}

/* Each next_ function returns the bytes that it took: 0 to stop for now. */
static size_t
next_from_bytes(struct decoder *decoder, const char *in, size_t length,
    bool last, uint32_t *c)
{
	if (!last && utf8_length(*in) > length &&
	    memchr(in, '\n', length) == NULL)
		return 0;
	const size_t taken = utf8_decode_lenient(in, length, c);

	decoder->has_guessed |= taken == 1 && *c > 0x7f;
	return taken;
}

static uint32_t
utf16_unit(const struct decoder *decoder, const char *in)
{
	const int high = decoder->encoding == ENCODING_UTF16_LITTLE;

	return (uint32_t)(uint8_t)in[high] << 8 | (uint8_t)in[!high];
}

static size_t
next_from_utf16(struct decoder *decoder, const char *in, size_t length,
    bool last, uint32_t *c)
{
	const uint32_t first = length < 2 ? 0 : utf16_unit(decoder, in);
	const bool is_pair = (first & 0xf800) == 0xd800;

	if (length < (is_pair ? 4U : 2U)) {
		if (last)
			decoder->problem = "its UTF-16 is cut short";
		return 0;
	}
	*c = first;
	if (!is_pair)
		return 2;
	const uint32_t second = utf16_unit(decoder, in + 2);
	if (first >= 0xdc00 || (second & 0xfc00) != 0xdc00) {
		decoder->problem = "its UTF-16 is malformed";
		return 0;
	}
	*c = 0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff));
	return 4;
}

static size_t
put(struct decoder *decoder, uint32_t c, char *out)
{
	const bool ends_crlf = decoder->after_cr && c == '\n';

	decoder->after_cr = c == '\r';
	if (c == 0)
		decoder->problem =
		    "a NUL byte: this is not text in UTF-8, UTF-16 or Latin-1";
	/* Joining files leaves marks in the middle, too. */
	if (c == 0 || c == BYTE_ORDER_MARK || c == DOS_END_OF_FILE || ends_crlf)
		return 0;
	return utf8_encode(out, c == '\r' ? '\n' : c);
}

static bool
is_plain(char c)
{
	return (c >= ' ' && c <= '~') || c == '\n' || c == '\t';
}

/* Copies the run of printable ASCII, LF and tab, and returns its length. */
static size_t
copy_plain(char *out, const char *in, size_t length)
{
	const uint64_t ones = 0x0101010101010101, tops = ones * 0x80;
	size_t n = 0;

	for (uint64_t word; n + sizeof word <= length; n += sizeof word) {
		memcpy(&word, in + n, sizeof word);
		/* With no top bit set, these sums carry nothing over. */
		const uint64_t printable = word + ones * (0x80 - ' ');
		const uint64_t not_lf = (word ^ ones * '\n') + ones * 0x7f;

		if (((word | (~printable & not_lf)) & tops) != 0)
			break;
		memcpy(out + n, &word, sizeof word);
	}
	for (const size_t stop = n + sizeof(uint64_t);
	     n < length && n < stop && is_plain(in[n]); n++)
		out[n] = in[n];
	return n;
}

size_t
decode(struct decoder *decoder, const char **in, const char *end, bool last,
    char *out)
{
	size_t written = 0;

	if (decoder->encoding == ENCODING_UNKNOWN) {
		if (end - *in < 2 && !last)
			return 0;
		decoder->encoding = end - *in < 2
		    ? ENCODING_BYTES
		    : detect((uint8_t)(*in)[0], (uint8_t)(*in)[1]);
	}
	const bool is_bytes = decoder->encoding == ENCODING_BYTES;
	while (*in < end && decoder->problem == NULL) {
		const size_t left = (size_t)(end - *in);
		size_t n = is_bytes && !decoder->after_cr
		    ? copy_plain(out + written, *in, left)
		    : 0;
		uint32_t c = 0;

		if (n > 0) {
			written += n;
		} else if (is_bytes && left > 1 &&
		    memcmp(*in, "\r\n", 2) == 0) {
			out[written++] = '\n';
			decoder->after_cr = false;
			n = 2;
		} else {
			n = is_bytes
			    ? next_from_bytes(decoder, *in, left, last, &c)
			    : next_from_utf16(decoder, *in, left, last, &c);
			if (n == 0)
				break;
			written += put(decoder, c, out + written);
		}
		*in += n;
	}
	return written;
}
