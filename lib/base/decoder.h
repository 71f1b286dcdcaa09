/*
 * Text as people save it, made UTF-8 with lines that end in LF. It reads
 * UTF-8, UTF-16 in either order with or without a byte-order mark, and
 * Windows-1252; and line ends of LF, CRLF or CR.
 */
#ifndef BASE_DECODER_H
#define BASE_DECODER_H

#include <stdbool.h>
#include <stddef.h>

enum { DECODER_GROWTH = 3 }; /* bytes out for a byte in, at most */

enum encoding {
	ENCODING_UNKNOWN,
	ENCODING_BYTES,
	ENCODING_UTF16_LITTLE,
	ENCODING_UTF16_BIG
};

/* Start it as {0}. */
struct decoder {
	enum encoding encoding;
	bool after_cr;
	bool has_guessed;    /* that a byte was Windows-1252 */
	const char *problem; /* why it stopped for good, or NULL */
};

/*
 * Decodes from *in towards end, advancing *in, and returns the length of the
 * output. Unless `last`, it leaves a character that may be incomplete.
 */
size_t decode(struct decoder *, const char **in, const char *end, bool last,
    char *out);

#endif
