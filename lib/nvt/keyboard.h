/* RFC 452's keyboard: what typed text means, given a control character. */
#ifndef NVT_KEYBOARD_H
#define NVT_KEYBOARD_H

#include <stdbool.h>

#include "base/utf8.h"
#include "nvt/signal.h"

enum {
	NVT_COMMAND_MAX = 4096,  /* a line that a terminal can edit */
	NVT_KEY_TEXT_MAX = 4096, /* longer text comes in pieces */
};

/* Start it as {0}. */
struct nvt_keyboard {
	char control[UTF8_MAX + 1]; /* one character, or none */
	bool is_2741;               /* the cent key is ESC */
	bool keeps_cr;              /* CR LF is not one line end */
	bool mid_line;
	bool skipping; /* the rest of a command that was too long */
};

/* What may follow the bytes at hand. */
enum nvt_supply {
	NVT_FLOWING,
	NVT_PAUSED, /* so a last CR, or half a character, stands for itself */
	NVT_ENDED
};

enum nvt_key_kind {
	NVT_KEY_UNFINISHED,         /* it needs more bytes */
	NVT_KEY_UNFINISHED_COMMAND, /* so does this */
	NVT_KEY_TEXT,
	NVT_KEY_SIGNAL,
	NVT_KEY_NEWLINE,
	NVT_KEY_NO_NEWLINE, /* the line ended in the control character */
	NVT_KEY_EMPTY_LINE,
	NVT_KEY_COMMAND, /* one that is too long may be cut short, */
	NVT_KEY_SKIPPED  /* and this is the rest of it */
};

struct nvt_key {
	enum nvt_key_kind kind;
	size_t used;         /* of the typed bytes */
	const uint8_t *text; /* of text or a command */
	size_t length;
	enum nvt_signal signal;
};

/* False unless the text is one character that can be seen. */
bool nvt_keyboard_set_control(struct nvt_keyboard *, const char *text);

/* Reads the first thing in the typed bytes. */
struct nvt_key nvt_keyboard_next(struct nvt_keyboard *, const uint8_t *typed,
    size_t length, enum nvt_supply);

#endif
