#include "snpp/tap_block.h"

#include <string.h>

#include "base/status.h"
#include "base/utf8.h"

enum { SPELLING_BYTES = 4, FIRST_LETTER = 0xc0, ESCAPE_OFFSET = 0x40 };

/* From U+00C0 to U+017F, without their marks. */
static const char plain_letters[] = "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYTs"
				    "aaaaaaaceeeeiiiidnooooo/ouuuuyty"
				    "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGg"
				    "GgGgHhHhIiIiIiIiIiIiJjKkkLlLlLlL"
				    "lLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSs"
				    "SsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";

static const struct {
	uint16_t character;
	char spelling[SPELLING_BYTES];
} spellings[] = {{0xa0, " "}, {0xb0, "deg"}, {0xb5, "u"}, {0xc6, "AE"},
    {0xdf, "ss"}, {0xe6, "ae"}, {0x152, "OE"}, {0x153, "oe"}, {0x2013, "-"},
    {0x2014, "-"}, {0x2018, "'"}, {0x2019, "'"}, {0x201c, "\""}, {0x201d, "\""},
    {0x2026, "..."}, {0x20ac, "EUR"}, {0x2192, "->"}};

/* Returns the length of what stands for the character on the line. */
static size_t
spell(char out[SPELLING_BYTES], uint32_t character, bool no_escapes)
{
	for (size_t i = 0; i < COUNT_OF(spellings); i++)
		if (spellings[i].character == character) {
			memcpy(out, spellings[i].spelling, SPELLING_BYTES);
			return strlen(out);
		}
	if (character < ' ' && !no_escapes) {
		out[0] = TAP_SUB;
		out[1] = (char)(character + ESCAPE_OFFSET);
		return 2;
	}
	if (character < ' ')
		out[0] = ' ';
	else if (character <= '~')
		out[0] = (char)character;
	else if (character - FIRST_LETTER < sizeof plain_letters - 1)
		out[0] = plain_letters[character - FIRST_LETTER];
	else
		out[0] = '?';
	return 1;
}

/* Fills the payload, never parting an escape, and returns its length. */
static size_t
fill(struct tap_page *page, char *payload)
{
	size_t length = 0;

	while (page->field < TAP_FIELDS && length < TAP_PAYLOAD_MAX) {
		const char **text = &page->fields[page->field];
		char spelling[SPELLING_BYTES];
		uint32_t character;

		if (**text == '\0') {
			payload[length++] = '\r';
			page->field++;
			continue;
		}
		const size_t taken = utf8_decode_lenient(*text,
		    strnlen(*text, UTF8_MAX), &character);
		const size_t n = spell(spelling, character, page->no_escapes);
		if (length + n > TAP_PAYLOAD_MAX)
			break;
		memcpy(payload + length, spelling, n);
		length += n;
		*text += taken;
	}
	return length;
}

size_t
tap_next_block(struct tap_page *page, char block[TAP_BLOCK_MAX])
{
	unsigned sum = 0;

	if (page->field == TAP_FIELDS)
		return 0;
	block[0] = TAP_STX;
	size_t length = 1 + fill(page, block + 1);
	if (page->field == TAP_FIELDS)
		block[length] = TAP_ETX;
	else
		block[length] = block[length - 1] == '\r' ? TAP_ETB : TAP_US;
	length++;

	for (size_t i = 0; i < length; i++)
		sum += (unsigned char)block[i];
	for (int shift = 8; shift >= 0; shift -= 4)
		block[length++] = (char)('0' + (sum >> shift & 0xf));
	block[length++] = '\r';
	return length;
}
