/*
 * The line that the cursor is on, as a person would read it: what a prompt is
 * looked for in. Until more text comes, a finished line stays, with its LF.
 */
#ifndef NVT_CURSOR_H
#define NVT_CURSOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NVT_CURSOR_BYTES = 512 }; /* of a longer line, at least half is kept */

enum nvt_escape {
	NVT_NO_ESCAPE,
	NVT_ESCAPE_BEGUN,
	NVT_ESCAPE_SEQUENCE, /* ESC [ */
	NVT_ESCAPE_STRING    /* ESC ] */
};

/* Start it as {0}. */
struct nvt_cursor {
	char line[NVT_CURSOR_BYTES];
	bool returned;   /* so the next character begins another line */
	bool past_first; /* this is not the first line */
	enum nvt_escape escape;
};

/* Follows received text. Colours and other escape sequences are left out. */
void nvt_cursor_follow(struct nvt_cursor *, const uint8_t *, size_t);

/* A host rubbing out its pager's prompt. Start it with going_on set. */
struct nvt_erasure {
	bool going_on;
	bool moved;    /* the cursor, so the prompt's line will be used again */
	size_t blanks; /* since it last moved: they indent what follows */
	enum nvt_escape escape;
};

/* Returns how much of the text is that, and clears going_on at its end. */
size_t nvt_erasure_skip(struct nvt_erasure *, const uint8_t *, size_t);

#endif
