/* The one reader of files that people write. See decoder.h for their forms. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdint.h>

#include "base/decoder.h"
#include "base/fault.h"

enum { TEXT_LINE_MAX = 16384, TEXT_READ_BYTES = 32768 };

/* Large, but only the part that a file fills is ever touched. */
struct text {
	const char *name;
	size_t line;         /* the number of the last one returned */
	uint64_t bytes_read; /* for showing progress */
	size_t length;       /* of the last line or chunk */

	struct fault *fault;
	struct decoder decoder;
	int fd; /* or -1, for memory */
	const char *memory;
	size_t memory_size;
	bool ended;
	size_t raw_length, start, end;
	char raw[TEXT_READ_BYTES];
	char decoded[TEXT_LINE_MAX + DECODER_GROWTH * TEXT_READ_BYTES + 1];
};

/* "-" is stdin. Every later error goes to this fault too. */
bool text_open(struct text *, const char *path, struct fault *);
void text_from_memory(struct text *, const char *name, const void *, size_t,
    struct fault *);

/* Returns false if the fault is set: the one check that a loop needs. */
bool text_close(struct text *);

/*
 * The next line without its end, the caller's to change until the next call.
 * NULL at the end, and once the fault is set.
 */
char *text_line(struct text *);

/* For formats without lines: all that is decoded and unread, with no NUL. */
const char *text_chunk(struct text *);

/* Everything that is decoded and unread, at least `length` if there is that. */
const char *text_peek(struct text *, size_t length);

/* Passes over whole lines that the caller read from text_peek. */
void text_skip(struct text *, size_t length, size_t lines);

/*
 * Splits the next line that has any words (see words.h), and returns their
 * number: 0 at the end, or on a fault, such as more than `most`.
 */
size_t text_words(struct text *, char **words, size_t most);

/* Sets the fault to `name:line: message`, and returns false. */
bool text_mistake(struct text *, const char *format, ...) PRINTF_LIKE(2);

/*
 * Reads a secret: the first line of a file that is not blank, less the blanks
 * around it. It leaves no other copy in memory.
 */
bool text_secret(const char *path, char *secret, size_t size, struct fault *);

/* The same, but a file with no such line gives "". */
bool text_secret_or_none(const char *path, char *secret, size_t size,
    struct fault *);

#endif
