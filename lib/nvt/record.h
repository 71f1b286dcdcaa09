/* RFC 452's rules for output to a file, which INPUT can send again. */
#ifndef NVT_RECORD_H
#define NVT_RECORD_H

#include <stdbool.h>
#include <stdio.h>

#include "base/utf8.h"

enum { NVT_RECORD_CHARACTERS = 130 }; /* a 2741's carriage */

/* The record being written. Start it as {0}. */
struct nvt_record {
	size_t characters;
	size_t owed;   /* bytes of the last character, still to come */
	bool after_cr; /* not yet written: it may be half of a line end */
};

/* Writes received text. An empty line is the control character alone. */
void nvt_record_write(struct nvt_record *, const char *control,
    const uint8_t *text, size_t length, FILE *);

/* Ends an unfinished record, marking it so unless it is full or ends in CR. */
void nvt_record_finish(struct nvt_record *, const char *control, FILE *);

#endif
