#include "nvt/keyboard.h"

#include <string.h>

#include "nvt/code.h"

enum {
	NO_BREAK_SPACE = 0xa0,
	CENT_SIGN = 0xa2,
	NOT_SIGN = 0xac,
	NO_MEANING = -1,
	ASCII_US = 0x1f,
};

struct typed {
	const uint8_t *bytes;
	size_t length;
	enum nvt_supply supply;
};

/* A typed character. A line end, of either form, has the value LF. */
struct stroke {
	uint32_t value;
	size_t length; /* 0 if it is not all there yet */
};

/* RFC 452, Figure 5: the code of a key that follows the control character. */
static int
figure_5(uint32_t key)
{
	static const uint8_t others[256] = {
	    ['<'] = '[',
	    ['>'] = ']',
	    ['('] = '{',
	    [')'] = '}',
	    ['/'] = '\\',
	    ['"'] = '^',
	    ['\''] = '`',
	    ['1'] = NVT_BREAK,
	    ['2'] = NVT_NOP,
	    ['3'] = NVT_NOECHO,
	    ['4'] = NVT_ECHO,
	    ['5'] = NVT_HIDE,
	    ['6'] = 0x1c,
	    ['7'] = 0x1d,
	    ['8'] = 0x1e,
	    ['9'] = ASCII_US,
	    ['_'] = ASCII_US,
	    ['~'] = ASCII_DEL,
	    [NOT_SIGN] = ASCII_DEL,
	};

	if ((key >= '@' && key <= 'Z') || (key >= 'a' && key <= 'z'))
		return (int)(key & ASCII_US);
	return key < sizeof others && others[key] != 0 ? others[key]
						       : NO_MEANING;
}

bool
nvt_keyboard_set_control(struct nvt_keyboard *keyboard, const char *text)
{
	const size_t length = strlen(text);
	uint32_t value = 0;

	if (length == 0 || utf8_decode(text, length, &value) != length ||
	    value <= ' ' || (value >= ASCII_DEL && value <= NO_BREAK_SPACE))
		return false;
	memcpy(keyboard->control, text, length + 1);
	return true;
}

static struct stroke
stroke_at(const struct nvt_keyboard *keyboard, const struct typed *typed,
    size_t at)
{
	const char *next = (const char *)typed->bytes + at;
	const size_t left = typed->length - at;
	const bool may_grow = typed->supply == NVT_FLOWING;
	uint32_t value = UINT32_MAX; /* a stray byte is no key that we know */

	if (left == 0)
		return (struct stroke){0};
	if (*next == '\r' && !keyboard->keeps_cr) {
		if (left > 1 && next[1] == '\n')
			return (struct stroke){'\n', 2};
		return (struct stroke){'\r', left == 1 && may_grow ? 0 : 1};
	}
	if (left < utf8_length(*next) && may_grow)
		return (struct stroke){0};
	const size_t length = utf8_decode(next, left, &value);
	return (struct stroke){value, length == 0 ? 1 : length};
}

static bool
is_control(const struct nvt_keyboard *keyboard, const uint8_t *bytes,
    struct stroke stroke)
{
	return stroke.length > 0 &&
	    stroke.length == strlen(keyboard->control) &&
	    memcmp(bytes, keyboard->control, stroke.length) == 0;
}

static struct nvt_key
key_of(enum nvt_key_kind kind, size_t used)
{
	return (struct nvt_key){.kind = kind, .used = used};
}

static struct nvt_key
key_of_text(const uint8_t *text, size_t length, size_t used)
{
	return (struct nvt_key){.kind = NVT_KEY_TEXT,
	    .used = used,
	    .text = text,
	    .length = length};
}

static struct nvt_key
key_of_code(int code, size_t used)
{
	static uint8_t ascii[ASCII_DEL + 1];

	if (code > ASCII_DEL)
		return (struct nvt_key){.kind = NVT_KEY_SIGNAL,
		    .used = used,
		    .signal = (enum nvt_signal)code};
	ascii[code] = (uint8_t)code;
	return key_of_text(&ascii[code], 1, used);
}

static struct nvt_key
skip_line(struct nvt_keyboard *keyboard, const struct typed *typed)
{
	const uint8_t *newline = memchr(typed->bytes, '\n', typed->length);

	keyboard->skipping = newline == NULL;
	return key_of(NVT_KEY_SKIPPED,
	    newline ? (size_t)(newline + 1 - typed->bytes) : typed->length);
}

static struct nvt_key
read_command(struct nvt_keyboard *keyboard, const struct typed *typed,
    size_t start)
{
	const uint8_t *text = typed->bytes + start;
	const uint8_t *newline = memchr(text, '\n', typed->length - start);
	const size_t length = newline ? (size_t)(newline - text)
				      : typed->length - start;

	if (newline == NULL && typed->supply != NVT_ENDED &&
	    length <= NVT_COMMAND_MAX)
		return key_of(NVT_KEY_UNFINISHED_COMMAND, 0);
	keyboard->skipping = newline == NULL;
	return (struct nvt_key){
	    .kind = NVT_KEY_COMMAND,
	    .used = start + length + (newline != NULL),
	    .text = text,
	    .length = length - (newline && length > 0 && newline[-1] == '\r'),
	};
}

/* Reads the control character, of this length, and what it governs. */
static struct nvt_key
read_pair(struct nvt_keyboard *keyboard, const struct typed *typed,
    size_t length)
{
	const struct stroke next = stroke_at(keyboard, typed, length);
	const size_t both = length + next.length;

	if (next.length == 0 && typed->supply != NVT_ENDED)
		return key_of(NVT_KEY_UNFINISHED, 0);
	if (next.length == 0 || next.value == '\n')
		return key_of(keyboard->mid_line ? NVT_KEY_NO_NEWLINE
						 : NVT_KEY_NEWLINE,
		    both);
	if (next.value == ' ' && !keyboard->mid_line)
		return read_command(keyboard, typed, both);
	if (is_control(keyboard, typed->bytes + length, next))
		return key_of_text(typed->bytes, length, both);
	if (figure_5(next.value) == NO_MEANING)
		return key_of_text(typed->bytes, length, length);
	return key_of_code(figure_5(next.value), both);
}

/* The length of the text that stands for itself. */
static size_t
plain_length(const struct nvt_keyboard *keyboard, const struct typed *typed)
{
	size_t at = 0;

	while (at < typed->length && at <= NVT_KEY_TEXT_MAX - UTF8_MAX) {
		const uint8_t *next = typed->bytes + at;

		if (*next >= ' ' && *next <= ASCII_DEL &&
		    *next != (uint8_t)keyboard->control[0]) {
			at++;
			continue;
		}
		const struct stroke stroke = stroke_at(keyboard, typed, at);
		if (stroke.length == 0 || stroke.value == '\n' ||
		    is_control(keyboard, next, stroke) ||
		    (keyboard->is_2741 && stroke.value == CENT_SIGN))
			break;
		at += stroke.length;
	}
	return at;
}

static struct nvt_key
read_key(struct nvt_keyboard *keyboard, const struct typed *typed)
{
	if (keyboard->skipping && typed->length > 0)
		return skip_line(keyboard, typed);
	const size_t plain = plain_length(keyboard, typed);
	if (plain > 0)
		return key_of_text(typed->bytes, plain, plain);

	const struct stroke first = stroke_at(keyboard, typed, 0);
	if (first.length == 0)
		return key_of(NVT_KEY_UNFINISHED, 0);
	if (first.value == '\n')
		return key_of(keyboard->mid_line ? NVT_KEY_NEWLINE
						 : NVT_KEY_EMPTY_LINE,
		    first.length);
	if (is_control(keyboard, typed->bytes, first))
		return read_pair(keyboard, typed, first.length);
	return key_of_code(ASCII_ESC, first.length);
}

struct nvt_key
nvt_keyboard_next(struct nvt_keyboard *keyboard, const uint8_t *bytes,
    size_t length, enum nvt_supply supply)
{
	const struct nvt_key key =
	    read_key(keyboard, &(struct typed){bytes, length, supply});

	if (key.used > 0)
		keyboard->mid_line = key.kind == NVT_KEY_TEXT ||
		    key.kind == NVT_KEY_SIGNAL;
	return key;
}
