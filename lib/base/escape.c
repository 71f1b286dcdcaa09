#include "base/escape.h"

#include <stdbool.h>
#include <string.h>

#include <skalibs/fmtscan.h>

#include "base/utf8.h"

/* Controls, line separators, and what turns the writing direction. */
static bool
is_control(uint32_t c)
{
	return c < 0x20 || (c >= 0x7f && c < 0xa0) ||
	    (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
}

static size_t
escape_byte(char *out, char byte)
{
	static const char named[] = "\t\n\r\"\\", names[] = "tnr\"\\";
	const char *found = memchr(named, byte, sizeof named - 1);

	out[0] = '\\';
	if (found != NULL) {
		out[1] = names[found - named];
		return 2;
	}
	out[1] = 'x';
	return 2 + ucharn_fmt(out + 2, &byte, 1);
}

static size_t
escape(char *out, size_t size, const char *text, size_t length, bool quoted)
{
	size_t written = 0;

	for (size_t at = 0; at < length;) {
		uint32_t c = 0;
		const size_t n = utf8_decode(text + at, length - at, &c);

		if (written + UTF8_MAX + sizeof "..." > size) {
			memcpy(out + written, "...", sizeof "...");
			return written + 3;
		}
		if (n == 0 || is_control(c) ||
		    (quoted && (c == '"' || c == '\\'))) {
			written += escape_byte(out + written, text[at++]);
		} else {
			memcpy(out + written, text + at, n);
			written += n;
			at += n;
		}
	}
	out[written] = '\0';
	return written;
}

size_t
escape_text(char *out, size_t size, const char *text, size_t length)
{
	return escape(out, size, text, length, false);
}

size_t
escape_value(char *out, size_t size, const char *text, size_t length)
{
	size_t written = escape(out, size, text, length, true);

	if (written > 0 && strpbrk(out, " =\\") == NULL)
		return written;
	written = 1 + escape(out + 1, size - 2, text, length, true);
	out[0] = out[written++] = '"';
	out[written] = '\0';
	return written;
}

void
escape_json(FILE *out, const char *text)
{
	const char *end = text + strlen(text);

	putc('"', out);
	while (text < end) {
		uint32_t c = (uint8_t)*text;
		const size_t n = utf8_decode(text, (size_t)(end - text), &c);

		if (n == 0 || is_control(c))
			fprintf(out, "\\u%04x", (unsigned)c);
		else if (c == '"' || c == '\\')
			fprintf(out, "\\%c", *text);
		else
			fwrite(text, 1, n, out);
		text += n == 0 ? 1 : n;
	}
	putc('"', out);
}
