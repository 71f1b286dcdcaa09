#include "opstat/fields.h"

#include <ctype.h>
#include <string.h>

#include <skalibs/fmtscan.h>

#include "base/words.h"

enum { COMMENT_BYTES = 32 };

static bool
is_gauge_comment(struct cursor *cursor)
{
	char comment[COMMENT_BYTES];
	size_t length = 0;

	while (cursor_peek(cursor) != '\n' && cursor_peek(cursor) != '\0') {
		comment[length] = cursor_take(cursor);
		length += length < sizeof comment - 1;
	}
	comment[length] = '\0';
	return strcmp(words_trim(comment), "gauge") == 0;
}

static bool
separates(const struct fields *fields, char c)
{
	if (fields->is_1857)
		return strchr(",;:()[]{}", c) != NULL;
	return c == ',' || c == '\n';
}

static bool
is_escape(const char *at)
{
	return at[0] == '%' && isxdigit((unsigned char)at[1]) &&
	    isxdigit((unsigned char)at[2]) && strncmp(at, "%00", 3) != 0;
}

static void
decode_escapes(struct field *field)
{
	char *out = field->text;

	for (const char *in = words_trim(field->text); *in != '\0'; out++)
		if (is_escape(in)) {
			ucharn_scan(in + 1, out, 1);
			in += strlen("%XX");
			field->is_escaped = true;
		} else {
			*out = *in++;
		}
	*out = '\0';
}

static void
read_field(struct fields *fields, struct field *field)
{
	struct text *text = fields->cursor.text;
	size_t length = 0;

	field->is_escaped = field->after_gauge = false;
	for (char c; (c = cursor_take(&fields->cursor)) != '\0';) {
		const bool is_space = isspace((unsigned char)c);
		const bool may_comment = fields->is_1857 ||
		    fields->at_line_start;

		fields->at_line_start = c == '\n' ||
		    (is_space && fields->at_line_start);
		if (c == '#' && may_comment) {
			field->after_gauge |= is_gauge_comment(&fields->cursor);
		} else if (separates(fields, c)) {
			if (length > 0)
				break;
		} else if (length == sizeof field->text - 1) {
			text_mistake(text, "a field is over %zu bytes", length);
			length = 0;
			break;
		} else if (!is_space || (length > 0 && !fields->is_1857)) {
			field->line = length == 0 ? text->line : field->line;
			field->text[length++] = c;
		}
	}
	field->text[length] = '\0';
	decode_escapes(field);
}

void
fields_advance(struct fields *fields)
{
	fields->now = fields->next;
	read_field(fields, &fields->next);
}

void
fields_start(struct fields *fields, struct text *text, bool is_1857)
{
	*fields = (struct fields){.cursor = cursor_start(text),
	    .is_1857 = is_1857,
	    .at_line_start = true};
	fields_advance(fields);
	fields_advance(fields);
}
