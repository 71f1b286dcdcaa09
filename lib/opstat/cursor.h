/* A text, a byte at a time, for formats whose lines may have any length. */
#ifndef OPSTAT_CURSOR_H
#define OPSTAT_CURSOR_H

#include "base/text.h"

struct cursor {
	struct text *text; /* whose line it keeps up to date */
	const char *at, *end;
};

static inline struct cursor
cursor_start(struct text *text)
{
	text->line = 1;
	return (struct cursor){.text = text};
}

/* The next byte: NUL at the end, and once the text's fault is set. */
static inline char
cursor_peek(struct cursor *cursor)
{
	if (cursor->at == cursor->end) {
		const char *chunk = text_chunk(cursor->text);

		if (chunk == NULL)
			return '\0';
		cursor->at = chunk;
		cursor->end = chunk + cursor->text->length;
	}
	return *cursor->at;
}

static inline char
cursor_take(struct cursor *cursor)
{
	const char c = cursor_peek(cursor);

	if (c != '\0')
		cursor->at++;
	cursor->text->line += c == '\n';
	return c;
}

#endif
