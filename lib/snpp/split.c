#include "snpp/split.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "base/status.h"
#include "base/utf8.h"

enum { ZERO_WIDTH_JOINER = 0x200d };

/* What only modifies the character before it: accents, and emoji's parts. */
static bool
clings(uint32_t character)
{
	static const uint32_t ranges[][2] = {{0x300, 0x36f}, {0x1ab0, 0x1aff},
	    {0x1dc0, 0x1dff}, {0x200c, 0x200d}, {0x20d0, 0x20ff},
	    {0x3099, 0x309a}, {0xfe00, 0xfe0f}, {0x1f3fb, 0x1f3ff}};

	for (size_t i = 0; i < COUNT_OF(ranges); i++)
		if (character >= ranges[i][0] && character <= ranges[i][1])
			return true;
	return false;
}

/* The bytes in the next part: up to a blank, if one is in its second half. */
static size_t
share(const char *text, const char *end, size_t room)
{
	const size_t length = (size_t)(end - text);
	size_t at = 0, at_word = 0, at_letter = 0, at_character = 0;
	uint32_t before = 0, character;

	for (size_t count = 0; count <= room; count++, before = character) {
		if (at == length)
			return length;
		const size_t n =
		    utf8_decode_lenient(text + at, length - at, &character);

		at_character = at;
		if (!clings(character) && before != ZERO_WIDTH_JOINER)
			at_letter = at;
		if ((before == ' ' || before == '\n') && count > room / 2)
			at_word = at_letter;
		at += n;
	}
	if (at_word > 0)
		return at_word;
	return at_letter > 0 ? at_letter : at_character;
}

static size_t
count_parts(const char *text, const char *end, size_t room)
{
	size_t count = 0;

	for (; text < end; count++)
		text += share(text, end, room);
	return count;
}

void
snpp_split_start(struct snpp_split *split, const char *text, size_t most)
{
	const size_t length = strlen(text);

	*split = (struct snpp_split){.text = text, .end = text + length};
	if (most == 0 || share(text, split->end, most) == length) {
		split->length = length;
		split->number = split->count = 1;
		return;
	}
	/* More parts need longer marks, which make more parts. */
	split->room = most - strlen("(1/2) ");
	for (size_t too_many = 10;; too_many *= 10, split->room -= 2) {
		split->count = count_parts(text, split->end, split->room);
		if (split->count < too_many || split->room <= 2)
			break;
	}
	snpp_split_next(split);
}

void
snpp_split_next(struct snpp_split *split)
{
	split->text += split->length;
	split->length = share(split->text, split->end, split->room);
	snprintf(split->mark, sizeof split->mark, "(%zu/%zu) ", ++split->number,
	    split->count);
}
