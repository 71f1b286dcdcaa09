#include "nvt/cursor.h"

#include <string.h>

#include "nvt/code.h"

/* Of a flood, only the end can matter. */
enum { LOOK_BACK = 2 * NVT_CURSOR_BYTES };

/* ECMA-48, section 5. No sequence outlives its line. */
static enum nvt_escape
after(enum nvt_escape escape, uint8_t byte)
{
	if (byte == ASCII_ESC)
		return NVT_ESCAPE_BEGUN;
	switch (escape) {
	case NVT_ESCAPE_BEGUN:
		if (byte == '[' || byte == ']')
			return byte == '[' ? NVT_ESCAPE_SEQUENCE
					   : NVT_ESCAPE_STRING;
		return byte >= ' ' && byte < '0' ? escape : NVT_NO_ESCAPE;
	case NVT_ESCAPE_SEQUENCE:
		return byte >= ' ' && byte < '@' ? escape : NVT_NO_ESCAPE;
	case NVT_ESCAPE_STRING:
		return byte >= ' ' ? escape : NVT_NO_ESCAPE;
	default:
		return NVT_NO_ESCAPE;
	}
}

static size_t
append(struct nvt_cursor *cursor, size_t length, uint8_t byte)
{
	if (length == sizeof cursor->line - 1) {
		const size_t dropped = length / 2;

		length -= dropped;
		memmove(cursor->line, cursor->line + dropped, length);
	}
	cursor->line[length] = (char)byte;
	return length + 1;
}

/* Prints a byte on a line of this length, and returns the new length. */
static size_t
print(struct nvt_cursor *cursor, size_t length, uint8_t byte)
{
	if (byte == '\r' || byte == '\n') {
		cursor->returned = true;
		if (byte == '\n' && length > 0 &&
		    cursor->line[length - 1] != '\n')
			return append(cursor, length, byte);
	} else if (byte == '\b') {
		return length > 0 && !cursor->returned ? length - 1 : length;
	} else if ((byte >= ' ' && byte != ASCII_DEL) || byte == '\t') {
		if (cursor->returned)
			length = 0;
		cursor->past_first |= cursor->returned;
		cursor->returned = false;
		return append(cursor, length, byte);
	}
	return length;
}

void
nvt_cursor_follow(struct nvt_cursor *cursor, const uint8_t *text, size_t count)
{
	size_t length = strlen(cursor->line), at = 0;

	if (count > LOOK_BACK) {
		*cursor = (struct nvt_cursor){.returned = true};
		at = count - LOOK_BACK;
		length = 0;
	}
	for (; at < count; at++) {
		if (cursor->escape == NVT_NO_ESCAPE || text[at] == '\n')
			length = print(cursor, length, text[at]);
		cursor->escape = after(cursor->escape, text[at]);
	}
	cursor->line[length] = '\0';
}

size_t
nvt_erasure_skip(struct nvt_erasure *erasure, const uint8_t *text, size_t count)
{
	for (size_t at = 0; at < count && erasure->going_on; at++) {
		const uint8_t byte = text[at];
		const bool plain = erasure->escape == NVT_NO_ESCAPE;

		erasure->escape = after(erasure->escape, byte);
		if (byte == '\n') {
			const bool is_text = erasure->moved;

			*erasure = (struct nvt_erasure){0};
			return is_text ? at : at + 1;
		}
		if (plain && byte == ' ' &&
		    erasure->blanks < NVT_CURSOR_BYTES) {
			erasure->blanks++;
		} else if (byte == '\r' || byte == '\b' || byte == ASCII_ESC) {
			erasure->moved = true;
			erasure->blanks = 0;
		} else if (plain && byte != '\0') {
			erasure->going_on = false;
			return at;
		}
	}
	return erasure->going_on ? count : 0;
}
